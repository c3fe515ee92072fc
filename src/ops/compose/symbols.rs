//! Matching labels by name.

use std::borrow::Cow;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use crate::fst::{EPSILON, Fst, Label, SymbolTable, Weight};
use crate::ops::Side;

/// OpenFst's "no label", which no machine has: what a symbol that the other table lacks becomes.
const UNMATCHED: Label = Label::MAX;

/// The machines, with the smaller one relabelled if need be so that `left` writes each symbol with
/// the label by which `right` reads it. Its table is not kept up: composition drops both.
pub(crate) fn align_labels<'a, W: Weight>(
    left: &'a Fst<W>,
    right: &'a Fst<W>,
) -> (Cow<'a, Fst<W>>, Cow<'a, Fst<W>>) {
    let (mut left, mut right) = (Cow::Borrowed(left), Cow::Borrowed(right));
    if let (Some(written), Some(read)) = (left.output_symbols(), right.input_symbols())
        && !Shared::ptr_eq(written, read)
    {
        let (written, read) = (written.clone(), read.clone());
        if left.num_arcs() < right.num_arcs() {
            relabel(&mut left, Side::Output, |label| translate(label, &written, &read));
        } else {
            relabel(&mut right, Side::Input, |label| translate(label, &read, &written));
        }
    }
    (left, right)
}

/// The label in `to` of what `label` means in `from`. Label 0 is epsilon whatever its names, and a
/// label that neither table names stands for itself.
fn translate(label: Label, from: &SymbolTable, to: &SymbolTable) -> Label {
    match from.symbol(label) {
        _ if label == EPSILON => EPSILON,
        Some(name) => to.label(name).filter(|&label| label != EPSILON).unwrap_or(UNMATCHED),
        None if to.symbol(label).is_none() => label,
        None => UNMATCHED,
    }
}

/// Replaces each label on `side`, and copies the machine only if one changes.
fn relabel<W: Weight>(fst: &mut Cow<'_, Fst<W>>, side: Side, mut new: impl FnMut(Label) -> Label) {
    let mut known = FxHashMap::default();
    for index in 0..fst.num_arcs() {
        let old = side.label(&fst.all_arcs()[index]);
        let new = *known.entry(old).or_insert_with(|| new(old));
        if new != old {
            *side.label_mut(&mut fst.to_mut().all_arcs_mut()[index]) = new;
        }
    }
}
