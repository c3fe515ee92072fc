//! Composes a cascade of rules into one transducer.
//!
//! Composing and compacting take most of the time (the paper's Table 1). In the order written, each
//! rule costs a pass over all that came before. But composition is associative, so small neighbours
//! are joined first, and only the last few steps handle a large machine.

use std::borrow::Cow;
use std::ops::Range;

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

/// The composition of consecutive machines.
pub(crate) struct Group<'a, W: Weight> {
    pub(crate) machine: Cow<'a, ClassFst<W>>,
    /// Their indices.
    pub(crate) members: Range<usize>,
}

/// Is told before a composition how many have been made, and the first machine of its right side.
type Watch<'a> = &'a dyn Fn(usize, usize);

/// The composition of one or more machines. The bracketing depends on their sizes alone, so the
/// result is the same on any number of threads.
pub(crate) fn compose_cascade<'a, W: Weight>(
    machines: &[&'a ClassFst<W>],
    budget: &Budget,
    watch: Watch<'_>,
) -> std::result::Result<Cow<'a, ClassFst<W>>, Overflow> {
    // If a product is too large, the rest goes in the order written. That either fits, because
    // the first rules rule out what made it so, or shows the rule at which the cascade grows.
    let Group { mut machine, members } =
        join_cheapest(machines, OnOverflow::Stop, budget, watch).swap_remove(0);
    for (index, next) in machines.iter().enumerate().skip(members.end) {
        watch(index - 1, index);
        machine =
            Cow::Owned(compose(&machine, next, budget).map_err(|error| Overflow { index, error })?);
    }
    Ok(machine)
}

/// The machines, with as many neighbours composed as `budget` has room for.
pub(crate) fn compose_neighbours<'a, W: Weight>(
    machines: &[&'a ClassFst<W>],
    budget: &Budget,
) -> Vec<Group<'a, W>> {
    join_cheapest(machines, OnOverflow::KeepApart, budget, &|_, _| ())
}

#[derive(PartialEq)]
enum OnOverflow {
    Stop,
    /// Goes on with the pairs that seem cheaper than the one that was too large.
    KeepApart,
}

fn join_cheapest<'a, W: Weight>(
    machines: &[&'a ClassFst<W>],
    on_overflow: OnOverflow,
    budget: &Budget,
    watch: Watch<'_>,
) -> Vec<Group<'a, W>> {
    let alone =
        |(&machine, index)| Group { machine: Cow::Borrowed(machine), members: index..index + 1 };
    let mut groups = Vec::from_iter(machines.iter().zip(0..).map(alone));
    // The least cost of a pair that was too large.
    let mut too_dear = usize::MAX;
    loop {
        let costs = Vec::from_iter(
            groups.windows(2).map(|pair| cost(&pair[0].machine.fst, &pair[1].machine.fst)),
        );
        let mut chosen = cheapest_pairs(&costs);
        chosen.retain(|&index| costs[index] < too_dear);
        let Some(&first) = chosen.first() else { return groups };
        let made = machines.len() - groups.len();
        let join =
            |&index: &usize| compose(&groups[index].machine, &groups[index + 1].machine, budget);
        let mut joined = Vec::new();
        // Large products take turns, so that a hopeless cascade fills the budget only once.
        if chosen.len() > 1 && costs[first] < SMALL_PRODUCT {
            watch(made, groups[first + 1].members.start);
            joined = threads::map(&chosen, join);
        } else {
            for index in &chosen {
                watch(made + joined.len(), groups[index + 1].members.start);
                joined.push(join(index));
                if joined.last().is_some_and(Result::is_err) {
                    break;
                }
            }
        }
        if on_overflow == OnOverflow::Stop && joined.iter().any(Result::is_err) {
            return groups;
        }

        let mut joined = chosen.into_iter().zip(joined).peekable();
        let mut old = std::mem::take(&mut groups).into_iter().enumerate();
        while let Some((index, mut group)) = old.next() {
            match joined.next_if(|&(chosen, _)| chosen == index) {
                Some((_, Ok(machine))) => {
                    group.machine = Cow::Owned(machine);
                    group.members.end = old.next().expect("a pair has two").1.members.end;
                }
                Some((_, Err(_))) => too_dear = too_dear.min(costs[index]),
                None => {}
            }
            groups.push(group);
        }
    }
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
