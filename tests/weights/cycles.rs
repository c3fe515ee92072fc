//! Every operation agrees on which cycles are negative, with exact arithmetic as the judge.

use fastrand::Rng;
use rwfst::apply::{FailureKind, Rewriter};
use rwfst::fst::{Arc, Builder, Fst, Log, Log64, Tropical, Weight};
use rwfst::ops::{self, Budget, Error, Thresholds};

use crate::random::{for_seeds, machine};

/// Arcs between `states` states that all reach each other, with costs in ten-thousandths. Their
/// cycles cost nothing, or a little more or less.
fn tangle(states: usize, rng: &mut Rng) -> Vec<(usize, usize, i64)> {
    let heights: Vec<i64> = (0..states).map(|_| rng.i64(0..250) * 1000).collect();
    let mut ends: Vec<_> = (0..states).map(|state| (state, (state + 1) % states)).collect();
    ends.extend((0..rng.usize(..5)).map(|_| (rng.usize(..states), rng.usize(..states))));
    let cost = |(from, to): (usize, usize)| {
        (from, to, heights[to] - heights[from] + [0, 0, 0, 0, 0, 1, 7000, -2][rng.usize(..8)])
    };
    ends.into_iter().map(cost).collect()
}

/// Floyd and Warshall's algorithm on integers.
fn has_negative_cycle(states: usize, arcs: &[(usize, usize, i64)]) -> bool {
    let mut costs = vec![vec![i64::MAX / 4; states]; states];
    arcs.iter().for_each(|&(from, to, cost)| costs[from][to] = costs[from][to].min(cost));
    for via in 0..states {
        for (from, to) in (0..states * states).map(|pair| (pair / states, pair % states)) {
            costs[from][to] = costs[from][to].min(costs[from][via] + costs[via][to]);
        }
    }
    (0..states).any(|state| costs[state][state] < 0)
}

/// The tangle as epsilons, between an arc that reads `a` and one that writes `b`.
fn embed<W: Weight>(states: usize, arcs: &[(usize, usize, i64)], rng: &mut Rng) -> Fst<W> {
    let mut builder = Builder::new();
    builder.ensure_states(states);
    let (start, end) = (builder.add_state(), builder.add_state());
    builder.set_start(start);
    builder.set_final(end, W::ONE);
    // A huge cost beside a cycle must not swallow what it saves.
    let [before, after] = [(); 2].map(|()| W::new([0.0, 0.1, 30000.0][rng.usize(..3)]));
    builder.add_arc(start, Arc::new(97, 0, before, rng.u32(..states as u32)));
    builder.add_arc(rng.u32(..states as u32), Arc::new(0, 98, after, end));
    for &(from, to, cost) in arcs {
        builder.add_arc(from as u32, Arc::new(0, 0, W::new(cost as f64 / 1e4), to as u32));
    }
    builder.build()
}

fn check<W: Weight>()
where
    Fst<W>: Into<rwfst::fst::AnyFst>,
{
    let mut verdicts = [0; 2];
    for_seeds(400, |rng| {
        let (states, budget) = (rng.usize(1..6), Budget::default());
        let arcs = tangle(states, rng);
        let (fst, is_negative) =
            (embed::<W>(states, &arcs, rng), has_negative_cycle(states, &arcs));
        verdicts[usize::from(is_negative)] += 1;
        let mut thresholds = Thresholds::default();
        thresholds.weight = Some(1.0);
        let mut errors = vec![
            ops::shortest_path(&fst, 1, false, &budget).err(),
            ops::shortest_path(&fst, 3, false, &budget).err(),
            ops::prune(fst.clone(), thresholds).err(),
        ];
        if W::IDEMPOTENT {
            errors.extend([false, true].map(|back| ops::shortest_distance(&fst, back).err()));
            errors.push(ops::rmepsilon(fst.clone(), &budget).err());
            errors.push(ops::optimize(fst.clone(), &budget).err());
        }
        for error in &errors {
            assert!(matches!(error, None | Some(Error::NegativeCycle { .. })), "{error:?}");
            assert_eq!(error.is_some(), is_negative, "{errors:?} {arcs:?}");
        }
        let output = Rewriter::new(fst).apply("a").map_err(|failure| failure.kind());
        assert_eq!(
            output,
            if is_negative { Err(FailureKind::NegativeCycle) } else { Ok("b".into()) }
        );
    });
    assert!(verdicts.iter().all(|&count| count > 80), "{verdicts:?}");
}

#[test]
fn all_operations_agree_with_exact_arithmetic() {
    check::<Tropical>();
    check::<Log>();
    check::<Log64>();
}

#[test]
fn removing_epsilons_leaves_a_free_cycle_free() {
    let budget = Budget::default();
    let fst: Fst = machine("0 1 0 0 20.3; 1 2 0 0 0.3; 2 0 1 1 -20.6; 0");
    let result = ops::rmepsilon(fst, &budget).unwrap();
    assert_eq!(result, machine("0 0 1 1; 0"));
}

#[test]
fn a_cycle_behind_an_arc_of_infinite_cost_is_on_no_path() {
    for text in ["0 0 1 1 inf; 0 1 2 2; 1", "0 2 1 1; 2 2 1 1 -1; 2 1 1 1 inf; 0 1 2 2; 1"] {
        let fst: Fst = machine(text);
        let inputs = |fst| ops::paths(fst).unwrap().map(|path| path.input).collect::<Vec<_>>();
        assert_eq!(inputs(&fst), [[2]]);
        let best = ops::shortest_path(&fst, 2, false, &Budget::default()).unwrap();
        assert_eq!(inputs(&best), [[2]]);
    }
}
