//! The `ngram` type: a backoff language model, stored without the targets of its arcs.
//!
//! A state is a history of words. The states form a tree, in which a state's parent is the history
//! without its oldest word, and they are numbered breadth first from the empty history. An epsilon
//! arc backs off to the parent; a word's arc leads to the longest history that then fits.

use std::ops::Range;

use byteorder::{ByteOrder, LE};

use super::Cursor;
use super::layout::{Body, weight};
use crate::format::Result;
use crate::fst::{Arc, EPSILON, Label, State, StateId, Storage, Weight};

pub(super) const VERSION: i32 = 4;

/// No model has longer histories, and reading takes time in proportion to them.
const MAX_ORDER: usize = 1000;

pub(super) fn read<W: Weight>(cursor: &mut Cursor) -> Result<Body<W>> {
    let origin = cursor.position();
    let (states, futures, finals) = (cursor.count()?, cursor.count()?, cursor.count()?);
    if states.max(futures) > cursor.rest().len() {
        return Err(cursor.truncated());
    }
    let mut bits = |count: usize| cursor.take(count.div_ceil(64), 8);
    let (tree_bits, future_bits) = (bits(2 * states + 1)?, bits(futures + states + 1)?);
    let final_bits = bits(states)?;
    let (oldest_words, future_words) = (cursor.take(states + 1, 4)?, cursor.take(futures, 4)?);
    let size = size_of::<W>();
    cursor.take((cursor.position() - origin) % size, 1)?;
    let backoffs = cursor.take(states + 1, size)?;
    let mut final_weights = cursor.take(finals, size)?.chunks_exact(size).map(weight);
    let future_weights = cursor.take(futures + 1, size)?;

    let disorder = || cursor.damaged("its tree of histories does not add up");
    // The first two bits of the tree are its root, and the first bit of the futures means nothing.
    let children = runs(tree_bits, 2..2 * states + 1, 1).filter(|all| all.len() == states + 1);
    let ends = runs(future_bits, 1..futures + states + 1, 0).filter(|all| all.len() == states + 1);
    let (children, ends) = children.zip(ends).ok_or_else(disorder)?;
    let words = oldest_words.chunks_exact(4).map(LE::read_u32).collect();
    let tree = Tree::new(children, words).ok_or_else(disorder)?;

    let (mut rows, mut arcs) =
        (Vec::with_capacity(states + 1), Vec::with_capacity(futures + states));
    let mut history = Vec::new();
    for state in 0..states {
        let mut final_weight = W::ZERO;
        if is_set(final_bits, state) {
            final_weight = final_weights.next().ok_or_else(disorder)?;
        }
        rows.push(State { first_arc: arcs.len() as u32, final_weight });
        if state > 0 {
            let backoff = weight(&backoffs[state * size..]);
            arcs.push(Arc::new(EPSILON, EPSILON, backoff, tree.parents[state]));
        }
        tree.history(state, &mut history).ok_or_else(disorder)?;
        for future in ends[state] as usize..ends[state + 1] as usize {
            let word = LE::read_u32(&future_words[future * 4..]);
            let weight = weight(&future_weights[future * size..]);
            arcs.push(Arc::new(word, word, weight, tree.longest_match(word, &history)));
        }
    }
    Ok((rows, Storage::Owned(arcs)))
}

fn is_set(bits: &[u8], place: usize) -> bool {
    bits[place / 8] >> (place % 8) & 1 == 1
}

/// Reads counts in unary, each ended by a clear bit. Returns their running sums from `first`, with
/// `first` itself, unless the last count is not ended.
fn runs(bits: &[u8], places: Range<usize>, first: u32) -> Option<Vec<u32>> {
    let (mut sums, mut sum) = (vec![first], first);
    for place in places {
        if is_set(bits, place) {
            sum = sum.checked_add(1)?;
        } else {
            sums.push(sum);
        }
    }
    (sums.last() == Some(&sum)).then_some(sums)
}

struct Tree {
    /// The children of `state` are the states from `children[state]` to `children[state + 1]`.
    children: Vec<StateId>,
    parents: Vec<StateId>,
    /// The oldest word of each history. Children are sorted by it.
    words: Vec<Label>,
}

impl Tree {
    /// The tree, unless a state would come before its parent.
    fn new(children: Vec<StateId>, words: Vec<Label>) -> Option<Self> {
        let mut parents = vec![0];
        for (state, bounds) in (0..).zip(children.windows(2)) {
            if bounds[0] <= state {
                return None;
            }
            parents.resize(bounds[1] as usize, state);
        }
        Some(Tree { children, parents, words })
    }

    /// Puts the words of `state` in `history`, the oldest first, unless they are too many.
    fn history(&self, mut state: usize, history: &mut Vec<Label>) -> Option<()> {
        history.clear();
        while state > 0 && history.len() < MAX_ORDER {
            history.push(self.words[state]);
            state = self.parents[state] as usize;
        }
        (state == 0).then_some(())
    }

    /// The state of the longest end of `history` and then `word` that has one.
    fn longest_match(&self, word: Label, history: &[Label]) -> StateId {
        let mut state = 0;
        for &word in [word].iter().chain(history.iter().rev()) {
            let (first, end) = (self.children[state] as usize, self.children[state + 1] as usize);
            match self.words[first..end].binary_search_by_key(&(word as i32), |&it| it as i32) {
                Ok(place) => state = first + place,
                Err(_) => break,
            }
        }
        state as StateId
    }
}
