//! The cheapest way to finish from each node, worked out from the end backwards.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::failure::Stop;
use super::graph::Link;
use crate::fst::{EPSILON, Label};

/// A way round a cycle must save this much to count, so that rounding cannot turn a cycle that
/// costs nothing into a negative one. It is OpenFst's delta for shortest distances.
const DELTA: f64 = 1e-6;

/// The empty string, in place of a cell.
const EMPTY: u32 = u32::MAX;

/// The cheapest known way from a node to the end.
#[derive(Clone, Copy, Debug)]
struct Best {
    cost: f64,
    /// The cell at which its output starts.
    output: u32,
}

/// A Viterbi search over links in the order of a [`Graph`](super::graph::Graph).
#[derive(Debug, Default)]
pub(super) struct Viterbi {
    best: Vec<Best>,
    /// Outputs as lists that share their ends: a label, and the earlier cell that follows it.
    cells: Vec<(Label, u32)>,
    /// The cells that survived the last collection.
    survivors: usize,
    moved: Vec<u32>,
}

impl Viterbi {
    /// Starts afresh, with node 0 as the end.
    #[inline]
    pub(super) fn reset(&mut self) {
        self.best.clear();
        self.best.push(Best { cost: 0.0, output: EMPTY });
        self.cells.clear();
        self.survivors = 0;
    }

    /// Extends the search to `nodes` nodes. Of equally cheap links, the first wins.
    #[inline]
    pub(super) fn search(
        &mut self,
        nodes: u32,
        links: &[Link],
        cycles: impl Iterator<Item = Range<usize>>,
    ) -> Result<(), Stop> {
        self.best.resize(nodes as usize, Best { cost: f64::INFINITY, output: EMPTY });
        let mut done = 0;
        for cycle in cycles {
            links[done..cycle.start].iter().for_each(|link| _ = self.relax(link, 0.0));
            done = cycle.end;
            self.settle(&links[cycle])?;
        }
        links[done..].iter().for_each(|link| _ = self.relax(link, 0.0));
        Ok(())
    }

    /// Takes `link` if it saves more than `margin`.
    #[inline]
    fn relax(&mut self, link: &Link, margin: f64) -> bool {
        let Best { cost, mut output } = self.best[link.to as usize];
        let (cost, best) = (cost + link.cost, &mut self.best[link.from as usize]);
        let is_better = cost < best.cost - margin;
        if is_better {
            if link.label != EPSILON {
                self.cells.push((link.label, output));
                output = self.cells.len() as u32 - 1;
            }
            *best = Best { cost, output };
        }
        is_better
    }

    /// Bellman and Ford's algorithm on one component, in alternate directions.
    fn settle(&mut self, links: &[Link]) -> Result<(), Stop> {
        // A cycle among the choices proves a negative one. Few components take long enough to look.
        const PATIENCE: usize = 8;
        let mut choices = FxHashMap::default();
        for round in 0.. {
            let mut changed = false;
            for i in 0..links.len() {
                let link = &links[if round % 2 == 0 { i } else { links.len() - 1 - i }];
                if self.relax(link, DELTA) {
                    changed = true;
                    choices.extend((round >= PATIENCE).then_some((link.from, link.to)));
                }
            }
            if !changed {
                break;
            }
            if round > links.len() || round.is_power_of_two() && has_cycle(&choices) {
                return Err(Stop::NegativeCycle);
            }
        }
        Ok(())
    }

    /// Forgets all nodes but the last `count`, which are renumbered from 0.
    #[inline]
    pub(super) fn keep_last(&mut self, count: u32) {
        self.best.drain(..self.best.len() - count as usize);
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
                cell = cells[cell as usize].1;
            }
        }
        let follow = |moved: &[u32], cell: u32| moved.get(cell as usize).copied().unwrap_or(EMPTY);
        let mut kept = 0;
        for cell in 0..cells.len() {
            if moved[cell] != EMPTY {
                cells[kept] = (cells[cell].0, follow(moved, cells[cell].1));
                moved[cell] = kept as u32;
                kept += 1;
            }
        }
        cells.truncate(kept);
        best.iter_mut().for_each(|best| best.output = follow(moved, best.output));
        self.survivors = kept;
    }

    /// The cost of the cheapest way from `node` to the end.
    #[inline]
    pub(super) fn cost(&self, node: u32) -> f64 {
        self.best[node as usize].cost
    }

    /// What that way writes.
    #[inline]
    pub(super) fn output(&self, node: u32) -> impl Iterator<Item = Label> {
        let cell = |index: u32| self.cells.get(index as usize);
        std::iter::successors(cell(self.best[node as usize].output), move |this| cell(this.1))
            .map(|&(label, _)| label)
    }
}

fn has_cycle(successors: &FxHashMap<u32, u32>) -> bool {
    let mut walks = FxHashMap::default();
    successors.keys().any(|&origin| {
        let mut node = origin;
        while let Some(&next) = successors.get(&node) {
            if let Some(&walk) = walks.get(&node) {
                return walk == origin;
            }
            walks.insert(node, origin);
            node = next;
        }
        false
    })
}
