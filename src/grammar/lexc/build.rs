//! From entries to one machine.
//!
//! The strings of each lexicon become a minimal acyclic automaton as they are read in sorted order
//! (Daciuk, Mihov, Watson and Watson, 2000), with an epsilon arc for each continuation. So the
//! general operations that follow never see a trie.

use std::sync::Arc as Shared;

use super::syntax::{END, Entry, Form, Source};
use super::{check, evaluate};
use crate::format::{Result, Text};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Tropical, Weight};
use crate::ops::{self, Budget};
use crate::support::Interner;

/// An arc in a form that can be hashed: its labels, the bits of its weight and its target.
type Link = [u32; 4];

/// States are numbered thus: each lexicon's start, the end of a word, and then the shared states.
struct Strings {
    end: StateId,
    shared: Interner<Link>,
}

pub(super) fn transducer(source: &Source, files: &[Text], budget: &Budget) -> Result<Fst> {
    let mut table = source.symbols.table.clone();
    let expressions = evaluate::all(&source.expressions, &mut table, files, budget)?;
    let mut strings =
        Strings { end: source.lexicons.len() as StateId, shared: Interner::default() };
    let reached = Vec::from_iter(
        source
            .lexicons
            .iter()
            .zip(check::reachable(source))
            .map(|(lexicon, is_reached)| if is_reached { &lexicon.entries[..] } else { &[] }),
    );
    let starts = Vec::from_iter(reached.iter().map(|entries| strings.add(entries, &source.pairs)));

    let mut result = Builder::new();
    let shared = (0..strings.shared.len() as u32).map(|state| &strings.shared[state]);
    for links in starts.iter().map(Vec::as_slice).chain([&[][..]]).chain(shared) {
        let state = result.add_state();
        links.iter().for_each(|&link| result.add_arc(state, arc(link)));
    }
    result.set_start(source.root);
    result.set_final(strings.end, Tropical::ONE);
    for (start, entries) in (0..).zip(reached) {
        for entry in entries {
            if let Form::Regex(number) = entry.form {
                let exit = arc(strings.exit(entry));
                splice(&mut result, start, &expressions[number as usize], exit);
                budget.check(result.num_states(), result.num_arcs())?;
            }
        }
    }
    drop(strings);
    let fst = ops::compact_if_it_pays(ops::connect(result.build()), budget)?;
    let table = Shared::new(table);
    Ok(fst.with_symbols(Some(table.clone()), Some(table)))
}

fn arc([ilabel, olabel, weight, nextstate]: Link) -> Arc<Tropical> {
    Arc::new(ilabel, olabel, Tropical(f32::from_bits(weight)), nextstate)
}

/// Copies `fst` into `result`, to be entered from `start` and left by `exit`.
fn splice(result: &mut Builder, start: StateId, fst: &Fst, exit: Arc<Tropical>) {
    let Some(first) = fst.start() else { return };
    let offset = result.num_states() as StateId;
    for state in fst.states() {
        let copy = result.add_state();
        for arc in fst.arcs(state) {
            result.add_arc(copy, Arc { nextstate: arc.nextstate + offset, ..*arc });
        }
        if fst.is_final(state) {
            result
                .add_arc(copy, Arc { weight: fst.final_weight(state).times(exit.weight), ..exit });
        }
    }
    result.add_arc(start, Arc::unweighted(EPSILON, EPSILON, first + offset));
}

impl Strings {
    /// The arc from the end of `entry` to its continuation.
    fn exit(&self, entry: &Entry) -> Link {
        let next = if entry.next == END { self.end } else { entry.next };
        [EPSILON, EPSILON, (entry.weight + 0.0).to_bits(), next]
    }

    /// Adds the states of the strings among `entries`, and returns the arcs of their start.
    fn add(&mut self, entries: &[Entry], pairs: &[(Label, Label)]) -> Vec<Link> {
        let string = |entry: &Entry| match &entry.form {
            Form::String(at) => {
                Some((&pairs[at.start as usize..at.end as usize], self.exit(entry)))
            }
            Form::Regex(_) => None,
        };
        let mut sorted = Vec::from_iter(entries.iter().filter_map(string));
        sorted.sort_unstable();
        sorted.dedup();

        // The arcs of the states along the last string, and where those of each state begin.
        let (mut links, mut firsts) = (Vec::new(), Vec::new());
        let mut last: &[(Label, Label)] = &[];
        for (string, exit) in sorted {
            let common = last.iter().zip(string).take_while(|(a, b)| a == b).count();
            self.close(&mut links, &mut firsts, common);
            for &(input, output) in &string[common..] {
                links.push([input, output, 0, 0]);
                firsts.push(links.len());
            }
            links.push(exit);
            last = string;
        }
        self.close(&mut links, &mut firsts, 0);
        links
    }

    /// Numbers the states deeper than `depth`, which no later string passes through.
    fn close(&mut self, links: &mut Vec<Link>, firsts: &mut Vec<usize>, depth: usize) {
        for first in firsts.drain(depth..).rev() {
            links[first - 1][3] = match links[first..] {
                [[EPSILON, EPSILON, 0, continuation]] => continuation,
                ref arcs => self.end + 1 + self.shared.intern(arcs),
            };
            links.truncate(first);
        }
    }
}
