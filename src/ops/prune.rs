//! Pruning: keeping only the paths that are nearly the cheapest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::connect::on_useful_part;
use super::distance::costs;
use super::{Result, connect};
use crate::fst::{Fst, Weight};
use crate::support::arc_order::passable;
use crate::support::cost::{Cost, Sum};
use crate::support::map::filter_map;
use crate::support::tolerance::DISTANCE_DELTA;

/// What [`prune`] keeps: OpenFst's weight and state thresholds. The default keeps everything.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Thresholds {
    /// How much more than the cheapest path a path may cost.
    pub weight: Option<f64>,
    /// The most states to keep.
    pub states: Option<usize>,
}

impl Thresholds {
    /// The most that a path may cost beyond the cheapest, with room for rounding.
    pub(crate) fn margin(&self) -> f64 {
        self.weight.map_or(f64::MAX, |weight| (weight + f64::from(DISTANCE_DELTA)).min(f64::MAX))
    }
}

/// Keeps the states and arcs on paths within the weight threshold, with costs read as tropical.
/// States are admitted from the cheapest paths outwards, up to the state threshold.
///
/// Takes as long as [`shortest_distance`](super::shortest_distance), and O(m log m) more for m arcs.
///
/// # Errors
/// [`NegativeCycle`](super::Error::NegativeCycle) if a successful path can go through one.
///
/// ```
/// use rwfst::fst::{Arc, Builder, Tropical};
/// use rwfst::ops::{Thresholds, prune};
///
/// let mut builder = Builder::new();
/// let (from, to) = (builder.add_state(), builder.add_state());
/// builder.set_start(from);
/// builder.set_final(to, Tropical(0.0));
/// for (label, cost) in [(1, 1.0), (2, 1.5), (3, 9.0)] {
///     builder.add_arc(from, Arc::new(label, label, Tropical(cost), to));
/// }
/// let mut thresholds = Thresholds::default();
/// thresholds.weight = Some(2.0);
/// assert_eq!(prune(builder.build(), thresholds)?.num_arcs(), 2);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn prune<W: Weight>(fst: Fst<W>, thresholds: Thresholds) -> Result<Fst<W>> {
    if thresholds == Thresholds::default() {
        return Ok(fst);
    }
    Ok(on_useful_part(&passable(&fst), |fst| prune_trimmed(fst, thresholds))?.with_symbols_of(&fst))
}

fn prune_trimmed<W: Weight>(fst: &Fst<W>, thresholds: Thresholds) -> Result<Fst<W>> {
    let Some(start) = fst.start() else { return Ok(Fst::empty()) };
    let to_end = costs(fst, true, Sum::Tropical)?;
    let margin = thresholds.margin();
    // What a step costs beyond the best way on from its source. It is never negative, so
    // Dijkstra's algorithm applies whatever the weights.
    let detour = |state, cost: f64| (cost - to_end[state as usize]).clamp(0.0, f64::INFINITY);

    // For each admitted state, how much the best path through it costs beyond the cheapest.
    let mut excess = vec![f64::INFINITY; fst.num_states()];
    // Among equals the newest comes first, so that one path is finished before the next is begun.
    let mut heap = BinaryHeap::from([(Reverse(Cost(0.0)), 0, start)]);
    let mut admitted = 0;
    while let Some((Reverse(Cost(so_far)), _, state)) = heap.pop()
        && admitted < thresholds.states.unwrap_or(usize::MAX)
    {
        if excess[state as usize].is_finite() {
            continue;
        }
        excess[state as usize] = so_far;
        admitted += 1;
        for arc in fst.arcs(state) {
            let next = arc.nextstate as usize;
            let so_far = so_far + detour(state, arc.weight.cost() + to_end[next]);
            if so_far <= margin && excess[next].is_infinite() {
                heap.push((Reverse(Cost(so_far)), admitted, arc.nextstate));
            }
        }
    }

    let is_kept = |state, cost| excess[state as usize] + detour(state, cost) <= margin;
    Ok(connect(filter_map(
        fst,
        |q, arc| is_kept(q, arc.weight.cost() + to_end[arc.nextstate as usize]).then_some(*arc),
        |q, weight| if is_kept(q, weight.cost()) { weight } else { W::ZERO },
    )))
}
