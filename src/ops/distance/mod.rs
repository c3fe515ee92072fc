//! Shortest distances: the sum of the weights of all paths between two states.

mod coarse;
mod drift;
mod search;

use super::Result;
use crate::fst::{Fst, Log64, Weight};
use crate::support::cost::Sum;
use crate::support::prefetch::prefetch_below;
use crate::support::tolerance::DISTANCE_DELTA;
pub use coarse::shortest_distance_with;
pub(super) use drift::refuse_drift;
pub(super) use search::Distances;

/// For each state, the sum of all paths to it from the start or, if `reverse`, from it to the end.
/// That is the cheapest path for tropical weights, and the total probability for log weights.
///
/// For m arcs and n states it takes linear time without cycles, O(m log n) with them, and O(mn) at
/// worst if a cycle has a negative arc. Log sums over cycles take as long as they need to converge.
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
        // Single precision can swallow what a negative cycle saves.
        if has_negative_arc(fst) {
            costs(fst, true, Sum::Tropical)?;
        }
        return Ok(distances);
    }
    Ok(costs(fst, reverse, Sum::of::<W>())?.into_iter().map(W::new).collect())
}

/// Whether some arc costs less than nothing, without which no cycle can.
pub(super) fn has_negative_arc<W: Weight>(fst: &Fst<W>) -> bool {
    fst.all_arcs().iter().fold(false, |found, arc| found | (arc.weight.cost() < 0.0))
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
        && let Some(costs) = sweep_from_start::<W, Log64>(fst)
    {
        return Ok(costs.into_iter().map(Log64::cost).collect());
    }
    let mut search = Distances::new(fst, sum, delta);
    if let Some(start) = fst.start() {
        search.run(start)?;
    }
    Ok(search.into_costs())
}

/// A sweep relaxes all arcs in the order of the states: it reads memory in order, and needs no
/// queue, components or reversed machine. It takes one each time that a cheapest path turns back to
/// a lower state, which in most machines is seldom. So many cost about as much as a search by
/// [`Distances`], which then takes over, and alone decides whether a cycle is negative.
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

/// The cheapest cost from the start to each state, added up in the precision of `V`.
pub(super) fn sweep_from_start<W: Weight, V: Weight>(fst: &Fst<W>) -> Option<Vec<V>> {
    let mut costs = vec![V::ZERO; fst.num_states()];
    let mut changed = vec![false; fst.num_states()];
    let start = fst.start()? as usize;
    (costs[start], changed[start]) = (V::ONE, true);
    for _ in 0..SWEEPS {
        for state in fst.states() {
            if !std::mem::take(&mut changed[state as usize]) {
                continue;
            }
            for arc in fst.arcs(state) {
                let (next, cost) = (
                    arc.nextstate as usize,
                    costs[state as usize].times(V::new(arc.weight.cost())),
                );
                if cost.cost() < costs[next].cost() {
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
