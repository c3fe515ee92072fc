//! Mohri's generic single-source search, in OpenFst's order and with its arithmetic: sums are
//! rounded to the machine's own weights, and only a cheaper path replaces one that is known.

use super::queue::{NO_QUEUE, NOT_QUEUED, Queue, QueueType, Schedule};
use crate::fst::{Arc, Builder, Fst, NO_STATE, StateId, Weight};
use crate::ops::{Budget, Result};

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

pub(super) struct Relaxation<'a, W> {
    fst: &'a Fst<W>,
    /// A path must be cheaper by more than this to replace another.
    delta: W,
    distances: Vec<W>,
    parents: Vec<Parent>,
    /// The end of the cheapest successful path, and its weight.
    best: (StateId, W),
    work_left: usize,
    may_have_cycles: bool,
}

impl<'a, W: Weight> Relaxation<'a, W> {
    /// Searches from the start, unless there is none or that takes too many [`VISITS`].
    pub(super) fn run(
        fst: &'a Fst<W>,
        queue: QueueType,
        delta: f32,
        budget: &Budget,
    ) -> Result<Option<Self>> {
        let Some(start) = fst.start() else { return Ok(None) };
        let mut search = Relaxation {
            fst,
            delta: W::new(delta.into()),
            distances: vec![W::ZERO; fst.num_states()],
            parents: vec![Parent { state: NO_STATE, arc: 0 }; fst.num_states()],
            best: (NO_STATE, W::ZERO),
            work_left: VISITS * (fst.num_states() + fst.num_arcs() + 64),
            may_have_cycles: false,
        };
        search.distances[start as usize] = W::ONE;
        search.follow(Schedule::new(fst, queue), start, budget)?;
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
                    if place == NO_QUEUE {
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
        self.may_have_cycles = true;
        while self.work_left > 0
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
        let mut chain = Builder::new();
        let mut head = chain.add_state();
        chain.set_final(head, self.fst.final_weight(state));
        while let parent = self.parents[state as usize]
            && parent.state != NO_STATE
        {
            if head as usize == self.fst.num_states() {
                return None;
            }
            let nextstate = std::mem::replace(&mut head, chain.add_state());
            chain.add_arc(head, Arc { nextstate, ..self.fst.all_arcs()[parent.arc as usize] });
            state = parent.state;
        }
        chain.set_start(head);
        Some(chain.build())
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
