//! Giving a machine a new first or last state, and taking a last one away.

use super::arc_order::edit_arcs;
use crate::fst::{Arc, Builder, Fst, State, StateId, Storage, Weight};

/// `fst` with a new start, the highest state, whose only arc is `arc`.
pub(crate) fn add_start<W: Weight>(fst: Fst<W>, arc: Arc<W>) -> Fst<W> {
    let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
    let (_, mut states, mut arcs) = fst.into_parts();
    let start = Some(states.len() as StateId);
    states.push(State { first_arc: arcs.len() as u32, final_weight: W::ZERO });
    arcs.push(arc);
    Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols(isymbols, osymbols)
}

/// `fst` with a new final state, the highest, which has no arcs and costs nothing.
///
/// `exit` is given each old final state and the new one. If it returns an arc, that becomes the
/// state's last and takes the place of its final weight.
pub(crate) fn add_end<W: Weight>(
    fst: &Fst<W>,
    mut exit: impl FnMut(StateId, StateId) -> Option<Arc<W>>,
) -> Fst<W> {
    let mut result = Builder::like(fst, fst.num_arcs() + fst.num_finals());
    let end = result.add_state();
    result.set_final(end, W::ONE);
    for state in fst.states() {
        result.add_arcs(state, fst.arcs(state));
        if fst.is_final(state)
            && let Some(arc) = exit(state, end)
        {
            result.add_arc(state, arc);
            result.set_final(state, W::ZERO);
        }
    }
    result.build().with_symbols_of(fst)
}

/// `fst` with each epsilon arc into a state that `only_ends` made part of its source's final weight.
/// That undoes [`add_end`], but for trimming.
pub(crate) fn absorb_endings<W: Weight>(fst: Fst<W>, only_ends: &[bool]) -> Fst<W> {
    let mut finals: Vec<W> = fst.states().map(|state| fst.final_weight(state)).collect();
    let mut fst = edit_arcs(fst, |state, arcs| {
        arcs.retain(|arc| {
            let (own, next) = (state as usize, arc.nextstate as usize);
            let is_ending = arc.is_epsilon() && only_ends[next];
            if is_ending {
                finals[own] = finals[own].plus(arc.weight.times(finals[next]));
            }
            !is_ending
        });
    });
    for (state, weight) in fst.states().zip(finals) {
        fst.set_final(state, weight);
    }
    fst
}
