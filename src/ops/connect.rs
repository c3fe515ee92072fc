//! Trimming: dropping the states that lie on no successful path.

use super::Result;
use crate::fst::{Fst, Weight};
use crate::support::reach::{accessible, coaccessible};
use crate::support::shrink::{number_kept, shrink};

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

/// [`connect`] for a machine whose states are all accessible, as those of a product are.
pub(super) fn connect_accessible<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let live = coaccessible(&fst);
    retain_states(fst, &live)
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
    let (numbers, _) = number_kept(keep.iter().copied());
    shrink(fst, &numbers, &numbers)
}
