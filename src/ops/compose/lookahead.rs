//! Looking one label ahead, past any epsilons.

use rustc_hash::FxHashMap;

use super::filter::Epsilons;
use crate::fst::{EPSILON, Fst, Label, StateId, Weight};
use crate::ops::Side;
use crate::support::Components;

/// A set of labels, kept as their remainders by 64. It may seem to hold more labels than it does.
type LabelSet = u64;

/// Stands for the end of the string.
const END: LabelSet = 1;

#[inline]
fn singleton(label: Label) -> LabelSet {
    1 << (label % LabelSet::BITS)
}

/// What can come next on one side of a machine, for each state. Two states with nothing in
/// common make a dead end.
pub(super) struct Lookahead<'a, W> {
    fst: &'a Fst<W>,
    side: Side,
    /// Both are empty if the machine has not been surveyed.
    next_labels: Vec<LabelSet>,
    epsilons: Vec<Epsilons>,
    /// In place of those, the epsilons of the wide states that have been asked for.
    wide: FxHashMap<StateId, Epsilons>,
}

impl<'a, W: Weight> Lookahead<'a, W> {
    /// A lookahead that deems every label possible until it [surveys](Self::survey), and
    /// takes no time to make.
    pub(super) fn blind(fst: &'a Fst<W>, side: Side) -> Self {
        Lookahead {
            fst,
            side,
            next_labels: Vec::new(),
            epsilons: Vec::new(),
            wide: FxHashMap::default(),
        }
    }

    /// Reads the whole machine, and from then on knows what can come next.
    #[inline(never)]
    pub(super) fn survey(&mut self) {
        // Most arcs lead to higher states, so a few sweeps downwards are nearly always enough.
        const SWEEPS: usize = 6;
        self.next_labels.reserve(self.fst.num_states());
        self.epsilons.reserve(self.fst.num_states());
        let mut epsilon_arcs = Vec::new();
        for state in self.fst.states() {
            let before = epsilon_arcs.len();
            let labels = self.own_labels(state, |target| epsilon_arcs.push((state, target)));
            self.next_labels.push(labels);
            self.epsilons.push(Epsilons::new(labels != 0, epsilon_arcs.len() > before));
        }
        if (0..SWEEPS).all(|_| self.sweep(&epsilon_arcs)) {
            self.close();
        }
    }

    /// What can come next without an epsilon first. The targets of epsilons go to `on_epsilon`.
    #[inline]
    fn own_labels(&self, state: StateId, mut on_epsilon: impl FnMut(StateId)) -> LabelSet {
        let mut labels = if self.fst.is_final(state) { END } else { 0 };
        for arc in self.fst.arcs(state) {
            match self.side.label(arc) {
                EPSILON => on_epsilon(arc.nextstate),
                label => labels |= singleton(label),
            }
        }
        labels
    }

    /// Lets the source of each arc see what its target sees. Returns whether anything changed.
    fn sweep(&mut self, epsilon_arcs: &[(StateId, StateId)]) -> bool {
        let mut gained = 0;
        for &(source, target) in epsilon_arcs.iter().rev() {
            let beyond = self.next_labels[target as usize];
            gained |= beyond & !self.next_labels[source as usize];
            self.next_labels[source as usize] |= beyond;
        }
        gained != 0
    }

    /// Does what sweeping for ever would do, in linear time.
    fn close(&mut self) {
        let (fst, side) = (self.fst, self.side);
        let components = Components::over(fst, |arc| side.label(arc) == EPSILON);
        for members in (0..components.len() as u32).rev().map(|c| components.members(c)) {
            let mut labels = 0;
            for &state in members {
                labels |= self.next_labels(state);
                for arc in fst.arcs(state).iter().filter(|arc| side.label(arc) == EPSILON) {
                    labels |= self.next_labels(arc.nextstate);
                }
            }
            members.iter().for_each(|&state| self.next_labels[state as usize] = labels);
        }
    }

    #[inline]
    pub(super) fn next_labels(&self, state: StateId) -> LabelSet {
        self.next_labels.get(state as usize).copied().unwrap_or(LabelSet::MAX)
    }

    #[inline]
    pub(super) fn epsilons(&mut self, state: StateId) -> Epsilons {
        self.epsilons.get(state as usize).copied().unwrap_or_else(|| self.find_epsilons(state))
    }

    #[inline]
    fn find_epsilons(&mut self, state: StateId) -> Epsilons {
        // Up to so many arcs are quicker to read again than to look up.
        const NARROW: usize = 16;
        let is_wide = self.fst.arcs(state).len() > NARROW;
        if is_wide && let Some(&known) = self.wide.get(&state) {
            return known;
        }
        let mut has_epsilon = false;
        let labels = self.own_labels(state, |_| has_epsilon = true);
        let epsilons = Epsilons::new(labels != 0, has_epsilon);
        if is_wide {
            self.wide.insert(state, epsilons);
        }
        epsilons
    }
}
