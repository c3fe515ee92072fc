//! The plain subset construction, which reads an arc's labels and weight as one letter.
//!
//! Nothing is owed from one state to the next, so a subset is bare state numbers, a third of what
//! [`determinize`](crate::ops::determinize) keeps, and there are only finitely many.

use super::{Budget, Error, Origin, Result, SubsetNumbers};
use crate::fst::{Arc, Fst, NO_STATE, State, StateId, Storage, Weight};
use crate::support::arc_order::{letter, letters_ascend, sort_by_letter, sort_key};

/// Determinizes `fst`, whose arcs are in [`sort_key`] order, on its letters.
///
/// Where the semiring counts paths, the states that one letter reaches in `k` ways get an arc of
/// their own with `k` times the probability. Sums are kept, at the price of a second arc.
///
/// It gives up once it has merged more arcs than its `patience`, which so bounds its time.
pub(crate) fn determinize_letters<W: Weight>(
    fst: &Fst<W>,
    patience: usize,
    budget: &Budget,
) -> Result<Fst<W>> {
    let Some(start) = fst.start() else { return Ok(fst.clone()) };
    let mut subsets = Subsets::new(fst.num_states());
    let mut states = Vec::with_capacity(fst.num_states() + 1);
    let mut arcs = Vec::with_capacity(fst.num_arcs());
    let mut merger = Merger { arcs: Vec::new(), spare: Vec::new(), ends: Vec::new() };
    let (mut targets, mut previous) = (Vec::new(), (Vec::new(), NO_STATE));
    let (mut counted, mut work) = (false, 0);
    subsets.single(start);
    while states.len() < subsets.origins().len() {
        budget.check(subsets.origins().len(), arcs.len() + subsets.total_len() / 4)?;
        let members = subsets.members(states.len());
        let final_weight = members.iter().fold(W::ZERO, |sum, &q| sum.plus(fst.final_weight(q)));
        states.push(State { first_arc: arcs.len() as u32, final_weight });
        if let &[only] = members
            && letters_ascend(fst.arcs(only))
        {
            let copy = |arc: &Arc<W>| Arc { nextstate: subsets.single(arc.nextstate), ..*arc };
            arcs.extend(fst.arcs(only).iter().map(copy));
            continue;
        }
        let merged = merger.merge(fst, members);
        work += merged.len();
        if work > patience {
            return Err(Error::TooManyArcs { limit: patience });
        }
        for group in merged.chunk_by(|a, b| letter(a) == letter(b)) {
            if let [arc] = group {
                arcs.push(Arc { nextstate: subsets.single(arc.nextstate), ..*arc });
                continue;
            }
            targets.clear();
            targets.extend(group.iter().map(|arc| arc.nextstate));
            targets.dedup();
            if !W::IDEMPOTENT && targets.len() < group.len() {
                counted = true;
                add_counted_arcs(group, &mut subsets, &mut arcs);
                continue;
            }
            // Neighbouring labels tend to lead the same way, which saves the hashing.
            if targets != previous.0 {
                previous.1 = subsets.number(&targets);
                std::mem::swap(&mut previous.0, &mut targets);
            }
            arcs.push(Arc { nextstate: previous.1, ..group[0] });
        }
    }
    let mut result = Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(fst);
    if counted {
        sort_by_letter(&mut result);
    }
    Ok(result)
}

/// Adds an arc for each number of times that `group`, arcs of one letter, reaches a state.
#[cold]
fn add_counted_arcs<W: Weight>(group: &[Arc<W>], subsets: &mut Subsets, arcs: &mut Vec<Arc<W>>) {
    let runs = group.chunk_by(|a, b| a.nextstate == b.nextstate);
    let mut counts: Vec<_> = runs.map(|run| (run.len(), run[0].nextstate)).collect();
    counts.sort_unstable();
    for same in counts.chunk_by(|a, b| a.0 == b.0) {
        let targets: Vec<_> = same.iter().map(|&(_, state)| state).collect();
        let weight = group[0].weight.times(W::new(-(same[0].0 as f64).ln()));
        arcs.push(Arc { weight, nextstate: subsets.number(&targets), ..group[0] });
    }
}

type Subsets = SubsetNumbers<StateId>;

impl Subsets {
    #[inline]
    fn members(&self, state: usize) -> &[StateId] {
        match &self.origins()[state] {
            Origin::Single(member) => std::slice::from_ref(member),
            Origin::Subset(id) => &self[*id],
        }
    }

    #[inline]
    fn number(&mut self, members: &[StateId]) -> StateId {
        if let &[only] = members { self.single(only) } else { self.subset(members) }
    }
}

/// Buffers for merging the sorted arcs of several states.
struct Merger<W> {
    arcs: Vec<Arc<W>>,
    spare: Vec<Arc<W>>,
    /// Where each sorted run of `arcs` ends.
    ends: Vec<usize>,
}

impl<W: Weight> Merger<W> {
    /// The arcs of all `members` in [`sort_key`] order.
    fn merge(&mut self, fst: &Fst<W>, members: &[StateId]) -> &[Arc<W>] {
        let Merger { arcs, spare, ends } = self;
        arcs.clear();
        ends.clear();
        for &member in members {
            arcs.extend_from_slice(fst.arcs(member));
            ends.push(arcs.len());
        }
        if arcs.len() < 4 * members.len() {
            arcs.sort_unstable_by_key(sort_key);
            return arcs;
        }
        while ends.len() > 1 {
            spare.clear();
            let mut begin = 0;
            for pair in 0..ends.len().div_ceil(2) {
                let middle = ends[2 * pair];
                let end = ends.get(2 * pair + 1).copied().unwrap_or(middle);
                merge_two(&arcs[begin..middle], &arcs[middle..end], spare);
                (ends[pair], begin) = (spare.len(), end);
            }
            ends.truncate(ends.len().div_ceil(2));
            std::mem::swap(arcs, spare);
        }
        arcs
    }
}

#[inline]
fn merge_two<W: Weight>(mut left: &[Arc<W>], mut right: &[Arc<W>], merged: &mut Vec<Arc<W>>) {
    while let ([a, after_a @ ..], [b, after_b @ ..]) = (left, right) {
        if sort_key(a) <= sort_key(b) {
            merged.push(*a);
            left = after_a;
        } else {
            merged.push(*b);
            right = after_b;
        }
    }
    merged.extend_from_slice(left);
    merged.extend_from_slice(right);
}
