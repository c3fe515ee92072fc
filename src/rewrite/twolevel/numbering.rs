//! Numbers for the states of a product, in the order in which they are reached.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::fst::StateId;

/// Unlike an [`Interner`](crate::support::Interner), it holds small values and not sequences.
pub(super) struct Numbering<T> {
    all: Vec<T>,
    numbers: FxHashMap<T, StateId>,
}

impl<T: Copy + Eq + Hash> Numbering<T> {
    /// The numbering in which `first` is 0.
    pub(super) fn starting_with(first: T) -> Self {
        let mut numbering = Numbering { all: Vec::new(), numbers: FxHashMap::default() };
        numbering.number(first);
        numbering
    }

    #[inline]
    pub(super) fn number(&mut self, value: T) -> StateId {
        *self.numbers.entry(value).or_insert_with(|| {
            self.all.push(value);
            self.all.len() as StateId - 1
        })
    }

    /// The value that has `number`, if one has yet.
    #[inline]
    pub(super) fn get(&self, number: usize) -> Option<T> {
        self.all.get(number).copied()
    }

    pub(super) fn len(&self) -> usize {
        self.all.len()
    }
}
