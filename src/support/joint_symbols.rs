//! One symbol table for the operands of a union or a concatenation.

use std::borrow::Cow;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::Side;
use crate::fst::{EPSILON, Fst, Label, SymbolTable, Weight};

/// Machines whose labels are those of one input and one output table.
pub(crate) struct Joined<'a, W: Weight> {
    pub(crate) parts: Vec<Cow<'a, Fst<W>>>,
    pub(crate) isymbols: Option<Shared<SymbolTable>>,
    pub(crate) osymbols: Option<Shared<SymbolTable>>,
}

impl<'a, W: Weight> Joined<'a, W> {
    pub(crate) fn new(parts: impl IntoIterator<Item = &'a Fst<W>>) -> Self {
        let (mut isymbols, mut osymbols) = (None, None);
        let parts =
            parts.into_iter().map(|part| adopt([&mut isymbols, &mut osymbols], part)).collect();
        Joined { parts, isymbols, osymbols }
    }
}

/// `part` with its labels renumbered to mean in the joint input and output `tables` what they meant
/// in its own. The joint tables gain the symbols that they lack, and none of their labels changes.
/// The machine is copied only if one of its labels does.
pub(crate) fn adopt<'a, W: Weight>(
    tables: [&mut Option<Shared<SymbolTable>>; 2],
    part: &'a Fst<W>,
) -> Cow<'a, Fst<W>> {
    let mut adopted = Cow::Borrowed(part);
    for (joint, side) in tables.into_iter().zip([Side::Input, Side::Output]) {
        let Some(own) = side.symbols(part) else { continue };
        let joint = joint.get_or_insert_with(|| own.clone());
        if Shared::ptr_eq(joint, own) {
            continue;
        }
        let moved = merge(joint, own);
        if moved.is_empty() {
            continue;
        }
        for arc in adopted.to_mut().all_arcs_mut() {
            let label = side.label_mut(arc);
            *label = moved.get(label).copied().unwrap_or(*label);
        }
    }
    adopted
}

/// Adds the symbols of `own` to `joint`, and returns the labels of `own` that have another number
/// there. Label 0 is epsilon whatever its names.
fn merge(joint: &mut Shared<SymbolTable>, own: &SymbolTable) -> FxHashMap<Label, Label> {
    let (mut moved, mut displaced) = (FxHashMap::default(), Vec::new());
    for (label, name) in own.iter().filter(|&(label, _)| label != EPSILON) {
        match joint.label(name) {
            Some(known) if known == label => {}
            Some(known) if known != EPSILON => _ = moved.insert(label, known),
            None if joint.symbol(label).is_none() => {
                _ = Shared::make_mut(joint).insert(name, label)
            }
            _ => displaced.push((label, name)),
        }
    }
    // These come last, so that they take no number that another symbol could have kept.
    for (label, name) in displaced {
        // A symbol that `joint` uses as its name for epsilon needs a name of its own.
        let mut name = name.to_owned();
        while joint.label(&name).is_some() {
            name.push('\'');
        }
        moved.insert(label, Shared::make_mut(joint).add(&name));
    }
    moved
}
