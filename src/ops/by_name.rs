//! Matching labels by name, where two machines have different symbol tables.

use std::borrow::Cow;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::Side;
use crate::fst::{EPSILON, Fst, Label, SymbolTable, Weight};

/// `fst` with the labels on `side` renumbered to mean in `target` what they meant in its own table.
///
/// Symbols that `target` lacks get labels that no machine has, and the result's table is `target`
/// with those added. Label 0 is epsilon whatever its names, and a label that neither table names stays. The
/// machine is copied only if a label changes, which takes a table on both sides.
pub(super) fn renumber<'a, W: Weight>(
    fst: Cow<'a, Fst<W>>,
    side: Side,
    target: Option<&Shared<SymbolTable>>,
) -> Cow<'a, Fst<W>> {
    let (Some(own), Some(target)) = (side.symbols(&fst), target) else { return fst };
    if Shared::ptr_eq(own, target) || own == target {
        return fst;
    }
    let mut table = target.clone();
    let mut unused: Label = 3 << 30;
    let mut labels = FxHashMap::default();
    for label in fst.all_arcs().iter().map(|arc| side.label(arc)) {
        labels.entry(label).or_insert_with(|| match own.symbol(label) {
            Some(name) if label != EPSILON => {
                target.label(name).filter(|&label| label != EPSILON).unwrap_or_else(|| {
                    unused += 1;
                    Shared::make_mut(&mut table).insert(name, unused);
                    unused
                })
            }
            None if label != EPSILON && target.symbol(label).is_some() => {
                unused += 1;
                unused
            }
            _ => label,
        });
    }
    if labels.iter().all(|(old, new)| old == new) {
        return fst;
    }
    let mut fst = fst.into_owned();
    for arc in fst.all_arcs_mut() {
        *side.label_mut(arc) = labels[&side.label(arc)];
    }
    let other = side.opposite().symbols(&fst).cloned();
    Cow::Owned(match side {
        Side::Input => fst.with_symbols(Some(table), other),
        Side::Output => fst.with_symbols(other, Some(table)),
    })
}

/// The table that names the labels on `side` of a machine and of one [renumbered](renumber) to it.
pub(super) fn joint_table<W: Weight>(
    own: Option<&Shared<SymbolTable>>,
    renumbered: &Fst<W>,
    side: Side,
) -> Option<Shared<SymbolTable>> {
    let (Some(own), Some(other)) = (own, side.symbols(renumbered)) else {
        return own.or(side.symbols(renumbered)).cloned();
    };
    let mut joint = own.clone();
    for (label, name) in other.iter().filter(|&(label, _)| own.symbol(label).is_none()) {
        Shared::make_mut(&mut joint).insert(name, label);
    }
    Some(joint)
}
