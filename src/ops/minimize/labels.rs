//! Pushing output labels towards the start: each is written as soon as it is certain.

use std::collections::VecDeque;

use super::words::WordFst;
use crate::fst::{Arc, EPSILON, StateId, Weight};
use crate::ops::{Budget, Result};
use crate::support::ends::add_start;
use crate::support::prefetch::prefetch_below;
use crate::support::strings::{Lists, StringId};

/// What all paths from a state write first: so many labels from the front of a list. Cutting it
/// short thus needs no new list.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Prefix {
    list: StringId,
    length: u32,
}

const EMPTY: Prefix = Prefix { list: EPSILON, length: 0 };
/// No path to the end is known yet.
const UNKNOWN: Prefix = Prefix { list: EPSILON, length: u32::MAX };

impl<W: Weight> WordFst<W> {
    /// Moves to each state's incoming arcs what all its paths write first. The machine is trim.
    pub(in crate::ops) fn push_labels(mut self, budget: &Budget) -> Result<Self> {
        let Some(start) = self.fst.start() else { return Ok(self) };
        let mut prefixes = self.common_prefixes();
        if prefixes.iter().all(|&prefix| prefix == EMPTY) {
            return Ok(self);
        }
        if prefixes[start as usize] != EMPTY {
            if self.fst.is_entered(start) {
                self.fst = add_start(self.fst, Arc::unweighted(EPSILON, EPSILON, start));
                prefixes.push(EMPTY);
            } else {
                prefixes[start as usize] = EMPTY;
            }
        }
        let WordFst { fst, lists } = &mut self;
        for (state, own) in fst.states().zip(&prefixes) {
            for arc in fst.arcs_mut(state) {
                let whole = through(lists, arc, prefixes[arc.nextstate as usize]);
                arc.olabel = match whole.length - own.length {
                    0 => EPSILON,
                    length => {
                        let rest = (0..own.length).fold(whole.list, |list, _| lists.split(list).1);
                        lists.prepend(rest, length as usize, EPSILON)
                    }
                };
                budget.check(0, 3 * lists.len())?;
            }
        }
        Ok(self)
    }

    /// For each state, the longest prefix that the outputs of all its paths share.
    ///
    /// Prefixes only shrink, and most are soon empty. A few sweeps against the usual direction of
    /// the arcs find those; only the states that are left need their arcs reversed.
    fn common_prefixes(&mut self) -> Vec<Prefix> {
        const SWEEPS: usize = 4;
        let WordFst { fst, lists } = self;
        let mut prefixes = vec![UNKNOWN; fst.num_states()];
        let mut open: Vec<StateId> = fst.states().rev().collect();
        for _ in 0..SWEEPS {
            let mut changed = false;
            open.retain(|&state| {
                prefetch_below(fst, state, &prefixes);
                let (old, arcs) = (prefixes[state as usize], fst.arcs(state));
                let mut new = if fst.is_final(state) || forks(lists, arcs) { EMPTY } else { old };
                for arc in arcs {
                    new = meet(lists, new, arc, prefixes[arc.nextstate as usize]);
                }
                changed |= new != old;
                prefixes[state as usize] = new;
                new != EMPTY
            });
            if !changed {
                return prefixes;
            }
        }
        // The arcs into each state from open states, as lists linked through one array.
        let mut heads = vec![u32::MAX; fst.num_states()];
        let mut links: Vec<(StateId, &Arc<W>, u32)> = Vec::new();
        for &state in &open {
            for arc in fst.arcs(state) {
                let head =
                    std::mem::replace(&mut heads[arc.nextstate as usize], links.len() as u32);
                links.push((state, arc, head));
            }
        }
        let mut pending: VecDeque<StateId> = fst.states().rev().collect();
        let mut is_pending = vec![true; fst.num_states()];
        while let Some(target) = pending.pop_front() {
            is_pending[target as usize] = false;
            let mut link = heads[target as usize];
            while let Some(&(state, arc, next)) = links.get(link as usize) {
                link = next;
                let new = meet(lists, prefixes[state as usize], arc, prefixes[target as usize]);
                let old = std::mem::replace(&mut prefixes[state as usize], new);
                if new != old && !std::mem::replace(&mut is_pending[state as usize], true) {
                    pending.push_back(state);
                }
            }
        }
        prefixes
    }
}

/// Whether two of `arcs` start by writing different labels.
#[inline]
fn forks<W>(lists: &Lists, arcs: &[Arc<W>]) -> bool {
    let mut firsts = arcs.iter().map(|arc| lists.split(arc.olabel).0).filter(|&l| l != EPSILON);
    firsts.next().is_some_and(|first| firsts.any(|other| other != first))
}

/// What is written by `arc` and then by all paths from its target, whose prefix is `next`.
#[inline]
fn through<W>(lists: &mut Lists, arc: &Arc<W>, next: Prefix) -> Prefix {
    if arc.olabel == EPSILON {
        return next;
    }
    let length = next.length + lists.labels(arc.olabel).count() as u32;
    Prefix { list: lists.concat(arc.olabel, next.list), length }
}

/// What `own` has in common with the paths through `arc`.
#[inline]
fn meet<W>(lists: &mut Lists, own: Prefix, arc: &Arc<W>, next: Prefix) -> Prefix {
    if own == EMPTY || next == UNKNOWN {
        return own;
    }
    let other = through(lists, arc, next);
    if own == UNKNOWN {
        return other;
    }
    let (mut a, mut b, length) = (own.list, other.list, own.length.min(other.length));
    for agreed in 0..length {
        let ((first, rest), (other_first, other_rest)) = (lists.split(a), lists.split(b));
        if first != other_first {
            return if agreed == 0 { EMPTY } else { Prefix { length: agreed, ..own } };
        }
        if a == b {
            break;
        }
        (a, b) = (rest, other_rest);
    }
    if length == 0 { EMPTY } else { Prefix { length, ..own } }
}
