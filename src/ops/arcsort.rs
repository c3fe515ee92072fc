//! Sorting the arcs of each state.

use super::Side;
use crate::fst::{Arc, Fst, Weight};

/// Sorts each state's arcs by their label on `side`, then by the other label. Equal arcs keep
/// their order. No operation of this crate needs it, but OpenFst's composition does.
///
/// Takes O(m log d) time for m arcs, at most d of which leave one state.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Side, arcsort, reverse, rmepsilon, union};
///
/// let words: [Fst; 2] = [Fst::string(&[2]), Fst::string(&[1])];
/// let sorted = arcsort(reverse(&rmepsilon(union(&words), &Default::default())?), Side::Input);
/// assert!(sorted.states().all(|state| sorted.arcs(state).is_sorted_by_key(|arc| arc.ilabel)));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn arcsort<W: Weight>(mut fst: Fst<W>, side: Side) -> Fst<W> {
    // Signed, because OpenFst puts negative labels first.
    let key = |arc: &Arc<W>| (side.label(arc) as i32, side.opposite().label(arc) as i32);
    for state in fst.states() {
        if !fst.arcs(state).is_sorted_by_key(key) {
            fst.arcs_mut(state).sort_by_key(key);
        }
    }
    fst
}
