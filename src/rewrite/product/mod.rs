//! The rule as one product, explored from the left without markers.
//!
//! A state joins what the paper's five transducers know: where replace is, the [`History`] of λ (l1
//! and l2), and the [`Obligations`] that r and f would have checked. Matches are followed only from
//! places where λ holds, so a table of whole words costs no more than its own automaton.
//!
//! A rule from the left answers for the matches that *start* at a place, which is an obligation. A
//! rule from the right answers for those that *end* there, which its history knows. So both are
//! explored from the left, and no machine has to be reversed.

mod failure;

use std::sync::Arc as Shared;

use super::history::{History, Item, Pattern, Patterns, Thread};
use super::obligations::Obligations;
use super::phase::{Phase, ThreadSets, by_part};
use super::regular::Machine;
use super::rule::{Direction, Rule};
use crate::classes::FailureFst;
use crate::fst::{Arc, Builder, EPSILON, Label, StateId, Tropical64, Weight};
use crate::ops::{Budget, Error, Result};
use crate::support::Interner;
use crate::support::arc_order::reading;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    phase: Phase,
    history: u32,
    obligations: u32,
}

/// What a place that takes no match says of the matches whose λ holds there.
#[derive(Clone, Copy)]
enum Promise {
    Nothing,
    NoMatch,
    SomeMatch,
}

/// One way to copy a symbol, with what is owed before that symbol is read.
#[derive(Clone, Copy)]
struct Copying {
    obligations: u32,
    weight: Tropical64,
}

/// The transducer of a rule, as far as it has been explored.
pub(super) struct Product<'a> {
    rule: &'a Rule,
    has_insertions: bool,
    history: History<'a>,
    obligations: Obligations<'a>,
    threads: ThreadSets<'a>,
    scratch: Vec<Thread>,
    /// The ways to copy from the state at hand.
    copyings: Vec<Copying>,
    states: Interner<State>,
    result: Builder<Tropical64>,
}

impl Rule {
    /// What the history of its product looks for.
    pub(super) fn left_patterns(&self) -> Patterns {
        let mut patterns = Vec::new();
        for part in &self.parts {
            let follows_phi = self.mode.direction == Direction::RightToLeft && !part.inserts();
            let phi = follows_phi.then(|| Shared::new(part.phi.clone()));
            let sides = part.contexts.iter().map(|context| context.lambda.clone());
            patterns.extend(sides.map(|side| Pattern { side, phi: phi.clone() }));
        }
        Patterns::new(patterns, self.partition.len())
    }
}

impl<'a> Product<'a> {
    /// `patterns` are the [`left_patterns`](Rule::left_patterns) of `rule`.
    pub(super) fn new(rule: &'a Rule, patterns: &'a Patterns) -> Self {
        let mut product = Product {
            rule,
            has_insertions: rule.parts.iter().any(|part| part.inserts()),
            history: History::new(patterns),
            obligations: Obligations::new(rule),
            threads: ThreadSets::new(rule),
            scratch: Vec::new(),
            copyings: Vec::new(),
            states: Interner::default(),
            result: Builder::new(),
        };
        let history = product.history.start(rule.edges[0]);
        let start = product.states.intern(&[product.at_new_place(history, Obligations::NONE)]);
        product.result.set_start(start);
        product
    }

    /// Explores the rest, breadth first, unless the arcs and the members of all sets come to more
    /// than `max_size`, which so bounds the time too. After an error it can be called again.
    pub(super) fn explore(&mut self, max_size: usize, budget: &Budget) -> Result<()> {
        while self.explore_next() {
            budget.check(self.states.len(), self.size())?;
            if self.size() > max_size {
                return Err(Error::TooManyArcs { limit: max_size });
            }
        }
        Ok(())
    }

    /// Explores the states that are known, and so goes one arc further from the start. Returns how
    /// many are known then; `None` if there were none to explore, or it has passed `max_size`.
    pub(super) fn explore_level(&mut self, max_size: usize) -> Option<usize> {
        let known = self.states.len();
        loop {
            if self.size() > max_size || !self.explore_next() {
                return None;
            }
            if self.result.num_states() == known {
                return Some(self.states.len());
            }
        }
    }

    /// The transducer that has been explored, with epsilon arcs and dead ends.
    pub(super) fn finish<W: Weight>(self) -> FailureFst<W> {
        FailureFst::new(self.rule.partition.clone(), self.result.build().into_weights())
    }

    /// The same paths, which write not the output but the parts that they apply, counted from 1.
    pub(super) fn parts_applied(self, budget: &Budget) -> Result<Machine> {
        let sparse = FailureFst::new(self.rule.partition.clone(), self.result.build());
        let mut machine = sparse.without_failures(budget)?.fst;
        for arc in machine.all_arcs_mut() {
            arc.olabel = match self.states[arc.nextstate][0].phase {
                Phase::Change { part, .. } => part + 1,
                Phase::Insert | Phase::Choose => EPSILON,
            };
        }
        Ok(machine)
    }

    fn size(&self) -> usize {
        let sets = self.obligations.size() + self.history.size() + self.threads.size();
        self.result.num_arcs() + sets
    }

    /// Gives the next state its arcs. False if there is none.
    fn explore_next(&mut self) -> bool {
        if self.result.num_states() == self.states.len() {
            return false;
        }
        let source = self.result.add_state();
        let state = self.states[source][0];
        match state.phase {
            Phase::Insert => self.insert(source, state),
            Phase::Choose => self.choose(source, state),
            Phase::Change { .. } => self.change(source, state),
        }
        true
    }

    fn is_from_right(&self) -> bool {
        self.rule.mode.direction == Direction::RightToLeft
    }

    /// Begins an insertion that is live, or promises that none is.
    fn insert(&mut self, source: StateId, state: State) {
        let live = self.live(state.history, true);
        self.begin_changes(source, state, &live, &[]);
        let contexts = live.iter().map(|thread| thread.context);
        for (promise, weight) in self.ways_to_pass(!live.is_empty()) {
            if let Some(obligations) =
                promise.of_rho(&mut self.obligations, state.obligations, contexts.clone())
            {
                let next = State { phase: Phase::Choose, obligations, ..state };
                self.add_epsilon(source, weight, next);
            }
        }
    }

    /// What taking no match may promise of the input, each at its cost.
    fn ways_to_pass(&self, is_live: bool) -> impl Iterator<Item = (Promise, Tropical64)> + use<> {
        let (free, paid) = match self.rule.cost_of_passing {
            _ if !is_live => (Promise::Nothing, None),
            Some(cost) => (Promise::NoMatch, Some((Promise::SomeMatch, cost))),
            None if self.rule.mode.optional => (Promise::Nothing, None),
            None => (Promise::NoMatch, None),
        };
        [(free, Weight::ONE)].into_iter().chain(paid)
    }

    /// Begins a match that is live, or copies a symbol, or ends.
    fn choose(&mut self, source: StateId, state: State) {
        if self.obligations.is_met_at_end(state.obligations) {
            self.result.set_final(source, Weight::ONE);
        }
        let live = self.live(state.history, false);
        let rivals = match self.rule.mode.longest {
            false => Vec::new(),
            true if self.is_from_right() => {
                let items = self.history.items(state.history).iter();
                let under_way =
                    |item| if let &Item::Phi(thread) = item { Some(thread) } else { None };
                items.filter_map(under_way).collect()
            }
            true => live.clone(),
        };
        self.begin_changes(source, state, &live, &rivals);

        self.copyings.clear();
        for (promise, weight) in self.ways_to_pass(!live.is_empty() && !self.is_from_right()) {
            let obligations = match promise {
                Promise::Nothing => state.obligations,
                Promise::NoMatch => self.obligations.forbid_matches(state.obligations, &live),
                Promise::SomeMatch => self.obligations.require_match(state.obligations, &live),
            };
            self.copyings.push(Copying { obligations, weight });
        }
        let rule = self.rule;
        let own = self.own_classes(source, state, rule.sigma.len());
        for &class in own.as_ref().unwrap_or(&rule.sigma) {
            self.copy(source, state, class);
        }
    }

    /// Adds the arcs that copy `class`.
    fn copy(&mut self, source: StateId, state: State, class: Label) {
        let mut after = None;
        for index in 0..self.copyings.len() {
            let Copying { obligations, weight } = self.copyings[index];
            let Some(owed) = self.obligations.step(obligations, class) else { continue };
            let history = *after.get_or_insert_with(|| self.history.step(state.history, class));
            // From the right, this passes by the matches that end with the symbol.
            for (promise, cost) in self.ways_to_pass(!self.history.matched.is_empty()) {
                let contexts = self.history.matched.iter().copied();
                if let Some(obligations) = promise.of_rho(&mut self.obligations, owed, contexts) {
                    let next = self.states.intern(&[self.at_new_place(history, obligations)]);
                    self.result.add_arc(source, Arc::new(class, class, weight.times(cost), next));
                }
            }
        }
    }

    /// Follows the arcs of a change, or ends it.
    fn change(&mut self, source: StateId, from: State) {
        let Phase::Change { part, state, .. } = from.phase else { return };
        let tau = &self.rule.parts[part as usize].tau;
        match self.own_classes(source, from, tau.arcs(state).len()) {
            None => tau.arcs(state).iter().for_each(|arc| self.follow(source, from, arc)),
            Some(classes) => {
                for class in [EPSILON].into_iter().chain(classes) {
                    reading(tau.arcs(state), class).for_each(|arc| self.follow(source, from, arc));
                }
            }
        }
        if tau.is_final(state)
            && let Some(next) = self.after_change(from)
        {
            self.add_epsilon(source, tau.final_weight(state), next);
        }
    }

    /// Adds the arc for `arc` of τ, unless it breaks a promise.
    fn follow(&mut self, source: StateId, from: State, arc: &Arc<Tropical64>) {
        let State { phase, mut history, mut obligations } = from;
        let Phase::Change { part, contexts, mut rivals, .. } = phase else { return };
        let (on_the_left, on_the_right) = match self.rule.mode.direction {
            Direction::LeftToRight => (arc.olabel, arc.ilabel),
            Direction::RightToLeft => (arc.ilabel, arc.olabel),
            Direction::Simultaneous => (arc.ilabel, arc.ilabel),
        };
        if on_the_right != EPSILON {
            let Some(rest) = self.obligations.step(obligations, on_the_right) else { return };
            obligations = rest;
        }
        if on_the_left != EPSILON {
            history = self.history.step(history, on_the_left);
        }
        if arc.ilabel != EPSILON {
            rivals = self.threads.step(rivals, arc.ilabel);
        }
        let phase = Phase::Change { part, state: arc.nextstate, contexts, rivals };
        let mut next = State { phase, history, obligations };
        // A change that can only end needs no state to do so.
        let tau = &self.rule.parts[part as usize].tau;
        if tau.arcs(arc.nextstate).is_empty() && tau.final_weight(arc.nextstate) == Weight::ONE {
            let Some(after) = self.after_change(next) else { return };
            next = after;
        }
        let nextstate = self.states.intern(&[next]);
        self.result.add_arc(source, Arc { nextstate, ..*arc });
    }

    /// The state after a change ends in `last`, with the promise that its ρ follows and that no
    /// rival is longer.
    fn after_change(&mut self, last: State) -> Option<State> {
        let Phase::Change { part, contexts, rivals, .. } = last.phase else { return None };
        let phi = |thread: &Thread| &self.rule.part(thread.context).phi;
        let rivals = self.threads[rivals].iter();
        let obligations = if self.is_from_right() {
            let longer = rivals.filter(|thread| phi(thread).is_final(thread.state));
            self.obligations.forbid_rho(last.obligations, longer.map(|thread| thread.context))?
        } else {
            self.scratch.clear();
            self.scratch.extend(rivals.filter(|thread| !phi(thread).arcs(thread.state).is_empty()));
            self.obligations.forbid_matches(last.obligations, &self.scratch)
        };
        let contexts = self.threads[contexts].iter().map(|thread| thread.context);
        let obligations = self.obligations.require_rho(obligations, contexts)?;
        Some(match self.rule.parts[part as usize].inserts() {
            true => State { phase: Phase::Choose, obligations, ..last },
            false => self.at_new_place(last.history, obligations),
        })
    }

    fn begin_changes(&mut self, source: StateId, state: State, live: &[Thread], rivals: &[Thread]) {
        let rivals = self.threads.intern(rivals);
        for contexts in by_part(self.rule, live) {
            let phase = self.threads.begin_change(contexts, rivals);
            self.add_epsilon(source, Weight::ONE, State { phase, ..state });
        }
    }

    fn at_new_place(&self, history: u32, obligations: u32) -> State {
        let may_insert =
            self.has_insertions && self.history.holding(history).any(|c| self.inserts(c));
        State {
            phase: if may_insert { Phase::Insert } else { Phase::Choose },
            history,
            obligations,
        }
    }

    fn add_epsilon(&mut self, source: StateId, weight: Tropical64, next: State) {
        let next = self.states.intern(&[next]);
        self.result.add_arc(source, Arc::new(EPSILON, EPSILON, weight, next));
    }

    fn inserts(&self, context: u32) -> bool {
        self.rule.part(context).inserts()
    }

    fn phi(&self, context: u32) -> &'a Machine {
        &self.rule.part(context).phi
    }

    /// A thread at the start of φ for each context whose λ holds: those of `insertions`, or the others.
    fn live(&self, history: u32, insertions: bool) -> Vec<Thread> {
        let holding = self.history.holding(history).filter(|&c| self.inserts(c) == insertions);
        let mut live = Vec::from_iter(
            holding
                .filter_map(|context| Some(Thread { context, state: self.phi(context).start()? })),
        );
        live.sort_unstable();
        live
    }
}

impl Promise {
    /// `set`, and this promise about the ρs of `contexts`.
    fn of_rho(
        self,
        obligations: &mut Obligations<'_>,
        set: u32,
        contexts: impl Iterator<Item = u32>,
    ) -> Option<u32> {
        match self {
            Promise::Nothing => Some(set),
            Promise::NoMatch => obligations.forbid_rho(set, contexts),
            Promise::SomeMatch => obligations.require_rho(set, contexts),
        }
    }
}
