//! Pushing weights towards the start, so that states with the same future look the same.

use crate::fst::{Arc, ArcType, EPSILON, Fst, Tropical, Weight};
use crate::ops::distance::costs;
use crate::ops::{Result, shortest_distance};
use crate::support::cost::Sum;
use crate::support::ends::add_start;

/// Where the weight goes that all paths have in common, if the start lies on a cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Total {
    /// On an epsilon arc from a new start, as in OpenFst.
    OnNewStart,
    /// On the final weights, which needs no further state.
    OnFinals,
}

/// The cost of each state's cheapest path to the end. Unlike a log sum it is free of noise, and
/// it exists unless a cycle is negative.
pub(super) fn cheapest_futures<W: Weight>(fst: &Fst<W>) -> Result<Vec<W>> {
    if W::IDEMPOTENT {
        return shortest_distance(fst, true);
    }
    if W::ARC_TYPE == ArcType::Log64 {
        return Ok(costs(fst, true, Sum::Tropical)?.into_iter().map(W::new).collect());
    }
    let costs = shortest_distance(&fst.convert::<Tropical>(), true)?;
    Ok(costs.into_iter().map(|cost| W::new(cost.cost())).collect())
}

/// Takes each state's `potential` out of its future and puts it on the arcs that enter it. Rounds
/// all weights to multiples of `delta`.
pub(super) fn reweight<W: Weight>(
    mut fst: Fst<W>,
    mut potentials: Vec<W>,
    total: Total,
    delta: f32,
) -> Fst<W> {
    let Some(start) = fst.start() else { return fst };
    // A sum that has overflowed cannot be divided by. Any finite potential keeps the meaning.
    potentials.iter_mut().filter(|p| !p.cost().is_finite()).for_each(|p| *p = W::ONE);
    let mut at_end = W::ONE;
    if potentials[start as usize] != W::ONE {
        if !fst.is_entered(start) {
            potentials[start as usize] = W::ONE;
        } else if total == Total::OnFinals {
            at_end = potentials[start as usize];
        } else {
            fst = add_start(fst, Arc::unweighted(EPSILON, EPSILON, start));
            potentials.push(W::ONE);
        }
    }
    let round = |weight: W| if weight == W::ONE { W::ONE } else { weight.quantize(delta) };
    for (state, &own) in fst.states().zip(&potentials) {
        for arc in fst.arcs_mut(state) {
            arc.weight = round(arc.weight.times(potentials[arc.nextstate as usize]).divide(own));
        }
        if fst.is_final(state) {
            fst.set_final(state, round(fst.final_weight(state).divide(own)).times(at_end));
        }
    }
    fst
}
