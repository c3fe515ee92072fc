//! Keeping each state's arcs as subset construction and state merging need them.

use std::borrow::Cow;

use crate::fst::{Arc, Fst, Label, StateId, Storage, Weight};

/// Both labels of an arc in one word, which sorts by input label first.
#[inline]
pub(crate) fn label_pair<W>(arc: &Arc<W>) -> u64 {
    u64::from(arc.ilabel) << 32 | u64::from(arc.olabel)
}

/// Everything about an arc but its target: what OpenFst's `Encode` would make one label of.
#[inline]
pub(crate) fn letter<W: Weight>(arc: &Arc<W>) -> (u64, u64) {
    (label_pair(arc), arc.weight.bits())
}

/// Orders arcs by letter and then by target.
#[inline]
pub(crate) fn sort_key<W: Weight>(arc: &Arc<W>) -> (u64, u64, u32) {
    (label_pair(arc), arc.weight.bits(), arc.nextstate)
}

/// Whether each arc has a later letter than the one before.
#[inline]
pub(crate) fn letters_ascend<W: Weight>(arcs: &[Arc<W>]) -> bool {
    arcs.is_sorted_by(|a, b| label_pair(a) < label_pair(b))
        || arcs.is_sorted_by(|a, b| letter(a) < letter(b))
}

/// Puts the arcs of every state in [`sort_key`] order, and says whether no state has a letter twice.
pub(crate) fn sort_by_letter<W: Weight>(fst: &mut Fst<W>) -> bool {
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

/// Whether each arc reads a higher label than the one before.
#[inline]
pub(crate) fn inputs_ascend<W>(arcs: &[Arc<W>]) -> bool {
    arcs.is_sorted_by(|a, b| a.ilabel < b.ilabel)
}

/// [`arcsort`](crate::ops::arcsort) by input, but with labels as unsigned numbers, as searches among
/// arcs compare them. OpenFst's order differs in putting negative labels first.
pub(crate) fn sort_by_labels<W: Weight>(mut fst: Fst<W>) -> Fst<W> {
    for state in fst.states() {
        if !fst.arcs(state).is_sorted_by_key(label_pair) {
            fst.arcs_mut(state).sort_by_key(label_pair);
        }
    }
    fst
}

/// Those of `arcs` that read `label`. Their input labels must ascend as after [`sort_by_labels`].
#[inline]
pub(crate) fn reading<W>(arcs: &[Arc<W>], label: Label) -> impl Iterator<Item = &Arc<W>> {
    let later = &arcs[arcs.partition_point(|arc| arc.ilabel < label)..];
    later.iter().take_while(move |arc| arc.ilabel == label)
}

/// Whether a machine with sorted arcs reads no label twice in one state.
pub(crate) fn is_deterministic<W: Weight>(fst: &Fst<W>) -> bool {
    fst.states().all(|state| inputs_ascend(fst.arcs(state)))
}

/// Lets `edit` change the arcs of each state, in place. It may remove arcs, but not add any.
pub(crate) fn edit_arcs<W: Weight>(
    fst: Fst<W>,
    mut edit: impl FnMut(StateId, &mut Vec<Arc<W>>),
) -> Fst<W> {
    let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
    let (start, mut states, mut arcs) = fst.into_parts();
    let (mut filled, mut own) = (0, Vec::new());
    for state in 0..states.len() {
        let end = states.get(state + 1).map_or(arcs.len(), |next| next.first_arc as usize);
        arcs[states[state].first_arc as usize..end].clone_into(&mut own);
        edit(state as StateId, &mut own);
        states[state].first_arc = filled as u32;
        arcs[filled..end][..own.len()].copy_from_slice(&own);
        filled += own.len();
    }
    arcs.truncate(filled);
    Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols(isymbols, osymbols)
}

/// `fst` without the arcs of infinite cost, which no path can take and no weight can be divided by.
pub(crate) fn without_blocked_arcs<W: Weight>(fst: Fst<W>) -> Fst<W> {
    if fst.all_arcs().iter().all(|arc| arc.weight != W::ZERO) {
        return fst;
    }
    edit_arcs(fst, |_, arcs| arcs.retain(|arc| arc.weight != W::ZERO))
}

/// [`without_blocked_arcs`], which copies the machine only if it has any.
pub(crate) fn passable<W: Weight>(fst: &Fst<W>) -> Cow<'_, Fst<W>> {
    if fst.all_arcs().iter().all(|arc| arc.weight != W::ZERO) {
        return Cow::Borrowed(fst);
    }
    Cow::Owned(without_blocked_arcs(fst.clone()))
}

/// Makes one arc of those that differ only in weight, and leaves all in [`sort_key`] order.
pub(crate) fn sum_parallel_arcs<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let pairs_ascend = |arcs: &[Arc<W>]| arcs.is_sorted_by(|a, b| label_pair(a) < label_pair(b));
    if fst.states().all(|state| pairs_ascend(fst.arcs(state))) {
        return fst;
    }
    edit_arcs(fst, |_, arcs| {
        if pairs_ascend(arcs) {
            return;
        }
        let mut keys: Vec<_> =
            arcs.iter().map(|a| (label_pair(a), a.nextstate, a.weight.bits())).collect();
        keys.sort_unstable();
        arcs.clear();
        for same in keys.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (labels, nextstate, _) = same[0];
            let weight = same.iter().fold(W::ZERO, |sum, key| sum.plus(W::from_bits(key.2)));
            arcs.push(Arc::new((labels >> 32) as Label, labels as Label, weight, nextstate));
        }
        arcs.sort_unstable_by_key(sort_key);
    })
}
