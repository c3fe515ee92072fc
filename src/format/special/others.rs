//! Identity and unknown arcs, expanded against a table or against all of Unicode.

use std::sync::Arc as Shared;

use super::names::{IDENTITY, UNKNOWN, find, is_ordinary};
use super::spell::raw_label;
use super::tokens;
use crate::classes::{ClassFst, Partition, RAW, SymbolSet};
use crate::fst::{
    Arc, Builder, EPSILON, Fst, Label, Log64, SymbolTable, Weight, symbol_name, symbol_text,
};
use crate::ops::{Budget, Result, Side, arcsort};

/// A named machine after the symbols `new` have joined its table: identity and unknown arcs get
/// company for them, and with `stay_open` remain for the symbols that are still outside.
pub(super) fn expand(
    fst: &Fst<Log64>,
    names: &SymbolTable,
    new: &[Label],
    stay_open: bool,
    budget: &Budget,
) -> Result<Fst<Log64>> {
    let (identity, unknown) = (names.label(IDENTITY), names.label(UNKNOWN));
    let is_other = |label| Some(label) == identity || Some(label) == unknown;
    let choices = |label: Label| {
        let own = (stay_open || !is_other(label)).then_some(label);
        new.iter().copied().take(if is_other(label) { new.len() } else { 0 }).chain(own)
    };
    let mut result = Builder::like(fst, fst.num_arcs());
    for state in fst.states() {
        for arc in fst.arcs(state) {
            let copies = arc.ilabel == arc.olabel && Some(arc.ilabel) != unknown;
            for ilabel in choices(arc.ilabel) {
                if copies {
                    result.add_arc(state, Arc { ilabel, olabel: ilabel, ..*arc });
                    continue;
                }
                for olabel in choices(arc.olabel).filter(|&o| o != ilabel || is_other(o)) {
                    result.add_arc(state, Arc { ilabel, olabel, ..*arc });
                }
                budget.check(0, result.num_arcs())?;
            }
            budget.check(0, result.num_arcs())?;
        }
    }
    Ok(result.build())
}

/// A named machine over the labels of `tables`, whose symbols are all the others that there are.
/// A side without a table gets one.
pub(super) fn against_tables(
    fst: &Fst<Log64>,
    names: &SymbolTable,
    tables: [Option<&Shared<SymbolTable>>; 2],
    budget: &Budget,
) -> Result<Fst<Log64>> {
    let mut all = names.clone();
    for (_, name) in tables
        .iter()
        .flatten()
        .flat_map(|table| table.iter())
        .filter(|&(label, _)| label != EPSILON)
    {
        if is_ordinary(name) {
            all.add(&symbol_name(&name.replace("@_SPACE_@", " ")));
        }
    }
    let new: Vec<_> = (names.len() as Label..all.len() as Label).collect();
    let expanded = expand(fst, &all, &new, false, budget)?;
    let all = Shared::new(all);
    let tables = tables.map(|table| table.unwrap_or(&all));
    let [inputs, outputs] = tables.map(|table| {
        let label =
            |(label, name)| if label == EPSILON { Some(EPSILON) } else { find(table, name) };
        all.iter().map(label).collect::<Vec<_>>()
    });
    let mut result = Builder::like(&expanded, expanded.num_arcs());
    for state in expanded.states() {
        for arc in expanded.arcs(state) {
            // One of the others may be in the table of one side only.
            if let Some((ilabel, olabel)) =
                inputs[arc.ilabel as usize].zip(outputs[arc.olabel as usize])
            {
                result.add_arc(state, Arc { ilabel, olabel, ..*arc });
            }
        }
    }
    Ok(result.build().with_symbols(Some(tables[0].clone()), Some(tables[1].clone())))
}

/// Whether an arc between two different unknown symbols lacks the identity arc that foma and HFST
/// usually put beside it. No machine of reasonable size can tell all pairs of characters apart.
pub(super) fn has_lone_unknown_pair(fst: &Fst<Log64>, names: &SymbolTable) -> bool {
    let is_pair = |arc: &Arc<Log64>, label| arc.ilabel == arc.olabel && Some(arc.ilabel) == label;
    let (identity, unknown) = (names.label(IDENTITY), names.label(UNKNOWN));
    fst.states().map(|state| fst.arcs(state)).any(|arcs| {
        arcs.iter().filter(|arc| is_pair(arc, unknown)).any(|pair| {
            let covers = |arc: &Arc<Log64>| {
                arc.nextstate == pair.nextstate && arc.weight.cost() <= pair.weight.cost()
            };
            !arcs.iter().any(|arc| is_pair(arc, identity) && covers(arc))
        })
    })
}

/// A named machine over characters: the others are the rest of Unicode, and a longer symbol is the
/// string of its characters.
pub(super) fn over_characters(
    fst: &Fst<Log64>,
    mut names: SymbolTable,
    budget: &Budget,
) -> Result<ClassFst<Log64>> {
    let characters = |(label, name): (Label, &str)| match raw_label(name) {
        _ if label == EPSILON || !is_ordinary(name) => Vec::new(),
        Some(raw) if raw >= 0x80 => vec![RAW + raw],
        Some(ascii) => vec![ascii],
        None => symbol_text(name).chars().map(Label::from).collect(),
    };
    let mut texts: Vec<_> = names.iter().map(characters).collect();
    // A character that is known only inside longer symbols is one of the others when it is alone.
    let known: SymbolSet = texts.iter().flatten().copied().filter(|&c| c != EPSILON).collect();
    let alone: SymbolSet =
        texts.iter().filter(|text| text.len() == 1).map(|text| text[0]).collect();
    let mut new = Vec::new();
    for character in known.difference(&alone).iter().filter_map(char::from_u32) {
        new.push(names.add(&symbol_name(character.encode_utf8(&mut [0; 4]))));
        texts.push(vec![character.into()]);
    }
    let fst = tokens::longest_match(expand(fst, &names, &new, true, budget)?, &texts, budget)?;

    let rest = Partition::of_set(&SymbolSet::unicode().difference(&known));
    let partition = Partition::common([&Partition::singletons(&known), &rest].into_iter());
    let other =
        SymbolSet::unicode().difference(&known).iter().next().and_then(|c| partition.class_of(c));
    let mut classes: Vec<Vec<_>> = texts
        .iter()
        .map(|text| text.iter().filter_map(|&c| partition.class_of(c)).collect())
        .collect();
    for label in [IDENTITY, UNKNOWN].into_iter().filter_map(|name| names.label(name)) {
        classes[label as usize].extend(other);
    }

    let mut result = Builder::like(&fst, fst.num_arcs());
    for state in fst.states() {
        for arc in fst.arcs(state) {
            let (input, output) = (&classes[arc.ilabel as usize], &classes[arc.olabel as usize]);
            // A class that is written but not copied needs an arc that reads nothing.
            let copies = arc.ilabel == arc.olabel && names.label(IDENTITY) == Some(arc.ilabel);
            let delay = if !copies && output.first() == other.as_ref() { input.len() } else { 0 };
            let (length, mut source) = (input.len().max(delay + output.len()).max(1), state);
            for at in 0..length {
                let ilabel = input.get(at).copied().unwrap_or(EPSILON);
                let olabel =
                    at.checked_sub(delay).and_then(|at| output.get(at)).map_or(EPSILON, |&c| c);
                let weight = if at == 0 { arc.weight } else { Log64::ONE };
                let nextstate = if at + 1 == length { arc.nextstate } else { result.add_state() };
                result.add_arc(source, Arc::new(ilabel, olabel, weight, nextstate));
                source = nextstate;
            }
            budget.check(result.num_states(), result.num_arcs())?;
        }
    }
    let fst = arcsort(result.build().with_symbols(None, None), Side::Input);
    Ok(ClassFst { partition, fst })
}
