//! Partition refinement, for states that lie on or before cycles.
//!
//! States of one block have the same shape, so an arc's place in its state serves as its label.
//! Moore's rounds come first: they only read forwards, and a few of them usually suffice. If they
//! drag on, Hopcroft's algorithm finishes the work in O(m log n).

use std::ops::Range;

use super::mix;
use crate::fst::{Fst, StateId, Weight};

/// Hopcroft's algorithm costs about as much as this many of Moore's rounds over all arcs.
const MOORE_ROUNDS: usize = 16;

/// Gives each state of `unsettled` a leader. All other states have theirs.
pub(super) fn settle<W: Weight>(
    fst: &Fst<W>,
    shapes: &[StateId],
    mut unsettled: Vec<StateId>,
    leaders: &mut [StateId],
) {
    unsettled.sort_unstable_by_key(|&q| u64::from(shapes[q as usize]) << 32 | u64::from(q));
    // Nodes are the unsettled states. A settled target is written as a block that never splits.
    let count = unsettled.len() as u32;
    let mut node_of: Vec<u32> = leaders.iter().map(|leader| leader.wrapping_add(count)).collect();
    (0..).zip(&unsettled).for_each(|(node, &state)| node_of[state as usize] = node);
    let num_arcs = unsettled.iter().map(|&state| fst.arcs(state).len()).sum();
    let mut graph = Graph { bounds: vec![0], targets: Vec::with_capacity(num_arcs) };
    for &state in &unsettled {
        graph.targets.extend(fst.arcs(state).iter().map(|arc| node_of[arc.nextstate as usize]));
        graph.bounds.push(graph.targets.len() as u32);
    }
    let same_shape = unsettled.chunk_by(|&a, &b| shapes[a as usize] == shapes[b as usize]);
    let mut partition = Partition::new(same_shape.map(<[_]>::len), fst.num_states());
    if !partition.moore(&graph, MOORE_ROUNDS) {
        partition.hopcroft(&graph);
    }
    for block in &partition.blocks {
        let states = partition.members(block).iter().map(|&node| unsettled[node as usize]);
        let leader = states.clone().min().expect("no block is empty");
        states.for_each(|state| leaders[state as usize] = leader);
    }
}

/// The targets of each node's arcs, in order.
struct Graph {
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    #[inline]
    fn targets(&self, node: u32) -> &[u32] {
        &self.targets[self.bounds[node as usize] as usize..self.bounds[node as usize + 1] as usize]
    }

    /// The arcs between nodes as (source, place), by target; and where each target's begin.
    fn reversed(&self) -> (Vec<(u32, u32)>, Vec<u32>) {
        let count = self.bounds.len() - 1;
        let mut bounds = vec![0u32; count + 1];
        for &target in self.targets.iter().filter(|&&target| (target as usize) < count) {
            bounds[target as usize] += 1;
        }
        (1..=count).for_each(|node| bounds[node] += bounds[node - 1]);
        let mut arcs = vec![(0, 0); bounds[count] as usize];
        for source in 0..count as u32 {
            for (place, &target) in (0..).zip(self.targets(source)) {
                if (target as usize) < count {
                    bounds[target as usize] -= 1;
                    arcs[bounds[target as usize] as usize] = (source, place);
                }
            }
        }
        (arcs, bounds)
    }
}

/// Blocks of nodes, each a stretch of one array.
struct Partition {
    nodes: Vec<u32>,
    blocks: Vec<Range<u32>>,
    /// The block of each node, and then a number of its own for each settled target.
    block_of: Vec<u32>,
}

impl Partition {
    /// Consecutive nodes in blocks of these `sizes`, beside `settled` targets that are no nodes.
    fn new(sizes: impl Iterator<Item = usize>, settled: usize) -> Self {
        let (mut blocks, mut block_of) = (Vec::new(), Vec::new());
        for size in sizes {
            let begin = block_of.len();
            block_of.resize(begin + size, blocks.len() as u32);
            blocks.push(begin as u32..block_of.len() as u32);
        }
        let count = block_of.len() as u32;
        block_of.extend(count..count + settled as u32);
        Partition { nodes: (0..count).collect(), blocks, block_of }
    }

    #[inline]
    fn members(&self, block: &Range<u32>) -> &[u32] {
        &self.nodes[block.start as usize..block.end as usize]
    }

    /// Makes a new block of the first `size` members of `block`.
    #[inline]
    fn split_off(&mut self, block: usize, size: u32) {
        let begin = self.blocks[block].start;
        self.blocks[block].start += size;
        for &node in &self.nodes[begin as usize..(begin + size) as usize] {
            self.block_of[node as usize] = self.blocks.len() as u32;
        }
        self.blocks.push(begin..begin + size);
    }

    /// Splits blocks by a hash of their members' targets, for at most the work of so many `rounds`.
    /// Says whether the partition is stable, which is decided by comparing and not by hashing.
    fn moore(&mut self, graph: &Graph, rounds: usize) -> bool {
        let mut allowance = rounds * (graph.targets.len() + self.nodes.len());
        let mut hashed = Vec::new();
        // Blocks are visited round and round, until all have been found whole since the last split.
        let (mut block, mut whole) = (0, 0);
        while whole < self.blocks.len() {
            block = if block == 0 { self.blocks.len() - 1 } else { block - 1 };
            let members = self.members(&self.blocks[block]);
            let work = 1 + (members.len() - 1) * (graph.targets(members[0]).len() + 1);
            let Some(left) = allowance.checked_sub(work) else { return false };
            allowance = left;
            if members[1..].iter().all(|&node| self.agree(graph, members[0], node)) {
                whole += 1;
                continue;
            }
            whole = 0;
            hashed.clear();
            hashed.extend(members.iter().map(|&node| (self.hash(graph, node), node)));
            hashed.sort_unstable_by_key(|&(hash, _)| hash);
            let begin = self.blocks[block].start as usize;
            self.nodes[begin..].iter_mut().zip(&hashed).for_each(|(slot, entry)| *slot = entry.1);
            for run in hashed.chunk_by(|a, b| a.0 == b.0) {
                if run.len() < self.blocks[block].len() {
                    self.split_off(block, run.len() as u32);
                }
            }
        }
        true
    }

    #[inline]
    fn agree(&self, graph: &Graph, a: u32, b: u32) -> bool {
        let same = |(&x, &y): (&u32, &u32)| self.block_of[x as usize] == self.block_of[y as usize];
        graph.targets(a).iter().zip(graph.targets(b)).all(same)
    }

    #[inline]
    fn hash(&self, graph: &Graph, node: u32) -> u64 {
        (0..).zip(graph.targets(node)).fold(0, |hash, (place, &target)| {
            hash.wrapping_add(mix(self.block_of[target as usize].into(), place))
        })
    }

    /// Refines until the partition is stable, splitting by the smaller half of each split block.
    fn hopcroft(&mut self, graph: &Graph) {
        self.split_by_settled_targets(graph);
        let (incoming, bounds) = graph.reversed();
        let mut position = vec![0; self.nodes.len()];
        (0..).zip(&self.nodes).for_each(|(at, &node)| position[node as usize] = at);
        let widest = graph.bounds.windows(2).map(|pair| pair[1] - pair[0]).max().unwrap_or(0);
        let mut sources_by_place = vec![Vec::new(); widest as usize];
        let mut marked = vec![0u32; self.nodes.len()];
        let (mut places, mut touched) = (Vec::new(), Vec::new());
        let mut waiting: Vec<u32> = (0..self.blocks.len() as u32).collect();
        let mut is_waiting = vec![true; self.blocks.len()];
        while let Some(splitter) = waiting.pop() {
            is_waiting[splitter as usize] = false;
            for &node in self.members(&self.blocks[splitter as usize]) {
                let arcs = bounds[node as usize] as usize..bounds[node as usize + 1] as usize;
                for &(source, place) in &incoming[arcs] {
                    let sources = &mut sources_by_place[place as usize];
                    places.extend(sources.is_empty().then_some(place));
                    sources.push(source);
                }
            }
            for place in places.drain(..) {
                // Marked nodes gather at the front of their block.
                for source in sources_by_place[place as usize].drain(..) {
                    let block = self.block_of[source as usize] as usize;
                    touched.extend((marked[block] == 0).then_some(block));
                    let front = self.blocks[block].start + marked[block];
                    let other = self.nodes[front as usize];
                    self.nodes.swap(front as usize, position[source as usize] as usize);
                    position.swap(source as usize, other as usize);
                    marked[block] += 1;
                }
                for block in touched.drain(..) {
                    let size = std::mem::take(&mut marked[block]);
                    if (size as usize) < self.blocks[block].len() {
                        self.split_off(block, size);
                        is_waiting.push(false);
                        let new = is_waiting[block] || size as usize <= self.blocks[block].len();
                        let next = if new { self.blocks.len() - 1 } else { block };
                        is_waiting[next] = true;
                        waiting.push(next as u32);
                    }
                }
            }
        }
    }

    /// Parts nodes whose settled targets differ, since those never serve as splitters.
    fn split_by_settled_targets(&mut self, graph: &Graph) {
        let count = self.nodes.len() as u32;
        let settled = |node: u32| graph.targets(node).iter().map(|t| t.checked_sub(count));
        for block in 0..self.blocks.len() {
            let range = self.blocks[block].start as usize..self.blocks[block].end as usize;
            let members = &mut self.nodes[range];
            members.sort_unstable_by(|&a, &b| settled(a).cmp(settled(b)));
            let runs = members.chunk_by(|&a, &b| settled(a).eq(settled(b)));
            let sizes: Vec<_> = runs.map(|run| run.len() as u32).collect();
            sizes[..sizes.len() - 1].iter().for_each(|&size| self.split_off(block, size));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn moore_and_hopcroft_find_the_same_blocks() {
        for seed in 0..2000 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (sizes, width) = ([rng.usize(1..30), rng.usize(1..4)], rng.u32(1..3));
            let count = (sizes[0] + sizes[1]) as u32;
            let graph = Graph {
                bounds: (0..=count).map(|node| node * width).collect(),
                targets: (0..count * width).map(|_| rng.u32(..count + 2)).collect(),
            };
            let [mut moore, mut hopcroft] = [(); 2].map(|_| Partition::new(sizes.into_iter(), 2));
            assert!(moore.moore(&graph, 1000));
            hopcroft.moore(&graph, rng.usize(..2));
            hopcroft.hopcroft(&graph);
            for (a, b) in (0..count as usize).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let together = |p: &Partition| p.block_of[a] == p.block_of[b];
                assert_eq!(together(&moore), together(&hopcroft), "seed {seed}");
            }
        }
    }
}
