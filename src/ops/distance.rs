//! Shortest distances: the sum of the weights of all paths between two states.

use std::cmp::{Ordering, Reverse};
use std::collections::{BinaryHeap, VecDeque};

use super::{Components, Error, Result};
use crate::fst::{Fst, Log64, NO_STATE, StateId, Weight};

/// How near a sum over cycles must come to its limit, unless told otherwise: OpenFst's default.
pub(crate) const DISTANCE_DELTA: f32 = 1e-6;

/// For each state, the sum of all paths to it from the start or, if `reverse`, from it to the end.
/// That is the cheapest path for tropical weights, and the total probability for log weights.
///
/// # Errors
/// [`Error::NegativeCycle`] or [`Error::Divergent`] if a sum has no limit.
///
/// ```
/// use rwfst::fst::{Arc, Builder, Tropical};
/// use rwfst::ops::shortest_distance;
///
/// let mut builder = Builder::new();
/// let (from, to) = (builder.add_state(), builder.add_state());
/// builder.set_start(from);
/// builder.add_arc(from, Arc::new(1, 1, Tropical(3.0), to));
/// builder.add_arc(from, Arc::new(2, 2, Tropical(-1.0), to));
/// builder.set_final(to, Tropical(0.5));
/// assert_eq!(shortest_distance(&builder.build(), true)?, [Tropical(-0.5), Tropical(0.5)]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn shortest_distance<W: Weight>(fst: &Fst<W>, reverse: bool) -> Result<Vec<W>> {
    if reverse
        && W::IDEMPOTENT
        && let Some(distances) = sweep_to_final(fst)
    {
        return Ok(distances);
    }
    Ok(costs(fst, reverse, Sum::of::<W>())?.into_iter().map(W::new).collect())
}

/// [`shortest_distance`] in double precision, with a choice of how paths add up.
pub(crate) fn costs<W: Weight>(fst: &Fst<W>, reverse: bool, sum: Sum) -> Result<Vec<f64>> {
    if reverse {
        let costs = costs(&super::reverse(fst), false, sum);
        return costs.map(|mut costs| costs.split_off(1)).map_err(|e| e.map_state(|q| q - 1));
    }
    let mut search = Distances::new(fst, sum, DISTANCE_DELTA);
    if let Some(start) = fst.start() {
        search.run(start)?;
    }
    Ok(search.into_costs())
}

/// Bellman-Ford from the highest state down, which needs no reversed machine and no queue. Gives
/// up unless the cheapest paths turn back to a lower state only a few times, as they mostly do.
fn sweep_to_final<W: Weight>(fst: &Fst<W>) -> Option<Vec<W>> {
    const SWEEPS: usize = 12;
    let mut distances: Vec<W> = fst.states().map(|state| fst.final_weight(state)).collect();
    for _ in 0..SWEEPS {
        let mut changed = false;
        for state in fst.states().rev() {
            let old = distances[state as usize];
            let new = fst.arcs(state).iter().fold(old, |best, arc| {
                best.plus(arc.weight.times(distances[arc.nextstate as usize]))
            });
            distances[state as usize] = new;
            changed |= new != old;
        }
        if !changed {
            return Some(distances);
        }
    }
    None
}

/// How the costs of alternative paths add up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sum {
    Tropical,
    Log,
}

impl Sum {
    pub(crate) fn of<W: Weight>() -> Sum {
        if W::IDEMPOTENT { Sum::Tropical } else { Sum::Log }
    }

    #[inline]
    pub(crate) fn plus(self, a: f64, b: f64) -> f64 {
        match self {
            Sum::Tropical => a.min(b),
            Sum::Log => log_plus(a, b),
        }
    }
}

/// A cost that can key a heap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost(pub(crate) f64);

impl Ord for Cost {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Cost {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cost {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cost {}

const UNREACHED: f64 = f64::INFINITY;

/// Distances from one source after another, each run costing only as much as it reaches.
///
/// Components are settled in topological order, each by the method that suits it, so an acyclic
/// machine has each arc read once.
pub(crate) struct Distances<'a, W> {
    fst: &'a Fst<W>,
    sum: Sum,
    delta: f64,
    components: Components,
    cost: Vec<f64>,
    /// The state before each on its cheapest path, for [`Sum::Tropical`].
    parent: Vec<StateId>,
    reached: Vec<StateId>,
    /// The components that have been entered but not settled, perhaps more than once each.
    pending: BinaryHeap<Reverse<u32>>,
    /// Each state's place among the members of its component; empty until a component needs it.
    place: Vec<u32>,
}

impl<'a, W: Weight> Distances<'a, W> {
    pub(crate) fn new(fst: &'a Fst<W>, sum: Sum, delta: f32) -> Self {
        Distances {
            fst,
            sum,
            delta: delta.into(),
            components: Components::new(fst),
            cost: vec![UNREACHED; fst.num_states()],
            parent: vec![NO_STATE; fst.num_states()],
            reached: Vec::new(),
            pending: BinaryHeap::new(),
            place: Vec::new(),
        }
    }

    /// The states that the last run reached, with their distances.
    pub(crate) fn reached(&self) -> impl Iterator<Item = (StateId, f64)> {
        self.reached.iter().map(|&state| (state, self.cost[state as usize]))
    }

    /// The distance of each state in the last run: infinite if it was not reached.
    pub(crate) fn into_costs(self) -> Vec<f64> {
        self.cost
    }

    /// The state before a reached `state` on its cheapest path, unless it is the source.
    pub(crate) fn parent(&self, state: StateId) -> Option<StateId> {
        Some(self.parent[state as usize]).filter(|&parent| parent != NO_STATE)
    }

    /// Finds the distances from `source`.
    pub(crate) fn run(&mut self, source: StateId) -> Result<()> {
        for state in self.reached.drain(..) {
            self.cost[state as usize] = UNREACHED;
        }
        self.pending.clear();
        self.enter(NO_STATE, source, 0.0);
        let (fst, mut last) = (self.fst, None);
        while let Some(Reverse(component)) = self.pending.pop() {
            if last.replace(component) == Some(component) {
                continue;
            }
            let settled = self.reached.len();
            self.settle(component)?;
            let members = self.components.members(component).iter();
            self.reached.extend(members.filter(|&&state| self.cost[state as usize] < UNREACHED));
            for index in settled..self.reached.len() {
                let state = self.reached[index];
                for arc in fst.arcs(state) {
                    if self.components.of(arc.nextstate) != component {
                        let cost = self.cost[state as usize] + arc.weight.cost();
                        self.enter(state, arc.nextstate, cost);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds paths of total `cost` that come to `state` from a `parent` in an earlier component.
    #[inline]
    fn enter(&mut self, parent: StateId, state: StateId, cost: f64) {
        let old = self.cost[state as usize];
        if old == UNREACHED && cost < UNREACHED {
            self.pending.push(Reverse(self.components.of(state)));
        }
        match self.sum {
            Sum::Log => self.cost[state as usize] = log_plus(old, cost),
            Sum::Tropical if cost < old => {
                (self.cost[state as usize], self.parent[state as usize]) = (cost, parent);
            }
            Sum::Tropical => {}
        }
    }

    /// The targets and costs of the arcs from `state` that stay in its component.
    fn inner_arcs(
        fst: &Fst<W>,
        components: &Components,
        state: StateId,
    ) -> impl Iterator<Item = (StateId, f64)> {
        let arcs = fst.arcs(state).iter().filter(move |arc| components.is_on_cycle(state, arc));
        arcs.map(|arc| (arc.nextstate, arc.weight.cost()))
    }

    /// Extends the paths that enter `component` by all paths within it.
    fn settle(&mut self, component: u32) -> Result<()> {
        let members = self.components.members(component);
        let arcs = members.iter().flat_map(|&q| Self::inner_arcs(self.fst, &self.components, q));
        let Some(cheapest) = arcs.map(|(_, cost)| cost).reduce(f64::min) else { return Ok(()) };
        if self.sum == Sum::Tropical && cheapest >= 0.0 {
            self.dijkstra(component);
            return Ok(());
        }
        self.place.resize(self.cost.len(), 0);
        for (place, &state) in (0..).zip(members) {
            self.place[state as usize] = place;
        }
        match self.sum {
            Sum::Tropical => self.bellman_ford(component),
            Sum::Log => self.sum_series(component),
        }
    }

    fn dijkstra(&mut self, component: u32) {
        let members = self.components.members(component).iter();
        let entries = members.map(|&state| Reverse((Cost(self.cost[state as usize]), state)));
        let mut heap: BinaryHeap<_> = entries.filter(|entry| entry.0.0.0 < UNREACHED).collect();
        while let Some(Reverse((Cost(cost), state))) = heap.pop() {
            if cost > self.cost[state as usize] {
                continue;
            }
            for (next, step) in Self::inner_arcs(self.fst, &self.components, state) {
                if cost + step < self.cost[next as usize] {
                    (self.cost[next as usize], self.parent[next as usize]) = (cost + step, state);
                    heap.push(Reverse((Cost(cost + step), next)));
                }
            }
        }
    }

    /// Bellman-Ford with a queue. A negative cycle soon shows as a cycle of parents, and looking
    /// for one takes no longer than the work since the last look.
    fn bellman_ford(&mut self, component: u32) -> Result<()> {
        let members = self.components.members(component);
        let mut queue: VecDeque<StateId> = members.iter().copied().collect();
        let mut queued = vec![true; members.len()];
        let mut steps = 0;
        while let Some(state) = queue.pop_front() {
            queued[self.place[state as usize] as usize] = false;
            for (next, step) in Self::inner_arcs(self.fst, &self.components, state) {
                let cost = self.cost[state as usize] + step;
                // Weights are rounded, so a cycle meant to cost nothing may cost a little less.
                let noise = self.delta.max(step.abs() * f64::from(f32::EPSILON) * 4.0);
                if cost + noise < self.cost[next as usize] {
                    (self.cost[next as usize], self.parent[next as usize]) = (cost, state);
                    if !std::mem::replace(&mut queued[self.place[next as usize] as usize], true) {
                        queue.push_back(next);
                    }
                }
            }
            steps += 1;
            if (steps % members.len() == 0 || queue.is_empty())
                && let Some(state) = self.cycle_of_parents(component)
            {
                return Err(Error::NegativeCycle { state });
            }
        }
        Ok(())
    }

    /// A state of `component` that is its own ancestor.
    fn cycle_of_parents(&self, component: u32) -> Option<StateId> {
        let members = self.components.members(component);
        let mut first_walk = vec![NO_STATE; members.len()];
        for &origin in members.iter().filter(|&&state| self.cost[state as usize] < UNREACHED) {
            let mut at = Some(origin);
            while let Some(state) = at.filter(|&state| self.components.of(state) == component) {
                match &mut first_walk[self.place[state as usize] as usize] {
                    walk if *walk == origin => return Some(state),
                    walk if *walk == NO_STATE => *walk = origin,
                    _ => break,
                }
                at = self.parent(state);
            }
        }
        None
    }

    /// Mohri's generic algorithm, in rounds: each state passes on the weight that has come to it
    /// since its last turn, until that residue no longer matters.
    fn sum_series(&mut self, component: u32) -> Result<()> {
        const MAX_ROUNDS: u32 = 1 << 20;
        let members = self.components.members(component);
        let take = |&state: &StateId| std::mem::replace(&mut self.cost[state as usize], UNREACHED);
        let mut residues: Vec<f64> = members.iter().map(take).collect();
        let mut earlier = residues.clone();
        let negligible = -self.delta.clamp(1e-15, 0.5).ln();
        for round in 1..MAX_ROUNDS {
            for (place, &state) in members.iter().enumerate() {
                let mut residue = std::mem::replace(&mut residues[place], UNREACHED);
                if residue == UNREACHED {
                    continue;
                }
                // The state's own loops are a geometric series, which has a closed form.
                let arcs = || Self::inner_arcs(self.fst, &self.components, state);
                let loops = arcs().filter(|arc| arc.0 == state).map(|arc| arc.1);
                match loops.reduce(log_plus) {
                    Some(cost) if cost <= 0.0 => return Err(Error::Divergent { state }),
                    Some(cost) => residue += (-(-cost).exp_m1()).ln(),
                    None => {}
                }
                self.cost[state as usize] = log_plus(self.cost[state as usize], residue);
                for (next, step) in arcs().filter(|arc| arc.0 != state) {
                    let passed = &mut residues[self.place[next as usize] as usize];
                    *passed = log_plus(*passed, residue + step);
                }
            }
            let totals = members.iter().map(|&state| self.cost[state as usize]);
            if residues.iter().zip(totals).all(|(&residue, total)| residue >= total + negligible) {
                return Ok(());
            }
            // If no residue has shrunk since some earlier round, the same will happen for ever.
            if residues.iter().zip(&earlier).all(|(&now, &then)| now <= then + 1e-7) {
                break;
            }
            if round.is_power_of_two() {
                earlier.copy_from_slice(&residues);
            }
        }
        Err(Error::Divergent { state: members[0] })
    }
}

#[inline]
fn log_plus(a: f64, b: f64) -> f64 {
    Log64(a).plus(Log64(b)).0
}
