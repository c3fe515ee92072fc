//! Offering the strings of a lattice to a machine of any kind. One whose states are not all there to
//! look up is explored along those strings.

use rustc_hash::FxHashMap;

use super::graph::Link;
use super::lattice::{END, Lattice};
use super::machine::Machine;
use super::special::{FIRST_FLAG, Rules, Special};
use super::stop::Stop;
use crate::format::special::Flag;
use crate::fst::{EPSILON, Fst, Label, Weight, with_fst};
use crate::ops::Budget;
use crate::support::Interner;
use crate::threads::lock;

/// An intersection is forgotten at this many states, which take some tens of megabytes.
const MOST_KNOWN_STATES: usize = 200_000;

impl Lattice {
    /// The outputs of `machine` for all these strings, if it has any.
    pub(super) fn compose(&self, machine: &Machine, budget: &Budget) -> Result<Option<Self>, Stop> {
        match (machine.rule(), machine.special()) {
            (Some(rule), _) => {
                let strings = self.transducer(|label| machine.rename(label));
                Ok(Lattice::of_paths(&rule.apply(strings, budget)?))
            }
            (_, Some(special)) => Ok(special.compose(machine, self, budget)?.ok()),
            _ => self.compose_with_arcs(machine, budget),
        }
    }
}

impl Special {
    /// The outputs of `machine`, which this belongs to, for the strings of `lattice`. Without any,
    /// the error of the inner result is the lowest node that was reached.
    pub(super) fn compose(
        &self,
        machine: &Machine,
        lattice: &Lattice,
        budget: &Budget,
    ) -> Result<Result<Lattice, u32>, Stop> {
        match self {
            Special::Flags { flags, features } => {
                follow(machine, flags, *features, lattice, budget)
            }
            Special::Rules(rules) => Ok(rules.compose(lattice, budget)?.ok_or(lattice.start)),
        }
    }

    /// Why two-level rules leave `labels` without output, as the end of a sentence.
    pub(super) fn blame(&self, labels: &[Label], budget: &Budget) -> Option<String> {
        let Special::Rules(rules) = self else { return None };
        let blame = rules.rules.blame(&<Fst>::string(labels), &rules.joint, budget);
        Some(blame.unwrap_or_else(|_| "the rules together forbid it".into()))
    }
}

/// Composes `lattice` with a machine whose state includes the settings of its flags.
fn follow(
    machine: &Machine,
    flags: &[Flag],
    features: usize,
    lattice: &Lattice,
    budget: &Budget,
) -> Result<Result<Lattice, u32>, Stop> {
    let Some(start) = machine.start() else { return Ok(Err(lattice.start)) };
    let (mut all_settings, mut settings) = (Interner::default(), vec![0; features]);
    let first = (lattice.start, start, all_settings.intern(&settings));
    // The first triple only keeps the end's number free.
    let (mut triples, mut numbers) = (vec![first, first], FxHashMap::from_iter([(first, 1)]));
    let (leaving, mut links, mut from) = (lattice.leaving(), Vec::new(), 1);
    while let Some(&(node, state, before)) = triples.get(from as usize) {
        let mut add = |triple, origin, label, cost| {
            let to = *numbers.entry(triple).or_insert_with(|| {
                triples.push(triple);
                triples.len() as u32 - 1
            });
            links.push(Link { from, to, origin, label, cost });
        };
        for link in leaving.of(node) {
            if link.label == EPSILON {
                add((link.to, state, before), link.origin, EPSILON, link.cost);
            } else {
                machine.arcs(state, link.label, |output, cost, next| {
                    add((link.to, next, before), link.origin, output, link.cost + cost);
                });
            }
        }
        machine.arcs(state, EPSILON, |output, cost, next| {
            add((node, next, before), EPSILON, output, cost)
        });
        with_fst!(machine.fst(), fst => {
            for arc in fst.arcs(state).iter().rev().take_while(|arc| arc.ilabel >= FIRST_FLAG) {
                settings.copy_from_slice(&all_settings[before]);
                let flag = flags.get((arc.ilabel - FIRST_FLAG) as usize);
                if flag.is_some_and(|flag| flag.apply(&mut settings)) && arc.weight.cost().is_finite() {
                    let triple = (node, arc.nextstate, all_settings.intern(&settings));
                    add(triple, EPSILON, arc.olabel, arc.weight.cost());
                }
            }
        });
        if node == END
            && let Some(cost) = machine.final_cost(state)
        {
            links.push(Link::new(from, END, EPSILON, cost));
        }
        budget.check(triples.len(), links.len() + all_settings.total_len() / 4)?;
        from += 1;
    }
    let lowest = triples.iter().map(|&(node, ..)| node).min().unwrap_or(lattice.start);
    Ok(Lattice::new(links, from, 1).ok_or(lowest))
}

impl Rules {
    fn compose(&self, lattice: &Lattice, budget: &Budget) -> Result<Option<Lattice>, Stop> {
        let idle = lock(&self.idle).pop();
        let mut known = idle.unwrap_or_else(|| self.rules.intersection());
        let outputs =
            self.rules.apply(&lattice.transducer(Some), &mut known, &self.joint, budget)?;
        if known.num_states() < MOST_KNOWN_STATES {
            lock(&self.idle).push(known);
        }
        Ok(Lattice::of_paths(&outputs))
    }
}
