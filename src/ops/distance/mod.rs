//! Shortest distances: the sum of the weights of all paths between two states.

mod search;

use std::cmp::Ordering;

use super::Result;
use crate::fst::{Fst, Log64, Weight};
use crate::support::prefetch::prefetch_below;
pub(super) use search::Distances;

/// How near a sum over cycles must come to its limit, unless told otherwise: OpenFst's default.
pub(crate) const DISTANCE_DELTA: f32 = 1e-6;

/// For each state, the sum of all paths to it from the start or, if `reverse`, from it to the end.
/// That is the cheapest path for tropical weights, and the total probability for log weights.
///
/// # Errors
/// [`NegativeCycle`](super::Error::NegativeCycle) or [`Divergent`](super::Error::Divergent) if a sum
/// has no limit.
///
/// ```
/// use rwfst::fst::{Arc, Builder, Tropical};
/// use rwfst::ops::shortest_distance;
///
/// let mut builder = Builder::new();
/// let (from, to) = (builder.add_state(), builder.add_state());
/// builder.set_start(from);
/// builder.add_arc(from, Arc::new(1, 1, Tropical(3.0), to));
/// builder.add_arc(from, Arc::new(2, 2, Tropical(-1.0), to));
/// builder.set_final(to, Tropical(0.5));
/// assert_eq!(shortest_distance(&builder.build(), true)?, [Tropical(-0.5), Tropical(0.5)]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn shortest_distance<W: Weight>(fst: &Fst<W>, reverse: bool) -> Result<Vec<W>> {
    if reverse
        && W::IDEMPOTENT
        && let Some(distances) = sweep_to_final(fst)
    {
        return Ok(distances);
    }
    Ok(costs(fst, reverse, Sum::of::<W>())?.into_iter().map(W::new).collect())
}

/// [`shortest_distance`] in double precision, with a choice of how paths add up.
pub(crate) fn costs<W: Weight>(fst: &Fst<W>, reverse: bool, sum: Sum) -> Result<Vec<f64>> {
    if !reverse {
        return costs_from_start(fst, sum, DISTANCE_DELTA);
    }
    if sum == Sum::Tropical
        && let Some(costs) = sweep_to_final::<W, Log64>(fst)
    {
        return Ok(costs.into_iter().map(Log64::cost).collect());
    }
    let costs = costs_from_start(&super::reverse(fst), sum, DISTANCE_DELTA);
    costs.map(|mut costs| costs.split_off(1)).map_err(|error| error.map_state(|q| q - 1))
}

/// [`costs`] from the start, with cycles followed until they change a cost by less than `delta`.
pub(super) fn costs_from_start<W: Weight>(fst: &Fst<W>, sum: Sum, delta: f32) -> Result<Vec<f64>> {
    if sum == Sum::Tropical
        && let Some(costs) = sweep_from_start(fst)
    {
        return Ok(costs);
    }
    let mut search = Distances::new(fst, sum, delta);
    if let Some(start) = fst.start() {
        search.run(start)?;
    }
    Ok(search.into_costs())
}

/// Sweeping is Bellman-Ford in the order of the states: it reads memory in order, and needs no
/// queue, components or reversed machine. It takes a sweep each time that a cheapest path turns
/// back to a lower state, which in most machines is seldom. After so many, it gives up.
const SWEEPS: usize = 12;

/// The cheapest cost from each state to the end, added up in the precision of `V`.
fn sweep_to_final<W: Weight, V: Weight>(fst: &Fst<W>) -> Option<Vec<V>> {
    let widen = |weight: W| V::new(weight.cost());
    let mut costs: Vec<V> = fst.states().map(|state| widen(fst.final_weight(state))).collect();
    for _ in 0..SWEEPS {
        let mut changed = false;
        for state in fst.states().rev() {
            prefetch_below(fst, state, &costs);
            let old = costs[state as usize];
            let ways =
                fst.arcs(state).iter().map(|a| widen(a.weight).times(costs[a.nextstate as usize]));
            let new = ways.fold(old, |best, way| if way.cost() < best.cost() { way } else { best });
            costs[state as usize] = new;
            changed |= new != old;
        }
        if !changed {
            return Some(costs);
        }
    }
    None
}

/// The cheapest cost from the start to each state.
fn sweep_from_start<W: Weight>(fst: &Fst<W>) -> Option<Vec<f64>> {
    let mut costs = vec![f64::INFINITY; fst.num_states()];
    let mut changed = vec![false; fst.num_states()];
    let start = fst.start()? as usize;
    (costs[start], changed[start]) = (0.0, true);
    for _ in 0..SWEEPS {
        for state in fst.states() {
            if !std::mem::take(&mut changed[state as usize]) {
                continue;
            }
            for arc in fst.arcs(state) {
                let (next, cost) =
                    (arc.nextstate as usize, costs[state as usize] + arc.weight.cost());
                if cost < costs[next] {
                    (costs[next], changed[next]) = (cost, true);
                }
            }
        }
        if !changed.contains(&true) {
            return Some(costs);
        }
    }
    None
}

/// How the costs of alternative paths add up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sum {
    Tropical,
    Log,
}

impl Sum {
    pub(crate) fn of<W: Weight>() -> Sum {
        if W::IDEMPOTENT { Sum::Tropical } else { Sum::Log }
    }

    #[inline]
    pub(crate) fn plus(self, a: f64, b: f64) -> f64 {
        match self {
            Sum::Tropical => a.min(b),
            Sum::Log => log_plus(a, b),
        }
    }
}

/// A cost that can key a heap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost(pub(crate) f64);

impl Ord for Cost {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Cost {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cost {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cost {}

#[inline]
fn log_plus(a: f64, b: f64) -> f64 {
    Log64(a).plus(Log64(b)).0
}
