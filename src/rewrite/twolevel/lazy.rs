//! The intersection of a grammar's tables, built a state at a time.
//!
//! The tables are the leaves of a tree, in which each node numbers the combinations of its
//! children's states and remembers its steps. A few rules together have few states, so a new state
//! of the whole costs a look-up in each child of the root, and not one in each rule.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::constraints::Constraints;
use super::table::{DEAD, common_classes};
use crate::fst::{Label, NO_STATE, StateId};
use crate::support::Interner;

/// The most children of a node. More make each step longer, and fewer make more nodes large.
const FAN_OUT: usize = 8;

type Test<'a> = &'a dyn Fn(usize, StateId) -> bool;

/// The part of the intersection that is known so far. It must be given the same grammar every time.
#[derive(Debug)]
pub(crate) struct Intersection {
    root: Join,
    /// For a state and a symbol to read, its part of `moves`.
    known: FxHashMap<(StateId, Label), Range<u32>>,
    moves: Vec<Move>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub(super) pair: Label,
    pub(super) output: Label,
    pub(super) next: StateId,
}

/// The intersection of one table or more, with all its steps remembered.
#[derive(Debug)]
pub(super) enum Node {
    Table(usize),
    Join(Box<Cached>),
}

/// The product of some nodes.
#[derive(Debug)]
struct Join {
    children: Vec<Node>,
    states: Interner<StateId>,
    accepts: Vec<bool>,
    start: StateId,
}

/// A product with a table of its steps, in which those not yet taken are [`NO_STATE`].
#[derive(Debug)]
pub(super) struct Cached {
    join: Join,
    class_of: Vec<u32>,
    width: usize,
    next: Vec<StateId>,
}

impl Intersection {
    /// That of the tables whose rules are `wanted`.
    pub(crate) fn new(grammar: &Constraints, wanted: impl Fn(usize) -> bool) -> Self {
        let tables = (0..grammar.tables.len()).filter(|&index| wanted(grammar.tables[index].0));
        let root = Join::new(grammar, &Vec::from_iter(tables));
        Intersection { root, known: FxHashMap::default(), moves: Vec::new() }
    }

    pub(super) fn start(&self) -> StateId {
        self.root.start
    }

    pub(super) fn accepts(&self, state: StateId) -> bool {
        self.root.accepts[state as usize]
    }

    /// Whether `test` holds for the index of each table and the state that it has in `state`.
    pub(super) fn all_members(&self, state: StateId, test: Test<'_>) -> bool {
        self.root.all_members(state, test)
    }

    pub(crate) fn num_states(&self) -> usize {
        self.root.accepts.len()
    }

    /// What the rules allow for `input` in `state`.
    #[inline]
    pub(super) fn moves(&mut self, grammar: &Constraints, state: StateId, input: Label) -> &[Move] {
        let Intersection { root, known, moves } = self;
        let range = known.entry((state, input)).or_insert_with(|| {
            let first = moves.len() as u32;
            for pair in grammar.pairs.reading(input) {
                let next = root.step(grammar, state, pair as usize);
                if next != DEAD {
                    moves.push(Move { pair, output: grammar.pairs.sides(pair).1, next });
                }
            }
            first..moves.len() as u32
        });
        &moves[range.start as usize..range.end as usize]
    }
}

impl Join {
    fn new(grammar: &Constraints, tables: &[usize]) -> Self {
        let share = tables.len().div_ceil(FAN_OUT).max(1);
        let children = Vec::from_iter(tables.chunks(share).map(|part| Node::new(grammar, part)));
        let starts = Vec::from_iter(children.iter().map(|child| child.start(grammar)));
        let mut join =
            Join { children, states: Interner::default(), accepts: vec![false], start: DEAD };
        join.states.intern(&[NO_STATE]);
        if !starts.contains(&DEAD) {
            join.start = join.number(grammar, &starts);
        }
        join
    }

    fn number(&mut self, grammar: &Constraints, members: &[StateId]) -> StateId {
        let state = self.states.intern(members);
        if state as usize == self.accepts.len() {
            let mut members = self.children.iter().zip(members);
            self.accepts.push(members.all(|(child, &member)| child.accepts(grammar, member)));
        }
        state
    }

    fn all_members(&self, state: StateId, test: Test<'_>) -> bool {
        self.children.iter().zip(&self.states[state]).all(|(child, &member)| match child {
            Node::Table(table) => test(*table, member),
            Node::Join(cached) => cached.join.all_members(member, test),
        })
    }

    /// The state after `pair`. `state` is not dead.
    fn step(&mut self, grammar: &Constraints, state: StateId, pair: usize) -> StateId {
        let mut members = [DEAD; FAN_OUT];
        for (index, child) in self.children.iter_mut().enumerate() {
            members[index] = child.step(grammar, self.states[state][index], pair);
            if members[index] == DEAD {
                return DEAD;
            }
        }
        self.number(grammar, &members[..self.children.len()])
    }
}

impl Node {
    pub(super) fn new(grammar: &Constraints, tables: &[usize]) -> Self {
        if let &[table] = tables {
            return Node::Table(table);
        }
        let join = Join::new(grammar, tables);
        let parts = join.children.iter().map(|child| match child {
            Node::Table(table) => &grammar.tables[*table].1.class_of[..],
            Node::Join(cached) => &cached.class_of[..],
        });
        let (class_of, examples) = common_classes(grammar.pairs.labels(), parts);
        Node::Join(Box::new(Cached { join, class_of, width: examples.len(), next: Vec::new() }))
    }

    pub(super) fn start(&self, grammar: &Constraints) -> StateId {
        match self {
            Node::Table(table) => grammar.tables[*table].1.start,
            Node::Join(cached) => cached.join.start,
        }
    }

    pub(super) fn accepts(&self, grammar: &Constraints, state: StateId) -> bool {
        match self {
            Node::Table(table) => grammar.tables[*table].1.accepts[state as usize],
            Node::Join(cached) => cached.join.accepts[state as usize],
        }
    }

    #[inline]
    pub(super) fn step(&mut self, grammar: &Constraints, state: StateId, pair: usize) -> StateId {
        let Cached { join, class_of, width, next } = match self {
            Node::Table(table) => return grammar.tables[*table].1.step(state, pair),
            Node::Join(cached) => &mut **cached,
        };
        let at = state as usize * *width + class_of[pair] as usize;
        if at >= next.len() {
            next.resize((state as usize + 1) * *width, NO_STATE);
        }
        if next[at] == NO_STATE {
            next[at] = join.step(grammar, state, pair);
        }
        next[at]
    }
}
