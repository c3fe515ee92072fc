//! The left-to-right automaton: which states each prefix of the input reaches.
//!
//! It is the subset construction, done only where the input goes. A subset is a *column* of the
//! search graph, and the arcs between two columns form an *edge*.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::{Link, READING, group_by_node};
use super::product::{Effort, Product, Tuple};
use crate::fst::{EPSILON, Label};
use crate::support::Interner;

/// The column without states. It also stands for one that a product gave up on.
pub(super) const DEAD: u32 = 0;
/// The column before the start and after the end. Its one node stands for no state.
pub(super) const OUTSIDE: u32 = 1;

const NO_STATE: Tuple = Tuple::MAX;

/// Labels below this, which is all bytes, are looked up in a column's row of the table if it has one.
const ROW: usize = 256;

const NEWLINE: Label = 10;

/// Where an edge leads.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Transition {
    pub(super) column: u32,
    /// The edge's name. Each edge owns the numbers from here on, one for each node of `column`.
    pub(super) edge: u32,
}

const UNKNOWN: Transition = Transition { column: u32::MAX, edge: u32::MAX };

/// A set of states that is closed under input epsilons. Its nodes are their places in the set.
#[derive(Debug)]
struct Column {
    states: Range<usize>,
    /// Where its epsilons start in `links`.
    epsilons: usize,
    /// The edge that ends the input here; from [`OUTSIDE`], the one that starts it.
    boundary: Transition,
}

#[derive(Debug)]
struct Edge {
    transition: Transition,
    links: Range<usize>,
}

/// An edge, and the column that it leads to.
pub(super) struct Crossing<'a> {
    /// Both lists are sorted by target.
    links: &'a [Link],
    epsilons: &'a [Link],
    /// For each node, where the epsilons that lead to it end.
    ends: &'a [u32],
}

impl<'a> Crossing<'a> {
    pub(super) fn nodes(&self) -> u32 {
        self.ends.len() as u32
    }

    /// The links of the edge that lead to `node`.
    #[inline]
    pub(super) fn links_to(&self, node: u32) -> impl Iterator<Item = &'a Link> {
        // Most nodes are reached only by epsilons, and come after all the others.
        let first = match self.links.last() {
            Some(last) if node <= last.to => self.links.partition_point(|link| link.to < node),
            _ => self.links.len(),
        };
        self.links[first..].iter().take_while(move |link| link.to == node)
    }

    /// The epsilons of the column that lead to `node`.
    #[inline]
    pub(super) fn epsilons_to(&self, node: u32) -> &'a [Link] {
        let start = node.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.epsilons[start as usize..self.ends[node as usize] as usize]
    }
}

#[derive(Debug, Default)]
pub(super) struct Forward {
    /// Each column's states before closure, sorted. They are its first nodes.
    kernels: Interner<Tuple>,
    columns: Vec<Column>,
    edges: Vec<Edge>,
    states: Vec<Tuple>,
    /// For each of `states`, how many epsilons of its column lead to it or to an earlier node.
    ends: Vec<u32>,
    links: Vec<Link>,
    /// The numbers that the edges own.
    slots: u32,
    /// Rows for the first columns, which are most likely to be the common ones.
    table: Vec<Transition>,
    max_rows: usize,
    /// The transitions that have no place in `table`.
    others: FxHashMap<(u32, Label), Transition>,
    /// Whether a line break ends one string, is copied, and starts the next.
    joins_lines: bool,
    /// The links of the edge being built, each with the state that it leads to.
    found: Vec<(Tuple, Link)>,
    kernel: Vec<Tuple>,
    unsorted: Vec<Link>,
    nodes: FxHashMap<Tuple, u32>,
}

impl Forward {
    /// An automaton whose table takes at most `table_size` bytes.
    pub(super) fn new(table_size: usize) -> Self {
        let max_rows = table_size / (ROW * size_of::<Transition>());
        let mut forward = Forward { max_rows, ..Forward::default() };
        forward.clear();
        forward
    }

    /// Forgets every column and edge.
    pub(super) fn clear(&mut self) {
        self.kernels.clear();
        self.columns.clear();
        self.edges.clear();
        self.links.clear();
        self.table.clear();
        self.others.clear();
        self.slots = 0;
        self.states.clear();
        self.states.push(NO_STATE);
        self.ends.clear();
        self.ends.push(0);
        for states in [0..0, 0..1] {
            self.kernels.intern(&self.states[states.clone()]);
            self.columns.push(Column { states, epsilons: 0, boundary: UNKNOWN });
        }
    }

    /// Chooses whether a line break parts strings, or is a label like any other.
    pub(super) fn join_lines(&mut self, joins_lines: bool) {
        if std::mem::replace(&mut self.joins_lines, joins_lines) != joins_lines {
            self.table.chunks_mut(ROW).for_each(|row| row[NEWLINE as usize] = UNKNOWN);
            self.others.retain(|&(_, label), _| label != NEWLINE);
        }
    }

    /// About how many bytes are in use, beside the table.
    pub(super) fn size(&self) -> usize {
        // A hash table may be half empty.
        (self.kernels.total_len() + self.states.len()) * size_of::<Tuple>()
            + self.ends.len() * size_of::<u32>()
            + self.columns.len() * (size_of::<Column>() + 24)
            + self.edges.len() * size_of::<Edge>()
            + self.links.len() * size_of::<Link>()
            + self.others.len() * 32
            + self.slots as usize * 8
    }

    pub(super) fn slots(&self) -> usize {
        self.slots as usize
    }

    pub(super) fn kernel(&self, column: u32) -> &[Tuple] {
        &self.kernels[column]
    }

    /// Follows known edges from `column`, and writes their names to `trail`. Returns how many
    /// labels that read, and the column reached.
    #[inline]
    pub(super) fn follow<L: Copy + Into<Label>>(
        &self,
        mut column: u32,
        input: &[L],
        trail: &mut [u32],
    ) -> (usize, u32) {
        for (at, (&label, edge)) in input.iter().zip(trail).enumerate() {
            let label = label.into();
            let next = match self.table.get(column as usize * ROW + label as usize) {
                Some(&next) if (label as usize) < ROW => next,
                _ => self.others.get(&(column, label)).copied().unwrap_or(UNKNOWN),
            };
            if next.column == UNKNOWN.column {
                return (at, column);
            }
            (column, *edge) = (next.column, next.edge);
        }
        (input.len(), column)
    }

    /// Builds the edge that reads `label` from `column`.
    pub(super) fn learn(&mut self, machine: Product<'_>, column: u32, label: Label) -> Transition {
        let states = &self.states[self.columns[column as usize].states.clone()];
        if label == NEWLINE && self.joins_lines {
            self.found.extend(states.iter().zip(0..).filter_map(|(&state, node)| {
                Some((machine.start()?, Link::new(node, 0, NEWLINE, machine.final_cost(state)?)))
            }));
        } else if label != EPSILON {
            // A NUL in the text must not pass for an epsilon.
            let effort = Effort::default();
            for (&state, node) in states.iter().zip(0..) {
                machine.arcs(state, label, &effort, |output, cost, next| {
                    let origin = READING | self.found.len() as u32;
                    self.found.push((next, Link { origin, ..Link::new(node, 0, output, cost) }));
                });
            }
            if effort.is_exhausted() {
                self.found.clear();
            }
        }
        let transition = self.add_edge(machine);
        if (label as usize) < ROW && (column as usize) < self.max_rows {
            let row = column as usize * ROW;
            self.table.resize(self.table.len().max(row + ROW), UNKNOWN);
            self.table[row + label as usize] = transition;
        } else {
            self.others.insert((column, label), transition);
        }
        transition
    }

    /// The edge from [`OUTSIDE`] to the start state, or from another column's final states to it.
    #[inline]
    pub(super) fn boundary(&mut self, machine: Product<'_>, column: u32) -> Transition {
        match self.columns[column as usize].boundary {
            Transition { column: u32::MAX, .. } => self.learn_boundary(machine, column),
            known => known,
        }
    }

    #[cold]
    fn learn_boundary(&mut self, machine: Product<'_>, column: u32) -> Transition {
        if column == OUTSIDE {
            self.found.extend(machine.start().map(|start| (start, Link::new(0, 0, EPSILON, 0.0))));
        } else {
            let states = &self.states[self.columns[column as usize].states.clone()];
            self.found.extend(states.iter().zip(0..).filter_map(|(&state, node)| {
                Some((NO_STATE, Link::new(node, 0, EPSILON, machine.final_cost(state)?)))
            }));
        }
        let transition = self.add_edge(machine);
        self.columns[column as usize].boundary = transition;
        transition
    }

    /// Makes an edge of the links that were found.
    fn add_edge(&mut self, machine: Product<'_>) -> Transition {
        let (mut kernel, first) = (std::mem::take(&mut self.kernel), self.links.len());
        kernel.clear();
        self.found.sort_by_key(|&(state, _)| state);
        for (state, link) in self.found.drain(..) {
            if kernel.last() != Some(&state) {
                kernel.push(state);
            }
            self.links.push(Link { to: kernel.len() as u32 - 1, ..link });
        }
        let links = first..self.links.len();
        let transition = Transition { column: self.column(machine, &kernel), edge: self.slots };
        self.kernel = kernel;
        if transition.column != DEAD {
            self.slots += self.columns[transition.column as usize].states.len() as u32;
            self.edges.push(Edge { transition, links });
        }
        transition
    }

    /// The column that is the closure of `kernel`. Its nodes depend on nothing else, so they keep
    /// their numbers if it is built again.
    pub(super) fn column(&mut self, machine: Product<'_>, kernel: &[Tuple]) -> u32 {
        let column = self.kernels.intern(kernel);
        if let Some(known) = self.columns.get(column as usize) {
            return if known.states.is_empty() { DEAD } else { column };
        }
        let Forward { states, ends, links, nodes, .. } = self;
        let (first_state, first_link) = (states.len(), links.len());
        states.extend(kernel);
        let (mut node, effort) = (0, Effort::default());
        while let Some(&state) = states.get(first_state + node as usize) {
            machine.arcs(state, EPSILON, &effort, |output, cost, next| {
                let to = kernel.binary_search(&next).map(|to| to as u32).unwrap_or_else(|_| {
                    *nodes.entry(next).or_insert_with(|| {
                        states.push(next);
                        (states.len() - first_state - 1) as u32
                    })
                });
                let origin = (links.len() - first_link) as u32;
                links.push(Link { origin, ..Link::new(node, to, output, cost) });
            });
            node += 1;
        }
        // Clearing would cost as much as the largest closure so far.
        states[first_state + kernel.len()..].iter().for_each(|state| _ = nodes.remove(state));
        if effort.is_exhausted() {
            states.truncate(first_state);
            links.truncate(first_link);
        }
        ends.resize(states.len(), 0);
        self.unsorted.clear();
        self.unsorted.extend(&links[first_link..]);
        let sorted = &mut links[first_link..];
        group_by_node(&self.unsorted, |link| link.to, sorted, &mut ends[first_state..]);
        let (states, epsilons) = (first_state..states.len(), first_link);
        self.columns.push(Column { states, epsilons, boundary: UNKNOWN });
        if effort.is_exhausted() { DEAD } else { column }
    }

    pub(super) fn crossing(&self, edge: u32) -> Crossing<'_> {
        let edge = &self.edges[self.edges.partition_point(|other| other.transition.edge < edge)];
        let column = &self.columns[edge.transition.column as usize];
        Crossing {
            links: &self.links[edge.links.clone()],
            epsilons: &self.links[column.epsilons..],
            ends: &self.ends[column.states.clone()],
        }
    }
}
