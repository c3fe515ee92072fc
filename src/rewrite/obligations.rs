//! What the choices made so far demand of the rest of the string: of the input, or for a rule from
//! the right, of the output.
//!
//! Rewriting a match promises that its ρ follows. Copying a symbol where λ holds promises that no
//! φρ starts there. The paper's r and f settle this beforehand, reading backwards; here it is
//! checked on the way forwards, by running the automata of φ and ρ beside the input.

use super::history::Thread;
use super::regular::Machine;
use super::rule::Rule;
use crate::fst::{Arc, EPSILON, Label, Tropical64};
use crate::support::Interner;

type Arcs<'a> = &'a [Arc<Tropical64>];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Demand {
    /// No more of this φ follows with its ρ after it.
    NoMatch(Thread),
    /// This ρ does not follow.
    NoRho(Thread),
    /// One of the ρs in this set of threads does.
    SomeRho(u32),
    /// That, or the rest of one of these φs with its ρ after it.
    SomeMatch { phis: u32, rhos: u32 },
}

/// Numbers sets of demands. A method returns `None` where no input can meet them.
pub(super) struct Obligations<'a> {
    /// φ and ρ of each context.
    automata: Vec<(&'a Machine, &'a Machine)>,
    end: Label,
    sets: Interner<Demand>,
    alternatives: Interner<Thread>,
    /// The set being put together.
    demands: Vec<Demand>,
    threads: Vec<Thread>,
}

impl<'a> Obligations<'a> {
    /// The number of the empty set.
    pub(super) const NONE: u32 = 0;

    pub(super) fn new(rule: &'a Rule) -> Self {
        let automata = rule.contexts().map(|(part, c)| (&rule.parts[part].phi, &c.rho)).collect();
        let (mut sets, alternatives) = (Interner::default(), Interner::default());
        sets.intern(&[]);
        Obligations {
            automata,
            end: rule.edges[1],
            sets,
            alternatives,
            demands: Vec::new(),
            threads: Vec::new(),
        }
    }

    /// The memory in use, in demands and threads.
    pub(super) fn size(&self) -> usize {
        self.sets.total_len() + self.alternatives.total_len()
    }

    /// `set`, and that none of these matches, which have read what they have, goes any further.
    pub(super) fn forbid_matches(&mut self, set: u32, matches: &[Thread]) -> u32 {
        if matches.is_empty() {
            return set;
        }
        self.begin(set);
        self.demands.extend(matches.iter().map(|&thread| Demand::NoMatch(thread)));
        self.finish()
    }

    /// `set`, and that the ρ of none of `contexts` follows.
    pub(super) fn forbid_rho(
        &mut self,
        set: u32,
        contexts: impl Iterator<Item = u32>,
    ) -> Option<u32> {
        self.begin(set);
        for context in contexts {
            self.no_rho(self.rho_start(context))?;
        }
        Some(self.finish())
    }

    /// `set`, and that the ρ of one of `contexts` follows.
    pub(super) fn require_rho(
        &mut self,
        set: u32,
        contexts: impl Iterator<Item = u32>,
    ) -> Option<u32> {
        self.begin(set);
        self.threads.clear();
        for context in contexts {
            self.threads.push(self.rho_start(context));
        }
        self.some_rho()?;
        Some(self.finish())
    }

    /// `set`, and that one of these matches, which have read nothing yet, follows with its ρ.
    pub(super) fn require_match(&mut self, set: u32, matches: &[Thread]) -> u32 {
        self.begin(set);
        let (phis, rhos) = (self.alternatives.intern(matches), self.alternatives.intern(&[]));
        self.demands.push(Demand::SomeMatch { phis, rhos });
        self.finish()
    }

    /// What remains of `set` after the input symbol `label`.
    pub(super) fn step(&mut self, set: u32, label: Label) -> Option<u32> {
        if set == Self::NONE {
            return Some(set);
        }
        self.demands.clear();
        for i in 0..self.sets[set].len() {
            match self.sets[set][i] {
                Demand::NoMatch(thread) => {
                    let phi = self.phi(thread);
                    let Some(thread) = thread.step(phi, label) else { continue };
                    if !phi.arcs(thread.state).is_empty() {
                        self.demands.push(Demand::NoMatch(thread));
                    }
                    if phi.is_final(thread.state) {
                        self.no_rho(self.rho_start(thread.context))?;
                    }
                }
                Demand::NoRho(thread) => {
                    if let Some(thread) = thread.step(self.rho(thread), label) {
                        self.no_rho(thread)?;
                    }
                }
                Demand::SomeRho(threads) => {
                    self.threads.clear();
                    for &thread in &self.alternatives[threads] {
                        self.threads.extend(thread.step(self.rho(thread), label));
                    }
                    self.some_rho()?;
                }
                Demand::SomeMatch { phis, rhos } => self.some_match(phis, rhos, label)?,
            }
        }
        Some(self.finish())
    }

    /// Whether `set` is met if the input ends here.
    pub(super) fn is_met_at_end(&mut self, set: u32) -> bool {
        let rest = if self.end == EPSILON { Some(set) } else { self.step(set, self.end) };
        rest.is_some_and(|rest| {
            !self.sets[rest]
                .iter()
                .any(|demand| matches!(demand, Demand::SomeRho(_) | Demand::SomeMatch { .. }))
        })
    }

    /// The arcs of the threads of which one must read the next symbol; none if `set` demands nothing
    /// of the kind.
    pub(super) fn required(&self, set: u32) -> Vec<Arcs<'a>> {
        let arcs = |threads: u32, automaton: fn(&Self, Thread) -> &'a Machine| {
            self.alternatives[threads].iter().map(move |&t| automaton(self, t).arcs(t.state))
        };
        match self.sets[set].last() {
            Some(&Demand::SomeRho(rhos)) => arcs(rhos, Self::rho).collect(),
            Some(&Demand::SomeMatch { phis, rhos }) => {
                arcs(phis, Self::phi).chain(arcs(rhos, Self::rho)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// The arcs of each thread of `set` that must come to nothing.
    pub(super) fn forbidden(&self, set: u32) -> impl Iterator<Item = Arcs<'a>> {
        self.sets[set].iter().filter_map(|&demand| self.arcs_if_forbidden(demand))
    }

    /// `set` with only those of such threads whose arcs `keep` picks.
    pub(super) fn retain(&mut self, set: u32, keep: impl Fn(Arcs<'a>) -> bool) -> u32 {
        let mut demands = std::mem::take(&mut self.demands);
        demands.clear();
        let is_kept = |&&demand: &&Demand| self.arcs_if_forbidden(demand).is_none_or(&keep);
        demands.extend(self.sets[set].iter().filter(is_kept));
        self.demands = demands;
        self.finish()
    }

    fn arcs_if_forbidden(&self, demand: Demand) -> Option<Arcs<'a>> {
        match demand {
            Demand::NoMatch(thread) => Some(self.phi(thread).arcs(thread.state)),
            Demand::NoRho(thread) => Some(self.rho(thread).arcs(thread.state)),
            Demand::SomeRho(_) | Demand::SomeMatch { .. } => None,
        }
    }

    fn phi(&self, thread: Thread) -> &'a Machine {
        self.automata[thread.context as usize].0
    }

    fn rho(&self, thread: Thread) -> &'a Machine {
        self.automata[thread.context as usize].1
    }

    fn rho_start(&self, context: u32) -> Thread {
        let start = self.automata[context as usize].1.start();
        Thread { context, state: start.expect("a rule keeps no context that matches nothing") }
    }

    fn no_rho(&mut self, thread: Thread) -> Option<()> {
        (!self.rho(thread).is_final(thread.state)).then(|| self.demands.push(Demand::NoRho(thread)))
    }

    /// Demands one of `self.threads`, unless one has matched already.
    fn some_rho(&mut self) -> Option<()> {
        self.threads.first()?;
        if !self.threads.iter().any(|&thread| self.rho(thread).is_final(thread.state)) {
            self.demands.push(Demand::SomeRho(self.alternatives.intern(&self.threads)));
        }
        Some(())
    }

    /// Demands what is left of a [`Demand::SomeMatch`] after `label`.
    fn some_match(&mut self, phis: u32, rhos: u32, label: Label) -> Option<()> {
        let mut alive = Vec::new();
        self.threads.clear();
        for &thread in &self.alternatives[rhos] {
            self.threads.extend(thread.step(self.rho(thread), label));
        }
        for thread in &self.alternatives[phis] {
            let phi = self.phi(*thread);
            let Some(thread) = thread.step(phi, label) else { continue };
            if phi.is_final(thread.state) {
                self.threads.push(self.rho_start(thread.context));
            }
            if !phi.arcs(thread.state).is_empty() {
                alive.push(thread);
            }
        }
        self.threads.sort_unstable();
        self.threads.dedup();
        if alive.is_empty() || self.threads.iter().any(|&t| self.rho(t).is_final(t.state)) {
            return self.some_rho();
        }
        let (phis, rhos) =
            (self.alternatives.intern(&alive), self.alternatives.intern(&self.threads));
        self.demands.push(Demand::SomeMatch { phis, rhos });
        Some(())
    }

    fn begin(&mut self, set: u32) {
        self.demands.clear();
        self.demands.extend(&self.sets[set]);
    }

    fn finish(&mut self) -> u32 {
        if self.demands.is_empty() {
            return Self::NONE;
        }
        self.demands.sort_unstable();
        self.demands.dedup();
        self.sets.intern(&self.demands)
    }
}
