//! Partition refinement, for states that lie on or before cycles.
//!
//! States of one block have the same shape, so an arc's place in its state serves as its label.
//! Moore's rounds come first: they only read forwards, and a few of them usually suffice. If they
//! drag on, Hopcroft's algorithm finishes the work in O(m log n).

use std::ops::Range;

use super::mix;
use crate::fst::{Fst, StateId, Weight};
use crate::support::Interner;
use crate::support::arc_order::letter;

/// Hopcroft's algorithm costs about as much as this many of Moore's rounds over all arcs.
const MOORE_ROUNDS: usize = 16;

/// Gives each state of `unsettled` a leader. All other states have theirs.
pub(super) fn settle<W: Weight>(
    fst: &Fst<W>,
    shapes: &[StateId],
    unsettled: Vec<StateId>,
    leaders: &mut [StateId],
) {
    let keyed = unsettled.into_iter().map(|state| (shapes[state as usize].into(), state));
    let (mut partition, states) = Partition::by_key(keyed.collect(), fst.num_states());
    // Nodes are the unsettled states. A settled target is written as a block that never splits.
    let count = states.len() as u32;
    let node_of = leaders.iter().map(|leader| leader.wrapping_add(count)).collect();
    let graph = Graph::new(fst, &states, node_of);
    if !partition.moore(&graph, MOORE_ROUNDS) {
        partition.hopcroft(&graph, None);
    }
    partition.elect(&states, leaders);
}

/// The leader of each state under the coarsest bisimulation (Kanellakis and Smolka, 1990).
pub(super) fn bisimulation<W: Weight>(fst: &Fst<W>) -> Vec<StateId> {
    let keyed = fst.states().map(|state| (fst.final_weight(state).bits(), state));
    let (mut partition, states) = Partition::by_key(keyed.collect(), 0);
    let mut numbers = Interner::default();
    let arcs = states.iter().flat_map(|&state| fst.arcs(state));
    let letters: Vec<_> = arcs.map(|arc| numbers.intern(&[letter(arc)])).collect();
    let mut leaders = vec![0; states.len()];
    partition.hopcroft(&Graph::new(fst, &states, leaders.clone()), Some(&letters));
    partition.elect(&states, &mut leaders);
    leaders
}

/// The targets of each node's arcs, in order.
struct Graph {
    bounds: Vec<u32>,
    targets: Vec<u32>,
}

impl Graph {
    /// The graph whose nodes are `states`. Any other state is written as `node_of` has it.
    fn new<W: Weight>(fst: &Fst<W>, states: &[StateId], mut node_of: Vec<u32>) -> Self {
        (0..).zip(states).for_each(|(node, &state)| node_of[state as usize] = node);
        let num_arcs = states.iter().map(|&state| fst.arcs(state).len()).sum();
        let (mut bounds, mut targets) =
            (Vec::with_capacity(states.len() + 1), Vec::with_capacity(num_arcs));
        bounds.push(0);
        for &state in states {
            targets.extend(fst.arcs(state).iter().map(|arc| node_of[arc.nextstate as usize]));
            bounds.push(targets.len() as u32);
        }
        Graph { bounds, targets }
    }

    #[inline]
    fn targets(&self, node: u32) -> &[u32] {
        &self.targets[self.bounds[node as usize] as usize..self.bounds[node as usize + 1] as usize]
    }

    /// The arcs between nodes as (source, letter or place), by target; and where each target's begin.
    fn reversed(&self, letters: Option<&[u32]>) -> (Vec<(u32, u32)>, Vec<u32>) {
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
                    let index = (self.bounds[source as usize] + place) as usize;
                    let label = letters.map_or(place, |letters| letters[index]);
                    arcs[bounds[target as usize] as usize] = (source, label);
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
    /// A block for each key of the `keyed` states, beside `settled` targets that are no nodes; and
    /// the state that each node stands for.
    fn by_key(mut keyed: Vec<(u64, StateId)>, settled: usize) -> (Self, Vec<StateId>) {
        keyed.sort_unstable();
        let (mut blocks, mut block_of) = (Vec::new(), Vec::with_capacity(keyed.len() + settled));
        for same in keyed.chunk_by(|a, b| a.0 == b.0) {
            let begin = block_of.len();
            block_of.resize(begin + same.len(), blocks.len() as u32);
            blocks.push(begin as u32..block_of.len() as u32);
        }
        let count = block_of.len() as u32;
        block_of.extend(count..count + settled as u32);
        let states = keyed.into_iter().map(|(_, state)| state).collect();
        (Partition { nodes: (0..count).collect(), blocks, block_of }, states)
    }

    #[inline]
    fn members(&self, block: &Range<u32>) -> &[u32] {
        &self.nodes[block.start as usize..block.end as usize]
    }

    /// Makes the lowest of the `states` that each block's nodes stand for the leader of all.
    fn elect(&self, states: &[StateId], leaders: &mut [StateId]) {
        for block in &self.blocks {
            let members = self.members(block).iter().map(|&node| states[node as usize]);
            let leader = members.clone().min().expect("no block is empty");
            members.for_each(|state| leaders[state as usize] = leader);
        }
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
            hashed.sort_unstable();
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

    /// Refines until the partition is stable. Of a block that has served as a splitter and is then
    /// split, only the smaller half needs to serve again.
    ///
    /// If the arcs' `letters` are given, a node may have one twice, and then both halves must.
    fn hopcroft(&mut self, graph: &Graph, letters: Option<&[u32]>) {
        if letters.is_none() {
            self.split_by_settled_targets(graph);
        }
        let (incoming, bounds) = graph.reversed(letters);
        let mut position = vec![0; self.nodes.len()];
        (0..).zip(&self.nodes).for_each(|(at, &node)| position[node as usize] = at);
        let num_labels = incoming.iter().map(|&(_, label)| label as usize + 1).max().unwrap_or(0);
        let mut sources_by_label = vec![Vec::new(); num_labels];
        let mut marked = vec![0u32; self.nodes.len()];
        let (mut labels, mut touched) = (Vec::new(), Vec::new());
        let mut waiting: Vec<usize> = (0..self.blocks.len()).collect();
        let mut is_waiting = vec![true; self.blocks.len()];
        while let Some(splitter) = waiting.pop() {
            is_waiting[splitter] = false;
            for &node in self.members(&self.blocks[splitter]) {
                let arcs = bounds[node as usize] as usize..bounds[node as usize + 1] as usize;
                for &(source, label) in &incoming[arcs] {
                    let sources = &mut sources_by_label[label as usize];
                    if sources.is_empty() {
                        labels.push(label);
                    }
                    sources.push(source);
                }
            }
            for label in labels.drain(..) {
                // Marked nodes gather at the front of their block.
                for source in sources_by_label[label as usize].drain(..) {
                    let block = self.block_of[source as usize] as usize;
                    let front = self.blocks[block].start + marked[block];
                    if position[source as usize] >= front {
                        if marked[block] == 0 {
                            touched.push(block);
                        }
                        let other = self.nodes[front as usize];
                        self.nodes.swap(front as usize, position[source as usize] as usize);
                        position.swap(source as usize, other as usize);
                        marked[block] += 1;
                    }
                }
                for block in touched.drain(..) {
                    let size = std::mem::take(&mut marked[block]);
                    if size as usize == self.blocks[block].len() {
                        continue;
                    }
                    self.split_off(block, size);
                    is_waiting.push(false);
                    // The smaller half comes last, and so is taken first.
                    let mut halves = [block, self.blocks.len() - 1];
                    if size as usize > self.blocks[block].len() {
                        halves.reverse();
                    }
                    let both = is_waiting[block] || letters.is_some();
                    for &half in &halves[usize::from(!both)..] {
                        if !std::mem::replace(&mut is_waiting[half], true) {
                            waiting.push(half);
                        }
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
            let (sizes, width) = ([rng.u32(1..30), rng.u32(1..4)], rng.u32(1..3));
            let count = sizes[0] + sizes[1];
            let graph = Graph {
                bounds: (0..=count).map(|node| node * width).collect(),
                targets: (0..count * width).map(|_| rng.u32(..count + 2)).collect(),
            };
            let keyed = || (0..count).map(|node| (u64::from(node < sizes[0]), node)).collect();
            let [mut moore, mut hopcroft] = [(); 2].map(|_| Partition::by_key(keyed(), 2).0);
            assert!(moore.moore(&graph, 1000));
            hopcroft.moore(&graph, rng.usize(..2));
            hopcroft.hopcroft(&graph, None);
            for (a, b) in (0..count as usize).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let together = |p: &Partition| p.block_of[a] == p.block_of[b];
                assert_eq!(together(&moore), together(&hopcroft), "seed {seed}");
            }
        }
    }
}
