//! Composes a cascade of rules into one transducer.
//!
//! Composing and compacting take most of the time (the paper's Table 1). In the order written, each
//! rule costs a pass over all that came before. But composition is associative, so small neighbours
//! are joined first, and only the last few steps handle a large machine.

use std::borrow::Cow;

use crate::classes::ClassFst;
use crate::fst::{Fst, Weight};
use crate::ops::{self, Budget, Error, Result};
use crate::threads;

/// Compositions with fewer pairs of states than this run side by side: even all of them together
/// take little memory.
const SMALL_PRODUCT: usize = 1 << 16;

/// A cascade failed when the machine at `index` was added to those before it.
#[derive(Clone, Debug)]
pub(crate) struct Overflow {
    pub(crate) index: usize,
    pub(crate) error: Error,
}

/// `left` and then `right`, compacted.
pub(crate) fn compose<W: Weight>(
    left: &ClassFst<W>,
    right: &ClassFst<W>,
    budget: &Budget,
) -> Result<ClassFst<W>> {
    ClassFst::combine(&[left, right], budget, |pair| ops::compose(&pair[0], &pair[1], budget))?
        .map(|fst| ops::compact_if_it_pays(fst, budget))
}

/// The composition of consecutive machines, up to the one before `end`.
struct Group<'a, W: Weight> {
    machine: Cow<'a, ClassFst<W>>,
    end: usize,
}

/// The composition of one or more machines. The bracketing depends on their sizes alone, so the
/// result is the same on any number of threads.
pub(crate) fn compose_cascade<'a, W: Weight>(
    machines: &[&'a ClassFst<W>],
    budget: &Budget,
) -> std::result::Result<Cow<'a, ClassFst<W>>, Overflow> {
    let groups = machines
        .iter()
        .zip(1..)
        .map(|(&machine, end)| Group { machine: Cow::Borrowed(machine), end });
    let mut groups = Vec::from_iter(groups);
    while groups.len() > 1 {
        let costs = Vec::from_iter(
            groups.windows(2).map(|pair| cost(&pair[0].machine.fst, &pair[1].machine.fst)),
        );
        let chosen = cheapest_pairs(&costs);
        let join =
            |&index: &usize| compose(&groups[index].machine, &groups[index + 1].machine, budget);
        // Large products take turns, so that a hopeless cascade fills the budget only once.
        let joined: Result<Vec<_>> = match chosen.len() > 1 && costs[chosen[0]] < SMALL_PRODUCT {
            true => threads::map(&chosen, join).into_iter().collect(),
            false => chosen.iter().map(join).collect(),
        };
        let Ok(joined) = joined else { break };
        for (&index, machine) in chosen.iter().zip(joined).rev() {
            groups[index].end = groups.remove(index + 1).end;
            groups[index].machine = Cow::Owned(machine);
        }
    }

    // If a product was too large, the rest goes in the order written. That either fits, because
    // the first rules rule out what made it so, or shows the rule at which the cascade grows.
    groups.truncate(1);
    let Group { mut machine, end } = groups.remove(0);
    for (index, next) in machines.iter().enumerate().skip(end) {
        machine =
            Cow::Owned(compose(&machine, next, budget).map_err(|error| Overflow { index, error })?);
    }
    Ok(machine)
}

/// A guess at the work of composing two machines.
fn cost<W: Weight>(left: &Fst<W>, right: &Fst<W>) -> usize {
    // A word list has few arcs to a state, and each of its states meets few of its partner's.
    let bound = |fst: &Fst<W>| {
        let is_list = fst.num_states() > 500 && fst.num_arcs() < 3 * fst.num_states();
        if is_list { 8 * fst.num_states() } else { usize::MAX }
    };
    left.num_states().saturating_mul(right.num_states()).min(bound(left)).min(bound(right))
}

/// Pairs that share no machine and cost little more than the cheapest, ascending. Within a factor
/// of four the guess cannot tell them apart, and below 256 pairs of states the order does not matter.
fn cheapest_pairs(costs: &[usize]) -> Vec<usize> {
    let limit = costs.iter().min().map_or(0, |least| least.saturating_mul(4).max(256));
    let mut by_cost = Vec::from_iter(costs.iter().zip(0..).filter(|(cost, _)| **cost <= limit));
    by_cost.sort_unstable();
    let mut is_chosen = vec![false; costs.len() + 1];
    for (_, index) in by_cost {
        is_chosen[index] = !is_chosen[index + 1] && (index == 0 || !is_chosen[index - 1]);
    }
    (0..costs.len()).filter(|&index| is_chosen[index]).collect()
}
