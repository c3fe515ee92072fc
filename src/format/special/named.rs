//! Named machines, made of any machine or read from any file.

use std::sync::Arc as Shared;

use super::{IDENTITY, Keep, Meaning, UNKNOWN, flags, has_flags, looks_like_text, others, spelled};
use crate::format::binary::{Cursor, Header};
use crate::format::morphology::{self, HFST_MAGIC};
use crate::format::{ReadOptions, Result, Source};
use crate::fst::{Fst, Label, Log64, SymbolTable, TokenType, Weight, with_fst};
use crate::ops::{self, Budget};

/// The table of `fst`, if that is a named machine.
pub(super) fn table_of<W: Weight>(fst: &Fst<W>) -> Option<&Shared<SymbolTable>> {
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
/// [`keep_flags`](ReadOptions::keep_flags). A [`Rewriter`](crate::apply::Rewriter) follows them,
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

/// Every machine of `source` with its name. Those that have tables are named machines.
pub(crate) fn named_machines(source: Source, budget: &Budget) -> Result<Vec<(String, Fst)>> {
    let options = ReadOptions {
        budget: budget.clone(),
        keep: Keep::All,
        keep_own: Keep::All,
        ..Default::default()
    };
    let convert = |loaded: crate::format::Loaded| -> Result<Fst> {
        let fst: Fst = with_fst!(loaded.fst, fst => fst.into_weights());
        if fst.input_symbols().is_none() { Ok(fst) } else { Ok(named(&fst, budget)?.0) }
    };
    let is_several = !crate::format::is_binary(&source.input)
        && memchr::memmem::find(&source.input, b"\n--").is_some();
    let archive = match source.archive()? {
        None if is_several => Some(crate::format::Archive::parse(source.input.clone())?),
        archive => archive,
    };
    let Some(archive) = archive else {
        return Ok(vec![(source.input.name().into(), convert(source.load(&options)?)?)]);
    };
    let positions = match source.key.as_deref() {
        Some(key) => archive.choose(Some(key)).map(|position| position..position + 1)?,
        None => 0..archive.keys().len(),
    };
    positions
        .map(|at| Ok((archive.name(at).into(), convert(archive.load(at, &options)?)?)))
        .collect()
}

/// The input table of the first machine in a binary file, if it is of a kind that stores one as
/// OpenFst does. Only that much of the file is read.
pub(crate) fn first_table(source: &Source) -> Option<Shared<SymbolTable>> {
    let input = &source.input;
    let mut cursor = Cursor::new(input, 0);
    if input.starts_with(HFST_MAGIC) {
        morphology::skip_header(&mut cursor)?;
    } else if !source.is_lone_machine() {
        // An archive begins with its kind, its version and the first key.
        cursor.take(1, 8).and_then(|_| cursor.string()).ok()?;
    }
    let [table, _] = Header::read(&mut cursor).ok()?.symbols;
    table
}
