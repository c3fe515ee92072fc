//! Cheapest paths around cycles with negative arcs, and the one test for a negative cycle.
//!
//! Weights are rounded, so a cycle that is meant to cost nothing (20.3 + 0.3 − 20.6) may cost a
//! little less. A cycle counts as negative only if it saves more than a delta even when each arc is
//! charged its [noise](super::tolerance::noise). The verdict thus depends on the cycle alone, and not
//! on where a search enters it or in which direction.

use std::collections::VecDeque;
use std::ops::Range;

use super::tolerance::noise;
use crate::fst::Tropical;

const NONE: u32 = u32::MAX;

/// A node, by the caller's number, on a cycle of negative cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NegativeCycle(pub(crate) u32);

#[derive(Debug)]
struct Node {
    /// The caller's number for it.
    name: u32,
    edges: Range<usize>,
    /// The cheapest way to it from outside the component.
    entry: f64,
    cost: f64,
    /// The node before it on the cheapest path so far, and the cost of the edge from there.
    parent: u32,
    last_edge: f64,
    is_queued: bool,
    /// The last walk along parents that passed it.
    walk: u32,
}

#[derive(Clone, Copy, Debug)]
struct Edge {
    to: u32,
    cost: f64,
}

/// Bellman and Ford's algorithm, with a queue, on one strongly connected component after another.
/// It takes O(mn) time at worst for m edges and n nodes, and keeps its memory for the next one.
#[derive(Debug, Default)]
pub(crate) struct BellmanFord {
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    /// For each of the caller's numbers that is in the component, its place in `nodes`.
    places: Vec<u32>,
    queue: VecDeque<u32>,
}

impl BellmanFord {
    /// Begins another component.
    pub(crate) fn clear(&mut self) {
        self.nodes.clear();
        self.edges.clear();
    }

    /// Adds the node `name`, which is reached from outside at the cost `entry` (perhaps infinite),
    /// and the targets and costs of its `edges`. Every target must be added too.
    pub(crate) fn add(&mut self, name: u32, entry: f64, edges: impl Iterator<Item = (u32, f64)>) {
        self.places.resize(self.places.len().max(name as usize + 1), NONE);
        self.places[name as usize] = self.nodes.len() as u32;
        let first = self.edges.len();
        self.edges.extend(edges.map(|(to, cost)| Edge { to, cost }));
        self.nodes.push(Node {
            name,
            edges: first..self.edges.len(),
            entry,
            cost: entry,
            parent: NONE,
            last_edge: 0.0,
            is_queued: false,
            walk: NONE,
        });
    }

    /// The cheapest cost of each node. Each is its entry, or exactly the cost of another node plus
    /// that of an edge from there.
    pub(crate) fn run(
        &mut self,
        delta: f64,
    ) -> Result<impl Iterator<Item = (u32, f64)>, NegativeCycle> {
        self.edges.iter_mut().for_each(|edge| edge.to = self.places[edge.to as usize]);
        // Leeway hides the smallest differences between paths, so it is given only where needed.
        if self.search(0.0, |cost| cost).is_err() {
            // Even a double may once have been a single, or printed as one.
            self.search(delta, |cost| cost + noise::<Tropical>(cost))?;
            self.add_up_along_parents();
        }
        Ok(self.nodes.iter().map(|node| (node.name, node.cost)))
    }

    /// Takes each edge that saves more than `delta` at the price `charge` sets. A negative cycle
    /// soon shows as a cycle of parents, and a look for one costs no more than the work before it.
    fn search(&mut self, delta: f64, charge: impl Fn(f64) -> f64) -> Result<(), NegativeCycle> {
        self.queue.clear();
        self.queue.extend(0..self.nodes.len() as u32);
        for node in &mut self.nodes {
            (node.cost, node.parent, node.is_queued) = (node.entry, NONE, true);
        }
        let mut visits = 0;
        while let Some(place) = self.queue.pop_front() {
            let node = &mut self.nodes[place as usize];
            node.is_queued = false;
            let (so_far, edges) = (node.cost, node.edges.clone());
            for edge in &self.edges[edges] {
                let (cost, next) = (so_far + charge(edge.cost), &mut self.nodes[edge.to as usize]);
                if cost + delta < next.cost {
                    (next.cost, next.parent, next.last_edge) = (cost, place, edge.cost);
                    if !std::mem::replace(&mut next.is_queued, true) {
                        self.queue.push_back(edge.to);
                    }
                }
            }
            visits += 1;
            if visits % self.nodes.len() == 0 || self.queue.is_empty() {
                self.check_parents()?;
            }
        }
        Ok(())
    }

    /// Fails if following parents leads round in a cycle.
    fn check_parents(&mut self) -> Result<(), NegativeCycle> {
        self.nodes.iter_mut().for_each(|node| node.walk = NONE);
        for origin in 0..self.nodes.len() as u32 {
            let mut place = origin;
            while let Some(node) = self.nodes.get_mut(place as usize) {
                match node.walk {
                    NONE => (node.walk, place) = (origin, node.parent),
                    walk if walk == origin => return Err(NegativeCycle(node.name)),
                    _ => break,
                }
            }
        }
        Ok(())
    }

    /// Replaces the costs that were charged by the true ones of the same paths.
    fn add_up_along_parents(&mut self) {
        let BellmanFord { nodes, queue: path, .. } = self;
        nodes.iter_mut().for_each(|node| node.is_queued = node.parent != NONE);
        for mut place in 0..nodes.len() {
            while std::mem::take(&mut nodes[place].is_queued) {
                path.push_back(place as u32);
                place = nodes[place].parent as usize;
            }
            while let Some(child) = path.pop_back() {
                nodes[child as usize].cost = nodes[place].cost + nodes[child as usize].last_edge;
                place = child as usize;
            }
        }
    }
}
