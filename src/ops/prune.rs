//! Pruning: keeping only the paths that are nearly the cheapest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::connect::on_useful_part;
use super::distance::{Cost, DISTANCE_DELTA, Sum, costs};
use super::{Result, connect};
use crate::fst::{Builder, Fst, Weight};

/// OpenFst's `--weight` and `--nstate`. The default keeps everything.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Thresholds {
    /// How much more than the cheapest path a path may cost.
    pub(crate) weight: Option<f64>,
    /// The most states to keep.
    pub(crate) states: Option<usize>,
}

impl Thresholds {
    /// The most that a path may cost beyond the cheapest, with room for rounding.
    pub(crate) fn margin(&self) -> f64 {
        self.weight.map_or(f64::MAX, |weight| (weight + f64::from(DISTANCE_DELTA)).min(f64::MAX))
    }
}

/// Keeps the states and arcs on paths within the weight threshold, with costs read as tropical.
/// States are admitted from the cheapest paths outwards, up to the state threshold.
pub(crate) fn prune<W: Weight>(fst: Fst<W>, thresholds: Thresholds) -> Result<Fst<W>> {
    if thresholds == Thresholds::default() {
        return Ok(fst);
    }
    Ok(on_useful_part(&fst, |fst| prune_trimmed(fst, thresholds))?.with_symbols_of(&fst))
}

fn prune_trimmed<W: Weight>(fst: &Fst<W>, thresholds: Thresholds) -> Result<Fst<W>> {
    let mut room = thresholds.states.unwrap_or(usize::MAX);
    let Some(start) = fst.start().filter(|_| room > 0) else {
        return Ok(Fst::empty());
    };
    let to_end = costs(fst, true, Sum::Tropical)?;
    let margin = thresholds.margin();
    // What a step costs beyond the best way on from its source. It is never negative, so
    // Dijkstra's algorithm applies whatever the weights.
    let detour = |state, cost: f64| (cost - to_end[state as usize]).clamp(0.0, f64::INFINITY);

    // For each admitted state, how much the best path through it costs beyond the cheapest.
    let mut excess = vec![f64::INFINITY; fst.num_states()];
    let mut heap = BinaryHeap::from([Reverse((Cost(0.0), start))]);
    excess[start as usize] = 0.0;
    room -= 1;
    while let Some(Reverse((Cost(so_far), state))) = heap.pop() {
        if so_far > excess[state as usize] {
            continue;
        }
        for arc in fst.arcs(state) {
            let new = so_far + detour(state, arc.weight.cost() + to_end[arc.nextstate as usize]);
            let old = &mut excess[arc.nextstate as usize];
            if new <= margin && new < *old && (old.is_finite() || room > 0) {
                room -= usize::from(old.is_infinite());
                *old = new;
                heap.push(Reverse((Cost(new), arc.nextstate)));
            }
        }
    }

    let mut result = Builder::with_capacity(fst.num_states(), 0);
    result.set_start(start);
    for state in fst.states() {
        result.add_state();
        let is_kept = |cost| excess[state as usize] + detour(state, cost) <= margin;
        if is_kept(fst.final_weight(state).cost()) {
            result.set_final(state, fst.final_weight(state));
        }
        for arc in fst.arcs(state) {
            if is_kept(arc.weight.cost() + to_end[arc.nextstate as usize]) {
                result.add_arc(state, *arc);
            }
        }
    }
    Ok(connect(result.build()))
}
