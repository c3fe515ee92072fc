//! A deterministic acceptor of pairs, as a table with a column for each class of them.
//!
//! A grammar has hundreds of pairs, of which a rule tells a dozen kinds apart, and nearly every
//! state has an arc for each. So a table is a small part of the size of a list of arcs.

use rustc_hash::FxHashMap;

use super::numbering::Numbering;
use crate::fst::{Arc, Builder, Fst, Label, StateId, Weight};
use crate::ops::{self, Budget, Result};
use crate::rewrite::regular::{Machine, any_of};
use crate::support::Interner;

/// The state from which nothing is accepted.
pub(super) const DEAD: StateId = 0;

/// Stands on both sides of a rule's centre. No pair has this label, which is otherwise epsilon.
const MARKER: usize = 0;

/// So many entries of a table take the memory of one arc, which is what a budget counts.
const ENTRIES_PER_ARC: usize = 4;

/// An acceptor over classes of pairs.
pub(crate) struct Language {
    /// The class of each pair, by its label: 1 and up. Label 0 has class 0.
    pub(crate) class_of: Vec<Label>,
    pub(crate) machine: Machine,
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    /// The column of the marker, and then that of each pair.
    pub(super) class_of: Vec<u32>,
    width: usize,
    next: Vec<StateId>,
    pub(super) accepts: Vec<bool>,
    pub(super) start: StateId,
}

/// Classes of pairs that are split again and again. They are numbered in order of their first pairs.
pub(crate) struct Refinement {
    pub(crate) class_of: Vec<u32>,
    numbers: FxHashMap<(u32, u32), u32>,
}

impl Refinement {
    /// One class for all pairs below `labels`. The marker keeps class 0 to itself.
    pub(crate) fn new(labels: usize) -> Self {
        let class_of = (0..labels).map(|label| u32::from(label != MARKER)).collect();
        Refinement { class_of, numbers: FxHashMap::default() }
    }

    /// Parts the pairs that have different `kinds`.
    pub(crate) fn split(&mut self, kinds: &[u32]) {
        self.numbers.clear();
        for (class, &kind) in self.class_of.iter_mut().zip(kinds) {
            let next = self.numbers.len() as u32;
            *class = *self.numbers.entry((*class, kind)).or_insert(next);
        }
    }
}

/// The classes that all of `parts` agree on, and for each class the first label that it has.
pub(super) fn common_classes<'a>(
    labels: usize,
    parts: impl IntoIterator<Item = &'a [u32]>,
) -> (Vec<u32>, Vec<usize>) {
    let mut classes = Refinement::new(labels);
    parts.into_iter().for_each(|part| classes.split(part));
    let class_of = classes.class_of;
    let mut examples = Vec::new();
    for (label, &class) in class_of.iter().enumerate() {
        if class as usize == examples.len() {
            examples.push(label);
        }
    }
    (class_of, examples)
}

impl Language {
    /// The table of the language, with any pairs before and after its strings if so asked.
    pub(crate) fn table(&self, [before, after]: [bool; 2], budget: &Budget) -> Result<Table> {
        let classes = self.class_of.iter().copied().max().unwrap_or(0);
        let anything = any_of(&Vec::from_iter(1..=classes));
        let mut parts = Vec::new();
        if before {
            parts.push(&anything);
        }
        // Otherwise each subset would carry the epsilons and the twins of a long expression.
        let machine = ops::compact(self.machine.clone(), budget)?;
        parts.push(&machine);
        if after {
            parts.push(&anything);
        }
        Table::new(&ops::compact(ops::concat(parts), budget)?, self.class_of.clone(), budget)
    }
}

impl Table {
    /// The table of `dfa`, a deterministic acceptor whose labels are the classes of `class_of`.
    pub(super) fn new<W: Weight>(
        dfa: &Fst<W>,
        class_of: Vec<u32>,
        budget: &Budget,
    ) -> Result<Self> {
        let width = 1 + class_of.iter().copied().max().unwrap_or(0) as usize;
        budget.check(0, dfa.num_states() * width / ENTRIES_PER_ARC)?;
        let mut next = vec![DEAD; (dfa.num_states() + 1) * width];
        let mut accepts = vec![false];
        for (state, row) in dfa.states().zip(next.chunks_mut(width).skip(1)) {
            dfa.arcs(state).iter().for_each(|arc| row[arc.ilabel as usize] = arc.nextstate + 1);
            accepts.push(dfa.is_final(state));
        }
        let start = dfa.start().map_or(DEAD, |start| start + 1);
        Ok(Table { class_of, width, next, accepts, start })
    }

    /// All strings of the pairs below `labels`.
    pub(super) fn anything(labels: usize) -> Self {
        let class_of = Refinement::new(labels).class_of;
        let next = vec![DEAD, DEAD, DEAD, 1];
        Table { class_of, width: 2, next, accepts: vec![false, true], start: 1 }
    }

    /// The strings of one of `pairs`. Epsilon among them is the empty string.
    pub(super) fn one_of(labels: usize, pairs: &[Label]) -> Self {
        let mut class_of = Refinement::new(labels).class_of;
        pairs.iter().filter(|&&pair| pair != 0).for_each(|&pair| class_of[pair as usize] = 2);
        // The columns are the marker, the other pairs and these, which lead from state 1 to state 2.
        let next = [[DEAD; 3], [DEAD, DEAD, 2], [DEAD; 3]].concat();
        Table { class_of, width: 3, next, accepts: vec![false, pairs.contains(&0), true], start: 1 }
    }

    pub(super) fn num_states(&self) -> usize {
        self.accepts.len()
    }

    #[inline]
    pub(super) fn step(&self, state: StateId, label: usize) -> StateId {
        self.next[state as usize * self.width + self.class_of[label] as usize]
    }

    fn row(&self, state: StateId) -> &[StateId] {
        &self.next[state as usize * self.width..][..self.width]
    }

    /// A string of each of `parts`, with markers between them.
    pub(super) fn marked(parts: [&Table; 3]) -> Self {
        let labels = parts[0].class_of.len();
        let (class_of, examples) = common_classes(labels, parts.map(|part| &part.class_of[..]));
        let (mut next, mut accepts, mut offset) = (vec![DEAD; examples.len()], vec![false], 0);
        let moved = |state, offset| if state == DEAD { DEAD } else { state + offset };
        for (index, part) in parts.into_iter().enumerate() {
            let end = offset + part.num_states() as StateId - 1;
            let following = parts.get(index + 1).map_or(DEAD, |part| moved(part.start, end));
            for state in 1..part.num_states() as StateId {
                let ends_here = part.accepts[state as usize];
                next.push(if ends_here { following } else { DEAD });
                next.extend(
                    examples[1..].iter().map(|&pair| moved(part.step(state, pair), offset)),
                );
                accepts.push(ends_here && index == 2);
            }
            offset = end;
        }
        Table { class_of, width: examples.len(), next, accepts, start: parts[0].start }
    }

    pub(super) fn and(&self, other: &Table, budget: &Budget) -> Result<Table> {
        self.product(other, |a, b| a && b, budget)
    }

    pub(super) fn or(&self, other: &Table, budget: &Budget) -> Result<Table> {
        self.product(other, |a, b| a || b, budget)
    }

    pub(super) fn without(&self, other: &Table, budget: &Budget) -> Result<Table> {
        self.product(other, |a, b| a && !b, budget)
    }

    /// The strings for which `keeps` holds, given whether each table accepts them.
    fn product(
        &self,
        other: &Table,
        keeps: fn(bool, bool) -> bool,
        budget: &Budget,
    ) -> Result<Table> {
        let (class_of, examples) =
            common_classes(self.class_of.len(), [&self.class_of[..], &other.class_of]);
        let mut pairs = Numbering::starting_with([DEAD; 2]);
        // Whether nothing is kept that this table, or the other, does not accept.
        let needs = [!keeps(false, true), !keeps(true, false)];
        let number = |pair: [StateId; 2], pairs: &mut Numbering<_>| {
            let is_dead = needs[0] && pair[0] == DEAD || needs[1] && pair[1] == DEAD;
            if is_dead { DEAD } else { pairs.number(pair) }
        };
        let start = number([self.start, other.start], &mut pairs);
        let (mut next, mut accepts) = (Vec::new(), Vec::new());
        while let Some([a, b]) = pairs.get(accepts.len()) {
            budget.check(pairs.len(), next.len() / ENTRIES_PER_ARC)?;
            accepts.push(keeps(self.accepts[a as usize], other.accepts[b as usize]));
            for &label in &examples {
                next.push(number([self.step(a, label), other.step(b, label)], &mut pairs));
            }
        }
        Ok(Table { class_of, width: examples.len(), next, accepts, start }.minimized())
    }

    /// The strings in which markers cannot be placed so that this table accepts them: the last step
    /// of Yli-Jyrä and Koskenniemi's generalized restriction (2004).
    pub(super) fn avoided(&self, budget: &Budget) -> Result<Table> {
        let marker = self.class_of[MARKER] as usize;
        // From such a state the rule is broken whatever follows, and the other states do not matter.
        let is_lost = Vec::from_iter((0..self.num_states() as StateId).map(|state| {
            let stays = |(class, &next): (usize, &StateId)| class == marker || next == state;
            self.accepts[state as usize] && self.row(state).iter().enumerate().all(stays)
        }));
        let mut subsets = Interner::default();
        subsets.intern(&[DEAD]);
        let number = |members: &mut Vec<StateId>, subsets: &mut Interner<StateId>| {
            members.retain(|&state| state != DEAD);
            let mut seen = 0;
            while let Some(&state) = members.get(seen) {
                if is_lost[state as usize] {
                    return DEAD;
                }
                if self.row(state)[marker] != DEAD {
                    members.push(self.row(state)[marker]);
                }
                seen += 1;
            }
            members.sort_unstable();
            members.dedup();
            subsets.intern(members)
        };
        let mut members = vec![self.start];
        let start = number(&mut members, &mut subsets);
        let (mut next, mut accepts) = (vec![DEAD; self.width], vec![false]);
        while accepts.len() < subsets.len() {
            budget.check(subsets.len(), (next.len() + subsets.total_len()) / ENTRIES_PER_ARC)?;
            let subset = accepts.len() as u32;
            accepts.push(subsets[subset].iter().all(|&state| !self.accepts[state as usize]));
            for class in 0..self.width {
                members.clear();
                members.extend(subsets[subset].iter().map(|&state| self.row(state)[class]));
                next.push(if class == marker { DEAD } else { number(&mut members, &mut subsets) });
            }
        }
        let class_of = self.class_of.clone();
        Ok(Table { class_of, width: self.width, next, accepts, start }.minimized())
    }

    /// The table in which `pairs` leave every state as it is.
    pub(super) fn ignoring(mut self, pairs: &[Label]) -> Table {
        if pairs.is_empty() {
            return self;
        }
        pairs.iter().for_each(|&pair| self.class_of[pair as usize] = self.width as u32);
        let rows = self.next.chunks(self.width).zip(0..);
        self.next = rows.flat_map(|(row, state)| row.iter().copied().chain([state])).collect();
        self.width += 1;
        self
    }

    /// The table with equivalent states merged, by Moore's rounds, and then equal columns.
    pub(super) fn minimized(self) -> Table {
        let mut blocks = Vec::from_iter(self.accepts.iter().map(|&accepts| u32::from(accepts)));
        let (mut rows, mut row, mut count) = (Interner::default(), Vec::new(), 0);
        // A round that splits no block numbers them as the round before did, by their first states.
        loop {
            rows.clear();
            let refined = Vec::from_iter((0..self.num_states() as StateId).map(|state| {
                row.clear();
                row.extend(self.row(state).iter().map(|&next| blocks[next as usize]));
                row.push(blocks[state as usize]);
                rows.intern(&row)
            }));
            blocks = refined;
            if std::mem::replace(&mut count, rows.len()) == rows.len() {
                break;
            }
        }
        let mut accepts = vec![false; count];
        blocks.iter().zip(&self.accepts).for_each(|(&block, &it)| accepts[block as usize] = it);

        let (mut columns, mut column) = (Interner::default(), Vec::new());
        let merged = Vec::from_iter((0..self.width).map(|class| {
            column.clear();
            column.extend((0..count as u32).map(|block| rows[block][class]));
            column.push(u32::from(class == self.class_of[MARKER] as usize));
            columns.intern(&column)
        }));
        let width = columns.len();
        let next = (0..count * width).map(|at| columns[(at % width) as u32][at / width]).collect();
        let class_of = self.class_of.iter().map(|&class| merged[class as usize]).collect();
        Table { class_of, width, next, accepts, start: blocks[self.start as usize] }
    }

    /// The table as a machine with an arc for each pair, whose two labels `spell` gives. It is
    /// asked for label 0 where there is a marker.
    pub(super) fn machine<W: Weight>(&self, spell: impl Fn(Label) -> (Label, Label)) -> Fst<W> {
        if self.start == DEAD {
            return Fst::empty();
        }
        // HFST starts in state 0.
        let swapped = |state| match state {
            _ if state == self.start => 1,
            1 => self.start,
            _ => state,
        };
        let mut result = Builder::new();
        result.set_start(0);
        for state in (1..self.num_states() as StateId).map(swapped) {
            let source = result.add_state();
            if self.accepts[state as usize] {
                result.set_final(source, W::ONE);
            }
            for label in 0..self.class_of.len() {
                let next = self.step(state, label);
                if next != DEAD {
                    let (input, output) = spell(label as Label);
                    result.add_arc(source, Arc::unweighted(input, output, swapped(next) - 1));
                }
            }
        }
        result.build()
    }
}
