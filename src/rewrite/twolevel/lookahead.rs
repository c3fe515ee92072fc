//! Which states of the rules can still get to the end of a word, from each state of a lexicon.
//!
//! A rule with a right context guesses, and the rest of the word refutes most guesses. Those of many
//! rules multiply, so nine in ten states of the product can be dead ends. Each table alone is small,
//! though, and a pass backwards over the lexicon finds the states of each that have a future.

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use super::lazy::Intersection;
use super::table::DEAD;
use super::translation::Translation;
use crate::fst::{EPSILON, Fst, Label, StateId, Weight};
use crate::support::{Components, Interner};

/// Each sweep follows the cycles of the lexicon once more. Sets only shrink, so any number is sound.
const SWEEPS: usize = 5;
/// The steps of tables that may be tried for each arc of the lexicon, which take about as long as a
/// few products with it. Past that, sets stay larger than they need be.
const STEPS_PER_ARC: usize = 1000;

/// The number of a set of states, which has a bit for each state of each table.
type Set = u32;
const EVERYTHING: Set = 0;

pub(super) struct Lookahead {
    /// The first bit of each table.
    offsets: Vec<usize>,
    sets: Interner<u64>,
    /// For each state of the lexicon, at least the states that have a future there.
    ahead: Vec<Set>,
    /// For a state of the intersection and a set, whether that has all its members.
    verdicts: FxHashMap<(StateId, Set), bool>,
    /// The set before each symbol, for the set after it.
    steps: FxHashMap<(Label, Set), Set>,
    steps_left: usize,
}

impl Lookahead {
    pub(super) fn new<W: Weight>(
        grammar: &Constraints,
        lexicon: &Fst<W>,
        translation: &impl Translation,
    ) -> Self {
        let (mut offsets, mut count) = (Vec::new(), 0);
        for (_, table) in &grammar.tables {
            offsets.push(count);
            count += table.num_states();
        }
        let mut this = Lookahead {
            offsets,
            sets: Interner::default(),
            ahead: vec![EVERYTHING; lexicon.num_states()],
            verdicts: FxHashMap::default(),
            steps: FxHashMap::default(),
            steps_left: STEPS_PER_ARC * lexicon.num_arcs(),
        };
        let mut bits = vec![u64::MAX; count.div_ceil(64)];
        this.sets.intern(&bits);
        let at_end = this.at_end(grammar);
        let components = Components::new(lexicon);
        for _ in 0..SWEEPS {
            let mut has_changed = false;
            for &word in components.order().iter().rev() {
                bits.fill(0);
                if lexicon.is_final(word) {
                    bits.copy_from_slice(&this.sets[at_end]);
                }
                for arc in lexicon.arcs(word) {
                    let after = this.ahead[arc.nextstate as usize];
                    let set = this.before(grammar, translation.read(arc.olabel), after);
                    bits.iter_mut().zip(&this.sets[set]).for_each(|(own, more)| *own |= more);
                }
                let set = this.sets.intern(&bits);
                has_changed |= std::mem::replace(&mut this.ahead[word as usize], set) != set;
            }
            if !has_changed {
                break;
            }
        }
        this
    }

    /// False only if `rules` accept no string that the lexicon has from `word`, once in `state`.
    #[inline]
    pub(super) fn allows(&mut self, rules: &Intersection, word: StateId, state: StateId) -> bool {
        let Lookahead { offsets, sets, ahead, verdicts, .. } = self;
        let set = ahead[word as usize];
        *verdicts.entry((state, set)).or_insert_with(|| {
            rules.all_members(state, &|table, own| has(&sets[set], offsets[table] + own as usize))
        })
    }

    /// The set where a word ends.
    fn at_end(&mut self, grammar: &Constraints) -> Set {
        let mut bits = vec![0; self.sets[EVERYTHING].len()];
        for ((_, table), offset) in grammar.tables.iter().zip(&self.offsets) {
            let accepting = (0..table.num_states()).filter(|&state| table.accepts[state]);
            accepting.for_each(|state| insert(&mut bits, offset + state));
        }
        let accepting = self.with_insertions(grammar, bits);
        self.before(grammar, grammar.pairs.edges.map_or(EPSILON, |edges| edges[1]), accepting)
    }

    /// The states from which some pair that reads `symbol` leads into `after`.
    #[inline]
    fn before(&mut self, grammar: &Constraints, symbol: Label, after: Set) -> Set {
        if symbol == EPSILON {
            return after;
        }
        if let Some(&known) = self.steps.get(&(symbol, after)) {
            return known;
        }
        if self.steps_left == 0 {
            return EVERYTHING;
        }
        let after_bits = self.sets[after].to_vec();
        let mut bits = vec![0; after_bits.len()];
        self.add_sources(grammar, symbol, &after_bits, &mut bits);
        let set = self.with_insertions(grammar, bits);
        self.steps.insert((symbol, after), set);
        set
    }

    /// The set of `bits`, and of the states from which insertions lead there.
    fn with_insertions(&mut self, grammar: &Constraints, mut bits: Vec<u64>) -> Set {
        loop {
            let known = bits.clone();
            self.add_sources(grammar, EPSILON, &known, &mut bits);
            if bits == known {
                return self.sets.intern(&bits);
            }
        }
    }

    /// Adds to `sources` the states from which a pair that reads `symbol` leads into `targets`.
    fn add_sources(
        &mut self,
        grammar: &Constraints,
        symbol: Label,
        targets: &[u64],
        sources: &mut [u64],
    ) {
        for pair in grammar.pairs.reading(symbol) {
            for ((_, table), offset) in grammar.tables.iter().zip(&self.offsets) {
                for state in 0..table.num_states() {
                    let next = table.step(state as StateId, pair as usize);
                    if next != DEAD && has(targets, offset + next as usize) {
                        insert(sources, offset + state);
                    }
                }
                self.steps_left = self.steps_left.saturating_sub(table.num_states());
            }
        }
    }
}

#[inline]
fn has(bits: &[u64], index: usize) -> bool {
    bits[index / 64] >> (index % 64) & 1 == 1
}

#[inline]
fn insert(bits: &mut [u64], index: usize) {
    bits[index / 64] |= 1 << (index % 64);
}
