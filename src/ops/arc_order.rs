//! The order of arcs that subset construction and state merging rely on.

use crate::fst::{Arc, Fst, Weight};

/// Both labels of an arc in one word, which sorts by input label first.
#[inline]
pub(super) fn label_pair<W>(arc: &Arc<W>) -> u64 {
    u64::from(arc.ilabel) << 32 | u64::from(arc.olabel)
}

/// Everything about an arc but its target: what OpenFst's `Encode` would make one label of.
#[inline]
pub(super) fn letter<W: Weight>(arc: &Arc<W>) -> (u64, u64) {
    (label_pair(arc), arc.weight.bits())
}

/// Orders arcs by letter and then by target.
#[inline]
pub(super) fn sort_key<W: Weight>(arc: &Arc<W>) -> (u64, u64, u32) {
    (label_pair(arc), arc.weight.bits(), arc.nextstate)
}

/// Whether each arc has a later letter than the one before.
#[inline]
pub(super) fn letters_ascend<W: Weight>(arcs: &[Arc<W>]) -> bool {
    arcs.is_sorted_by(|a, b| label_pair(a) < label_pair(b))
        || arcs.is_sorted_by(|a, b| letter(a) < letter(b))
}

/// Puts the arcs of every state in [`sort_key`] order, and says whether no state has a letter twice.
pub(super) fn sort_by_letter<W: Weight>(fst: &mut Fst<W>) -> bool {
    let mut deterministic = true;
    for state in fst.states() {
        if !letters_ascend(fst.arcs(state)) {
            let arcs = fst.arcs_mut(state);
            arcs.sort_unstable_by_key(sort_key);
            deterministic = deterministic && letters_ascend(arcs);
        }
    }
    deterministic
}
