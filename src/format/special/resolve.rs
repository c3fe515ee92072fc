//! From the machine that a file holds to the one that its special symbols mean.

use std::sync::Arc as Shared;

use super::names::find;
use super::{
    IDENTITY, Keep, Meaning, UNKNOWN, flags, has_flags, is_open, is_ordinary, named, others,
};
use crate::format::{Advice, Diagnostic, Error, Loaded, ReadOptions, Result};
use crate::fst::{AnyFst, EPSILON, Label, Log64, SymbolTable, TokenType, literal_name, with_fst};
use crate::ops::Side;

/// The first ordinary label on `side` (0 or 1) of a named machine whose symbol `table` lacks.
pub(crate) fn first_missing(
    fst: &AnyFst,
    names: &SymbolTable,
    side: usize,
    table: &SymbolTable,
) -> Option<Label> {
    let is_missing =
        |(label, name)| label != EPSILON && is_ordinary(name) && find(table, name).is_none();
    let missing: Vec<_> = names.iter().map(is_missing).collect();
    with_fst!(fst, fst => {
        let labels = fst.all_arcs().iter().map(|arc| [Side::Input, Side::Output][side].label(arc));
        labels.filter(|&label| missing[label as usize]).min()
    })
}

/// A machine with the meaning that foma and HFST give to the named machine `fst` of `file`.
pub(crate) fn resolve(
    fst: AnyFst,
    names: SymbolTable,
    meaning: Meaning,
    file: &str,
    options: &ReadOptions,
) -> Result<Loaded> {
    let (att, budget, mut warnings) = (&options.att, &options.budget, Vec::new());
    let is_spelled = matches!(att.token_type, Some(TokenType::Byte | TokenType::Utf8));
    let is_relabelled = is_spelled || att.isymbols.is_some() || att.osymbols.is_some();
    let keeps = match options.keep {
        Keep::Nothing => false,
        Keep::Flags => !with_fst!(&fst, fst => is_open(fst, &names)),
        Keep::All => true,
    };
    if keeps && !is_relabelled {
        let table = Some(Shared::new(meaning.mark(names)));
        return Ok(
            with_fst!(fst, fst => AnyFst::from(fst.with_symbols(table.clone(), table))).into()
        );
    }
    // No weights are added on the way, so `Log64` merely carries the costs of any arc type.
    let (arc_type, mut fst) = (fst.arc_type(), fst.convert::<Log64>());
    if !options.tolerant {
        fst = flags::eliminate(fst, &names, meaning, budget)?;
    }
    let is_open = is_open(&fst, &names);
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
        let mut table =
            SymbolTable::new(if Meaning::of(&names).is_some() { "symbols" } else { names.name() });
        let is_special = |name| name == IDENTITY || name == UNKNOWN || meaning.is_flag(name);
        for (label, name) in names.iter().filter(|&(_, name)| options.tolerant || !is_special(name))
        {
            table.insert(name, label);
        }
        let table = Shared::new(table);
        fst.with_symbols(Some(table.clone()), Some(table))
    };
    Ok(Loaded { warnings, open_alphabet, ..AnyFst::from(fst).with_arc_type(arc_type).into() })
}

/// Like [`resolve`], for a named machine that has its table.
pub(crate) fn resolve_named(
    fst: AnyFst,
    meaning: Meaning,
    file: &str,
    options: &ReadOptions,
) -> Result<Loaded> {
    let names = with_fst!(&fst, fst => fst.input_symbols().cloned()).unwrap_or_default();
    for (side, table) in [&options.att.isymbols, &options.att.osymbols].into_iter().enumerate() {
        let missing = table.as_ref().and_then(|table| first_missing(&fst, &names, side, table));
        if let (Some(table), Some(name)) = (table, missing.and_then(|label| names.symbol(label))) {
            let remedy = format!("add it to the table {}", table.name());
            return Err(Error::unsupported(
                file,
                format!("an FST with the symbol `{name}`"),
                remedy,
            ));
        }
    }
    resolve(fst, Shared::unwrap_or_clone(names), meaning, file, options)
}

/// Like [`resolve`], for one of OpenFst's files. Only a morphology of ours has special symbols there.
pub(crate) fn resolve_own(loaded: Loaded, file: &str, options: &ReadOptions) -> Result<Loaded> {
    let meaning = with_fst!(&loaded.fst, fst => Meaning::of_machine(fst));
    let Some(meaning) = meaning.filter(|_| !options.tolerant && options.keep_own != Keep::All)
    else {
        return Ok(loaded);
    };
    let (is_open, has_flags) = with_fst!(&loaded.fst, fst => {
        (fst.input_symbols().is_some_and(|names| is_open(fst, names)), has_flags(fst))
    });
    if !is_open && (!has_flags || options.keep_own == Keep::Flags) {
        return Ok(loaded);
    }
    let fst = with_fst!(&loaded.fst, fst => named(fst, &options.budget)?.0.into());
    resolve_named(fst, meaning, file, &ReadOptions { keep: Keep::Nothing, ..options.clone() })
}

/// Like [`resolve`], for the machine inside an HFST binary, which stores its input table alone.
pub(crate) fn resolve_hfst(mut fst: AnyFst, file: &str, options: &ReadOptions) -> Result<Loaded> {
    let Some(mut table) = with_fst!(&fst, fst => fst.input_symbols().cloned()) else {
        return Ok(fst.into());
    };
    if !options.tolerant {
        let mut names = SymbolTable::new(table.name());
        names.add(table.symbol(EPSILON).unwrap_or("<eps>"));
        let renamed = |(label, name)| match label {
            EPSILON => (label, EPSILON),
            _ => (label, names.add(&literal_name(name))),
        };
        let labels: rustc_hash::FxHashMap<_, _> = table.iter().map(renamed).collect();
        with_fst!(&mut fst, fst => {
            for label in fst.all_arcs_mut().iter_mut().flat_map(|arc| [&mut arc.ilabel, &mut arc.olabel]) {
                let problem = || format!("its label {label} has no symbol");
                *label = *labels.get(label).ok_or_else(|| Error::Damaged { file: file.into(), problem: problem() })?;
            }
        });
        table = names.into();
    }
    let fst =
        with_fst!(fst, fst => AnyFst::from(fst.with_symbols(Some(table.clone()), Some(table))));
    if options.tolerant { Ok(fst.into()) } else { resolve_named(fst, Meaning::Hfst, file, options) }
}
