//! All outputs of one machine for a word, by depth-first search.
//!
//! An analyser has a few paths for each word and very many different sets of states, so it pays to
//! walk the paths and keep nothing. A search that takes too long is given up, and the word goes the
//! general way, whose cost does not follow the number of paths.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::cascade::Cascade;
use super::special::{FIRST_FLAG, Special};
use super::stop::{Halt, Stop};
use crate::format::special::{Flag, Setting};
use crate::fst::{Arc, EPSILON, Fst, Label, Spelling, StateId, Tropical};

/// The most arcs of a path, which bounds the stack and ends a cycle of epsilons.
const DEEPEST: usize = 300;
/// The most arcs to try for one word: some milliseconds' worth.
const MOST_STEPS: usize = 200_000;
/// The most labels of all the outputs of one word: some tens of megabytes.
const MOST_LABELS: usize = 1 << 22;
/// Up to so many outputs, comparing each with all is faster than hashing.
const FEW: usize = 16;
/// So many dead ends are remembered, which is more than most words meet.
const DEAD_ENDS: usize = 128;
/// A search that is given up uses up the credit of so many that succeed.
const COST_OF_GIVING_UP: i32 = 16;
const MOST_CREDIT: i32 = 16 * COST_OF_GIVING_UP;

/// A set of the labels that can come next, in which labels share bits.
type Ahead = u64;
const CAN_END: Ahead = 1;
/// In every set that has been worked out, so that none of those is zero.
const KNOWN: Ahead = 2;

#[inline]
fn bit(label: Label) -> Ahead {
    4 << (label % 62)
}

/// What one thread keeps from word to word.
#[derive(Debug, Default)]
pub(super) struct Lookup {
    /// For each state, what can follow its epsilons and flags; zero until that is needed.
    ahead: Vec<Ahead>,
    /// Once it passes [`MOST_CREDIT`], the machine is not of the kind that this search suits.
    debt: i32,
    input: Vec<Label>,
    /// The bit of each label of the input, and then that of the end.
    bits: Vec<Ahead>,
    settings: Vec<Setting>,
    path: Vec<Label>,
    /// The outputs found, cheapest first once the search is over, as parts of `labels`.
    found: Vec<(f64, Range<usize>)>,
    labels: Vec<Label>,
    /// The hashes of those after the first [`FEW`].
    hashes: FxHashSet<u64>,
    /// The text of each label that has been spelled, as a part of `texts`.
    spelled: Vec<Range<u32>>,
    texts: Vec<u8>,
    /// The texts of the distinct outputs, as parts of `text`.
    rows: Vec<(f64, Range<usize>)>,
    text: Vec<u8>,
}

struct Walk<'a> {
    fst: &'a Fst,
    flags: &'a [Flag],
    lookup: &'a mut Lookup,
    steps_left: usize,
    most_labels: usize,
    /// The most labels of the input that a path has read.
    furthest: usize,
    /// States with a place in the input, counted from 1, from which no path leads to the end.
    dead_ends: [(StateId, u32); DEAD_ENDS],
}

/// The search has taken too long.
struct GivenUp;

impl Lookup {
    /// The distinct outputs for `text` with their costs, cheapest first. `None` if the cascade or
    /// the text does not suit this search.
    #[inline]
    pub(super) fn all(
        &mut self,
        cascade: &Cascade,
        text: &str,
    ) -> Option<Result<impl Iterator<Item = (&[u8], f64)>, Halt>> {
        let result = self.search(cascade, text)?.and_then(|()| self.spell(cascade));
        Some(
            result
                .map(|()| self.rows.iter().map(|(cost, bytes)| (&self.text[bytes.clone()], *cost))),
        )
    }

    /// The labels and the cost of the cheapest output, where the machine has flags. Any other is
    /// better served by the tables of the general search.
    #[inline]
    pub(super) fn best(
        &mut self,
        cascade: &Cascade,
        text: &str,
    ) -> Option<Result<(&[Label], f64), Halt>> {
        cascade.machines[0].special()?;
        let result = self.search(cascade, text)?;
        Some(result.map(|()| (&self.labels[self.found[0].1.clone()], self.found[0].0)))
    }

    fn search(&mut self, cascade: &Cascade, text: &str) -> Option<Result<(), Halt>> {
        let [machine] = &cascade.machines[..] else { return None };
        if machine.rule().is_some() {
            return None;
        }
        let (fst, start) = (machine.as_tropical()?, machine.start()?);
        let (flags, features) = match machine.special() {
            Some(Special::Flags { flags, features }) => (&flags[..], *features),
            Some(Special::Rules(_)) => return None,
            None => (&[][..], 0),
        };
        if self.debt > MOST_CREDIT || cascade.budget.is_cancelled() {
            return None;
        }
        if self.ahead.is_empty() {
            self.ahead = vec![0; fst.num_states()];
        }
        self.input.clear();
        if let Err(unreadable) = cascade.input.split(text, &mut self.input) {
            return Some(Err(Halt::Unreadable(unreadable)));
        }
        self.bits.clear();
        self.bits.extend(self.input.iter().map(|&label| bit(label)).chain([CAN_END]));
        self.settings.clear();
        self.settings.resize(features, 0);
        self.path.clear();
        self.found.clear();
        self.labels.clear();
        self.hashes.clear();

        let steps_left = MOST_STEPS.min(cascade.budget.max_states());
        let most_labels = MOST_LABELS.min(cascade.budget.max_states());
        let dead_ends = [(0, 0); DEAD_ENDS];
        let mut walk =
            Walk { fst, flags, lookup: self, steps_left, most_labels, furthest: 0, dead_ends };
        let (result, at) = (walk.visit(start, 0, 0.0, 0), walk.furthest);
        if result.is_err() {
            self.debt += COST_OF_GIVING_UP;
            return None;
        }
        self.debt = 0.max(self.debt - 1);
        if self.found.is_empty() {
            return Some(Err(Halt::Stopped { machine: 0, stop: Stop::Rejected { at } }));
        }
        let labels = &self.labels;
        self.found.sort_unstable_by(|(a_cost, a), (b_cost, b)| {
            let by_labels =
                || a.len().cmp(&b.len()).then_with(|| labels[a.clone()].cmp(&labels[b.clone()]));
            a_cost.total_cmp(b_cost).then_with(by_labels)
        });
        Some(Ok(()))
    }

    /// Makes `rows` of what was found. Different labels can spell the same text.
    fn spell(&mut self, cascade: &Cascade) -> Result<(), Halt> {
        let Lookup { found, labels, spelled, texts, rows, text, .. } = self;
        let spelling = &cascade.stages[0].output;
        rows.clear();
        text.clear();
        for (cost, range) in found.iter() {
            let (labels, start) = (&labels[range.clone()], text.len());
            if let Spelling::Joined(table, _) = spelling
                && labels.iter().all(|&label| (label as usize) < 2 * table.len())
            {
                spelled.resize(2 * table.len(), 0..0);
                for &label in labels {
                    let known = &mut spelled[label as usize];
                    if known.end == 0 {
                        known.start = texts.len() as u32;
                        spelling.spell(&[label], texts).map_err(Halt::Unspellable)?;
                        known.end = texts.len() as u32;
                    }
                    match &texts[known.start as usize..known.end as usize] {
                        &[byte] => text.push(byte),
                        bytes => text.extend_from_slice(bytes),
                    }
                }
            } else {
                spelling.spell(labels, text).map_err(Halt::Unspellable)?;
            }
            if cascade.doubts_bytes && str::from_utf8(&text[start..]).is_err() {
                return Err(Halt::NotUtf8);
            }
            if found.len() > FEW || rows.iter().all(|(_, row)| text[row.clone()] != text[start..]) {
                rows.push((*cost, start..text.len()));
            }
        }
        if found.len() > FEW {
            let mut seen = FxHashSet::default();
            rows.retain(|(_, row)| seen.insert(&text[row.clone()]));
        }
        Ok(())
    }
}

impl Walk<'_> {
    /// Finds the paths from `state` that read the input from its label number `at`. False if there
    /// are none, whatever the settings of the flags.
    fn visit(
        &mut self,
        state: StateId,
        at: usize,
        cost: f64,
        depth: usize,
    ) -> Result<bool, GivenUp> {
        let arcs = self.fst.arcs(state);
        if depth == DEEPEST {
            return Err(GivenUp);
        }
        self.steps_left = self.steps_left.checked_sub(1).ok_or(GivenUp)?;
        let mut is_live = false;
        let epsilons = arcs.iter().take_while(|arc| arc.ilabel == EPSILON).count();
        for arc in &arcs[..epsilons] {
            if self.can_go_on(arc, at) {
                is_live |= self.take_silent(arc, at, cost, depth)?;
            }
        }
        if !self.flags.is_empty() {
            for arc in arcs.iter().rev().take_while(|arc| arc.ilabel >= FIRST_FLAG) {
                let flag = self.flags.get((arc.ilabel - FIRST_FLAG) as usize);
                let Some(&flag) = flag.filter(|_| self.can_go_on(arc, at)) else { continue };
                let before = self.lookup.settings[flag.feature];
                is_live |= !flag.apply(&mut self.lookup.settings)
                    || self.take_silent(arc, at, cost, depth)?;
                self.lookup.settings[flag.feature] = before;
            }
        }
        let Some(&label) = self.lookup.input.get(at) else {
            if self.fst.is_final(state) {
                self.accept(cost + f64::from(self.fst.final_weight(state).0))?;
            }
            return Ok(is_live || self.fst.is_final(state));
        };
        let arcs = &arcs[epsilons..];
        let first = arcs.partition_point(|arc| arc.ilabel < label);
        for arc in arcs[first..].iter().take_while(|arc| arc.ilabel == label) {
            if arc.weight.0 < f32::INFINITY {
                self.furthest = self.furthest.max(at + 1);
            }
            if self.can_go_on(arc, at + 1) {
                is_live |= self.take(arc, at + 1, cost, depth)?;
            }
        }
        Ok(is_live)
    }

    /// Adds the output of the path at hand.
    fn accept(&mut self, cost: f64) -> Result<(), GivenUp> {
        let Lookup { found, labels, path, hashes, .. } = &mut *self.lookup;
        found.push((cost, labels.len()..labels.len() + path.len()));
        labels.extend_from_slice(path);
        // No other search would be quicker to list outputs that all differ.
        if found.len() > FEW
            && labels.len() < self.most_labels
            && hashes.insert(FxBuildHasher.hash_one(&*path))
        {
            self.steps_left += path.len();
        } else {
            self.steps_left = self.steps_left.checked_sub(path.len()).ok_or(GivenUp)?;
        }
        Ok(())
    }

    /// Takes an `arc` that reads nothing. Under each setting of the flags, such arcs lead into the
    /// same parts of a lexicon again, so those that came to nothing are remembered.
    #[inline]
    fn take_silent(
        &mut self,
        arc: &Arc<Tropical>,
        at: usize,
        cost: f64,
        depth: usize,
    ) -> Result<bool, GivenUp> {
        let place = (arc.nextstate, at as u32 + 1);
        let slot = (place.0 as usize + 37 * at) % DEAD_ENDS;
        if self.dead_ends[slot] == place {
            return Ok(false);
        }
        let is_live = self.take(arc, at, cost, depth)?;
        if !is_live {
            self.dead_ends[slot] = place;
        }
        Ok(is_live)
    }

    #[inline]
    fn can_go_on(&mut self, arc: &Arc<Tropical>, at: usize) -> bool {
        let ahead = match self.lookup.ahead[arc.nextstate as usize] {
            0 => self.work_out_ahead(arc.nextstate, 0),
            known => known,
        };
        ahead & self.lookup.bits[at] != 0 && arc.weight.0 < f32::INFINITY
    }

    #[inline]
    fn take(
        &mut self,
        arc: &Arc<Tropical>,
        at: usize,
        cost: f64,
        depth: usize,
    ) -> Result<bool, GivenUp> {
        let length = self.lookup.path.len();
        if arc.olabel != EPSILON {
            self.lookup.path.push(arc.olabel);
        }
        let is_live = self.visit(arc.nextstate, at, cost + f64::from(arc.weight.0), depth + 1)?;
        self.lookup.path.truncate(length);
        Ok(is_live)
    }

    /// The set may be too large, which only costs time. It is full on a cycle of epsilons.
    #[cold]
    fn work_out_ahead(&mut self, state: StateId, depth: usize) -> Ahead {
        if depth == DEEPEST {
            return Ahead::MAX;
        }
        self.lookup.ahead[state as usize] = Ahead::MAX;
        let mut ahead = if self.fst.is_final(state) { KNOWN | CAN_END } else { KNOWN };
        for arc in self.fst.arcs(state) {
            let is_silent =
                arc.ilabel == EPSILON || arc.ilabel >= FIRST_FLAG && !self.flags.is_empty();
            ahead |= match self.lookup.ahead[arc.nextstate as usize] {
                _ if !is_silent => bit(arc.ilabel),
                0 => self.work_out_ahead(arc.nextstate, depth + 1),
                known => known,
            };
        }
        self.lookup.ahead[state as usize] = ahead;
        ahead
    }
}
