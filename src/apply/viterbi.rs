//! The cheapest way to finish from each node, worked out from the end backwards.

use std::cmp::Ordering;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::Link;
use super::stop::Stop;
use crate::fst::{EPSILON, Label};
use crate::support::BellmanFord;
use crate::support::tolerance::DISTANCE_DELTA;

/// The empty string, in place of a cell.
const EMPTY: u32 = u32::MAX;

/// The length of an output that is yet to be found.
const UNKNOWN: u32 = u32::MAX;

/// The cheapest known way from a node to the end.
#[derive(Clone, Copy, Debug)]
struct Best {
    cost: f64,
    /// The cell at which its output starts.
    output: u32,
    length: u32,
}

/// A label of an output, and the earlier cell that follows it.
#[derive(Clone, Copy, Debug)]
struct Cell {
    label: Label,
    rest: u32,
}

/// A Viterbi search over links in the order of a [`Graph`](super::graph::Graph).
///
/// A tie goes to the shorter output, and then to the one with the lower labels. Adding the same
/// labels to either end of two outputs keeps that order, so the winner depends only on the relation
/// and not on the machines: a cascade breaks ties as its composition does.
#[derive(Debug, Default)]
pub(super) struct Viterbi {
    best: Vec<Best>,
    /// Outputs as lists that share their ends.
    cells: Vec<Cell>,
    /// The cells that survived the last collection.
    survivors: usize,
    moved: Vec<u32>,
    /// How the outputs at some pairs of cells compare.
    verdicts: FxHashMap<(u32, u32), Ordering>,
    undecided: Vec<(u32, u32)>,
    bellman_ford: BellmanFord,
}

impl Viterbi {
    /// Starts afresh, with node 0 as the end.
    #[inline]
    pub(super) fn reset(&mut self) {
        self.best.clear();
        self.best.push(Best { cost: 0.0, output: EMPTY, length: 0 });
        self.cells.clear();
        self.verdicts.clear();
        self.survivors = 0;
    }

    /// Extends the search to `nodes` nodes.
    #[inline]
    pub(super) fn search(
        &mut self,
        nodes: u32,
        links: &[Link],
        cycles: impl Iterator<Item = Range<usize>>,
    ) -> Result<(), Stop> {
        self.best.resize(nodes as usize, Best { cost: f64::INFINITY, output: EMPTY, length: 0 });
        let mut done = 0;
        for cycle in cycles {
            links[done..cycle.start].iter().for_each(|link| self.relax(link));
            done = cycle.end;
            self.settle(&links[cycle])?;
        }
        links[done..].iter().for_each(|link| self.relax(link));
        Ok(())
    }

    /// Takes `link` if it is cheaper, or costs no more and wins the tie.
    #[inline(always)]
    fn relax(&mut self, link: &Link) {
        let (mut way, best) = (self.best[link.to as usize], self.best[link.from as usize]);
        way.cost += link.cost;
        if way.cost < best.cost || way.cost <= best.cost && self.wins_tie(link.label, way, best) {
            self.take(link, way);
        }
    }

    /// Makes `link`, followed by the output of `way`, the best from its source at the cost of `way`.
    #[inline(always)]
    fn take(&mut self, link: &Link, mut way: Best) {
        if link.label != EPSILON {
            self.cells.push(Cell { label: link.label, rest: way.output });
            (way.output, way.length) = (self.cells.len() as u32 - 1, way.length + 1);
        }
        self.best[link.from as usize] = way;
    }

    /// Whether `label` and then the output of `way` come before the output of `best`.
    #[inline(never)]
    fn wins_tie(&mut self, label: Label, way: Best, best: Best) -> bool {
        let order = (way.length + u32::from(label != EPSILON)).cmp(&best.length).then_with(|| {
            if label == EPSILON {
                return self.alphabetically(way.output, best.output, way.length);
            }
            let Cell { label: first, rest } = self.cells[best.output as usize];
            label.cmp(&first).then_with(|| self.alphabetically(way.output, rest, way.length))
        });
        order.is_lt()
    }

    /// Compares the ways from nodes `a` and `b` by their outputs alone.
    pub(super) fn compare_outputs(&mut self, a: u32, b: u32) -> Ordering {
        let (a, b) = (self.best[a as usize], self.best[b as usize]);
        a.length.cmp(&b.length).then_with(|| self.alphabetically(a.output, b.output, a.length))
    }

    /// Compares two outputs of `length` labels. Paths can tie at every position with outputs that
    /// differ only far on, so long comparisons leave verdicts along the way for the next ones.
    fn alphabetically(&mut self, mut a: u32, mut b: u32, length: u32) -> Ordering {
        // Shorter outputs, which are nearly all, then cost no hashing.
        const STRIDE: u32 = 64;
        let mut order = Ordering::Equal;
        for left in (1..=length).rev() {
            if left % STRIDE == 0 && length - left >= STRIDE {
                if let Some(&verdict) = self.verdicts.get(&(a, b)) {
                    order = verdict;
                    break;
                }
                self.undecided.push((a, b));
            }
            let (of_a, of_b) = (self.cells[a as usize], self.cells[b as usize]);
            order = of_a.label.cmp(&of_b.label);
            (a, b) = (of_a.rest, of_b.rest);
            if order.is_ne() || a == b {
                break;
            }
        }
        self.verdicts.extend(self.undecided.drain(..).map(|pair| (pair, order)));
        order
    }

    /// Settles one component, whose `links` are grouped by target: first the costs, and then the
    /// ties among the links that attain them.
    fn settle(&mut self, links: &[Link]) -> Result<(), Stop> {
        let Viterbi { bellman_ford, best, .. } = self;
        bellman_ford.clear();
        for entering in links.chunk_by(|a, b| a.to == b.to) {
            let (node, back) = (entering[0].to, entering.iter().map(|link| (link.from, link.cost)));
            bellman_ford.add(node, best[node as usize].cost, back);
        }
        for (node, cost) in bellman_ford.run(DISTANCE_DELTA.into()).or(Err(Stop::NegativeCycle))? {
            if cost != best[node as usize].cost {
                best[node as usize] = Best { cost, output: EMPTY, length: UNKNOWN };
            }
        }
        // Going round never shortens an output, so this ends. Alternate directions end it sooner.
        loop {
            let mut changed = false;
            for link in links.iter().chain(links.iter().rev()) {
                let (way, best) = (self.best[link.to as usize], self.best[link.from as usize]);
                if way.length != UNKNOWN
                    && way.cost + link.cost <= best.cost
                    && self.wins_tie(link.label, way, best)
                {
                    self.take(link, Best { cost: best.cost, ..way });
                    changed = true;
                }
            }
            if !changed {
                return Ok(());
            }
        }
    }

    /// Forgets all nodes but the last `count`, which are renumbered from 0.
    #[inline]
    pub(super) fn keep_last(&mut self, count: u32) {
        self.best.drain(..self.best.len() - count as usize);
        // Collecting only after the cells have doubled costs a constant for each.
        if self.cells.len() > 2 * self.survivors + (1 << 12) {
            self.collect();
        }
    }

    /// Drops the outputs of paths that have lost, which would otherwise fill a long line's memory.
    #[cold]
    fn collect(&mut self) {
        let Viterbi { best, cells, moved, .. } = self;
        moved.clear();
        moved.resize(cells.len(), EMPTY);
        for best in best.iter() {
            let mut cell = best.output;
            while moved.get(cell as usize) == Some(&EMPTY) {
                moved[cell as usize] = 0;
                cell = cells[cell as usize].rest;
            }
        }
        let follow = |moved: &[u32], cell: u32| moved.get(cell as usize).copied().unwrap_or(EMPTY);
        let mut kept = 0;
        for cell in 0..cells.len() {
            if moved[cell] != EMPTY {
                cells[kept] = Cell { rest: follow(moved, cells[cell].rest), ..cells[cell] };
                moved[cell] = kept as u32;
                kept += 1;
            }
        }
        cells.truncate(kept);
        best.iter_mut().for_each(|best| best.output = follow(moved, best.output));
        self.verdicts.clear();
        self.survivors = kept;
    }

    /// The cost of the cheapest way from `node` to the end.
    #[inline]
    pub(super) fn cost(&self, node: u32) -> f64 {
        self.best[node as usize].cost
    }

    /// How many labels that way writes.
    pub(super) fn length(&self, node: u32) -> usize {
        self.best[node as usize].length as usize
    }

    /// What that way writes.
    #[inline]
    pub(super) fn output(&self, node: u32) -> impl Iterator<Item = Label> {
        let cell = |index: u32| self.cells.get(index as usize);
        std::iter::successors(cell(self.best[node as usize].output), move |this| cell(this.rest))
            .map(|cell| cell.label)
    }
}
