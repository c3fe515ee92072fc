//! Distances from one state in any machine: cyclic or not, with weights of either sign.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::fst::{Fst, StateId, Weight};
use crate::ops::{Error, Result};
use crate::support::cost::{Cost, Sum, log_plus};
use crate::support::tolerance::FINE_DELTA;
use crate::support::{BellmanFord, Components};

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
    reached: Vec<StateId>,
    /// The components that have been entered but not settled, perhaps more than once each.
    pending: BinaryHeap<Reverse<u32>>,
    /// Each state's place among the members of its component; empty until a component needs it.
    place: Vec<u32>,
    bellman_ford: BellmanFord,
}

impl<'a, W: Weight> Distances<'a, W> {
    pub(crate) fn new(fst: &'a Fst<W>, sum: Sum, delta: f32) -> Self {
        Distances {
            fst,
            sum,
            delta: delta.into(),
            components: Components::new(fst),
            cost: vec![UNREACHED; fst.num_states()],
            reached: Vec::new(),
            pending: BinaryHeap::new(),
            place: Vec::new(),
            bellman_ford: BellmanFord::default(),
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

    /// Finds the distances from `source`.
    pub(crate) fn run(&mut self, source: StateId) -> Result<()> {
        for state in self.reached.drain(..) {
            self.cost[state as usize] = UNREACHED;
        }
        self.pending.clear();
        self.enter(source, 0.0);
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
                        self.enter(arc.nextstate, cost);
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds paths of total `cost` that come to `state` from an earlier component.
    #[inline]
    fn enter(&mut self, state: StateId, cost: f64) {
        let old = self.cost[state as usize];
        if old == UNREACHED && cost < UNREACHED {
            self.pending.push(Reverse(self.components.of(state)));
        }
        self.cost[state as usize] = self.sum.plus(old, cost);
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
        match self.sum {
            Sum::Tropical if cheapest >= 0.0 => self.dijkstra(component),
            Sum::Tropical => self.bellman_ford(component)?,
            Sum::Log => self.sum_series(component)?,
        }
        Ok(())
    }

    fn dijkstra(&mut self, component: u32) {
        let members = self.components.members(component).iter();
        let entered = members.filter(|&&state| self.cost[state as usize] < UNREACHED);
        let mut heap: BinaryHeap<_> =
            entered.map(|&state| Reverse((Cost(self.cost[state as usize]), state))).collect();
        while let Some(Reverse((Cost(cost), state))) = heap.pop() {
            if cost > self.cost[state as usize] {
                continue;
            }
            for (next, step) in Self::inner_arcs(self.fst, &self.components, state) {
                if cost + step < self.cost[next as usize] {
                    self.cost[next as usize] = cost + step;
                    heap.push(Reverse((Cost(cost + step), next)));
                }
            }
        }
    }

    fn bellman_ford(&mut self, component: u32) -> Result<()> {
        let search = &mut self.bellman_ford;
        search.clear();
        for &state in self.components.members(component) {
            let arcs = Self::inner_arcs(self.fst, &self.components, state);
            search.add(state, self.cost[state as usize], arcs);
        }
        let costs = search.run(self.delta).map_err(|on| Error::NegativeCycle { state: on.0 })?;
        costs.for_each(|(state, cost)| self.cost[state as usize] = cost);
        Ok(())
    }

    /// Mohri's generic algorithm, in rounds: each state passes on the weight that has come to it
    /// since its last turn, until that residue no longer matters.
    fn sum_series(&mut self, component: u32) -> Result<()> {
        // A sum that has not settled by then would take too long to wait for.
        const MAX_ROUNDS: u32 = 1 << 20;
        let members = self.components.members(component);
        self.place.resize(self.cost.len(), 0);
        for (place, &state) in (0..).zip(members) {
            self.place[state as usize] = place;
        }
        let take = |&state: &StateId| std::mem::replace(&mut self.cost[state as usize], UNREACHED);
        let mut residues: Vec<f64> = members.iter().map(take).collect();
        let (mut earlier, mut previous, mut is_last) = (residues.clone(), Vec::new(), false);
        let negligible = -self.delta.clamp(FINE_DELTA.into(), 0.5).ln();
        for round in 1..MAX_ROUNDS {
            previous.clone_from(&residues);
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
            if is_last {
                return Ok(());
            }
            let (tail, doubt) = geometric_tail(&previous, &residues);
            let mut totals = residues.iter().zip(members.iter().map(|&q| self.cost[q as usize]));
            is_last = totals.all(|(&residue, total)| residue + doubt >= total + negligible);
            if is_last {
                residues.iter_mut().for_each(|residue| *residue += tail);
                continue;
            }
            // If no residue has shrunk since some earlier round, the same will happen for ever.
            if residues
                .iter()
                .zip(&earlier)
                .all(|(&now, &then)| now <= then + f64::from(FINE_DELTA))
            {
                break;
            }
            if round.is_power_of_two() {
                earlier.copy_from_slice(&residues);
            }
        }
        Err(Error::Divergent { state: members[0] })
    }
}

/// What all rounds to come add to the cost of the next one, and how much that may be off, as costs.
///
/// The slowest and the quickest shrinking from `before` to `after` bound all later shrinking, and
/// they soon meet (Perron and Frobenius). While some residue still grows, nothing is known.
fn geometric_tail(before: &[f64], after: &[f64]) -> (f64, f64) {
    let pairs = before.iter().zip(after).filter(|&(&a, &b)| a < UNREACHED || b < UNREACHED);
    let (slowest, quickest) = pairs.fold((UNREACHED, 0.0), |(slowest, quickest), (a, b)| {
        (f64::min(slowest, b - a), f64::max(quickest, b - a))
    });
    if slowest <= 0.0 || slowest == UNREACHED {
        return (0.0, 0.0);
    }
    let [most, least] = [slowest, quickest].map(|shrinking| -1.0 / (-shrinking).exp_m1());
    (-least.ln(), -(most - least).max(0.0).ln())
}
