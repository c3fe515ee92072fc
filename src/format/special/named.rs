//! Named machines, made of any machine, and the expansion of their special symbols.

use std::sync::Arc as Shared;

use super::{IDENTITY, Meaning, UNKNOWN, flags, has_flags, looks_like_text, others, spelled};
use crate::format::Result;
use crate::fst::{Fst, Label, Log64, SymbolTable, TokenType, Weight};
use crate::ops::{self, Budget};

/// The table of `fst`, if that is a named machine.
fn table_of<W: Weight>(fst: &Fst<W>) -> Option<&Shared<SymbolTable>> {
    let table = fst.input_symbols().filter(|&table| Some(table) == fst.output_symbols())?;
    let is_dense =
        table.iter().zip(0..).filter(|&((label, _), place)| label == place).count() == table.len();
    let is_named = |label: Label| (label as usize) < table.len();
    let is_complete =
        || fst.all_arcs().iter().all(|arc| is_named(arc.ilabel) && is_named(arc.olabel));
    (Meaning::of(table).is_some() && !table.is_empty() && is_dense && is_complete())
        .then_some(table)
}

/// `fst` as a named machine, and its table. Labels without names are read as text if they can be.
pub(crate) fn named<W: Weight>(
    fst: &Fst<W>,
    budget: &Budget,
) -> Result<(Fst<W>, Shared<SymbolTable>)> {
    if let Some(table) = table_of(fst) {
        return Ok((fst.clone(), table.clone()));
    }
    let token_type = match (fst.input_symbols(), fst.output_symbols()) {
        (None, None) if looks_like_text(fst) => Some(TokenType::Byte),
        (None, None) if fst.all_arcs().iter().all(|arc| arc.ilabel.max(arc.olabel) < 0x20) => None,
        (None, None) => Some(TokenType::Utf8),
        _ => None,
    };
    let result = spelled(&fst.convert(), token_type, budget)?;
    let meaning = Meaning::of_machine(fst).unwrap_or(Meaning::Hfst);
    let table = result.input_symbols().map_or_else(|| meaning.table(), |table| (**table).clone());
    let table = Shared::new(meaning.mark(table));
    Ok((result.into_weights().with_symbols(Some(table.clone()), Some(table.clone())), table))
}

/// Whether an arc of the named machine `fst` is for any other symbol.
pub(crate) fn is_open<W: Weight>(fst: &Fst<W>, names: &SymbolTable) -> bool {
    let others = [IDENTITY, UNKNOWN].map(|name| names.label(name));
    let is_other = |label| others.contains(&Some(label));
    others != [None; 2]
        && fst.all_arcs().iter().any(|arc| is_other(arc.ilabel) || is_other(arc.olabel))
}

/// The named machine `fst` after the labels `new` have joined its table.
pub(crate) fn expand_open<W: Weight>(
    fst: Fst<W>,
    names: &SymbolTable,
    new: &[Label],
    budget: &Budget,
) -> ops::Result<Fst<W>> {
    if !is_open(&fst, names) {
        return Ok(fst);
    }
    Ok(others::expand(&fst.into_weights(), names, new, true, budget)?.into_weights())
}

/// The machine without flag diacritics that has the paths which those of `fst` allow.
///
/// Flags are kept in what [`Lexc`](crate::grammar::Lexc) compiles, and in what is read with
/// [`keep_flags`](crate::format::ReadOptions::keep_flags). A [`Rewriter`](crate::apply::Rewriter) follows them,
/// but to OpenFst and to [`ops`] they are symbols like any other. A state of the result is a state
/// of `fst` with the settings that a flag ahead of it can test, so `n` features can multiply the
/// states by 2ⁿ. Any other machine is returned as it is.
///
/// # Errors
/// If the result outgrows `budget`.
pub fn expand_flags<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if !has_flags(&fst) {
        return Ok(fst);
    }
    let (fst, names) = named(&fst, budget)?;
    let meaning = Meaning::of(&names).unwrap_or(Meaning::Hfst);
    let fst = flags::eliminate(fst.into_weights::<Log64>(), &names, meaning, budget)?;
    let mut table = SymbolTable::new(names.name());
    for (label, name) in names.iter().filter(|(_, name)| !meaning.is_flag(name)) {
        table.insert(name, label);
    }
    let table = Some(Shared::new(table));
    Ok(fst.into_weights().with_symbols(table.clone(), table))
}
