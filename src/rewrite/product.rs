//! The rule as one product, explored from the left without markers.
//!
//! A state joins what the paper's five transducers know: where replace is, the state of Σ*λ (l1
//! and l2), and the [`Obligations`] that r and f would have checked. Matches are followed only from
//! places where λ holds, so a table of whole words costs no more than its own automaton.

use super::obligations::{Obligations, Thread};
use super::regular::Machine;
use super::rule::{Direction, Rule};
use crate::fst::{Arc, Builder, EPSILON, Label, StateId, Tropical64, Weight};
use crate::ops::{Budget, Result};
use crate::support::Interner;

/// Where the rule is in its round for one place of the input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Phase {
    /// It may insert.
    Insert,
    /// It rewrites a match or copies a symbol, or the input ends.
    Choose,
    /// It is in `state` of the change of `part`.
    Change {
        part: u32,
        state: StateId,
        /// The part's contexts whose λ held at the start, as a set of threads.
        contexts: u32,
        /// For longest match: the φs that started at the same place and are still alive.
        rivals: u32,
    },
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    phase: Phase,
    /// The threads of Σ*λ.
    left: u32,
    obligations: u32,
}

/// What a place that takes no match says of the matches whose λ holds there.
enum Promise {
    Nothing,
    NoMatch,
    SomeMatch,
}

struct Product<'a> {
    rule: &'a Rule,
    /// The part and the λ of each context.
    contexts: Vec<(usize, &'a Machine)>,
    obligations: Obligations<'a>,
    threads: Interner<Thread>,
    scratch: Vec<Thread>,
    states: Interner<State>,
    result: Builder<Tropical64>,
}

/// The transducer of `rule`, with epsilon arcs and dead ends. Unless the rule is simultaneous, it is
/// taken from left to right.
pub(super) fn explore(rule: &Rule, budget: &Budget) -> Result<Machine> {
    Ok(run(rule, budget)?.result.build())
}

/// The same paths, which write not the output but the parts that they apply, counted from 1.
pub(super) fn parts_applied(rule: &Rule, budget: &Budget) -> Result<Machine> {
    let Product { result, states, .. } = run(rule, budget)?;
    let mut machine = result.build();
    for arc in machine.all_arcs_mut() {
        arc.olabel = match states[arc.nextstate][0].phase {
            Phase::Change { part, .. } => part + 1,
            Phase::Insert | Phase::Choose => EPSILON,
        };
    }
    Ok(machine)
}

fn run<'a>(rule: &'a Rule, budget: &Budget) -> Result<Product<'a>> {
    let mut product = Product {
        rule,
        contexts: rule.contexts().map(|(part, context)| (part, &context.lambda)).collect(),
        obligations: Obligations::new(rule),
        threads: Interner::default(),
        scratch: Vec::new(),
        states: Interner::default(),
        result: Builder::new(),
    };
    let left = product.left_start();
    let start = product.states.intern(&[product.at_new_place(left, Obligations::NONE)]);
    product.result.set_start(start);
    while product.result.num_states() < product.states.len() {
        let source = product.result.add_state();
        let state = product.states[source][0];
        match state.phase {
            Phase::Insert => product.insert(source, state),
            Phase::Choose => product.choose(source, state),
            Phase::Change { .. } => product.change(source, state),
        }
        let memory =
            product.result.num_arcs() + product.obligations.size() + product.threads.total_len();
        budget.check(product.states.len(), memory)?;
    }
    Ok(product)
}

impl Product<'_> {
    /// Begins an insertion that is live, or promises that none is.
    fn insert(&mut self, source: StateId, state: State) {
        let live = self.live(state.left, true);
        self.begin_changes(source, state, &live, &[]);
        let contexts = || live.iter().map(|thread| thread.context);
        for (promise, weight) in self.ways_to_pass(&live) {
            let obligations = match promise {
                Promise::Nothing => Some(state.obligations),
                Promise::NoMatch => self.obligations.forbid_rho(state.obligations, contexts()),
                Promise::SomeMatch => self.obligations.require_rho(state.obligations, contexts()),
            };
            if let Some(obligations) = obligations {
                self.add_epsilon(
                    source,
                    weight,
                    State { phase: Phase::Choose, obligations, ..state },
                );
            }
        }
    }

    /// What taking none of the `live` matches may promise of the input, each at its cost.
    fn ways_to_pass(&self, live: &[Thread]) -> impl Iterator<Item = (Promise, Tropical64)> + use<> {
        let mode = self.rule.mode;
        let (free, paid) = match mode.cost_of_passing() {
            _ if live.is_empty() => (Promise::Nothing, None),
            Some(cost) => (Promise::NoMatch, Some((Promise::SomeMatch, cost))),
            None if mode.optional => (Promise::Nothing, None),
            None => (Promise::NoMatch, None),
        };
        [(free, Weight::ONE)].into_iter().chain(paid)
    }

    /// Begins a match that is live, or promises that none is and copies a symbol, or ends.
    fn choose(&mut self, source: StateId, state: State) {
        if self.obligations.is_met_at_end(state.obligations) {
            self.result.set_final(source, Weight::ONE);
        }
        let live = self.live(state.left, false);
        self.begin_changes(source, state, &live, if self.rule.mode.longest { &live } else { &[] });
        for (promise, weight) in self.ways_to_pass(&live) {
            let obligations = match promise {
                Promise::Nothing => state.obligations,
                Promise::NoMatch => self.obligations.forbid_matches(state.obligations, &live),
                Promise::SomeMatch => self.obligations.require_match(state.obligations, &live),
            };
            for &class in &self.rule.sigma {
                if let Some(obligations) = self.obligations.step(obligations, class) {
                    let left = self.step_left(state.left, class);
                    let next = self.states.intern(&[self.at_new_place(left, obligations)]);
                    self.result.add_arc(source, Arc::new(class, class, weight, next));
                }
            }
        }
    }

    /// Follows the arcs of a change, or ends it with the promise that ρ follows.
    fn change(&mut self, source: StateId, from: State) {
        let Phase::Change { part, state, contexts, rivals } = from.phase else { return };
        let tau = &self.rule.parts[part as usize].tau;
        for arc in tau.arcs(state) {
            let (mut obligations, mut rivals) = (from.obligations, rivals);
            if arc.ilabel != EPSILON {
                let Some(rest) = self.obligations.step(obligations, arc.ilabel) else { continue };
                (obligations, rivals) = (rest, self.step_rivals(rivals, arc.ilabel));
            }
            let is_simultaneous = self.rule.mode.direction == Direction::Simultaneous;
            let seen = if is_simultaneous { arc.ilabel } else { arc.olabel };
            let left = if seen == EPSILON { from.left } else { self.step_left(from.left, seen) };
            let phase = Phase::Change { part, state: arc.nextstate, contexts, rivals };
            let nextstate = self.states.intern(&[State { phase, left, obligations }]);
            self.result.add_arc(source, Arc { nextstate, ..*arc });
        }
        if !tau.is_final(state) {
            return;
        }
        let obligations = self.obligations.forbid_matches(from.obligations, &self.threads[rivals]);
        let contexts = self.threads[contexts].iter().map(|thread| thread.context);
        if let Some(obligations) = self.obligations.require_rho(obligations, contexts) {
            let next = match self.rule.parts[part as usize].inserts() {
                true => State { phase: Phase::Choose, obligations, ..from },
                false => self.at_new_place(from.left, obligations),
            };
            self.add_epsilon(source, tau.final_weight(state), next);
        }
    }

    fn begin_changes(&mut self, source: StateId, state: State, live: &[Thread], rivals: &[Thread]) {
        let rivals = self.threads.intern(rivals);
        let mut live = live;
        while let Some(first) = live.first() {
            let part = self.contexts[first.context as usize].0;
            let count =
                live.partition_point(|thread| self.contexts[thread.context as usize].0 == part);
            let start = self.rule.parts[part].tau.start().expect("a rule keeps no empty change");
            let contexts = self.threads.intern(&live[..count]);
            let phase = Phase::Change { part: part as u32, state: start, contexts, rivals };
            self.add_epsilon(source, Weight::ONE, State { phase, ..state });
            live = &live[count..];
        }
    }

    fn at_new_place(&self, left: u32, obligations: u32) -> State {
        let may_insert = self.threads[left].iter().any(|&thread| self.is_live(thread, true));
        State { phase: if may_insert { Phase::Insert } else { Phase::Choose }, left, obligations }
    }

    fn add_epsilon(&mut self, source: StateId, weight: Tropical64, next: State) {
        let next = self.states.intern(&[next]);
        self.result.add_arc(source, Arc::new(EPSILON, EPSILON, weight, next));
    }

    /// Whether this thread of a λ has matched, for an insertion or for another change.
    fn is_live(&self, thread: Thread, insertion: bool) -> bool {
        let (part, lambda) = self.contexts[thread.context as usize];
        lambda.is_final(thread.state) && self.rule.parts[part].inserts() == insertion
    }

    /// A thread at the start of φ for each context whose λ has just matched.
    fn live(&self, left: u32, insertions: bool) -> Vec<Thread> {
        let matched = self.threads[left].iter().filter(|&&thread| self.is_live(thread, insertions));
        let mut live = Vec::from_iter(matched.filter_map(|&Thread { context, .. }| {
            let phi = &self.rule.parts[self.contexts[context as usize].0].phi;
            Some(Thread { context, state: phi.start()? })
        }));
        live.dedup();
        live
    }

    /// Σ*λ at the start of the string.
    fn left_start(&mut self) -> u32 {
        let none = self.threads.intern(&[]);
        // No arc reads epsilon, so this only starts the threads.
        let fresh = self.step_left(none, EPSILON);
        self.step_left(fresh, self.rule.edges[0])
    }

    /// Σ*λ after one more symbol: its threads move on, and a new one starts for each context.
    fn step_left(&mut self, left: u32, label: Label) -> u32 {
        self.scratch.clear();
        for thread in &self.threads[left] {
            self.scratch.extend(thread.step(self.contexts[thread.context as usize].1, label));
        }
        for (context, (_, lambda)) in (0..).zip(&self.contexts) {
            self.scratch.extend(lambda.start().map(|state| Thread { context, state }));
        }
        self.scratch.sort_unstable();
        self.scratch.dedup();
        self.threads.intern(&self.scratch)
    }

    fn step_rivals(&mut self, rivals: u32, label: Label) -> u32 {
        if self.threads[rivals].is_empty() {
            return rivals;
        }
        self.scratch.clear();
        for thread in &self.threads[rivals] {
            let phi = &self.rule.parts[self.contexts[thread.context as usize].0].phi;
            self.scratch.extend(thread.step(phi, label));
        }
        self.threads.intern(&self.scratch)
    }
}
