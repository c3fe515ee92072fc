//! Where a rule is in its round for one place of the input, in the product and on demand alike.

use std::ops::Index;

use super::history::Thread;
use super::rule::Rule;
use crate::fst::{Label, StateId};
use crate::support::Interner;

/// At each place a rule first inserts, and then rewrites a match or copies a symbol.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Phase {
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
        /// For longest match: the φs that may turn out longer. From the left they started at the
        /// same place, and from the right before it.
        rivals: u32,
    },
}

/// Numbers sorted sets of threads of a rule's φs.
pub(super) struct ThreadSets<'a> {
    rule: &'a Rule,
    sets: Interner<Thread>,
    scratch: Vec<Thread>,
}

impl<'a> ThreadSets<'a> {
    /// The number of the empty set.
    pub(super) const NONE: u32 = 0;

    pub(super) fn new(rule: &'a Rule) -> Self {
        let mut sets = Interner::default();
        sets.intern(&[]);
        ThreadSets { rule, sets, scratch: Vec::new() }
    }

    /// The memory in use, in threads.
    pub(super) fn size(&self) -> usize {
        self.sets.total_len()
    }

    #[inline]
    pub(super) fn intern(&mut self, threads: &[Thread]) -> u32 {
        self.sets.intern(threads)
    }

    /// The phase at the start of a change, for `contexts` that all belong to its part.
    pub(super) fn begin_change(&mut self, contexts: &[Thread], rivals: u32) -> Phase {
        let context = contexts[0].context;
        let state = self.rule.part(context).tau.start().expect("a rule keeps no empty change");
        let part = self.rule.part_index(context);
        Phase::Change { part, state, contexts: self.intern(contexts), rivals }
    }

    /// What is left of `set` after `label`.
    #[inline]
    pub(super) fn step(&mut self, set: u32, label: Label) -> u32 {
        if set == Self::NONE {
            return set;
        }
        self.scratch.clear();
        for thread in &self.sets[set] {
            self.scratch.extend(thread.step(&self.rule.part(thread.context).phi, label));
        }
        self.intern_scratch()
    }

    pub(super) fn union(&mut self, first: u32, second: u32) -> u32 {
        self.scratch.clear();
        self.scratch.extend(self.sets[first].iter().chain(&self.sets[second]));
        self.intern_scratch()
    }

    fn intern_scratch(&mut self) -> u32 {
        self.scratch.sort_unstable();
        self.scratch.dedup();
        self.sets.intern(&self.scratch)
    }
}

impl Index<u32> for ThreadSets<'_> {
    type Output = [Thread];

    #[inline]
    fn index(&self, set: u32) -> &[Thread] {
        &self.sets[set]
    }
}

/// The sorted threads `live`, in a run for each part of `rule` that has any.
pub(super) fn by_part<'a>(rule: &Rule, live: &'a [Thread]) -> impl Iterator<Item = &'a [Thread]> {
    live.chunk_by(move |a, b| rule.part_index(a.context) == rule.part_index(b.context))
}
