//! Looking one label ahead, past any epsilons.

use super::filter::Epsilons;
use crate::fst::{EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{Components, Side};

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
pub(super) struct Outlook {
    next_labels: Vec<LabelSet>,
    epsilons: Vec<Epsilons>,
}

impl Outlook {
    /// Unless it is to `look_ahead`, the outlook deems everything possible.
    pub(super) fn new<W: Weight>(fst: &Fst<W>, side: Side, look_ahead: bool) -> Self {
        let mut outlook = Outlook {
            next_labels: Vec::with_capacity(fst.num_states()),
            epsilons: Vec::with_capacity(fst.num_states()),
        };
        let mut epsilon_arcs = Vec::new();
        for state in fst.states() {
            let mut labels = if fst.is_final(state) { END } else { 0 };
            let before = epsilon_arcs.len();
            for arc in fst.arcs(state) {
                match side.label(arc) {
                    EPSILON => epsilon_arcs.push((state, arc.nextstate)),
                    label => labels |= singleton(label),
                }
            }
            outlook.next_labels.push(if look_ahead { labels } else { LabelSet::MAX });
            outlook.epsilons.push(match labels {
                0 => Epsilons::Only,
                _ if epsilon_arcs.len() > before => Epsilons::Some,
                _ => Epsilons::None,
            });
        }
        // Most arcs lead to higher states, so a few sweeps downwards are nearly always enough.
        const SWEEPS: usize = 6;
        if (0..SWEEPS).all(|_| outlook.sweep(&epsilon_arcs)) {
            outlook.close(fst, side);
        }
        outlook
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
    fn close<W: Weight>(&mut self, fst: &Fst<W>, side: Side) {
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
        self.next_labels[state as usize]
    }

    #[inline]
    pub(super) fn epsilons(&self, state: StateId) -> Epsilons {
        self.epsilons[state as usize]
    }
}
