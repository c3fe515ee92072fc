//! Pieces of the search graph, and putting their links in the order that a search needs.

use std::ops::Range;

use crate::fst::Label;
use crate::support::Tarjan;

/// An arc between two nodes of the search. It is taken at one place in the input.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) from: u32,
    pub(super) to: u32,
    /// Where it comes from, which no search for the cheapest output looks at. In a lattice, this is
    /// the label that it took from the lattice before. In the tables of a bimachine, it orders the
    /// links of a node as their arcs are ordered, with those that read from [`READING`] on.
    pub(super) origin: u32,
    /// What it writes.
    pub(super) label: Label,
    pub(super) cost: f64,
}

/// Above the [origin](Link::origin) of every link that reads nothing.
pub(super) const READING: u32 = 1 << 31;

impl Link {
    #[inline]
    pub(super) fn new(from: u32, to: u32, label: Label, cost: f64) -> Self {
        Link { from, to, origin: label, label, cost }
    }
}

/// Links from the end backwards: each comes after all those that leave its target, unless it lies
/// on a cycle.
#[derive(Clone, Debug, Default)]
pub(super) struct Graph {
    pub(super) links: Vec<Link>,
    /// The runs of `links` that lie inside one strongly connected component.
    pub(super) cycles: Vec<Range<usize>>,
}

/// Links grouped by one of their ends.
pub(super) struct Adjacency {
    links: Vec<Link>,
    bounds: Vec<u32>,
}

impl Adjacency {
    /// Groups `links` by `end`, which is below `nodes`.
    pub(super) fn new(links: &[Link], nodes: u32, end: impl Fn(&Link) -> u32) -> Self {
        let (mut sorted, mut bounds) = (links.to_vec(), vec![0; nodes as usize + 1]);
        group_by_node(links, end, &mut sorted, &mut bounds[1..]);
        Adjacency { links: sorted, bounds }
    }

    /// Orders the links of each node by `key`.
    pub(super) fn sort_each<K: Ord>(&mut self, key: impl Fn(&Link) -> K) {
        for ends in self.bounds.windows(2) {
            self.links[ends[0] as usize..ends[1] as usize].sort_by_key(&key);
        }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[Link] {
        &self.links[self.bounds[node as usize] as usize..self.bounds[node as usize + 1] as usize]
    }
}

/// A stable counting sort of `links` by `node`. `ends` starts as a zero for each node, and is left
/// with the place in `sorted` where its links end.
pub(super) fn group_by_node(
    links: &[Link],
    node: impl Fn(&Link) -> u32,
    sorted: &mut [Link],
    ends: &mut [u32],
) {
    links.iter().for_each(|link| ends[node(link) as usize] += 1);
    let mut start = 0;
    for end in ends.iter_mut() {
        start += std::mem::replace(end, start);
    }
    for link in links {
        let end = &mut ends[node(link) as usize];
        sorted[*end as usize] = *link;
        *end += 1;
    }
}

/// Finds what can reach some goals, by a search against the links.
#[derive(Debug, Default)]
pub(super) struct Trimmer {
    tarjan: Tarjan,
    numbers: Vec<u32>,
}

impl Trimmer {
    /// Appends to `graph` the links that lead to `goals`, out of those `entering` each of `nodes`.
    /// The goals are renumbered from 0, and other nodes follow in the order of the links.
    pub(super) fn trim<'a>(
        &mut self,
        nodes: u32,
        goals: &[u32],
        entering: impl Fn(u32) -> &'a [Link],
        graph: &mut Graph,
    ) {
        let Trimmer { tarjan, numbers } = self;
        tarjan.search(nodes as usize, goals.iter().copied(), &entering, |link| Some(link.from));

        let reached = tarjan.reached();
        numbers.resize(numbers.len().max(nodes as usize), 0);
        reached.iter().for_each(|&node| numbers[node as usize] = u32::MAX);
        let mut count = 0;
        for &node in goals.iter().chain(reached.iter().rev()) {
            if numbers[node as usize] == u32::MAX {
                numbers[node as usize] = count;
                count += 1;
            }
        }
        let together = |a: u32, b: u32| tarjan.component(a) == tarjan.component(b);
        for component in tarjan.components().rev() {
            for inside in [true, false] {
                let first = graph.links.len();
                let links = component.iter().rev().flat_map(|&node| entering(node));
                for link in links.filter(|link| together(link.from, link.to) == inside) {
                    let (from, to) = (numbers[link.from as usize], numbers[link.to as usize]);
                    graph.links.push(Link { from, to, ..*link });
                }
                if inside && graph.links.len() > first {
                    graph.cycles.push(first..graph.links.len());
                }
            }
        }
    }

    /// The nodes that the last call kept, by their old numbers.
    pub(super) fn reached(&self) -> &[u32] {
        self.tarjan.reached()
    }

    /// The new number of `node`, if the last call kept it.
    pub(super) fn number(&self, node: u32) -> Option<u32> {
        self.tarjan.component(node).map(|_| self.numbers[node as usize])
    }
}
