//! The right-to-left automaton: which nodes of each column are live, that is, can still finish.
//!
//! It reads the edges that the forward pass left behind. A *step* takes the live nodes after an
//! edge to those before it, and holds the links between the two.
//!
//! # Invariants
//!
//! - A [`Live`] set means something only together with its column, which the edge names. It is never
//!   empty, since the pass back starts only from an input that was accepted, and every node of a
//!   column is reached by the edge or by epsilons after it. A set of one node is never interned.
//! - A set's members are sorted, and a step numbers them in that order: first as its goals, and last
//!   as its sources. So the last nodes of one step are the first nodes of the next.
//! - A step's links are in the order of a [`Graph`]: when one is read, the best way on from its target
//!   is known, unless it lies in one of the step's cycles.
//! - An edge owns one slot for each node of the column that it leads to, so `edge + node` is in range
//!   once [`Backward::keep_up_with`] has been called, and belongs to no other edge.
//! - Steps and slots hold the forward automaton's names for edges. Whenever that is cleared, this must
//!   be. This one may also be cleared alone, after which only the set that `clear` returns is valid.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::forward::{Crossing, Forward};
use super::graph::{Graph, Link, Trimmer};
use crate::fst::{EPSILON, Label};
use crate::support::Interner;

/// A set of nodes of one column: a single node, or the number of a larger set with [`SEVERAL`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Live(u32);

/// Above the number of any node.
const SEVERAL: u32 = 1 << 31;

impl Live {
    /// The one node of the column after the end.
    pub(super) const END: Live = Live(0);

    #[inline]
    pub(super) fn is_single(self) -> bool {
        self.0 < SEVERAL
    }
}

/// A step: the live links of one edge and the column after it. Nodes are numbered from 0: first those that
/// were live before the step, then those that epsilons add, and last those of `live`.
#[derive(Clone, Debug)]
pub(super) struct LiveLinks {
    pub(super) live: Live,
    /// The size of `live`.
    pub(super) sources: u32,
    pub(super) nodes: u32,
    /// Whether the links are one path from one node to one node.
    pub(super) is_forced: bool,
    links: Range<usize>,
    cycles: Range<usize>,
}

/// The most labels that a [`Shortcut`] holds: 32 bytes, which are copied in two moves.
pub(super) const SHORT: usize = 8;

/// What a forced step writes and costs, in a form that is copied without a branch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shortcut {
    /// The output is the last `length` of these.
    pub(super) labels: [Label; SHORT],
    pub(super) length: usize,
    pub(super) cost: f64,
}

/// The step over one edge from one node.
#[derive(Clone, Copy, Debug)]
struct Slot {
    /// With a shortcut, the node that the step leads to. Otherwise the step's number, if known.
    next: u32,
    shortcut: u32,
}

const NONE: u32 = u32::MAX;

#[derive(Debug, Default)]
pub(super) struct Backward {
    /// The members of the sets of several nodes.
    sets: Interner<u32>,
    steps: Vec<LiveLinks>,
    /// The links and cycles of all steps, end to end.
    graph: Graph,
    /// Indexed by edge plus node. With the forward table, this is the bimachine.
    slots: Vec<Slot>,
    /// All distinct, since many steps write the same and few should fill the cache.
    shortcuts: Vec<Shortcut>,
    shortcut_numbers: FxHashMap<([Label; SHORT], u64), u32>,
    /// The steps that a slot has no room to name: those from several nodes, and those with shortcuts.
    others: FxHashMap<(u32, Live), u32>,
    trimmer: Trimmer,
    /// The set that is being worked on.
    members: Vec<u32>,
}

impl Backward {
    /// Forgets every step, and all sets but `live`, whose new name it returns.
    pub(super) fn clear(&mut self, live: Live) -> Live {
        self.load_members(live);
        self.sets.clear();
        self.steps.clear();
        self.graph.links.clear();
        self.graph.cycles.clear();
        self.slots.fill(Slot { next: NONE, shortcut: NONE });
        self.shortcuts.clear();
        self.shortcut_numbers.clear();
        self.others.clear();
        self.name_members()
    }

    /// About how many bytes are in use, beside the slots.
    pub(super) fn size(&self) -> usize {
        // Each step may have an entry in a hash table that is half empty, and each shortcut has.
        self.sets.total_len() * size_of::<u32>()
            + self.steps.len() * (size_of::<LiveLinks>() + 48)
            + self.graph.links.len() * size_of::<Link>()
            + self.graph.cycles.len() * size_of::<Range<usize>>()
            + self.shortcuts.len() * 3 * size_of::<Shortcut>()
    }

    /// Makes a slot for each number that the edges of `forward` own.
    #[inline]
    pub(super) fn keep_up_with(&mut self, forward: &Forward) {
        if self.slots.len() != forward.slots() {
            self.slots.resize(forward.slots(), Slot { next: NONE, shortcut: NONE });
        }
    }

    /// The step over `edge`, if it is known, forced and short.
    #[inline]
    pub(super) fn shortcut(&self, edge: u32, live: Live) -> Option<(Live, &Shortcut)> {
        debug_assert!(live.is_single());
        let slot = self.slots[edge as usize + live.0 as usize];
        Some((Live(slot.next), self.shortcuts.get(slot.shortcut as usize)?))
    }

    /// The number of the step over `edge`, if it is known.
    #[inline]
    pub(super) fn find(&self, edge: u32, live: Live) -> Option<u32> {
        if live.is_single() {
            let slot = self.slots[edge as usize + live.0 as usize];
            if slot.shortcut == NONE {
                return (slot.next != NONE).then_some(slot.next);
            }
        }
        self.others.get(&(edge, live)).copied()
    }

    /// A step, its links, and the runs of them that form cycles.
    #[inline]
    pub(super) fn step(
        &self,
        number: u32,
    ) -> (&LiveLinks, &[Link], impl Iterator<Item = Range<usize>>) {
        let step = &self.steps[number as usize];
        let (first, cycles) = (step.links.start, self.graph.cycles[step.cycles.clone()].iter());
        let cycles = cycles.map(move |cycle| cycle.start - first..cycle.end - first);
        (step, &self.graph.links[step.links.clone()], cycles)
    }

    /// Builds the step over `edge`, and returns its number.
    pub(super) fn learn(&mut self, forward: &Forward, edge: u32, live: Live) -> u32 {
        let step = self.build(forward.crossing(edge), live);
        let number = self.steps.len() as u32;
        let shortcut = self.shorten(&step);
        if live.is_single() {
            let next = if shortcut.is_some() { step.live.0 } else { number };
            self.slots[edge as usize + live.0 as usize] =
                Slot { next, shortcut: shortcut.unwrap_or(NONE) };
        }
        if !live.is_single() || shortcut.is_some() {
            self.others.insert((edge, live), number);
        }
        self.steps.push(step);
        number
    }

    fn build(&mut self, crossing: Crossing<'_>, live: Live) -> LiveLinks {
        self.load_members(live);
        let Backward { graph, trimmer, members, .. } = self;
        let (first_link, first_cycle) = (graph.links.len(), graph.cycles.len());
        trimmer.trim(crossing.nodes(), members, |node| crossing.epsilons_to(node), graph);

        let first_reading = graph.links.len();
        for &node in trimmer.reached() {
            let to = trimmer.number(node).expect("the node was reached");
            graph.links.extend(crossing.links_to(node).map(|link| Link { to, ..*link }));
        }
        members.clear();
        members.extend(graph.links[first_reading..].iter().map(|link| link.from));
        members.sort_unstable();
        members.dedup();
        let reached = trimmer.reached().len() as u32;
        for link in &mut graph.links[first_reading..] {
            link.from = reached + members.partition_point(|&node| node < link.from) as u32;
        }

        let (links, cycles) = (first_link..graph.links.len(), first_cycle..graph.cycles.len());
        let sources = members.len() as u32;
        // Every node but the goal has a way out. With no link to spare, they form a tree.
        let is_forced = live.is_single() && sources == 1 && links.len() == reached as usize;
        LiveLinks {
            live: self.name_members(),
            sources,
            nodes: reached + sources,
            is_forced,
            links,
            cycles,
        }
    }

    /// The number of the shortcut for `step`, if it can have one.
    fn shorten(&mut self, step: &LiveLinks) -> Option<u32> {
        let mut shortcut = Shortcut { labels: [EPSILON; SHORT], length: 0, cost: 0.0 };
        for link in step.is_forced.then(|| &self.graph.links[step.links.clone()])? {
            shortcut.cost += link.cost;
            if link.label != EPSILON {
                shortcut.length += 1;
                shortcut.labels[SHORT.checked_sub(shortcut.length)?] = link.label;
            }
        }
        let key = (shortcut.labels, shortcut.cost.to_bits());
        Some(*self.shortcut_numbers.entry(key).or_insert_with(|| {
            self.shortcuts.push(shortcut);
            self.shortcuts.len() as u32 - 1
        }))
    }

    fn load_members(&mut self, live: Live) {
        self.members.clear();
        if live.is_single() {
            self.members.push(live.0);
        } else {
            self.members.extend(&self.sets[live.0 - SEVERAL]);
        }
    }

    fn name_members(&mut self) -> Live {
        match self.members[..] {
            [node] => Live(node),
            _ => Live(SEVERAL + self.sets.intern(&self.members)),
        }
    }
}
