//! The state of the result that stands for each subset, in a subset construction.

use std::hash::Hash;
use std::ops::Index;

use super::Interner;
use super::prefetch::prefetch;
use crate::fst::{NO_STATE, StateId};

/// What a state of the result stands for.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    /// One state of the input, with nothing owed. Most are, and those need no hashing.
    Single(StateId),
    /// Any other subset. Its number is an index of [`SubsetNumbers`].
    Subset(u32),
}

/// Numbers subsets with members of type `T` as they are met.
pub(crate) struct SubsetNumbers<T> {
    origins: Vec<Origin>,
    state_of_single: Vec<StateId>,
    subsets: Interner<T>,
    state_of_subset: Vec<StateId>,
}

impl<T: Copy + Eq + Hash> SubsetNumbers<T> {
    /// For an input with so many states.
    pub(crate) fn new(num_states: usize) -> Self {
        SubsetNumbers {
            origins: Vec::with_capacity(num_states + num_states / 4),
            state_of_single: vec![NO_STATE; num_states],
            subsets: Interner::default(),
            state_of_subset: Vec::new(),
        }
    }

    /// What each state of the result so far stands for.
    #[inline]
    pub(crate) fn origins(&self) -> &[Origin] {
        &self.origins
    }

    /// How many members the subsets other than single states have together.
    #[inline]
    pub(crate) fn total_len(&self) -> usize {
        self.subsets.total_len()
    }

    /// The state that stands for `member` alone.
    #[inline]
    pub(crate) fn single(&mut self, member: StateId) -> StateId {
        let state = &mut self.state_of_single[member as usize];
        if *state == NO_STATE {
            *state = self.origins.len() as StateId;
            self.origins.push(Origin::Single(member));
        }
        *state
    }

    /// Starts to load what [`single`](Self::single) will read.
    #[inline(always)]
    pub(crate) fn prefetch_single(&self, member: StateId) {
        prefetch(&self.state_of_single[member as usize]);
    }

    /// The state that stands for `members`, which the caller has found to be no single state.
    #[inline]
    pub(crate) fn subset(&mut self, members: &[T]) -> StateId {
        let id = self.subsets.intern(members);
        if id as usize == self.state_of_subset.len() {
            self.state_of_subset.push(self.origins.len() as StateId);
            self.origins.push(Origin::Subset(id));
        }
        self.state_of_subset[id as usize]
    }
}

impl<T> Index<u32> for SubsetNumbers<T> {
    type Output = [T];

    #[inline]
    fn index(&self, id: u32) -> &[T] {
        &self.subsets[id]
    }
}
