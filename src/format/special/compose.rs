//! Composition that lets flag diacritics through.
//!
//! Each flag arc is hidden as one that has a label of its own on the outer side and epsilon on the
//! inner, so the other machine never meets it. Afterwards it gets its flags back.

use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{features, with_features};
use super::{Meaning, expand_flags, has_flags};
use crate::format::Result;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Spelling, SymbolTable, Weight};
use crate::ops::{self, Budget, ComposeFilter, ComposeOptions, Side};

/// Hidden arcs are numbered from here, far above the labels of any table.
const FIRST_HIDDEN: Label = 5 << 28;

/// Like [`ops::compose_with`], but the flag diacritics of either machine pass through the other,
/// and are kept in the result. Features of `right` that `left` has too get new names, so each
/// machine's flags still mean what they did alone.
///
/// # Errors
/// If the result outgrows `budget`.
pub fn compose_with_flags<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    options: &ComposeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let [left_meaning, right_meaning] =
        [left, right].map(|fst| Meaning::of_machine(fst).filter(|_| has_flags(fst)));
    let Some(meaning) = left_meaning.or(right_meaning) else {
        return Ok(ops::compose_with(left, right, options, budget)?);
    };
    let has_names = |table| matches!(Spelling::new(table, None), Spelling::Joined(..));
    if !has_names(left.input_symbols()) || !has_names(right.output_symbols()) {
        // There is no table in which to keep the flags.
        let (left, right) =
            (expand_flags(left.clone(), budget)?, expand_flags(right.clone(), budget)?);
        return Ok(ops::compose_with(&left, &right, options, budget)?);
    } else if right_meaning.is_some_and(|own| own != meaning) {
        return compose_with_flags(left, &expand_flags(right.clone(), budget)?, options, budget);
    }
    let (mut table, mut hidden) = (meaning.table(), Vec::new());
    let taken = FxHashSet::from_iter(flags_of(left).flat_map(features));
    let all = FxHashSet::from_iter(flags_of(right).flat_map(features).chain(taken.iter().copied()));
    let fresh = |feature: &str| {
        let mut name = feature.to_owned();
        while taken.contains(feature) && all.contains(&*name) {
            name.push('\'');
        }
        name
    };
    let left = hide(left, Side::Input, &mut |flag| table.add(flag), &mut hidden);
    let right =
        hide(right, Side::Output, &mut |flag| table.add(&with_features(flag, fresh)), &mut hidden);
    // This filter never joins an epsilon of each machine into one arc.
    let options = ComposeOptions { filter: ComposeFilter::Sequence, ..options.clone() };
    let mut result = ops::compose_with(&left, &right, &options, budget)?;

    let [inputs, outputs] = [left.input_symbols(), right.output_symbols()].map(|own| {
        let symbols = own.into_iter().flat_map(|own| own.iter());
        let ordinary = symbols.filter(|&(label, name)| label != EPSILON && !meaning.is_flag(name));
        FxHashMap::from_iter(ordinary.map(|(label, name)| (label, table.add(name))))
    });
    for arc in result.all_arcs_mut() {
        let flags = arc
            .ilabel
            .max(arc.olabel)
            .checked_sub(FIRST_HIDDEN)
            .and_then(|at| hidden.get(at as usize));
        let mut named = |labels: &FxHashMap<Label, Label>, label: Label| match labels.get(&label) {
            Some(&new) => new,
            None if label == EPSILON => EPSILON,
            None => table.add(&label.to_string()),
        };
        (arc.ilabel, arc.olabel) = flags
            .copied()
            .unwrap_or_else(|| (named(&inputs, arc.ilabel), named(&outputs, arc.olabel)));
    }
    let table = Some(Shared::new(table));
    Ok(result.with_symbols(table.clone(), table))
}

/// The flags of `table`, if they are to be followed.
fn flags_in(table: Option<&Shared<SymbolTable>>) -> impl Iterator<Item = (Label, &str)> {
    let meaning = table.and_then(|table| Meaning::of(table));
    let symbols = table.into_iter().flat_map(|table| table.iter());
    symbols.filter(move |(_, name)| meaning.is_some_and(|meaning| meaning.is_flag(name)))
}

fn flags_of<W: Weight>(fst: &Fst<W>) -> impl Iterator<Item = &str> {
    flags_in(fst.input_symbols()).chain(flags_in(fst.output_symbols())).map(|(_, name)| name)
}

/// `fst` with each pair of flags as a label on the `outer` side, which is its place in `hidden`.
/// There the pair has the labels that `label_of` gives.
fn hide<W: Weight>(
    fst: &Fst<W>,
    outer: Side,
    label_of: &mut dyn FnMut(&str) -> Label,
    hidden: &mut Vec<(Label, Label)>,
) -> Fst<W> {
    let [inputs, outputs] = [fst.input_symbols(), fst.output_symbols()].map(|table| {
        FxHashMap::from_iter(flags_in(table).map(|(label, name)| (label, label_of(name))))
    });
    let (mut result, mut numbers) = (Builder::like(fst, fst.num_arcs()), FxHashMap::default());
    for state in fst.states() {
        for &arc in fst.arcs(state) {
            let (input, output) =
                (inputs.get(&arc.ilabel).copied(), outputs.get(&arc.olabel).copied());
            if input.is_none() && output.is_none() {
                result.add_arc(state, arc);
                continue;
            }
            let pair = (input.unwrap_or(EPSILON), output.unwrap_or(EPSILON));
            let mut flag = Arc { ilabel: EPSILON, olabel: EPSILON, ..arc };
            *outer.label_mut(&mut flag) = *numbers.entry(pair).or_insert_with(|| {
                hidden.push(pair);
                FIRST_HIDDEN + hidden.len() as Label - 1
            });
            // A flag may stand against an ordinary symbol, which then needs an arc of its own.
            let rest = Arc::unweighted(
                input.map_or(arc.ilabel, |_| EPSILON),
                output.map_or(arc.olabel, |_| EPSILON),
                arc.nextstate,
            );
            if !rest.is_epsilon() {
                flag.nextstate = result.add_state();
                result.add_arc(flag.nextstate, rest);
            }
            result.add_arc(state, flag);
        }
    }
    result.build().with_symbols_of(fst)
}
