//! Machines so large that their components and their cheapest path are found in other ways.

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Log64, StateId, Weight};

use crate::common::Sandbox;
use crate::harness::*;

/// Few costs, so that many paths tie: exactly, or but for rounding.
const COSTS: [&[f64]; 3] = [&[0.0, 1.0, 1.0], &[0.1, 0.2, 0.3], &[1.0, 2.0]];

/// Shaped like a decoding graph: a few states lead into one large component, and it leads to so many
/// `exits`. A few states are useless. With `negative` arcs, there is still no negative cycle.
fn graph(exits: StateId, costs: &[f64], negative: bool, rng: &mut Rng) -> Fst<Log64> {
    let (hub, after, end) = (50, 33_000, 33_050);
    let heights = Vec::from_iter((0..end).map(|_| f64::from(negative && rng.bool()) * 2.0));
    let mut builder = Builder::new();
    builder.ensure_states(end as usize);
    builder.set_start(1);
    for state in 0..end {
        for _ in 0..if state == hub { 500 } else { rng.u16(1..4) } {
            let next = if state < hub {
                if rng.u8(..4) == 0 { rng.u32(hub..end) } else { rng.u32(..hub) }
            } else if state >= after {
                rng.u32(state..end)
            } else if exits > 0 && rng.u8(..50) == 0 {
                after + rng.u32(..exits)
            } else if rng.u8(..4) == 0 {
                hub
            } else {
                rng.u32(hub..after)
            };
            let cost =
                rng.choice(costs).unwrap() + heights[next as usize] - heights[state as usize];
            builder.add_arc(state, Arc::new(rng.u32(1..1000), 1, Log64(cost), next));
        }
        if (hub..after).contains(&state) {
            // This chain holds the component together.
            let next = if state + 1 == after { hub } else { state + 1 };
            builder.add_arc(state, Arc::new(1, 1, Log64(9.0), next));
        }
        if state > hub && rng.u16(..if state < after { 500 } else { 10 }) == 0 {
            builder.set_final(state, Log64::ONE);
        }
    }
    builder.build()
}

#[test]
fn the_report_and_the_cheapest_path_are_openfsts() {
    let sandbox = Sandbox::new();
    for seed in 0..18 {
        let (exits, costs) = ([0, 1, 20][seed % 3], COSTS[seed / 3 % 3]);
        let fst = graph(exits, costs, seed >= 9, &mut Rng::with_seed(seed as u64));
        ANY.only_tropical().save(&fst, 0, &sandbox, "a");
        same_machine(&sandbox, "fstshortestpath a", EXACT);
        if seed < 3 {
            same_output(&sandbox, "fstinfo a");
            same_machine(&sandbox, "fstshortestpath --queue_type=shortest a", EXACT);
        }
    }
}
