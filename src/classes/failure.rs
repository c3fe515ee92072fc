//! Machines with failure transitions, whose size does not grow with the number of classes.

use std::ops::Range;

use super::utf8::FORMS;
use super::{ClassFst, Partition, SymbolSet};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{self, Budget, Result};
use crate::support::arc_order::sort_by_letter;
use crate::support::partition::merge_equivalent_states;
use crate::support::{Interner, filter_map};

/// The output label of the arcs that are no arcs of the relation. It is above all classes.
const FAILURE: Label = i32::MAX as Label;

/// The arc by which a state also has those arcs of `fallback` that read something.
pub(crate) fn failure_arc<W: Weight>(fallback: StateId) -> Arc<W> {
    Arc::unweighted(FAILURE, FAILURE, fallback)
}

/// The arc by which `state` does not take the arcs for `class` from its fallback.
pub(crate) fn exception_arc<W: Weight>(class: Label, state: StateId) -> Arc<W> {
    Arc::unweighted(class, FAILURE, state)
}

/// A [`ClassFst`] in which a state may have a [`failure_arc`] and [`exception_arc`]s. No failure arcs
/// form a cycle. Being arcs, they survive trimming and the merging of equivalent states.
#[derive(Clone, Debug)]
pub(crate) struct FailureFst<W> {
    partition: Partition,
    fst: Fst<W>,
}

impl<W: Weight> FailureFst<W> {
    pub(crate) fn new(partition: Partition, mut fst: Fst<W>) -> Self {
        for state in fst.states() {
            let arcs = fst.arcs_mut(state);
            if let Some(at) = arcs.iter().position(|arc| arc.ilabel == FAILURE) {
                arcs[at..].rotate_left(1);
            }
        }
        FailureFst { partition, fst }
    }

    pub(crate) fn num_classes(&self) -> usize {
        self.partition.len() as usize
    }

    pub(crate) fn num_states(&self) -> usize {
        self.fst.num_states()
    }

    /// The arcs that it holds.
    pub(crate) fn num_arcs(&self) -> usize {
        self.fst.num_arcs()
    }

    /// At least the arcs that it would have without failure transitions, and seldom twice as many.
    pub(crate) fn num_plain_arcs(&self) -> usize {
        let chains = self.fst.states().flat_map(|state| self.chain(state));
        chains.map(|state| self.fst.arcs(state).len()).sum()
    }

    /// The same machine without useless states, and with equivalent ones merged.
    pub(crate) fn minimized(self) -> Self {
        let mut fst = ops::connect(self.fst);
        sort_by_letter(&mut fst);
        FailureFst { partition: self.partition, fst: merge_equivalent_states(fst) }
    }

    fn fallback(&self, state: StateId) -> Option<StateId> {
        // It is the last arc, so that a wide state is not searched for it.
        self.fst.arcs(state).last().filter(|arc| arc.ilabel == FAILURE).map(|arc| arc.nextstate)
    }

    /// `state`, its fallback, and so on.
    fn chain(&self, state: StateId) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(state), |&state| self.fallback(state))
    }

    fn exceptions(&self, state: StateId) -> impl Iterator<Item = Label> {
        let marks = self.fst.arcs(state).iter().filter(|arc| arc.olabel == FAILURE);
        marks.map(|arc| arc.ilabel).filter(|&class| class != FAILURE)
    }

    /// The machine with only the arcs that its states have of their own.
    pub(crate) fn own_arcs(&self) -> ClassFst<W> {
        let own = |_, arc: &Arc<W>| (arc.olabel != FAILURE).then_some(*arc);
        ClassFst { partition: self.partition.clone(), fst: filter_map(&self.fst, own, |_, w| w) }
    }

    /// The same states with all their arcs, in no order. It takes time in proportion to those.
    pub(crate) fn without_failures(self, budget: &Budget) -> Result<ClassFst<W>> {
        if self.fst.all_arcs().iter().all(|arc| arc.olabel != FAILURE) {
            return Ok(ClassFst { partition: self.partition, fst: self.fst });
        }
        let num_arcs = self.num_plain_arcs();
        budget.check(self.fst.num_states(), num_arcs)?;
        let mut result = Builder::like(&self.fst, num_arcs);
        // For each class, the last state that had it as an exception.
        let mut excepted_by = vec![None; self.num_classes() + 1];
        for state in self.fst.states() {
            for holder in self.chain(state) {
                let is_own = holder == state;
                for &arc in self.fst.arcs(holder).iter().filter(|arc| arc.olabel != FAILURE) {
                    let is_hidden =
                        arc.ilabel == EPSILON || excepted_by[arc.ilabel as usize] == Some(state);
                    if is_own || !is_hidden {
                        result.add_arc(state, arc);
                    }
                }
                self.exceptions(holder).for_each(|c| excepted_by[c as usize] = Some(state));
            }
        }
        Ok(ClassFst { partition: self.partition, fst: result.build() })
    }

    /// The machine over UTF-8 bytes, as from [`ClassFst::to_bytes`].
    ///
    /// The characters that a state reads form a tree of bytes. A state shares the tree of its
    /// fallback, except on the paths to its exceptions, so each of those costs at most 64 arcs for
    /// each byte, where without failure transitions each state would cost all classes.
    pub(crate) fn to_bytes(&self, budget: &Budget) -> Result<Fst<W>> {
        let (own, members) = (self.own_arcs().to_bytes(budget)?, self.partition.members());
        let mut trees = Trees { own: &own, pruned: Interner::default(), ranges: Vec::new() };
        let exceptions = |state| {
            SymbolSet::from_ranges(self.exceptions(state).flat_map(|c| members.of(c)).cloned())
        };
        // The arcs that each fallback hands down, once they are known.
        let mut rows = vec![None::<Vec<Arc<W>>>; self.fst.num_states()];
        let (mut result, mut arcs) = (Builder::like(&own, own.num_arcs()), Vec::new());
        for state in own.states() {
            if state as usize >= rows.len() || self.fallback(state).is_none() {
                result.add_arcs(state, own.arcs(state));
                continue;
            }
            let chain = Vec::from_iter(self.chain(state));
            for (index, &holder) in chain.iter().enumerate().rev() {
                if index > 0 && rows[holder as usize].is_some() {
                    continue;
                }
                arcs.clear();
                arcs.extend(
                    own.arcs(holder).iter().filter(|arc| index == 0 || arc.ilabel != EPSILON),
                );
                if let Some(Some(row)) = chain.get(index + 1).map(|&next| &rows[next as usize]) {
                    trees.inherit_first_bytes(row, &exceptions(holder), &mut arcs);
                }
                arcs.sort_by_key(|arc| arc.ilabel);
                if index > 0 {
                    rows[holder as usize] = Some(arcs.clone());
                }
            }
            result.add_arcs(state, &arcs);
            budget.check(own.num_states() + trees.pruned.len(), result.num_arcs())?;
        }
        while result.num_states() < own.num_states() + trees.pruned.len() {
            let state = result.add_state();
            arcs.clear();
            trees.arcs(state, &mut arcs);
            result.add_arcs(state, &arcs);
            budget.check(own.num_states() + trees.pruned.len(), result.num_arcs())?;
        }
        Ok(ops::connect(result.build()))
    }
}

/// A state inside a character, less the ways to finish it with the values `start..end`. A state of
/// [`Trees::pruned`] is a list of these, which differ only in their values.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Gap {
    state: StateId,
    /// How many bytes of the character are to come.
    bytes: u8,
    start: Label,
    end: Label,
}

/// The states inside characters: those of `own`, and after them the pruned copies.
struct Trees<'a, W> {
    own: &'a Fst<W>,
    pruned: Interner<Gap>,
    ranges: Vec<Gap>,
}

impl<W: Weight> Trees<'_, W> {
    /// Appends the arcs of `row`, which begin characters, so that they read none of `exceptions`.
    fn inherit_first_bytes(
        &mut self,
        row: &[Arc<W>],
        exceptions: &SymbolSet,
        arcs: &mut Vec<Arc<W>>,
    ) {
        let mut rest = row;
        let ascii = (0, 0, 0..0x80);
        let wider =
            (1..).zip(FORMS).map(|(bytes, (marker, characters))| (bytes, marker, characters));
        for (bytes, marker, characters) in [ascii].into_iter().chain(wider) {
            let last = marker + ((characters.end - 1) >> (6 * bytes));
            let (here, later) = rest.split_at(rest.partition_point(|arc| arc.ilabel <= last));
            let gaps = Vec::from_iter(exceptions.within(characters));
            self.inherit(here, marker, bytes, &gaps, arcs);
            rest = later;
        }
    }

    /// Appends the `inherited` arcs, which read `marker + n` with `bytes` more to follow, so that the
    /// bits of all these bytes make no value in `gaps`.
    fn inherit(
        &mut self,
        mut inherited: &[Arc<W>],
        marker: Label,
        bytes: u8,
        mut gaps: &[Range<Label>],
        arcs: &mut Vec<Arc<W>>,
    ) {
        let shift = 6 * bytes;
        while let Some(gap) = gaps.first() {
            let untouched =
                inherited.partition_point(|arc| arc.ilabel < marker + (gap.start >> shift));
            arcs.extend(&inherited[..untouched]);
            inherited = &inherited[untouched..];
            let Some(arc) = inherited.first() else { break };
            let start = (arc.ilabel - marker) << shift;
            let end = start + (1 << shift);
            if gap.end <= start {
                gaps = &gaps[1..];
                continue;
            }
            if gap.start > start || gap.end < end {
                let inside = gaps.iter().take_while(|gap| gap.start < end);
                let inside =
                    inside.map(|gap| gap.start.max(start) - start..gap.end.min(end) - start);
                arcs.push(Arc { nextstate: self.prune(arc.nextstate, bytes, inside), ..*arc });
            }
            inherited = &inherited[1..];
        }
        arcs.extend(inherited);
    }

    /// The number of `state` less `gaps`. A pruned copy of a copy is made from the original.
    fn prune(
        &mut self,
        mut state: StateId,
        bytes: u8,
        gaps: impl Iterator<Item = Range<Label>>,
    ) -> StateId {
        let first = self.own.num_states() as StateId;
        self.ranges.clear();
        if let Some(copy) = state.checked_sub(first) {
            self.ranges.extend(&self.pruned[copy]);
            state = self.ranges[0].state;
        }
        self.ranges.extend(gaps.map(|gap| Gap { state, bytes, start: gap.start, end: gap.end }));
        self.ranges.sort_by_key(|gap| gap.start);
        self.ranges.dedup_by(|next, kept| {
            let touches = next.start <= kept.end;
            if touches {
                kept.end = kept.end.max(next.end);
            }
            touches
        });
        first + self.pruned.intern(&self.ranges)
    }

    /// Appends the arcs of the pruned copy `state`.
    fn arcs(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) {
        let gaps = &self.pruned[state - self.own.num_states() as StateId];
        let Gap { state: original, bytes, .. } = gaps[0];
        let gaps = Vec::from_iter(gaps.iter().map(|gap| gap.start..gap.end));
        self.inherit(self.own.arcs(original), 0x80, bytes - 1, &gaps, arcs);
    }
}
