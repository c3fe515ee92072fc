//! Merging the states that have the same future: the core of minimization.
//!
//! Two states are merged if they have the same final weight and, arc for arc, the same labels, the
//! same weights and targets that are merged. With sorted arcs, that minimizes a machine that is
//! deterministic on those letters; any other machine keeps its meaning, in every semiring.
//!
//! Each stage takes what the cheaper one before it left undecided:
//!
//! 1. States are grouped by *shape*, which is all but the targets. A state whose shape no other has
//!    is settled.
//! 2. A state whose targets are all settled is settled by one look-up (Revuz, 1992). This finishes
//!    an acyclic machine, and one whose cycles all pass through a state of a unique shape.
//! 3. The rest is [refined](refine).

mod refine;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

use super::arc_order::{label_pair, letter};
use super::prefetch::prefetch_below;
use super::shrink::{number_kept, shrink};
use crate::fst::{Arc, Fst, NO_STATE, StateId, Weight};

/// Marks in the table of leaders, for states that are not settled.
const UNSEEN: StateId = NO_STATE;
const ON_CYCLE: StateId = NO_STATE - 1;

/// `fst` with equivalent states merged. The others keep their order.
pub(crate) fn merge_equivalent_states<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let (shapes, mut leaders) = group_by_shape(&fst);
    let unsettled = settle_acyclic(&fst, &shapes, &mut leaders);
    if !unsettled.is_empty() {
        refine::settle(&fst, &shapes, unsettled, &mut leaders);
    }
    drop(shapes);
    quotient(fst, leaders)
}

/// `fst` with the states merged that can match each other's arcs in any order and number, which
/// keeps the meaning of a tropical machine. Takes O(mn) time at worst.
pub(crate) fn merge_bisimilar_states<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let leaders = refine::bisimulation(&fst);
    quotient(fst, leaders)
}

/// Scrambles two words into one. Sums of these hash a list without a chain of multiplications.
#[inline]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243F_6A88_85A3_08D3) * u128::from(b ^ 0x9E37_79B9_7F4A_7C15);
    product as u64 ^ (product >> 64) as u64
}

/// The first state met of each kind. Each has a key, so that most comparisons read no arcs.
#[derive(Default)]
struct Registry(HashTable<([u32; 2], StateId)>);

impl Registry {
    /// The registered state with `key` that `is_like` accepts, or else `state`, which is then
    /// registered.
    #[inline]
    fn first_like(
        &mut self,
        state: StateId,
        key: [u32; 2],
        is_like: impl Fn(StateId) -> bool,
    ) -> StateId {
        let hash = |[a, b]: [u32; 2]| mix(a.into(), b.into());
        let is_same = |&(other_key, other): &(_, StateId)| other_key == key && is_like(other);
        match self.0.entry(hash(key), is_same, |&(key, _)| hash(key)) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(slot) => slot.insert((key, state)).get().1,
        }
    }
}

/// For each state the first of its shape; and the leaders, with lone states leading themselves.
fn group_by_shape<W: Weight>(fst: &Fst<W>) -> (Vec<StateId>, Vec<StateId>) {
    let mut registry = Registry::default();
    let mut leaders: Vec<StateId> = fst.states().collect();
    let shape_of = |state: StateId| {
        let (arcs, final_weight) = (fst.arcs(state), fst.final_weight(state));
        let hash = arcs.iter().fold(mix(final_weight.bits(), 0), |hash, arc| {
            hash.wrapping_add(mix(label_pair(arc), arc.weight.bits()))
        });
        let first = registry.first_like(state, [hash as u32, (hash >> 32) as u32], |other| {
            let others = fst.arcs(other);
            fst.final_weight(other) == final_weight
                && others.len() == arcs.len()
                && arcs.iter().zip(others).all(|(a, b)| letter(a) == letter(b))
        });
        if first != state {
            (leaders[first as usize], leaders[state as usize]) = (UNSEEN, UNSEEN);
        }
        first
    };
    (fst.states().map(shape_of).collect(), leaders)
}

/// Settles, targets first, the states from which every path soon meets a settled state or ends.
/// Returns the others: none of them is equivalent to a settled one.
fn settle_acyclic<W: Weight>(
    fst: &Fst<W>,
    shapes: &[StateId],
    leaders: &mut [StateId],
) -> Vec<StateId> {
    let mut registry = Registry::default();
    let mut settle = |state: StateId, leaders: &mut [StateId]| {
        let targets = |state| fst.arcs(state).iter().map(|a| leaders[a.nextstate as usize]);
        // Most states have one arc, and then the key is the whole truth.
        let hash = targets(state).reduce(|hash, next| mix(hash.into(), next.into()) as u32);
        let key = [shapes[state as usize], hash.unwrap_or(0)];
        leaders[state as usize] = registry.first_like(state, key, |other| {
            targets(state).len() < 2 || targets(other).eq(targets(state))
        });
    };
    let first_open = |arcs: &[Arc<W>], leaders: &[StateId]| {
        arcs.iter().position(|arc| leaders[arc.nextstate as usize] >= ON_CYCLE)
    };
    // Arcs mostly lead to higher states, so sweeps down settle most, and read memory in order.
    let mut open: Vec<_> = fst.states().rev().filter(|&q| leaders[q as usize] == UNSEEN).collect();
    loop {
        let before = open.len();
        open.retain(|&state| {
            prefetch_below(fst, state, leaders);
            let must_wait = first_open(fst.arcs(state), leaders).is_some();
            if !must_wait {
                settle(state, leaders);
            }
            must_wait
        });
        if open.len() >= before - before / 8 {
            break;
        }
    }
    // Once they stall, a depth-first search does the rest.
    let mut unsettled = Vec::new();
    let mut path: Vec<(StateId, &[Arc<W>])> = Vec::new();
    for root in open {
        if leaders[root as usize] != UNSEEN {
            continue;
        }
        let (mut state, mut rest) = (root, fst.arcs(root));
        loop {
            leaders[state as usize] = ON_CYCLE;
            if let Some(open) = first_open(rest, leaders) {
                let next = rest[open].nextstate;
                path.push((state, &rest[open + 1..]));
                if leaders[next as usize] == ON_CYCLE {
                    unsettled.extend(path.drain(..).map(|(state, _)| state));
                    break;
                }
                (state, rest) = (next, fst.arcs(next));
                continue;
            }
            settle(state, leaders);
            let Some(parent) = path.pop() else { break };
            (state, rest) = parent;
        }
    }
    unsettled
}

/// Keeps only the states that lead themselves, and turns arcs to the leaders. Works in place.
fn quotient<W: Weight>(fst: Fst<W>, mut leaders: Vec<StateId>) -> Fst<W> {
    let (numbers, count) = number_kept((0..).zip(&leaders).map(|(state, &leader)| leader == state));
    if count == fst.num_states() {
        return fst;
    }
    leaders.iter_mut().for_each(|leader| *leader = numbers[*leader as usize]);
    shrink(fst, &numbers, &leaders)
}
