//! The regular expressions of the paper's formulas, as machines.

use crate::classes::ClassFst;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Log64, Tropical64, Weight};
use crate::ops::{self, Budget, Result};

/// A part of a rule, over the rule's classes. It holds the costs of any semiring, so whatever
/// merges the paths of a weighted one goes through [`Paths`].
pub(crate) type Machine = Fst<Tropical64>;

/// A part of a rule, over classes of its own.
pub(crate) type Expression = ClassFst<Tropical64>;

/// What several paths for one pair of strings come to, in the semiring of the finished rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Paths {
    Cheapest,
    Summed,
}

impl Paths {
    pub(crate) fn of<W: Weight>() -> Self {
        if W::IDEMPOTENT { Paths::Cheapest } else { Paths::Summed }
    }

    /// [`ops::compact`] in that semiring.
    pub(crate) fn compact(self, machine: Machine, budget: &Budget) -> Result<Machine> {
        match self {
            Paths::Cheapest => ops::compact(machine, budget),
            Paths::Summed => Ok(ops::compact(machine.convert::<Log64>(), budget)?.convert()),
        }
    }
}

/// One arc, with any of these input and output labels.
pub(super) fn one_pair(pairs: impl IntoIterator<Item = (Label, Label)>) -> Machine {
    arcs_to(1, pairs)
}

/// Any number of such arcs.
pub(super) fn any_pairs(pairs: impl IntoIterator<Item = (Label, Label)>) -> Machine {
    arcs_to(0, pairs)
}

fn arcs_to(end: u32, pairs: impl IntoIterator<Item = (Label, Label)>) -> Machine {
    let mut machine = Builder::new();
    machine.ensure_states(end as usize + 1);
    machine.set_start(0);
    machine.set_final(end, Weight::ONE);
    pairs.into_iter().for_each(|(i, o)| machine.add_arc(0, Arc::unweighted(i, o, end)));
    machine.build()
}

pub(super) fn copied(labels: &[Label]) -> impl Iterator<Item = (Label, Label)> {
    labels.iter().map(|&label| (label, label))
}

pub(super) fn deleted(labels: &[Label]) -> impl Iterator<Item = (Label, Label)> {
    labels.iter().map(|&label| (label, EPSILON))
}

/// The acceptor of any one of `labels`.
pub(crate) fn one_of(labels: &[Label]) -> Machine {
    one_pair(copied(labels))
}

/// The acceptor of all strings of `labels`: Σ*.
pub(super) fn any_of(labels: &[Label]) -> Machine {
    any_pairs(copied(labels))
}

/// A copy of `machine` with each state's arcs as `arcs` gives them.
pub(super) fn with_arcs<I: Iterator<Item = Arc<Tropical64>>>(
    machine: &Machine,
    arcs: impl Fn(u32) -> I,
) -> Machine {
    let mut result = Builder::like(machine, machine.num_arcs());
    for state in machine.states() {
        arcs(state).for_each(|arc| result.add_arc(state, arc));
    }
    result.build()
}

/// `machine` with `labels` allowed anywhere: the paper's subscript, as in φ<sub>></sub>.
pub(super) fn ignoring(machine: &Machine, labels: &[Label]) -> Machine {
    with_arcs(machine, |state| {
        let loops = labels.iter().map(move |&label| Arc::unweighted(label, label, state));
        machine.arcs(state).iter().copied().chain(loops)
    })
}

/// The minimal deterministic acceptor of the strings that `machine` reads, without their costs.
pub(super) fn domain(machine: &Machine, budget: &Budget) -> Result<Machine> {
    ops::compact(ops::project(machine.unweighted(), ops::Side::Input), budget)
}

/// Whether `acceptor`, which has no epsilon arcs, accepts the empty string.
pub(super) fn has_empty(acceptor: &Machine) -> bool {
    acceptor.start().is_some_and(|start| acceptor.is_final(start))
}

/// Whether `machine` has a successful path whose input labels are all `usable`.
pub(super) fn accepts_some(machine: &Machine, usable: impl Fn(Label) -> bool) -> bool {
    let (mut seen, mut pending) =
        (vec![false; machine.num_states()], Vec::from_iter(machine.start()));
    while let Some(state) = pending.pop() {
        if machine.is_final(state) {
            return true;
        }
        let targets =
            machine.arcs(state).iter().filter(|arc| usable(arc.ilabel)).map(|arc| arc.nextstate);
        pending.extend(targets.filter(|&next| !std::mem::replace(&mut seen[next as usize], true)));
    }
    false
}
