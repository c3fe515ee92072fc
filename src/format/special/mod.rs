//! foma's and HFST's special symbols, which mean nothing to OpenFst and so are compiled away.
//!
//! A *named* machine has one table for both sides, in which labels run from 0 without gaps. Its
//! symbols may be flag diacritics, [`IDENTITY`] and [`UNKNOWN`].

mod flags;
mod names;
mod others;
mod spell;
mod tokens;

use std::sync::Arc as Shared;

pub(super) use flags::is_flag_diacritic;
use names::find;
pub(crate) use names::{IDENTITY, UNKNOWN, is_ordinary};
pub(crate) use spell::{character_table, looks_like_text, raw_label, spelled};

use super::{Advice, Diagnostic, Loaded, ReadOptions, Result};
use crate::fst::{
    AnyFst, ArcType, EPSILON, Fst, Label, Log64, SymbolTable, TokenType, literal_name,
};
use crate::ops::Side;

/// The first ordinary label on `side` (0 or 1) of a named machine whose symbol `table` lacks.
pub(super) fn first_missing(
    fst: &Fst<Log64>,
    names: &SymbolTable,
    side: usize,
    table: &SymbolTable,
) -> Option<Label> {
    let is_missing =
        |(label, name)| label != EPSILON && is_ordinary(name) && find(table, name).is_none();
    let missing: Vec<_> = names.iter().map(is_missing).collect();
    let labels = fst.all_arcs().iter().map(|arc| [Side::Input, Side::Output][side].label(arc));
    labels.filter(|&label| missing[label as usize]).min()
}

/// A machine with the meaning that foma and HFST give to the named machine `fst` of `file`.
///
/// No weights are added on the way, so `Log64` merely carries the costs of any `arc_type`.
pub(super) fn resolve(
    mut fst: Fst<Log64>,
    names: SymbolTable,
    arc_type: ArcType,
    file: &str,
    options: &ReadOptions,
) -> Result<Loaded> {
    let (att, budget, mut warnings) = (&options.att, &options.budget, Vec::new());
    if !options.tolerant {
        fst = flags::eliminate(fst, &names, budget)?;
    }
    let others = [IDENTITY, UNKNOWN].map(|name| names.label(name));
    let is_other = |label| others.contains(&Some(label));
    let is_open = fst.all_arcs().iter().any(|arc| is_other(arc.ilabel) || is_other(arc.olabel));
    let is_spelled = matches!(att.token_type, Some(TokenType::Byte | TokenType::Utf8));
    let mut open_alphabet = None;
    let fst = if att.isymbols.is_some() || att.osymbols.is_some() {
        let tables = [&att.isymbols, &att.osymbols].map(Option::as_ref);
        others::against_tables(&fst, &names, tables, budget)?
    } else if is_spelled || is_open && !options.tolerant {
        if others::has_lone_unknown_pair(&fst, &names) {
            let message = format!(
                "{file} has an arc between two different unknown symbols, which without a symbol \
                 table may also be equal"
            );
            warnings.push(Diagnostic::about(file, message).advise(Advice::GiveSymbols));
        }
        open_alphabet = Some(names.clone());
        let characters = others::over_characters(&fst, names, budget)?;
        match att.token_type {
            Some(TokenType::Utf8) => characters.to_labels(budget)?,
            _ => characters.to_bytes(budget)?,
        }
    } else {
        let mut table = SymbolTable::new(names.name());
        for (label, name) in names.iter().filter(|(_, name)| options.tolerant || is_ordinary(name))
        {
            table.insert(name, label);
        }
        let table = Shared::new(table);
        fst.with_symbols(Some(table.clone()), Some(table))
    };
    Ok(Loaded { warnings, open_alphabet, ..AnyFst::from(fst).with_arc_type(arc_type).into() })
}

/// Like [`resolve`], for the machine inside an HFST binary, which stores its input table alone.
pub(super) fn resolve_hfst(fst: AnyFst, file: &str, options: &ReadOptions) -> Result<Loaded> {
    let (arc_type, fst) = (fst.arc_type(), fst.convert::<Log64>());
    let unchanged = |fst| Ok(AnyFst::from(fst).with_arc_type(arc_type).into());
    let Some(table) = fst.input_symbols().cloned() else { return unchanged(fst) };
    let mut fst = fst.with_symbols(Some(table.clone()), Some(table.clone()));
    if options.tolerant {
        return unchanged(fst);
    }
    let damaged = |problem| super::Error::Damaged { file: file.into(), problem };
    let mut names = SymbolTable::new(table.name());
    names.add(table.symbol(EPSILON).unwrap_or("<eps>"));
    let labels: rustc_hash::FxHashMap<_, _> =
        table.iter().map(|(label, name)| (label, names.add(&literal_name(name)))).collect();
    for arc in fst.all_arcs_mut() {
        for label in [&mut arc.ilabel, &mut arc.olabel] {
            let unnamed = || damaged(format!("its label {label} has no symbol"));
            *label = *labels.get(label).ok_or_else(unnamed)?;
        }
    }
    for (side, table) in [&options.att.isymbols, &options.att.osymbols].into_iter().enumerate() {
        let missing = table.as_ref().and_then(|table| first_missing(&fst, &names, side, table));
        if let (Some(table), Some(name)) = (table, missing.and_then(|label| names.symbol(label))) {
            let remedy = format!("add it to the table {}", table.name());
            return Err(super::Error::unsupported(
                file,
                format!("an FST with the symbol `{name}`"),
                remedy,
            ));
        }
    }
    resolve(fst, names, arc_type, file, options)
}
