//! Numbers for sequences: the table behind every subset construction.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use hashbrown::hash_table::Entry;
use rustc_hash::FxBuildHasher;

use crate::fst::widen;

/// Numbers distinct sequences 0, 1, 2, … and keeps them end to end in one array.
#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    items: Vec<T>,
    /// Sequence `i` is `items[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    /// Numbers with 32 bits of their hashes, so that growing never reads a sequence again.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { items: Vec::new(), bounds: vec![0], table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Interner<T> {
    /// The number of `sequence`, which is the old [`len`](Self::len) if it is new.
    #[inline]
    pub(crate) fn intern(&mut self, sequence: &[T]) -> u32 {
        let Interner { items, bounds, table } = self;
        let hash = FxBuildHasher.hash_one(sequence) as u32;
        let is_same = |&(id, other): &(u32, u32)| {
            other == hash && items[bounds[id as usize]..bounds[id as usize + 1]] == *sequence
        };
        match table.entry(widen(hash), is_same, |&(_, hash)| widen(hash)) {
            Entry::Occupied(known) => known.get().0,
            Entry::Vacant(slot) => {
                let id = bounds.len() as u32 - 1;
                slot.insert((id, hash));
                items.extend_from_slice(sequence);
                bounds.push(items.len());
                id
            }
        }
    }

    /// Forgets all sequences, and keeps the memory.
    pub(crate) fn clear(&mut self) {
        self.items.clear();
        self.bounds.truncate(1);
        self.table.clear();
    }

    /// The number of sequences.
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Their total length.
    pub(crate) fn total_len(&self) -> usize {
        self.items.len()
    }
}

impl<T> Index<u32> for Interner<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: u32) -> &[T] {
        &self.items[self.bounds[id as usize]..self.bounds[id as usize + 1]]
    }
}
