//! Matching labels by name, where two machines have different symbol tables.

use std::borrow::Cow;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::Side;
use crate::fst::{EPSILON, FIRST_LONG_SYMBOL, Fst, Label, SymbolTable, Weight};
use crate::fst::{symbol_name, symbol_text};

/// Labels from here up are negative in a file, so no machine is likely to have them.
const FIRST_UNUSED: Label = 3 << 30;

/// Which label of one table means what a label of another does. Composition and the cascades of
/// [`apply`](crate::apply) both ask this, and so agree.
///
/// Label 0 is epsilon whatever its names, and a label that neither table names is itself. Thrax's
/// tables for bytes and for code points name characters, however they spell them.
pub(crate) struct Namesakes<'a> {
    own: &'a SymbolTable,
    target: &'a SymbolTable,
    /// For the labels whose usual name `target` lacks, the label there of a second name.
    by_second_name: FxHashMap<Label, Label>,
}

impl<'a> Namesakes<'a> {
    pub(crate) fn new(own: &'a SymbolTable, target: &'a SymbolTable) -> Self {
        let mut by_second_name = FxHashMap::default();
        if own.has_repeated_keys() {
            for (label, name) in own.all_names() {
                if let Some(namesake) = target.label(name).filter(|&label| label != EPSILON) {
                    by_second_name.entry(label).or_insert(namesake);
                }
            }
        }
        Namesakes { own, target, by_second_name }
    }

    /// The label of `target` that means what `label` does, if it has one.
    pub(crate) fn get(&self, label: Label) -> Option<Label> {
        if label == EPSILON {
            return Some(EPSILON);
        }
        let (name, character) = (self.own.symbol(label), character_of(self.own, label));
        let in_target = |name: &str| self.target.label(name).filter(|&label| label != EPSILON);
        if let Some(namesake) = name.and_then(in_target) {
            return Some(namesake);
        }
        let namesake = match (character, name) {
            (Some(character), _) => label_of(self.target, character).or_else(|| {
                let text = character.to_string();
                in_target(&symbol_name(&text)).or_else(|| in_target(&text))
            }),
            (None, Some(name)) => {
                symbol_text(name).parse().ok().and_then(|c| label_of(self.target, c))
            }
            (None, None) => {
                let is_named = self.target.symbol(label).is_some();
                return if is_named { None } else { Some(label) };
            }
        };
        namesake.or_else(|| self.by_second_name.get(&label).copied())
    }

    /// Every label that [`get`](Self::get) does not leave as it is, with what it makes of it. This
    /// takes time in proportion to the two tables.
    pub(crate) fn changes(&self) -> FxHashMap<Label, Option<Label>> {
        let named = self.own.all_names().chain(self.target.all_names()).map(|(label, _)| label);
        // The table of code points lists only the first plane.
        let characters = self.target.all_names().filter_map(|(_, name)| name.parse::<char>().ok());
        let labels = named.chain(characters.map(Label::from));
        labels.map(|old| (old, self.get(old))).filter(|&(old, new)| new != Some(old)).collect()
    }
}

/// The character that `label` is, if `table` is Thrax's for bytes or for code points.
fn character_of(table: &SymbolTable, label: Label) -> Option<char> {
    match table.name() {
        SymbolTable::BYTES if label < 0x80 => char::from_u32(label),
        SymbolTable::UTF8 if label < FIRST_LONG_SYMBOL => char::from_u32(label),
        _ => None,
    }
}

/// The inverse of [`character_of`].
fn label_of(table: &SymbolTable, character: char) -> Option<Label> {
    character_of(table, character.into()).map(Label::from).filter(|&label| label != EPSILON)
}

/// `fst` with the labels on `side` renumbered to mean in `target` what they meant in its own table.
///
/// Symbols that `target` lacks get labels that no machine has, and the result's table is `target`
/// with those added. The machine is copied only if a label changes, which takes a table on both sides.
pub(crate) fn renumber<'a, W: Weight>(
    fst: Cow<'a, Fst<W>>,
    side: Side,
    target: Option<&Shared<SymbolTable>>,
) -> Cow<'a, Fst<W>> {
    let (Some(own), Some(target)) = (side.symbols(&fst), target) else { return fst };
    if Shared::ptr_eq(own, target) || own == target {
        return fst;
    }
    let (namesakes, mut table) = (Namesakes::new(own, target), target.clone());
    let (mut labels, mut unused) = (FxHashMap::default(), FIRST_UNUSED);
    for label in fst.all_arcs().iter().map(|arc| side.label(arc)) {
        labels.entry(label).or_insert_with(|| {
            namesakes.get(label).unwrap_or_else(|| {
                unused += 1;
                if let Some(name) = own.symbol(label) {
                    Shared::make_mut(&mut table).insert(name, unused);
                }
                unused
            })
        });
    }
    if labels.iter().all(|(old, new)| old == new) {
        return fst;
    }
    let mut fst = fst.into_owned();
    for arc in fst.all_arcs_mut() {
        *side.label_mut(arc) = labels[&side.label(arc)];
    }
    Cow::Owned(side.with_symbols(fst, Some(table)))
}

/// `fst`, whose generated labels are named by `own`, ready to read what a machine writes whose
/// generated labels are named by `written`. A machine with a table of its own is left as it is.
#[cfg(feature = "cli")]
pub(crate) fn read_generated_labels<W: Weight>(
    fst: Fst<W>,
    own: &Shared<SymbolTable>,
    written: &Shared<SymbolTable>,
) -> Fst<W> {
    if fst.input_symbols().is_some() {
        return fst;
    }
    let output = fst.output_symbols().cloned();
    let named = Cow::Owned(fst.with_symbols(Some(own.clone()), None));
    renumber(named, Side::Input, Some(written)).into_owned().with_symbols(None, output)
}

/// The table that names the labels on `side` of a machine and of one [renumbered](renumber) to it.
pub(crate) fn joint_table<W: Weight>(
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
