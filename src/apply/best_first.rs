//! The cheapest outputs of machines for the strings of a lattice, by A* search.
//!
//! A word with all its misspellings meets the whole of a lexicon, but its best corrections lie in a
//! small corner of that composition. So pairs of a node and a state are expanded in order of the
//! least that a path through them can cost, until no unexpanded one can matter. What has been
//! expanded is a lattice like any other, so ties are broken as everywhere else.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::{Adjacency, Link};
use super::lattice::{END, Lattice};
use super::lengths::CostsByLength;
use super::nbest::Ranking;
use super::product::{Effort, Product, Tuple};
use super::stop::Stop;
use super::viterbi::Viterbi;
use crate::fst::{EPSILON, Label};
use crate::ops::Budget;
use crate::support::cost::Cost;

/// Costs this close may be one cost, added up in another order. Too wide a margin only adds work.
const MARGIN: f64 = 1e-4;

/// Links whose bounds differ by less than this are followed together.
const ROUNDING: f64 = 1e-12;

/// The number of the pair that the search starts from. That of [`END`] is kept free.
const START: u32 = 1;

/// A node of the offered lattice with a state of the machines.
#[derive(Clone, Copy)]
struct Pair {
    node: u32,
    tuple: Tuple,
    /// Of the cheapest known way here.
    cost: f64,
    /// The least that the machines can add from here on.
    machines_ahead: f64,
    /// How many of the node's links have been followed; `None` until the pair is first expanded.
    followed: Option<u32>,
}

struct Search<'a> {
    machines: Product<'a>,
    /// The links of each node, in order of the cheapest string through them.
    leaving: Adjacency,
    /// Knows the cheapest way on from each node.
    ahead: Viterbi,
    by_length: Option<CostsByLength>,
    pairs: Vec<Pair>,
    numbers: FxHashMap<(u32, Tuple), u32>,
    /// Pairs, by the least that a path can cost through what is left of them to expand.
    queue: BinaryHeap<Reverse<(Cost, u32)>>,
    links: Vec<Link>,
    /// Of the cheapest output so far.
    best: f64,
}

/// A part of the outputs of `machines` for `offered`, which has the `count` cheapest strings and
/// all that tie with them. `None` if there are no outputs, or a negative cycle rules the search out.
///
/// It takes time O(m log m) for the m links that paths no dearer than those strings can take.
pub(super) fn cheapest_outputs(
    offered: &Lattice,
    machines: Product<'_>,
    count: usize,
    budget: &Budget,
) -> Result<Option<Lattice>, Stop> {
    let (Ok(ahead), Some(start)) = (offered.search(), machines.start()) else { return Ok(None) };
    if !machines.has_lower_bounds() {
        return Ok(None);
    }
    let mut leaving = offered.leaving();
    leaving.sort_each(|link| Cost(link.cost + ahead.cost(link.to)));
    let end = Pair { node: END, tuple: start, cost: 0.0, machines_ahead: 0.0, followed: None };
    let mut search = Search {
        machines,
        by_length: CostsByLength::new(&leaving, offered.nodes, END),
        leaving,
        ahead,
        pairs: vec![end],
        numbers: FxHashMap::default(),
        queue: BinaryHeap::new(),
        links: Vec::new(),
        best: f64::INFINITY,
    };
    search.reach(offered.start, start, 0.0);

    let (mut level, mut next_look) = (f64::NEG_INFINITY, 0);
    while let Some(Reverse((Cost(bound), pair))) = search.queue.pop() {
        // Every path that is cheaper than `bound` has been found. Looking at them only after the
        // work has doubled costs a constant for each link.
        if bound > level + MARGIN {
            if bound > search.best + MARGIN && search.links.len() >= next_look {
                let outputs = search.outputs().expect("a path has reached the end");
                if count == 1 || has_strings_below(&outputs, count, bound - MARGIN, budget)? {
                    return Ok(Some(outputs));
                }
                next_look = 2 * search.links.len();
            }
            level = bound;
        }
        if !search.expand(pair, bound) {
            return Ok(None);
        }
        budget.check(search.pairs.len(), search.links.len())?;
    }
    Ok(search.outputs())
}

/// Whether `count` strings of `lattice` cost less than `bound`.
fn has_strings_below(
    lattice: &Lattice,
    count: usize,
    bound: f64,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut ranking = Ranking::new(lattice, budget)?;
    for _ in 0..count {
        if ranking.next()?.is_none_or(|(_, cost)| cost >= bound) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Search<'_> {
    /// Follows the links of pair `from` through which a path may cost as little as `bound`, and
    /// queues it again for the others. False if the product gave up on its arcs.
    fn expand(&mut self, from: u32, bound: f64) -> bool {
        let Pair { node, tuple, cost, machines_ahead, followed } = self.pairs[from as usize];
        if followed.is_none() {
            if node == END
                && let Some(last) = self.machines.final_cost(tuple)
            {
                self.links.push(Link::new(from, END, EPSILON, last));
                self.best = self.best.min(cost + last);
            }
            if !self.follow_arcs(from, &Link::new(node, node, EPSILON, 0.0)) {
                return false;
            }
        }
        let mut next = followed.unwrap_or(0);
        while let Some(&link) = self.leaving.of(node).get(next as usize) {
            let least = cost + machines_ahead + link.cost + self.ahead.cost(link.to);
            if least > bound + ROUNDING {
                // A pair that was queued twice comes up again with nothing to do.
                if followed != Some(next) {
                    self.queue.push(Reverse((Cost(least), from)));
                }
                break;
            }
            if link.label == EPSILON {
                self.add_link(from, link.to, tuple, EPSILON, link.cost);
            } else if !self.follow_arcs(from, &link) {
                return false;
            }
            next += 1;
        }
        self.pairs[from as usize].followed = Some(next);
        true
    }

    /// Takes `link` together with each arc that reads its label. False if the product gave up.
    fn follow_arcs(&mut self, from: u32, link: &Link) -> bool {
        let (machines, effort) = (self.machines, Effort::default());
        machines.arcs(self.pairs[from as usize].tuple, link.label, &effort, |label, cost, next| {
            self.add_link(from, link.to, next, label, link.cost + cost);
        });
        !effort.is_exhausted()
    }

    fn add_link(&mut self, from: u32, node: u32, tuple: Tuple, label: Label, cost: f64) {
        let to = self.reach(node, tuple, self.pairs[from as usize].cost + cost);
        self.links.push(Link::new(from, to, label, cost));
    }

    /// The number of a pair, which is queued if `cost` is the lowest that it has been reached at.
    fn reach(&mut self, node: u32, tuple: Tuple, cost: f64) -> u32 {
        let number = *self.numbers.entry((node, tuple)).or_insert_with(|| {
            let machines_ahead = self.machines.lower_bound(tuple);
            let cost = f64::INFINITY;
            self.pairs.push(Pair { node, tuple, cost, machines_ahead, followed: None });
            self.pairs.len() as u32 - 1
        });
        let pair = self.pairs[number as usize];
        if cost >= pair.cost || pair.followed.is_some() {
            return number;
        }
        let least = cost + self.lattice_ahead(node, tuple) + pair.machines_ahead;
        if least.is_finite() {
            self.pairs[number as usize].cost = cost;
            self.queue.push(Reverse((Cost(least), number)));
        }
        number
    }

    /// The least that the lattice adds from `node` on, for a string that `tuple` may read.
    fn lattice_ahead(&self, node: u32, tuple: Tuple) -> f64 {
        let by_length = || self.by_length.as_ref()?.cheapest(node, self.machines.lengths(tuple)?);
        by_length().unwrap_or_else(|| self.ahead.cost(node))
    }

    /// The paths that have been found.
    fn outputs(&self) -> Option<Lattice> {
        let has_output = self.best.is_finite();
        has_output.then(|| Lattice::new(self.links.clone(), self.pairs.len() as u32, START))?
    }
}
