//! The orders in which OpenFst visits states. Of equal paths to a state it keeps the first that it
//! finds, so every detail here can decide a tie.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use crate::fst::{Fst, StateId, Weight};
use crate::support::Components;

/// The order in which a search for the cheapest path visits states: OpenFst's queue disciplines.
/// It decides ties, and never the cost.
///
/// OpenFst's own `auto` goes by what it happens to know of a machine. It is [`State`](Self::State)
/// for one known to be topologically sorted, [`Top`](Self::Top) for one known to be acyclic, and
/// [`Components`](Self::Components) for any other, such as a composition with a cyclic machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum QueueType {
    /// What OpenFst chooses for a machine that was compiled from text or built arc by arc: `State`
    /// if every arc leads to a higher state, and otherwise `Components`.
    #[default]
    Auto,
    /// `Lifo` if no arc has a weight. Otherwise the strongly connected components in topological
    /// order, each with the queue that suits its weights.
    Components,
    /// First in, first out.
    Fifo,
    /// Last in, first out.
    Lifo,
    /// The nearest state first.
    Shortest,
    /// The lowest state first.
    State,
    /// The topological order of a depth-first search; in a cyclic machine, that of its components.
    Top,
}

/// How a whole machine is visited.
pub(super) enum Schedule<W> {
    /// Each state once, from the lowest up. Every arc leads to a higher one.
    Ascending,
    Single(Queue<W>),
    ByComponent {
        components: Components,
        /// For each component, its place in `queues`, or [`NO_QUEUE`] if it has no cycle.
        places: Vec<u32>,
        queues: Vec<Queue<W>>,
    },
}

pub(super) const NO_QUEUE: u32 = u32::MAX;

impl<W: Weight> Schedule<W> {
    pub(super) fn new(fst: &Fst<W>, queue: QueueType) -> Self {
        let is_unweighted = || fst.all_arcs().iter().all(|arc| is_free(arc.weight));
        Schedule::Single(match queue {
            QueueType::Auto | QueueType::State if fst.is_top_sorted() => {
                return Schedule::Ascending;
            }
            QueueType::Auto | QueueType::Components if is_unweighted() => Queue::Lifo(Vec::new()),
            QueueType::Auto | QueueType::Components | QueueType::Top => {
                return Self::by_component(fst);
            }
            QueueType::Fifo => Queue::Fifo(VecDeque::new()),
            QueueType::Lifo => Queue::Lifo(Vec::new()),
            QueueType::Shortest => Queue::Nearest(Heap { entries: Vec::new(), reorders: true }),
            QueueType::State => Queue::Lowest(BinaryHeap::new()),
        })
    }

    /// Whether a state may be visited more than once.
    pub(super) fn has_queues(&self) -> bool {
        match self {
            Schedule::Ascending => false,
            Schedule::Single(_) => true,
            Schedule::ByComponent { queues, .. } => !queues.is_empty(),
        }
    }

    fn by_component(fst: &Fst<W>) -> Self {
        let components = Components::from_start(fst);
        let (mut places, mut queues) = (vec![NO_QUEUE; components.len()], Vec::new());
        for state in fst.states() {
            for arc in fst.arcs(state).iter().filter(|arc| components.is_on_cycle(state, arc)) {
                let place = &mut places[components.of(state) as usize];
                if *place == NO_QUEUE {
                    *place = queues.len() as u32;
                    queues.push(Queue::Lifo(Vec::new()));
                }
                match &mut queues[*place as usize] {
                    Queue::Fifo(_) => {}
                    queue if arc.weight.cost() < 0.0 => *queue = Queue::Fifo(VecDeque::new()),
                    queue @ Queue::Lifo(_) if !is_free(arc.weight) => {
                        *queue = Queue::Nearest(Heap { entries: Vec::new(), reorders: false });
                    }
                    _ => {}
                }
            }
        }
        Schedule::ByComponent { components, places, queues }
    }
}

/// Whether OpenFst takes `weight` for no weight at all.
fn is_free<W: Weight>(weight: W) -> bool {
    weight == W::ONE || weight == W::ZERO
}

/// The states that wait for a visit. A state is in at most one queue, once. The methods keep, for
/// each state, its `position` in a heap, 0 in another queue, or [`NOT_QUEUED`].
pub(super) enum Queue<W> {
    Fifo(VecDeque<StateId>),
    Lifo(Vec<StateId>),
    Lowest(BinaryHeap<Reverse<StateId>>),
    Nearest(Heap<W>),
}

pub(super) const NOT_QUEUED: u32 = u32::MAX;

impl<W: Weight> Queue<W> {
    /// Takes note that `state` has come nearer, to `distance`.
    #[inline]
    pub(super) fn offer(&mut self, state: StateId, distance: W, positions: &mut [u32]) {
        let position = &mut positions[state as usize];
        match self {
            Queue::Nearest(heap) => return heap.offer(Entry { distance, state }, positions),
            _ if *position != NOT_QUEUED => return,
            Queue::Fifo(states) => states.push_back(state),
            Queue::Lifo(states) => states.push(state),
            Queue::Lowest(states) => states.push(Reverse(state)),
        }
        *position = 0;
    }

    #[inline]
    pub(super) fn pop(&mut self, positions: &mut [u32]) -> Option<StateId> {
        let state = match self {
            Queue::Fifo(states) => states.pop_front()?,
            Queue::Lifo(states) => states.pop()?,
            Queue::Lowest(states) => states.pop()?.0,
            Queue::Nearest(heap) => heap.pop(positions)?,
        };
        positions[state as usize] = NOT_QUEUED;
        Some(state)
    }
}

/// A binary heap in which a new state rises above its equals, and one that sinks stays above them.
pub(super) struct Heap<W> {
    entries: Vec<Entry<W>>,
    /// Whether a state that comes nearer moves up. Within a component OpenFst leaves it where it
    /// is, so that states may be visited too early, and then again.
    reorders: bool,
}

#[derive(Clone, Copy)]
struct Entry<W> {
    distance: W,
    state: StateId,
}

impl<W: Weight> Entry<W> {
    #[inline]
    fn is_nearer(&self, other: &Self) -> bool {
        self.distance.cost() < other.distance.cost()
    }
}

impl<W: Weight> Heap<W> {
    #[inline]
    fn offer(&mut self, entry: Entry<W>, positions: &mut [u32]) {
        let position = positions[entry.state as usize];
        let at = position as usize;
        if position == NOT_QUEUED {
            self.entries.push(entry);
            self.rise(self.entries.len() - 1, entry, positions);
        } else if !self.reorders {
            self.entries[at] = entry;
        } else if at > 0 && entry.is_nearer(&self.entries[(at - 1) / 2]) {
            self.rise(at, entry, positions);
        } else {
            self.sink(at, entry, positions);
        }
    }

    #[inline]
    fn pop(&mut self, positions: &mut [u32]) -> Option<StateId> {
        let (first, last) = (self.entries.first()?.state, self.entries.pop()?);
        if !self.entries.is_empty() {
            self.sink(0, last, positions);
        }
        Some(first)
    }

    /// Puts `entry` at or above the free place `at`.
    fn rise(&mut self, mut at: usize, entry: Entry<W>, positions: &mut [u32]) {
        while at > 0 && !self.entries[(at - 1) / 2].is_nearer(&entry) {
            self.put(at, self.entries[(at - 1) / 2], positions);
            at = (at - 1) / 2;
        }
        self.put(at, entry, positions);
    }

    /// Puts `entry` at or below the free place `at`.
    fn sink(&mut self, mut at: usize, entry: Entry<W>, positions: &mut [u32]) {
        while let Some(left) = self.entries.get(2 * at + 1) {
            let goes_right =
                self.entries.get(2 * at + 2).is_some_and(|right| right.is_nearer(left));
            let child = 2 * at + 1 + usize::from(goes_right);
            if !self.entries[child].is_nearer(&entry) {
                break;
            }
            self.put(at, self.entries[child], positions);
            at = child;
        }
        self.put(at, entry, positions);
    }

    #[inline]
    fn put(&mut self, at: usize, entry: Entry<W>, positions: &mut [u32]) {
        self.entries[at] = entry;
        positions[entry.state as usize] = at as u32;
    }
}
