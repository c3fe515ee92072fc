//! Pieces of the search graph, and putting their links in the order that a search needs.

use std::ops::Range;

use crate::fst::Label;

/// An arc between two nodes of the search. It is taken at one place in the input.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub(super) from: u32,
    pub(super) to: u32,
    /// What the link took from the lattice before this one. Only a trace looks at it.
    pub(super) read: Label,
    /// What it writes.
    pub(super) label: Label,
    pub(super) cost: f64,
}

impl Link {
    #[inline]
    pub(super) fn new(from: u32, to: u32, label: Label, cost: f64) -> Self {
        Link { from, to, read: label, label, cost }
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
    /// A stable counting sort of `links` by `end`, which is below `nodes`.
    pub(super) fn new(links: &[Link], nodes: u32, end: impl Fn(&Link) -> u32) -> Self {
        let mut bounds = vec![0; nodes as usize + 1];
        links.iter().for_each(|link| bounds[end(link) as usize] += 1);
        (1..bounds.len()).for_each(|node| bounds[node] += bounds[node - 1]);
        let mut sorted = links.to_vec();
        for link in links.iter().rev() {
            let bound = &mut bounds[end(link) as usize];
            *bound -= 1;
            sorted[*bound as usize] = *link;
        }
        Adjacency { links: sorted, bounds }
    }

    #[inline]
    pub(super) fn of(&self, node: u32) -> &[Link] {
        &self.links[self.bounds[node as usize] as usize..self.bounds[node as usize + 1] as usize]
    }
}

const UNSEEN: u32 = 0;

/// Finds what can reach some goals: Tarjan's algorithm, against the links.
///
/// Unlike the search in `ops`, it costs time only for the nodes that it reaches, and keeps its
/// memory from call to call.
#[derive(Debug, Default)]
pub(super) struct Trimmer {
    /// The lowest place on `stack` that a node reaches. Finished components count down from
    /// `u32::MAX`, above every place.
    low: Vec<u32>,
    numbers: Vec<u32>,
    /// The nodes reached, each component before those that it has links to.
    reached: Vec<u32>,
    stack: Vec<u32>,
    /// The nodes being searched: each with its place on `stack` and the links already followed.
    visits: Vec<(u32, u32, usize)>,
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
        self.reached.drain(..).for_each(|node| self.low[node as usize] = UNSEEN);
        if self.low.len() < nodes as usize {
            self.low.resize(nodes as usize, UNSEEN);
            self.numbers.resize(nodes as usize, 0);
        }
        self.find_components(goals, &entering);

        let Trimmer { low, numbers, reached, .. } = self;
        reached.iter().for_each(|&node| numbers[node as usize] = u32::MAX);
        let mut count = 0;
        for &node in goals.iter().chain(reached.iter().rev()) {
            if numbers[node as usize] == u32::MAX {
                numbers[node as usize] = count;
                count += 1;
            }
        }
        let together = |a: u32, b: u32| low[a as usize] == low[b as usize];
        for component in reached.chunk_by(|&a, &b| together(a, b)).rev() {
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
        &self.reached
    }

    /// The new number of `node`, if the last call kept it.
    pub(super) fn number(&self, node: u32) -> Option<u32> {
        (self.low[node as usize] != UNSEEN).then(|| self.numbers[node as usize])
    }

    fn find_components<'a>(&mut self, goals: &[u32], entering: impl Fn(u32) -> &'a [Link]) {
        let Trimmer { low, reached, stack, visits, .. } = self;
        let mut component = u32::MAX;
        for &goal in goals {
            let mut next = (low[goal as usize] == UNSEEN).then_some(goal);
            loop {
                if let Some(node) = next.take() {
                    stack.push(node);
                    low[node as usize] = stack.len() as u32;
                    visits.push((node, stack.len() as u32, 0));
                }
                let Some((node, place, followed)) = visits.last_mut() else { break };
                for link in &entering(*node)[*followed..] {
                    if low[link.from as usize] == UNSEEN {
                        // The link is read again on the way back.
                        next = Some(link.from);
                        break;
                    }
                    low[*node as usize] = low[*node as usize].min(low[link.from as usize]);
                    *followed += 1;
                }
                if next.is_some() {
                    continue;
                }
                if low[*node as usize] == *place {
                    for member in stack.drain(*place as usize - 1..).rev() {
                        low[member as usize] = component;
                        reached.push(member);
                    }
                    component -= 1;
                }
                visits.pop();
            }
        }
    }
}
