//! `Replace`: putting machines in the place of the arcs that name them.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::build::{Failure, Outcome};
use super::labels::Generated;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{self, Budget};
use crate::support::state_on_cycle;

/// `parts[0]`, with each arc that writes the n-th label of the string `names` replaced by `parts[n]`.
pub(super) fn replace<W: Weight>(
    names: &Fst<W>,
    parts: &[Shared<Fst<W>>],
    generated: &Generated,
    budget: &Budget,
) -> Outcome<Fst<W>> {
    let names = only_string(names).filter(|names| names.len() == parts.len()).ok_or_else(|| {
        let message =
            format!("the first argument of `Replace` must be one string of {} labels", parts.len());
        Failure::Mistake(
            message,
            Some("give a label for each machine after it, as in \"[ROOT][NOUN]\"".into()),
        )
    })?;
    let part_of: FxHashMap<_, _> = names.iter().copied().zip(0..).collect();
    if let Some(part) = state_on_cycle(&dependencies(parts, &part_of)) {
        let name = generated.quote(&[names[part as usize]], None);
        return Err(format!(
            "{name} is replaced by something that holds it, which would never end"
        )
        .into());
    }
    let Some(start) = parts[0].start() else { return Ok(Fst::empty()) };

    // Each copy of a part, and the state that it returns to. The copies lie one after another.
    let mut copies = vec![(0, None)];
    let mut starts = FxHashMap::default();
    let (mut result, mut states) = (Builder::new(), parts[0].num_states());
    result.set_start(start);
    let mut next = 0;
    while let Some(&(part, way_back)) = copies.get(next) {
        let (fst, offset): (&Fst<W>, _) = (&parts[part as usize], result.num_states() as StateId);
        for state in fst.states() {
            let (source, weight) = (result.add_state(), fst.final_weight(state));
            match way_back {
                None => result.set_final(source, weight),
                Some(target) if fst.is_final(state) => {
                    result.add_arc(source, Arc::new(EPSILON, EPSILON, weight, target))
                }
                Some(_) => {}
            }
            for arc in fst.arcs(state) {
                let nextstate = offset + arc.nextstate;
                let Some(&inner) = part_of.get(&arc.olabel) else {
                    result.add_arc(source, Arc { nextstate, ..*arc });
                    continue;
                };
                let Some(start) = parts[inner as usize].start() else { continue };
                let entry = *starts.entry((inner, nextstate)).or_insert_with(|| {
                    let entry = states as StateId + start;
                    copies.push((inner, Some(nextstate)));
                    states += parts[inner as usize].num_states();
                    entry
                });
                result.add_arc(source, Arc::new(EPSILON, EPSILON, arc.weight, entry));
                budget.check(states, result.num_arcs())?;
            }
            budget.check(states, result.num_arcs())?;
        }
        next += 1;
    }
    Ok(result.build())
}

fn only_string<W: Weight>(fst: &Fst<W>) -> Option<Vec<Label>> {
    let mut paths = ops::paths(fst).ok()?;
    paths.next().filter(|_| paths.next().is_none()).map(|path| path.input)
}

/// A state for each part, with an arc to each part that it names.
fn dependencies<W: Weight>(parts: &[Shared<Fst<W>>], part_of: &FxHashMap<Label, StateId>) -> Fst {
    let mut graph = Builder::new();
    for part in parts {
        let state = graph.add_state();
        for &inner in part.all_arcs().iter().filter_map(|arc| part_of.get(&arc.olabel)) {
            graph.add_arc(state, Arc::unweighted(EPSILON, EPSILON, inner));
        }
    }
    graph.build()
}
