//! Mohri's generic single-source search, in OpenFst's order and with its arithmetic: sums are
//! rounded to the machine's own weights, and only a cheaper path replaces one that is known.

use super::ShortestPathOptions;
use super::chain::chain;
use super::queue::{NO_QUEUE, NOT_QUEUED, Queue, Schedule};
use crate::fst::{Fst, NO_STATE, StateId, Weight};
use crate::ops::distance::sweep_from_start;
use crate::ops::{Budget, Result};
use crate::support::prefetch::is_large;
use crate::threads;

/// How often each state and arc may be visited on average. Real machines need a few visits; round a
/// negative cycle they never end, and with the wrong queue they can grow exponentially.
const VISITS: usize = 64;

/// The last arc of the cheapest known path to a state.
#[derive(Clone, Copy)]
struct Parent {
    state: StateId,
    /// Its place among all arcs of the machine.
    arc: u32,
}

/// What the search will come to. Sweeps find that much faster than it does, and leave to it only
/// the choice among equal paths, which is mostly made long before its end.
struct Optimum<W> {
    distances: Vec<W>,
    /// The weight of the cheapest successful path.
    best: W,
}

impl<W: Weight> Optimum<W> {
    /// Rounded addition keeps order, so that every order of relaxation ends in the same distances.
    fn find(fst: &Fst<W>) -> Option<Self> {
        let distances: Vec<W> = sweep_from_start(fst)?;
        let endings = fst.states().map(|q| distances[q as usize].times(fst.final_weight(q)).cost());
        let best = W::new(endings.fold(f64::INFINITY, f64::min));
        Some(Optimum { distances, best })
    }
}

pub(super) struct Relaxation<'a, W> {
    fst: &'a Fst<W>,
    /// A path must be cheaper by more than this to replace another.
    delta: W,
    distances: Vec<W>,
    parents: Vec<Parent>,
    /// The end of the cheapest successful path, and its weight.
    best: (StateId, W),
    optimum: Option<Optimum<W>>,
    /// Whether the cheapest path can no longer change.
    is_settled: bool,
    work_left: usize,
    may_have_cycles: bool,
}

impl<'a, W: Weight> Relaxation<'a, W> {
    /// Searches from the start, unless there is none or that takes too many [`VISITS`]. If only one
    /// path is wanted, it may stop before all distances are known.
    pub(super) fn run(
        fst: &'a Fst<W>,
        options: &ShortestPathOptions,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let Some(start) = fst.start() else { return Ok(None) };
        let delta = if options.n == 1 { 0.0 } else { options.delta };
        let schedule = || Schedule::new(fst, options.queue);
        let (optimum, schedule) = if options.n == 1 && is_large(fst) && !fst.is_top_sorted() {
            threads::both(|| Optimum::find(fst), schedule)
        } else {
            (None, schedule())
        };
        let mut search = Relaxation {
            fst,
            delta: W::new(delta.into()),
            distances: vec![W::ZERO; fst.num_states()],
            parents: vec![Parent { state: NO_STATE, arc: 0 }; fst.num_states()],
            best: (NO_STATE, W::ZERO),
            is_settled: false,
            work_left: VISITS * (fst.num_states() + fst.num_arcs() + 64),
            may_have_cycles: schedule.has_queues(),
            optimum,
        };
        search.distances[start as usize] = W::ONE;
        search.follow(schedule, start, budget)?;
        Ok((search.work_left > 0).then_some(search))
    }

    fn follow(&mut self, schedule: Schedule<W>, start: StateId, budget: &Budget) -> Result<()> {
        let fst = self.fst;
        match schedule {
            Schedule::Ascending => fst.states().for_each(|state| self.visit(state, |_, _| {})),
            Schedule::Single(queue) => {
                let mut agenda = Agenda::new(vec![queue], fst.num_states(), |_| 0);
                agenda.offer(start, W::ONE);
                self.drain(&mut agenda, 0, budget)?;
            }
            Schedule::ByComponent { components, places, queues } => {
                let place_of = |state| places[components.of(state) as usize];
                let mut agenda = Agenda::new(queues, fst.num_states(), place_of);
                agenda.offer(start, W::ONE);
                for (component, &place) in (0..).zip(&places) {
                    if self.is_settled {
                        break;
                    } else if place == NO_QUEUE {
                        let state = components.members(component)[0];
                        self.visit(state, |next, distance| agenda.offer(next, distance));
                    } else {
                        self.drain(&mut agenda, place, budget)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Visits the states of the queue at `place` until it is empty.
    fn drain(
        &mut self,
        agenda: &mut Agenda<W, impl Fn(StateId) -> u32>,
        place: u32,
        budget: &Budget,
    ) -> Result<()> {
        while self.work_left > 0
            && !self.is_settled
            && let Some(state) = agenda.queues[place as usize].pop(&mut agenda.positions)
        {
            self.work_left = self.work_left.saturating_sub(1 + self.fst.arcs(state).len());
            self.visit(state, |next, distance| agenda.offer(next, distance));
            budget.check(0, 0)?;
        }
        Ok(())
    }

    /// Relaxes the arcs of `state`, and reports each state that comes nearer.
    #[inline(always)]
    fn visit(&mut self, state: StateId, mut on_nearer: impl FnMut(StateId, W)) {
        let here = self.distances[state as usize];
        let ending = here.times(self.fst.final_weight(state));
        if ending.cost() < self.best.1.cost() {
            self.best = (state, ending);
            self.compare_with_optimum();
        }
        for (place, arc) in self.fst.arc_range(state).zip(self.fst.arcs(state)) {
            let (distance, next) = (here.times(arc.weight), arc.nextstate as usize);
            if distance.times(self.delta).cost() < self.distances[next].cost() {
                self.distances[next] = distance;
                self.parents[next] = Parent { state, arc: place as u32 };
                on_nearer(arc.nextstate, distance);
            }
        }
    }

    /// Only a cheaper path replaces a known one. So the best path is settled if it is as cheap as
    /// can be, and so is each of its states.
    #[inline(never)]
    fn compare_with_optimum(&mut self) {
        let Some(optimum) = self.optimum.take_if(|optimum| optimum.best == self.best.1) else {
            return;
        };
        let parent =
            |&state: &StateId| Some(self.parents[state as usize].state).filter(|&q| q != NO_STATE);
        let mut path = std::iter::successors(Some(self.best.0), parent).take(self.fst.num_states());
        self.is_settled = path.all(|q| self.distances[q as usize] == optimum.distances[q as usize]);
    }

    pub(super) fn may_have_cycles(&self) -> bool {
        self.may_have_cycles
    }

    pub(super) fn distances(&self) -> &[W] {
        &self.distances
    }

    /// The cheapest path, numbered from its end. `None` if rounding has led it round a cycle.
    pub(super) fn cheapest_path(&self) -> Option<Fst<W>> {
        let (mut state, _) = self.best;
        if state == NO_STATE {
            return Some(Fst::empty());
        }
        let (final_weight, mut backwards) = (self.fst.final_weight(state), Vec::new());
        while self.parents[state as usize].state != NO_STATE {
            if backwards.len() == self.fst.num_states() {
                return None;
            }
            let parent = self.parents[state as usize];
            backwards.push(self.fst.all_arcs()[parent.arc as usize]);
            state = parent.state;
        }
        Some(chain(&backwards, final_weight))
    }
}

/// All queues of a search.
struct Agenda<W, P> {
    queues: Vec<Queue<W>>,
    positions: Vec<u32>,
    /// Which of `queues` takes a state, or [`NO_QUEUE`].
    place_of: P,
}

impl<W: Weight, P: Fn(StateId) -> u32> Agenda<W, P> {
    fn new(queues: Vec<Queue<W>>, num_states: usize, place_of: P) -> Self {
        let queued = if queues.is_empty() { 0 } else { num_states };
        Agenda { queues, positions: vec![NOT_QUEUED; queued], place_of }
    }

    #[inline]
    fn offer(&mut self, state: StateId, distance: W) {
        if let Some(queue) = self.queues.get_mut((self.place_of)(state) as usize) {
            queue.offer(state, distance, &mut self.positions);
        }
    }
}
