//! A lower bound for the search, from the lengths of strings.
//!
//! Deep in a lexicon, all words that are left have about one length. If what is left of the typed
//! word has another, the edits that make up the difference are still to be paid.

use super::graph::Adjacency;
use crate::fst::{EPSILON, Fst, Weight};
use crate::support::Components;

/// Lengths from this on are not told apart. Few words are as long.
const LONG: u8 = 32;
/// A lattice with more nodes is no word, and its table would cost more than it saves.
const MOST_NODES: u32 = 64;

/// Bounds on how many labels the paths from a state to the end read.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lengths {
    least: u8,
    most: u8,
}

impl Lengths {
    /// Those of each state of `fst`, in one pass over its arcs.
    pub(super) fn of_states<W: Weight>(fst: &Fst<W>) -> Vec<Lengths> {
        let components = Components::new(fst);
        let mut all = vec![Lengths { least: 0, most: LONG }; fst.num_states()];
        for &state in components.order().iter().rev() {
            if fst.arcs(state).iter().any(|arc| components.is_on_cycle(state, arc)) {
                continue;
            }
            let mut own = Lengths { least: if fst.is_final(state) { 0 } else { LONG }, most: 0 };
            for arc in fst.arcs(state) {
                let (next, read) = (all[arc.nextstate as usize], u8::from(arc.ilabel != EPSILON));
                own.least = own.least.min(next.least + read);
                own.most = own.most.max(next.most + read).min(LONG);
            }
            all[state as usize] = own;
        }
        all
    }
}

/// For each node of a lattice and each length, the cheapest string of that length from there on.
pub(super) struct CostsByLength(Vec<[f64; LONG as usize]>);

impl CostsByLength {
    /// For the lattice with these links, which has no negative cycle. `None` if it is too long.
    pub(super) fn new(leaving: &Adjacency, nodes: u32, end: u32) -> Option<Self> {
        if nodes > MOST_NODES {
            return None;
        }
        let mut costs = vec![[f64::INFINITY; LONG as usize]; nodes as usize];
        costs[end as usize][0] = 0.0;
        for length in 0..LONG as usize {
            // Only epsilons on a cycle need a second round, and no path needs more than one a node.
            for _ in 0..nodes {
                let mut has_changed = false;
                for link in (0..nodes).flat_map(|node| leaving.of(node)) {
                    let Some(rest) = length.checked_sub(usize::from(link.label != EPSILON)) else {
                        continue;
                    };
                    let cost = link.cost + costs[link.to as usize][rest];
                    if cost < costs[link.from as usize][length] {
                        (costs[link.from as usize][length], has_changed) = (cost, true);
                    }
                }
                if !has_changed {
                    break;
                }
            }
        }
        Some(CostsByLength(costs))
    }

    /// The cheapest string from `node` that has one of `lengths`; `None` if those have no bound.
    #[inline]
    pub(super) fn cheapest(&self, node: u32, Lengths { least, most }: Lengths) -> Option<f64> {
        let costs = &self.0[node as usize];
        let fitting = (least..=most).map(|length| costs[length as usize]);
        (most < LONG).then(|| fitting.fold(f64::INFINITY, f64::min))
    }
}
