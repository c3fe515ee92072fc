//! The distinct strings of a lattice, cheapest first, with ties in the order of [`Viterbi`].
//!
//! The strings not yet given are split into *branches* by the place where they leave one that was.
//! A branch knows its best string exactly, so each one taken yields a string: ties and free cycles
//! cost no search, and the lattice is determinized only along the strings that are given.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use super::graph::Adjacency;
use super::lattice::{END, Lattice};
use super::stop::Stop;
use super::viterbi::Viterbi;
use crate::fst::{EPSILON, Label};
use crate::ops::Budget;
use crate::support::cost::Cost;

/// The bytes that a list may take for each state of the budget: about those of a state with its
/// arcs in a machine.
const BYTES_PER_STATE: usize = 40;

/// A node that a prefix reaches with its last label, and the cost of getting there.
#[derive(Clone, Copy)]
struct Arrival {
    label: Label,
    node: u32,
    cost: f64,
}

/// The strings that share `shared` labels with one that was given, and go on as `arrivals` do. An
/// arrival by epsilon at the end stands for those labels alone.
#[derive(Clone)]
struct Branch {
    shared: usize,
    /// All have one label. The first is on the way of the best string.
    arrivals: Range<usize>,
    /// That of the best string.
    rank: Rank,
}

/// What orders strings, short of their labels.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    cost: Cost,
    length: usize,
}

/// The best string of the branches that remain of one that was given.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    rank: Rank,
    labels: Vec<Label>,
    /// The number of the string that was given.
    parent: usize,
    /// Its own branch, and the end of the parent's, which are in order.
    branch: usize,
    branches_end: usize,
}

pub(super) struct Ranking {
    leaving: Adjacency,
    viterbi: Viterbi,
    candidates: BinaryHeap<Reverse<Candidate>>,
    branches: Vec<Branch>,
    arrivals: Vec<Arrival>,
    /// The strings given so far, after an empty one that is the parent of the first.
    given: Vec<Vec<Label>>,
    /// Where the last of them came from: its parent and the branches left, its own the first.
    taken: Option<(usize, Range<usize>)>,
    /// How many more bytes may be held.
    room: usize,
    /// For each node, the last closure that settled it.
    settled: Vec<usize>,
    closures: usize,
}

impl Ranking {
    pub(super) fn new(lattice: &Lattice, budget: &Budget) -> Result<Self, Stop> {
        let mut ranking = Ranking {
            leaving: lattice.leaving(),
            viterbi: lattice.search()?,
            candidates: BinaryHeap::new(),
            branches: Vec::new(),
            arrivals: Vec::new(),
            given: vec![Vec::new()],
            taken: None,
            room: budget.max_states().saturating_mul(BYTES_PER_STATE),
            settled: vec![0; lattice.nodes as usize],
            closures: 0,
        };
        ranking.add_branch(0, &[Arrival { label: EPSILON, node: lattice.start, cost: 0.0 }])?;
        ranking.nominate(0, 0..1)?;
        Ok(ranking)
    }

    /// The next string and its cost.
    pub(super) fn next(&mut self) -> Result<Option<(&[Label], f64)>, Stop> {
        if let Some((parent, branches)) = self.taken.take() {
            self.nominate(parent, branches.start + 1..branches.end)?;
            let children = self.split(self.branches[branches.start].clone())?;
            self.nominate(self.given.len() - 1, children)?;
        }
        let Some(Reverse(best)) = self.candidates.pop() else { return Ok(None) };
        self.taken = Some((best.parent, best.branch..best.branches_end));
        self.given.push(best.labels);
        Ok(self.given.last().map(|labels| (&labels[..], best.rank.cost.0)))
    }

    /// Makes a candidate of the first of `branches`, if there is one.
    fn nominate(&mut self, parent: usize, branches: Range<usize>) -> Result<(), Stop> {
        let Some(branch) = self.branches[branches.clone()].first() else { return Ok(()) };
        let (best, rank) = (self.arrivals[branch.arrivals.start], branch.rank);
        let mut labels = Vec::with_capacity(rank.length);
        labels.extend(&self.given[parent][..branch.shared]);
        if best.label != EPSILON {
            labels.push(best.label);
        }
        labels.extend(self.viterbi.output(best.node));
        let (branch, branches_end) = (branches.start, branches.end);
        self.candidates.push(Reverse(Candidate { rank, labels, parent, branch, branches_end }));
        self.spend(rank.length * size_of::<Label>() + size_of::<Candidate>())
    }

    /// Walks along the last string given, which was the best of `branch`, and makes a branch of
    /// each way off it. Returns them, best first.
    fn split(&mut self, branch: Branch) -> Result<Range<usize>, Stop> {
        let (parent, first) = (self.given.len() - 1, self.branches.len());
        let (mut here, mut onward) = (self.arrivals[branch.arrivals].to_vec(), Vec::new());
        let mut queue = BinaryHeap::new();
        for at in branch.shared + usize::from(here[0].label != EPSILON)..=branch.rank.length {
            self.advance(&mut here, &mut queue, &mut onward);
            let followed = self.given[parent].get(at).copied().unwrap_or(EPSILON);
            here.clear();
            for group in onward.chunk_by(|a, b| a.label == b.label) {
                if group[0].label == followed {
                    here.extend(group);
                } else {
                    self.add_branch(at, group)?;
                }
            }
        }
        // Two branches first differ where the earlier one leaves the parent.
        let label_at = |branch: &Branch, at: usize| match at == branch.shared {
            true => self.arrivals[branch.arrivals.start].label,
            false => self.given[parent][at],
        };
        self.branches[first..].sort_by(|a, b| {
            let at = a.shared.min(b.shared);
            a.rank.cmp(&b.rank).then_with(|| label_at(a, at).cmp(&label_at(b, at)))
        });
        Ok(first..self.branches.len())
    }

    /// Sets `onward` to the arrivals one label after `here`, sorted by label. Epsilons are followed
    /// by Dijkstra's algorithm, for which counting the cost to finish makes no link negative.
    fn advance(
        &mut self,
        here: &mut Vec<Arrival>,
        queue: &mut BinaryHeap<Reverse<(Cost, usize)>>,
        onward: &mut Vec<Arrival>,
    ) {
        self.closures += 1;
        onward.clear();
        queue.extend(here.iter().enumerate().map(|(i, arrival)| Reverse((self.bound(arrival), i))));
        while let Some(Reverse((_, index))) = queue.pop() {
            let Arrival { node, cost, .. } = here[index];
            if std::mem::replace(&mut self.settled[node as usize], self.closures) == self.closures {
                continue;
            }
            if node == END {
                onward.push(Arrival { label: EPSILON, node, cost });
            }
            for link in self.leaving.of(node) {
                let arrival = Arrival { label: link.label, node: link.to, cost: cost + link.cost };
                if link.label == EPSILON {
                    queue.push(Reverse((self.bound(&arrival), here.len())));
                    here.push(arrival);
                } else {
                    onward.push(arrival);
                }
            }
        }
        onward.sort_by_key(|arrival| arrival.label);
    }

    fn add_branch(&mut self, shared: usize, arrivals: &[Arrival]) -> Result<(), Stop> {
        let first = self.arrivals.len();
        self.arrivals.extend(arrivals);
        for other in first + 1..self.arrivals.len() {
            let (a, b) = (self.arrivals[other], self.arrivals[first]);
            let by_cost = self.bound(&a).cmp(&self.bound(&b));
            if by_cost.then_with(|| self.viterbi.compare_outputs(a.node, b.node)).is_lt() {
                self.arrivals.swap(first, other);
            }
        }
        let best = &self.arrivals[first];
        let length = shared + usize::from(best.label != EPSILON) + self.viterbi.length(best.node);
        let rank = Rank { cost: self.bound(best), length };
        self.branches.push(Branch { shared, arrivals: first..self.arrivals.len(), rank });
        self.spend(size_of_val(arrivals) + size_of::<Branch>())
    }

    /// The cost of the cheapest string that passes through `arrival`.
    fn bound(&self, arrival: &Arrival) -> Cost {
        Cost(arrival.cost + self.viterbi.cost(arrival.node))
    }

    fn spend(&mut self, bytes: usize) -> Result<(), Stop> {
        self.room = self.room.checked_sub(bytes).ok_or(Stop::TooLarge)?;
        Ok(())
    }
}
