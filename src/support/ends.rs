//! Giving a machine a new first or last state.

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
