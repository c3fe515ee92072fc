//! Dropping states in place, for trimming and for merging.

use crate::fst::{Fst, NO_STATE, State, StateId, Storage, Weight};

/// Numbers without gaps for the states that stay, [`NO_STATE`] for the others, and how many stay.
pub(crate) fn number_kept(stays: impl Iterator<Item = bool>) -> (Vec<StateId>, usize) {
    let mut count = 0;
    let number = |stays: bool| {
        count += StateId::from(stays);
        if stays { count - 1 } else { NO_STATE }
    };
    (stays.map(number).collect(), count as usize)
}

/// `fst` with only the states that have `numbers` from [`number_kept`]. An arc into the old state `q`
/// now leads to `targets[q]`, or is dropped if that is [`NO_STATE`]. The same goes for the start.
pub(crate) fn shrink<W: Weight>(fst: Fst<W>, numbers: &[StateId], targets: &[StateId]) -> Fst<W> {
    let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
    let (start, mut states, mut arcs) = fst.into_parts();
    let (mut count, mut filled) = (0, 0);
    for old in (0..numbers.len()).filter(|&old| numbers[old] != NO_STATE) {
        let State { first_arc, final_weight } = states[old];
        let end = states.get(old + 1).map_or(arcs.len(), |next| next.first_arc as usize);
        states[count] = State { first_arc: filled as u32, final_weight };
        count += 1;
        for index in first_arc as usize..end {
            let mut arc = arcs[index];
            arc.nextstate = targets[arc.nextstate as usize];
            // Written even if it is dropped: a branch here would be hard to predict.
            arcs[filled] = arc;
            filled += usize::from(arc.nextstate != NO_STATE);
        }
    }
    states.truncate(count);
    arcs.truncate(filled);
    let start = start.map(|start| targets[start as usize]).filter(|&start| start != NO_STATE);
    Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols(isymbols, osymbols)
}
