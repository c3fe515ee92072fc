//! One string through one machine: a pass to the right, and a pass back.

use super::backward::{Backward, Live, SHORT};
use super::forward::{DEAD, Forward, OUTSIDE};
use super::product::{Product, Tuple};
use super::stop::Stop;
use super::viterbi::Viterbi;
use crate::fst::{EPSILON, Label};

/// What takes the steps of the pass back.
pub(super) trait Sink {
    /// Takes known shortcuts over the last edges of `trail`, and drops those edges.
    fn take_shortcuts(&mut self, _backward: &Backward, _trail: &mut &[u32], live: Live) -> Live {
        live
    }

    /// Takes step `number` from `live`, and returns the nodes that are live before it.
    fn step(&mut self, backward: &Backward, number: u32, live: Live) -> Result<Live, Stop>;
}

/// The two lazily built automata of one machine, in a cache of bounded size.
#[derive(Debug)]
pub(super) struct Bimachine {
    forward: Forward,
    backward: Backward,
    /// The bytes that each of the two may use.
    limit: usize,
    /// The edge of each label, between those of the start and the end. It only grows.
    trail: Vec<u32>,
    /// Where the cache filled up: how many labels were read, and the states that they reached.
    checkpoints: Vec<(usize, Vec<Tuple>)>,
}

impl Bimachine {
    pub(super) fn new(cache_size: usize) -> Self {
        // Edges are named by 31 bits.
        let cache_size = cache_size.min(u32::MAX as usize);
        // A quarter goes to the forward table, and the rest in halves to the two automata.
        Bimachine {
            forward: Forward::new(cache_size / 4),
            backward: Backward::default(),
            limit: cache_size / 8 * 3,
            trail: Vec::new(),
            checkpoints: Vec::new(),
        }
    }

    /// Chooses whether the input is lines, each a string of its own, or one string.
    pub(super) fn join_lines(&mut self, joins_lines: bool) {
        self.forward.join_lines(joins_lines);
    }

    /// Gives `sink` the steps of all paths that read `input`, from the last to the first.
    ///
    /// If the cache fills up, the edges so far are lost with it. The pass back then works them out
    /// again from the checkpoint before them, so no label is read more than twice.
    #[inline]
    pub(super) fn run<L: Copy + Into<Label>>(
        &mut self,
        machine: Product<'_>,
        input: &[L],
        sink: &mut impl Sink,
    ) -> Result<(), Stop> {
        self.checkpoints.clear();
        if self.trail.len() < input.len() + 2 {
            self.trail.resize(input.len() + 2, 0);
        }
        let column = self.read(machine, input, self.limit)?;
        let end = self.forward.boundary(machine, column);
        if end.column == DEAD {
            return Err(Stop::Rejected { at: input.len() });
        }
        self.trail[input.len() + 1] = end.edge;

        let (mut live, mut end) = (Live::END, input.len() + 2);
        loop {
            let start = self.checkpoints.last().map_or(0, |(at, _)| at + 1);
            live = self.walk_back(start..end, live, sink)?;
            let Some((at, _)) = self.checkpoints.pop() else { return Ok(()) };
            self.forward.clear();
            live = self.backward.clear(live);
            self.read(machine, &input[..at], usize::MAX)?;
            end = start;
        }
    }

    /// Fills the trail from the last checkpoint on, and returns the column after `input`.
    #[inline]
    fn read<L: Copy + Into<Label>>(
        &mut self,
        machine: Product<'_>,
        input: &[L],
        limit: usize,
    ) -> Result<u32, Stop> {
        let (mut at, mut column) = match self.checkpoints.last() {
            Some((at, kernel)) => (*at, self.forward.column(machine, kernel)),
            None => {
                let start = self.forward.boundary(machine, OUTSIDE);
                self.trail[0] = start.edge;
                (0, start.column)
            }
        };
        loop {
            let (length, reached) =
                self.forward.follow(column, &input[at..], &mut self.trail[at + 1..]);
            at += length;
            if reached == DEAD {
                return Err(Stop::Rejected { at: at.saturating_sub(1) });
            }
            let Some(&label) = input.get(at) else { return Ok(reached) };
            column = self.learn(machine, at, reached, label.into(), limit);
            at += 1;
        }
    }

    /// Builds the edge for the label at `at`, in an emptied cache if it is over `limit`.
    #[cold]
    fn learn(
        &mut self,
        machine: Product<'_>,
        at: usize,
        mut column: u32,
        label: Label,
        limit: usize,
    ) -> u32 {
        if self.forward.size() > limit {
            let kernel = self.forward.kernel(column).to_vec();
            self.forward.clear();
            self.backward.clear(Live::END);
            column = self.forward.column(machine, &kernel);
            self.checkpoints.push((at, kernel));
        }
        let next = self.forward.learn(machine, column, label);
        self.trail[at + 1] = next.edge;
        next.column
    }

    #[inline]
    fn walk_back(
        &mut self,
        edges: std::ops::Range<usize>,
        mut live: Live,
        sink: &mut impl Sink,
    ) -> Result<Live, Stop> {
        let Bimachine { forward, backward, limit, trail, .. } = self;
        backward.keep_up_with(forward);
        let mut trail = &trail[edges];
        loop {
            if live.is_single() {
                live = sink.take_shortcuts(backward, &mut trail, live);
            }
            let Some(&edge) = trail.split_off_last() else { return Ok(live) };
            let number = backward.find(edge, live).unwrap_or_else(|| {
                if backward.size() > *limit {
                    live = backward.clear(live);
                }
                backward.learn(forward, edge, live)
            });
            live = sink.step(backward, number, live)?;
        }
    }
}

/// Finds the cheapest output. Only where several nodes are live does it search.
#[derive(Debug, Default)]
pub(super) struct Cheapest {
    /// The output grows from the end of the buffer down to `start`.
    buffer: Vec<Label>,
    start: usize,
    cost: f64,
    /// Whether to stop with [`Stop::Ambiguous`] rather than choose between paths.
    must_be_forced: bool,
    viterbi: Viterbi,
    piece: Vec<Label>,
}

impl Cheapest {
    #[inline]
    pub(super) fn reset(&mut self, must_be_forced: bool) -> &mut Self {
        (self.start, self.cost, self.must_be_forced) = (self.buffer.len(), 0.0, must_be_forced);
        self
    }

    pub(super) fn set(&mut self, output: &[Label], cost: f64) {
        self.reset(false).prepend(output);
        self.cost = cost;
    }

    #[inline]
    pub(super) fn output(&self) -> &[Label] {
        &self.buffer[self.start..]
    }

    #[inline]
    pub(super) fn cost(&self) -> f64 {
        self.cost
    }

    /// Puts `labels` before the output, and leaves room for a shortcut before them.
    fn prepend(&mut self, labels: &[Label]) {
        if self.start < labels.len() + SHORT {
            let (old, more) = (self.buffer.len(), self.buffer.len() / 2 + labels.len() + SHORT);
            self.buffer.resize(old + more, EPSILON);
            self.buffer.copy_within(self.start..old, self.start + more);
            self.start += more;
        }
        self.start -= labels.len();
        self.buffer[self.start..][..labels.len()].copy_from_slice(labels);
    }
}

impl Sink for Cheapest {
    #[inline]
    fn take_shortcuts(&mut self, backward: &Backward, trail: &mut &[u32], mut live: Live) -> Live {
        let (mut edges, mut room, mut cost) = (*trail, &mut self.buffer[..self.start], self.cost);
        while let [rest @ .., edge] = edges
            && let Some((next, shortcut)) = backward.shortcut(*edge, live)
            && let Some(labels) = room.last_chunk_mut()
        {
            *labels = shortcut.labels;
            let start = room.len() - shortcut.length;
            (edges, room, live) = (rest, &mut room[..start], next);
            cost += shortcut.cost;
        }
        (*trail, self.start, self.cost) = (edges, room.len(), cost);
        live
    }

    fn step(&mut self, backward: &Backward, number: u32, live: Live) -> Result<Live, Stop> {
        let (step, links, cycles) = backward.step(number);
        if self.must_be_forced && !step.is_forced {
            return Err(Stop::Ambiguous);
        }
        if live.is_single() {
            self.viterbi.reset();
        }
        self.viterbi.search(step.nodes, links, cycles)?;
        if step.live.is_single() {
            // All paths pass through this node, so what follows it is decided.
            let mut piece = std::mem::take(&mut self.piece);
            piece.clear();
            piece.extend(self.viterbi.output(step.nodes - 1));
            self.prepend(&piece);
            self.piece = piece;
            self.cost += self.viterbi.cost(step.nodes - 1);
        } else {
            self.viterbi.keep_last(step.sources);
        }
        Ok(step.live)
    }
}
