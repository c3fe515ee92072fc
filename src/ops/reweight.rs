//! Reweighting: moving weight along paths, without changing the weight of any.

use crate::fst::{Arc, EPSILON, Fst, StateId, Weight};
use crate::support::ends::add_start;

/// Which way weights or labels move: OpenFst's `--reweight_type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReweightType {
    /// Towards the start.
    #[default]
    ToInitial,
    /// Towards the final states.
    ToFinal,
}

/// Moves the weight `potentials[q]` across each state `q`: from the arcs that leave it to those that
/// enter it or, towards the final states, the other way. Takes linear time.
///
/// What moves across the start goes on its arcs or, if it lies on a cycle, on an epsilon arc from a
/// new start. As in OpenFst, a missing potential is infinite; arcs into and out of such a state stay
/// as they are, and towards the final states it ceases to be final.
///
/// ```
/// use rwfst::fst::{Fst, Tropical};
/// use rwfst::ops::{ReweightType, reweight};
///
/// let moved: Fst = reweight(Fst::string(&[1]), &[0.0, 2.0].map(Tropical), ReweightType::ToInitial);
/// assert_eq!((moved.arcs(0)[0].weight, moved.final_weight(1)), (Tropical(2.0), Tropical(-2.0)));
/// ```
pub fn reweight<W: Weight>(mut fst: Fst<W>, potentials: &[W], towards: ReweightType) -> Fst<W> {
    let potential = |state: StateId| potentials.get(state as usize).copied().unwrap_or(W::ZERO);
    for state in fst.states() {
        let own = potential(state);
        if towards == ReweightType::ToFinal {
            fst.set_final(state, own.times(fst.final_weight(state)));
        } else if own != W::ZERO {
            fst.set_final(state, fst.final_weight(state).divide(own));
        }
        if own == W::ZERO {
            continue;
        }
        for arc in fst.arcs_mut(state) {
            let next = potential(arc.nextstate);
            arc.weight = match towards {
                _ if next == W::ZERO => arc.weight,
                ReweightType::ToInitial => arc.weight.times(next).divide(own),
                ReweightType::ToFinal => own.times(arc.weight).divide(next),
            };
        }
    }
    let Some(start) = fst.start().filter(|&start| ![W::ONE, W::ZERO].contains(&potential(start)))
    else {
        return fst;
    };
    let initial = match towards {
        ReweightType::ToInitial => potential(start),
        ReweightType::ToFinal => W::ONE.divide(potential(start)),
    };
    if is_on_cycle(&fst, start) {
        return add_start(fst, Arc::new(EPSILON, EPSILON, initial, start));
    }
    extend_state(&mut fst, start, initial);
    fst
}

/// Adds the cost of `weight` to every way of leaving `state`.
pub(super) fn extend_state<W: Weight>(fst: &mut Fst<W>, state: StateId, weight: W) {
    for arc in fst.arcs_mut(state) {
        arc.weight = weight.times(arc.weight);
    }
    fst.set_final(state, weight.times(fst.final_weight(state)));
}

/// Whether a path leads from `state` back to it.
pub(super) fn is_on_cycle<W: Weight>(fst: &Fst<W>, state: StateId) -> bool {
    if !fst.is_entered(state) {
        return false;
    }
    let (mut is_reached, mut waiting) = (vec![false; fst.num_states()], vec![state]);
    while let Some(source) = waiting.pop().filter(|_| !is_reached[state as usize]) {
        for arc in fst.arcs(source) {
            if !std::mem::replace(&mut is_reached[arc.nextstate as usize], true) {
                waiting.push(arc.nextstate);
            }
        }
    }
    is_reached[state as usize]
}
