//! The way back: from any machine to a named one, as foma would have it and as people read it.

use std::borrow::Cow;
use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{IDENTITY, UNKNOWN};
use crate::classes::{ClassFst, SymbolSet};
use crate::format::{Error, Result};
use crate::fst::{
    Arc, Builder, EPSILON, Fst, Label, Spelling, SymbolTable, TokenType, Tropical, Weight,
    symbol_name, symbol_text,
};
use crate::ops::{Budget, Side, connect};

/// The label of a name such as `<0xC3>`, which [`character_table`] gives to what cannot be shown.
pub(super) fn raw_label(name: &str) -> Option<Label> {
    let digits = name.strip_prefix("<0x")?.strip_suffix('>')?;
    Label::from_str_radix(digits, 16).ok().filter(|&label| (1..1 << 30).contains(&label))
}

/// The text that foma and HFST have for the symbol that a table calls `name`.
pub(crate) fn foreign_text(name: &str) -> Cow<'_, str> {
    let control = raw_label(name).and_then(char::from_u32).filter(char::is_ascii);
    control.map_or_else(|| symbol_text(name), |control| control.to_string().into())
}

/// The name of `label` if labels below `limit` are characters.
fn character_name(label: Label, limit: Label) -> String {
    let is_shown = |c: &char| label < limit && (!c.is_control() || matches!(c, '\t' | '\n'));
    match char::from_u32(label).filter(is_shown) {
        _ if label == EPSILON => "<eps>".into(),
        Some(character) => symbol_name(character.encode_utf8(&mut [0; 4])).into_owned(),
        None => format!("<0x{label:02X}>"),
    }
}

fn labels<W: Weight>(fst: &Fst<W>) -> FxHashSet<Label> {
    fst.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]).collect()
}

/// A table that names each label of `fst` as the byte or the character that it is.
pub(crate) fn character_table<W: Weight>(fst: &Fst<W>, token_type: TokenType) -> SymbolTable {
    let limit = if token_type == TokenType::Byte { 0x80 } else { Label::MAX };
    let mut table = SymbolTable::new("characters");
    for label in labels(fst).into_iter().chain([EPSILON]) {
        table.insert(&character_name(label, limit), label);
    }
    table
}

/// Whether the labels of a machine without tables are likely to be the bytes of UTF-8 text.
pub(crate) fn looks_like_text<W: Weight>(fst: &Fst<W>) -> bool {
    if fst.all_arcs().iter().any(|arc| arc.ilabel.max(arc.olabel) >= 0xF8) {
        return false;
    }
    let labels = labels(fst);
    let count = |range: std::ops::Range<Label>| range.filter(|byte| labels.contains(byte)).count();
    let has_controls = count(1..9) + count(11..32) > 0;
    // An open alphabet has every byte that UTF-8 uses, and so not 0xC0 or 0xC1.
    let is_open = count(0x80..0xC0) == 64 && count(0xC2..0xF5) > 40;
    count(0xC0..0xC2) == 0
        && (count(0x80..0xC0) > 0) == (count(0xC2..0xF8) > 0)
        && (is_open || !has_controls)
}

/// `fst` as a named machine. The bytes of a character become one arc, and most of Unicode becomes
/// identity and unknown arcs; only then do states change. A side with neither table nor
/// `token_type` has numbers for names.
pub(crate) fn spelled(fst: &Fst, token_type: Option<TokenType>, budget: &Budget) -> Result<Fst> {
    let spellings = [Side::Input, Side::Output].map(|side| match (side.symbols(fst), token_type) {
        (None, None) => Spelling::Spaced(None),
        (table, _) => Spelling::new(table, token_type),
    });
    if matches!(spellings, [Spelling::Bytes, Spelling::Bytes]) {
        let highest = labels(fst).into_iter().max().unwrap_or(EPSILON);
        if highest > 0xFF {
            return Err(Error::Unwritable(Spelling::Bytes.why_unspellable(highest)));
        } else if highest >= 0x80 {
            return from_classes(&ClassFst::from_bytes(fst, budget)?, budget);
        }
    }
    let (mut names, mut result) = (SymbolTable::new("symbols"), fst.clone());
    names.add("<eps>");
    for (side, spelling) in [Side::Input, Side::Output].into_iter().zip(&spellings) {
        let name = |label: Label| match spelling {
            Spelling::Bytes => character_name(label, 0x80),
            Spelling::CodePoints => character_name(label, Label::MAX),
            Spelling::Joined(table, _) | Spelling::Spaced(Some(table)) => table
                .symbol(label)
                .map_or_else(|| (label as i32).to_string(), |name| symbol_name(name).into()),
            _ => (label as i32).to_string(),
        };
        // Where there are identity arcs, a symbol that no arc has is still not one of the others.
        let table = side
            .symbols(fst)
            .filter(|table| table.label(IDENTITY).or(table.label(UNKNOWN)).is_some());
        let mut used: Vec<_> = fst
            .all_arcs()
            .iter()
            .map(|arc| side.label(arc))
            .collect::<FxHashSet<_>>()
            .into_iter()
            .collect();
        used.extend(table.iter().flat_map(|table| table.iter()).map(|(label, _)| label));
        used.sort_unstable();
        let new: FxHashMap<_, _> =
            used.into_iter().filter(|&l| l != EPSILON).map(|l| (l, names.add(&name(l)))).collect();
        for arc in result.all_arcs_mut() {
            *side.label_mut(arc) = new.get(&side.label(arc)).copied().unwrap_or(EPSILON);
        }
    }
    let names = Shared::new(names);
    Ok(result.with_symbols(Some(names.clone()), Some(names)))
}

fn from_classes(machine: &ClassFst<Tropical>, budget: &Budget) -> Result<Fst> {
    let ClassFst { partition, fst } = machine;
    let members = partition.members();
    let symbols = |class| members.of(class).iter().cloned().flatten();
    let size = |class| members.of(class).iter().map(|range| range.len()).sum::<usize>();
    let other = (1..=partition.len()).find(|&class| size(class) * 2 > SymbolSet::unicode().len());
    let known = match other {
        Some(other) => SymbolSet::unicode().difference(&partition.symbols(|class| class == other)),
        None => partition.symbols(|_| true),
    };
    let mut names = SymbolTable::new("symbols");
    names.add("<eps>");
    let labels: FxHashMap<_, _> =
        known.iter().map(|c| (c, names.add(&character_name(c, Label::MAX)))).collect();
    let mut labels: Vec<Vec<_>> = (0..=partition.len())
        .map(|class| symbols(class).map_while(|c| labels.get(&c).copied()).collect())
        .collect();
    labels[EPSILON as usize].push(EPSILON);
    let identity = other.map(|other| {
        labels[other as usize].push(names.add(UNKNOWN));
        names.add(IDENTITY)
    });

    let mut result = Builder::like(fst, fst.num_arcs());
    for state in fst.states() {
        for arc in fst.arcs(state).iter().map(|arc| with_late_output(fst, *arc)) {
            let mut add = |ilabel, olabel| result.add_arc(state, Arc { ilabel, olabel, ..arc });
            let (inputs, outputs) = (&labels[arc.ilabel as usize], &labels[arc.olabel as usize]);
            match identity.filter(|_| Some(arc.ilabel) == other) {
                Some(identity) if arc.ilabel == arc.olabel => add(identity, identity),
                _ if arc.ilabel == arc.olabel => inputs.iter().for_each(|&label| add(label, label)),
                _ => inputs.iter().for_each(|&i| outputs.iter().for_each(|&o| add(i, o))),
            }
            budget.check(0, result.num_arcs())?;
        }
    }
    let names = Shared::new(names);
    Ok(connect(result.build()).with_symbols(Some(names.clone()), Some(names)))
}

/// Joins `a:ε` with an `ε:b` that must follow it, as happens when `b` has more bytes than `a`.
fn with_late_output(fst: &Fst, arc: Arc<Tropical>) -> Arc<Tropical> {
    match *fst.arcs(arc.nextstate) {
        [next]
            if (arc.olabel, next.ilabel) == (EPSILON, EPSILON)
                && next.olabel != arc.ilabel
                && !fst.is_final(arc.nextstate) =>
        {
            Arc { ilabel: arc.ilabel, weight: arc.weight.times(next.weight), ..next }
        }
        _ => arc,
    }
}
