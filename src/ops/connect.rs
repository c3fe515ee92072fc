//! Trimming: dropping the states that lie on no successful path.

use super::Result;
use crate::fst::{Fst, NO_STATE, State, StateId, Storage, Weight};
use crate::support::reach::{accessible, coaccessible};

/// Removes the states that the start does not reach, and those that reach no final state. The
/// others keep their order. Takes linear time.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{concat, connect};
///
/// let dead_end: Fst = concat([&Fst::string(&[1, 2]), &Fst::empty()]);
/// assert_eq!(connect(dead_end).num_states(), 0);
/// ```
pub fn connect<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let useful = useful(&fst);
    retain_states(fst, &useful)
}

/// Runs `operation` on `fst` trimmed, so that a cycle on no successful path does no harm. An error
/// names its state by the number in `fst`.
pub(super) fn on_useful_part<W: Weight, T>(
    fst: &Fst<W>,
    operation: impl FnOnce(&Fst<W>) -> Result<T>,
) -> Result<T> {
    let useful = useful(fst);
    if !useful.contains(&false) {
        return operation(fst);
    }
    let mut kept = fst.states().filter(|&state| useful[state as usize]);
    operation(&retain_states(fst.clone(), &useful))
        .map_err(|error| error.map_state(|state| kept.nth(state as usize).unwrap_or(state)))
}

/// Whether each state lies on a successful path.
pub(crate) fn useful<W: Weight>(fst: &Fst<W>) -> Vec<bool> {
    let mut useful = coaccessible(fst);
    for (useful, accessible) in useful.iter_mut().zip(accessible(fst)) {
        *useful &= accessible;
    }
    useful
}

/// Drops, in place, the states not marked in `keep` and the arcs into them.
pub(crate) fn retain_states<W: Weight>(fst: Fst<W>, keep: &[bool]) -> Fst<W> {
    if !keep.contains(&false) {
        return fst;
    }
    let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
    let mut count = 0;
    let number = |&kept: &bool| {
        count += StateId::from(kept);
        if kept { count - 1 } else { NO_STATE }
    };
    let numbers: Vec<StateId> = keep.iter().map(number).collect();
    let (start, mut states, mut arcs) = fst.into_parts();
    let mut filled = 0;
    for old in (0..keep.len()).filter(|&old| keep[old]) {
        let State { first_arc, final_weight } = states[old];
        let end = states.get(old + 1).map_or(arcs.len(), |next| next.first_arc as usize);
        states[numbers[old] as usize] = State { first_arc: filled as u32, final_weight };
        for index in first_arc as usize..end {
            let mut arc = arcs[index];
            arc.nextstate = numbers[arc.nextstate as usize];
            // Written even if it is dropped: a branch here would be hard to predict.
            arcs[filled] = arc;
            filled += usize::from(arc.nextstate != NO_STATE);
        }
    }
    states.truncate(count as usize);
    arcs.truncate(filled);
    let start = start.map(|start| numbers[start as usize]).filter(|&start| start != NO_STATE);
    Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols(isymbols, osymbols)
}
