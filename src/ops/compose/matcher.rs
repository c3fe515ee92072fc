//! Finding a state's arcs by label.

use std::ops::Range;

use crate::fst::{Arc, Fst, Label, StateId, Weight};
use crate::ops::Side;
use crate::support::prefetch::prefetch;

/// So few arcs are quicker to read through than to index.
const FEW: usize = 4;

/// Indexes each state of a machine when it is first asked for, so that the machine need not be
/// sorted and the states that composition never reaches cost nothing.
pub(crate) struct Matcher<'a, W> {
    fst: &'a Fst<W>,
    side: Side,
    /// For each state, its place in `indexes` from 1, or 0. Empty until a state is indexed.
    places: Vec<u32>,
    indexes: Vec<Index>,
    /// Sorted copies of the arcs of the states that were not sorted.
    copies: Vec<Arc<W>>,
    directories: Vec<u32>,
}

struct Index {
    /// Where the state's arcs lie in `copies`, if they do.
    copy: Option<u32>,
    /// Its part of `directories`.
    directory: Range<usize>,
    lowest: Label,
}

/// The arcs of one state: sorted, unless they are [`FEW`].
#[derive(Clone, Copy)]
pub(crate) struct Matches<'a, W> {
    arcs: &'a [Arc<W>],
    /// For each label from `lowest` to one past the highest, where its arcs begin. Empty if the
    /// labels lie far apart.
    directory: &'a [u32],
    lowest: Label,
}

impl<'a, W: Weight> Matcher<'a, W> {
    pub(crate) fn new(fst: &'a Fst<W>, side: Side) -> Self {
        let (places, indexes, copies, directories) = Default::default();
        Matcher { fst, side, places, indexes, copies, directories }
    }

    #[inline(always)]
    pub(crate) fn at(&mut self, state: StateId) -> Matches<'_, W> {
        let arcs = self.fst.arcs(state);
        if arcs.len() <= FEW {
            return Matches { arcs, directory: &[], lowest: 0 };
        }
        if self.places.get(state as usize).is_none_or(|&place| place == 0) {
            self.index(state);
        }
        let index = &self.indexes[self.places[state as usize] as usize - 1];
        Matches {
            arcs: index.copy.map_or(arcs, |first| &self.copies[first as usize..][..arcs.len()]),
            directory: &self.directories[index.directory.clone()],
            lowest: index.lowest,
        }
    }

    #[inline(never)]
    fn index(&mut self, state: StateId) {
        let label = |arc: &Arc<W>| self.side.label(arc);
        let (mut arcs, mut copy) = (self.fst.arcs(state), None);
        if !arcs.is_sorted_by_key(label) {
            let first = self.copies.len();
            self.copies.extend_from_slice(arcs);
            self.copies[first..].sort_by_key(label);
            (arcs, copy) = (&self.copies[first..], Some(first as u32));
        }
        let lowest = label(&arcs[0]);
        let span = (label(&arcs[arcs.len() - 1]) - lowest) as usize;
        let first = self.directories.len();
        // A directory may take up about twice as much room as the arcs.
        if span <= 8 * arcs.len() {
            self.directories.resize(first + span + 2, 0);
            let directory = &mut self.directories[first..];
            for (end, arc) in (1..).zip(arcs) {
                directory[(label(arc) - lowest) as usize + 1] = end;
            }
            let mut end = 0;
            for entry in directory {
                end = end.max(*entry);
                *entry = end;
            }
        }
        self.indexes.push(Index { copy, directory: first..self.directories.len(), lowest });
        if self.places.is_empty() {
            self.places = vec![0; self.fst.num_states()];
        }
        self.places[state as usize] = self.indexes.len() as u32;
    }
}

impl<'a, W> Matches<'a, W> {
    /// Whether there are too many arcs to stay in the cache from one look-up to the next.
    #[inline(always)]
    pub(super) fn are_many(self) -> bool {
        self.directory.len() > 1 << 12
    }

    /// Starts to load the arcs with `label`, if the directory says where they are.
    #[inline(always)]
    pub(super) fn prefetch(self, label: Label) {
        let first = self.directory.get(label.wrapping_sub(self.lowest) as usize);
        if let Some(arc) = first.and_then(|&first| self.arcs.get(first as usize)) {
            prefetch(arc);
        }
    }

    /// The arcs with `label` on `side`. That is the matcher's own side, given again so that it is
    /// a constant in the caller's loop.
    #[inline(always)]
    pub(crate) fn find(self, side: Side, label: Label) -> impl Iterator<Item = &'a Arc<W>> {
        let candidates = if !self.directory.is_empty() {
            let entry = label.wrapping_sub(self.lowest) as usize;
            match self.directory.get(entry..entry.saturating_add(2)) {
                Some(&[first, end]) => &self.arcs[first as usize..end as usize],
                _ => &[],
            }
        } else if self.arcs.len() <= FEW {
            self.arcs
        } else {
            let rest = &self.arcs[self.arcs.partition_point(|arc| side.label(arc) < label)..];
            &rest[..rest.iter().take_while(|arc| side.label(arc) == label).count()]
        };
        candidates.iter().filter(move |arc| side.label(arc) == label)
    }
}
