//! The machine of a backoff model, built an n-gram at a time from the shortest to the longest.
//!
//! A state stands for a *history*: the last words read. The n-gram "a b c" is an arc that reads c
//! from "a b" to "a b c", which backs off to "b c". If no longer n-gram can follow, it leads
//! straight to "b c".

use rustc_hash::FxHashMap;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, NO_STATE, StateId, Tropical, Weight};
use crate::ops::{Budget, Result, rmepsilon_local};

/// The labels that begin a sentence, end it, and back off.
#[derive(Clone, Copy)]
pub(super) struct Special {
    pub(super) bos: Label,
    pub(super) eos: Label,
    pub(super) backoff: Label,
}

/// Why no sentence can use an n-gram. A number is the place of a word in it.
pub(super) enum Misfit {
    UnknownWord(usize),
    InnerMark(usize),
    NoHistory,
}

/// A history, or the beginning of one.
#[derive(Clone, Copy)]
struct Node {
    /// Its place among the nodes of its length.
    number: u32,
    /// A pruned model may have a history and lack its beginning, which then has no state.
    state: StateId,
}

/// The states of histories, in a trie. Nearly half of the time goes to looking them up, so each
/// length has a table of its own, and those of the short histories are small.
struct Histories {
    empty: Node,
    /// For each length from 1, the nodes by the number of their parent and their last word.
    levels: Vec<FxHashMap<(u32, Label), Node>>,
}

impl Histories {
    #[inline]
    fn get(&self, words: &[Label]) -> Option<StateId> {
        let child = |node: Node, (&word, level): (_, &FxHashMap<_, Node>)| {
            level.get(&(node.number, word)).copied()
        };
        let node = words.iter().zip(&self.levels).try_fold(self.empty, child)?;
        Some(node.state).filter(|&state| state != NO_STATE)
    }

    /// Where the state of `words` is kept.
    #[inline]
    fn slot(&mut self, words: &[Label]) -> &mut StateId {
        let mut node = &mut self.empty;
        for (&word, level) in words.iter().zip(&mut self.levels) {
            let new = Node { number: level.len() as u32, state: NO_STATE };
            node = level.entry((node.number, word)).or_insert(new);
        }
        &mut node.state
    }
}

pub(super) struct Grammar {
    order: usize,
    special: Special,
    builder: Builder,
    histories: Histories,
    /// Where the arcs that read the end of a sentence lead, if there are to be such arcs.
    end: Option<StateId>,
    begins: bool,
    ends: bool,
}

impl Grammar {
    pub(super) fn new(order: usize, special: Special) -> Self {
        let mut builder = Builder::new();
        let empty = Node { number: 0, state: builder.add_state() };
        let histories = Histories { empty, levels: vec![FxHashMap::default(); order - 1] };
        let mut end = None;
        if special.backoff == EPSILON {
            let state = builder.add_state();
            builder.set_final(state, Tropical::ONE);
            end = Some(state);
        }
        Grammar { order, special, builder, histories, end, begins: false, ends: false }
    }

    /// Whether some n-gram has begun a sentence.
    pub(super) fn begins(&self) -> bool {
        self.begins
    }

    /// Whether some n-gram has ended one.
    pub(super) fn ends(&self) -> bool {
        self.ends
    }

    #[inline]
    pub(super) fn add(
        &mut self,
        words: &[Label],
        cost: Tropical,
        backoff_cost: Tropical,
    ) -> std::result::Result<(), Misfit> {
        let Special { bos, eos, .. } = self.special;
        let (&word, history) = words.split_last().expect("an n-gram has a word");
        for (place, &label) in words.iter().enumerate() {
            if (label == bos && place > 0) || (label == eos && place < history.len()) {
                return Err(Misfit::InnerMark(place));
            }
        }
        let source = self.histories.get(history).ok_or(Misfit::NoHistory)?;
        if word == eos {
            self.ends = true;
            match self.end {
                Some(end) => self.builder.add_arc(source, Arc::new(eos, eos, cost, end)),
                None => self.builder.set_final(source, cost),
            }
            return Ok(());
        }
        let target = if words.len() == self.order {
            self.state(&words[1..], Tropical::ONE)
        } else {
            self.state(words, backoff_cost)
        };
        if word == bos {
            self.begin_with(target);
        } else {
            self.builder.add_arc(source, Arc::new(word, word, cost, target));
        }
        Ok(())
    }

    /// Has every sentence begin in `state`, whatever the model says that this costs.
    fn begin_with(&mut self, state: StateId) {
        let (bos, mut start) = (self.special.bos, state);
        if self.end.is_some() {
            start = self.builder.add_state();
            self.builder.add_arc(start, Arc::unweighted(bos, bos, state));
        }
        self.builder.set_start(start);
        self.begins = true;
    }

    /// The state of `history`. A new one backs off to the longest ending that has a state.
    #[inline]
    fn state(&mut self, history: &[Label], backoff_cost: Tropical) -> StateId {
        let slot = self.histories.slot(history);
        if *slot != NO_STATE {
            return *slot;
        }
        let state = self.builder.add_state();
        *slot = state;
        let shorter = (1..=history.len()).find_map(|cut| self.histories.get(&history[cut..]));
        let shorter = shorter.expect("the empty history has a state");
        self.builder.add_arc(state, Arc::new(self.special.backoff, EPSILON, backoff_cost, shorter));
        state
    }

    pub(super) fn finish(self) -> Fst {
        drop(self.histories);
        self.builder.build()
    }
}

/// `fst` without the states that have nothing but an arc that reads `backoff`. If that is epsilon
/// they stay, as in Kaldi, because such a graph would then take much longer to determinize.
pub(super) fn bypass_redundant_states(
    mut fst: Fst,
    backoff: Label,
    budget: &Budget,
) -> Result<Fst> {
    if backoff == EPSILON {
        return Ok(fst);
    }
    for state in fst.states() {
        if matches!(fst.arcs(state), [only] if only.ilabel == backoff) && !fst.is_final(state) {
            fst.arcs_mut(state)[0].ilabel = EPSILON;
        }
    }
    rmepsilon_local::<Tropical, _>(fst, budget)
}
