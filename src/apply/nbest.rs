//! The distinct strings of a lattice, cheapest first.
//!
//! The strings not yet given are split into *branches* by the place where they leave those that
//! were. A branch knows the exact cost of its best string, so each one taken yields a string: ties
//! and free cycles cost no search, and the lattice is determinized only along what is given.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::failure::Stop;
use super::graph::Adjacency;
use super::lattice::{END, Lattice};
use super::viterbi::Viterbi;
use crate::fst::{EPSILON, Label};

/// A heap entry. The lowest cost comes out first, and then the lowest number.
#[derive(Clone, Copy, PartialEq)]
struct Ranked(f64, usize);

impl Eq for Ranked {}

impl Ord for Ranked {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.total_cmp(&self.0).then(other.1.cmp(&self.1))
    }
}

impl PartialOrd for Ranked {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// A node that a prefix reaches with its last label, and the cost of getting there.
#[derive(Clone, Copy)]
struct Arrival {
    label: Label,
    node: u32,
    cost: f64,
}

/// The strings that begin with `prefix` and go on as `arrivals` do. Arrivals by epsilon at the end
/// stand for the prefix itself.
#[derive(Clone)]
struct Branch {
    prefix: Range<usize>,
    arrivals: Range<usize>,
}

pub(super) struct Ranking {
    leaving: Adjacency,
    viterbi: Viterbi,
    heap: BinaryHeap<Ranked>,
    branches: Vec<Branch>,
    arrivals: Vec<Arrival>,
    /// The strings given so far, end to end.
    labels: Vec<Label>,
    /// The last branch taken and the end of its string, until the rest of it is split.
    taken: Option<(Branch, usize)>,
    /// The most labels and arrivals to hold.
    limit: usize,
    /// For each node, the last closure that settled it.
    settled: Vec<usize>,
    closures: usize,
}

impl Ranking {
    pub(super) fn new(lattice: &Lattice, limit: usize) -> Result<Self, Stop> {
        let mut ranking = Ranking {
            leaving: lattice.leaving(),
            viterbi: lattice.search()?,
            heap: BinaryHeap::new(),
            branches: Vec::new(),
            arrivals: Vec::new(),
            labels: Vec::new(),
            taken: None,
            limit,
            settled: vec![0; lattice.nodes as usize],
            closures: 0,
        };
        ranking.add_branch(0..0, &[Arrival { label: EPSILON, node: lattice.start, cost: 0.0 }]);
        Ok(ranking)
    }

    /// The next string and its cost.
    pub(super) fn next(&mut self) -> Result<Option<(&[Label], f64)>, Stop> {
        if let Some((branch, first)) = self.taken.take() {
            self.split(&branch, first)?;
        }
        let Some(Ranked(cost, number)) = self.heap.pop() else { return Ok(None) };
        let (branch, first) = (self.branches[number].clone(), self.labels.len());
        let best = self.best_of(&self.arrivals[branch.arrivals.clone()]);
        self.labels.extend_from_within(branch.prefix.clone());
        self.labels.extend((best.label != EPSILON).then_some(best.label));
        self.labels.extend(self.viterbi.output(best.node));
        self.taken = Some((branch, first));
        Ok(Some((&self.labels[first..], cost)))
    }

    /// Walks along the last string, which starts at `first`, and makes a branch of each way off it.
    fn split(&mut self, branch: &Branch, first: usize) -> Result<(), Stop> {
        let mut here = self.arrivals[branch.arrivals.clone()].to_vec();
        let (mut onward, mut queue) = (Vec::new(), BinaryHeap::new());
        let shared = branch.prefix.len() + usize::from(here[0].label != EPSILON);
        for at in first + shared..=self.labels.len() {
            self.advance(&mut here, &mut queue, &mut onward);
            let followed = self.labels.get(at).copied().unwrap_or(EPSILON);
            here.clear();
            for group in onward.chunk_by(|a, b| a.label == b.label) {
                if group[0].label == followed {
                    here.extend(group);
                } else {
                    self.add_branch(first..at, group);
                }
            }
            if self.labels.len() + 4 * self.arrivals.len() + 12 * self.branches.len() > self.limit {
                return Err(Stop::TooLarge);
            }
        }
        Ok(())
    }

    /// Sets `onward` to the arrivals one label after `here`, sorted by label. Epsilons are followed
    /// by Dijkstra's algorithm, for which counting the cost to finish makes no link negative.
    fn advance(
        &mut self,
        here: &mut Vec<Arrival>,
        queue: &mut BinaryHeap<Ranked>,
        onward: &mut Vec<Arrival>,
    ) {
        self.closures += 1;
        onward.clear();
        queue.extend(here.iter().enumerate().map(|(i, arrival)| Ranked(self.bound(arrival), i)));
        while let Some(Ranked(_, index)) = queue.pop() {
            let Arrival { node, cost, .. } = here[index];
            if std::mem::replace(&mut self.settled[node as usize], self.closures) == self.closures {
                continue;
            }
            onward.extend((node == END).then_some(Arrival { label: EPSILON, node, cost }));
            for link in self.leaving.of(node) {
                let arrival = Arrival { label: link.label, node: link.to, cost: cost + link.cost };
                if link.label == EPSILON {
                    queue.push(Ranked(self.bound(&arrival), here.len()));
                    here.push(arrival);
                } else {
                    onward.push(arrival);
                }
            }
        }
        onward.sort_by_key(|arrival| arrival.label);
    }

    fn add_branch(&mut self, prefix: Range<usize>, arrivals: &[Arrival]) {
        self.heap.push(Ranked(self.bound(&self.best_of(arrivals)), self.branches.len()));
        let first = self.arrivals.len();
        self.arrivals.extend(arrivals);
        self.branches.push(Branch { prefix, arrivals: first..self.arrivals.len() });
    }

    /// The cost of the cheapest string that passes through `arrival`.
    fn bound(&self, arrival: &Arrival) -> f64 {
        arrival.cost + self.viterbi.cost(arrival.node)
    }

    fn best_of(&self, arrivals: &[Arrival]) -> Arrival {
        let best = arrivals.iter().min_by(|a, b| self.bound(a).total_cmp(&self.bound(b)));
        *best.expect("a branch has an arrival")
    }
}
