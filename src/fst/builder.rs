//! Building a machine arc by arc, straight into its flat arrays.

use super::{Arc, Fst, State, StateId, Storage, Tropical, Weight};

/// A machine under construction.
///
/// Arcs may come in any order, and each state keeps its own in the order they came. It is fastest
/// to add them by ascending source state: they then never move.
///
/// ```
/// use rwfst::fst::{Arc, Builder, Tropical, Weight};
///
/// let mut builder = Builder::new();
/// let (from, to) = (builder.add_state(), builder.add_state());
/// builder.set_start(from);
/// builder.add_arc(from, Arc::new(1, 2, Tropical(0.5), to));
/// builder.set_final(to, Tropical::ONE);
/// assert_eq!(builder.build().arcs(from)[0].olabel, 2);
/// ```
#[derive(Clone, Debug)]
pub struct Builder<W = Tropical> {
    start: Option<StateId>,
    /// `first_arc` is set up to the state `current`.
    states: Vec<State<W>>,
    /// The arcs that came in order.
    arcs: Vec<Arc<W>>,
    /// The source of the last of `arcs`.
    current: StateId,
    /// The arcs that came after those of a higher state, with their sources.
    late: Vec<(StateId, Arc<W>)>,
}

impl<W: Weight> Default for Builder<W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W: Weight> Builder<W> {
    /// A builder without states.
    pub fn new() -> Self {
        Self::with_capacity(0, 0)
    }

    /// A builder with room for so many states and arcs.
    pub fn with_capacity(states: usize, arcs: usize) -> Self {
        let (states, arcs) = (Vec::with_capacity(states + 1), Vec::with_capacity(arcs));
        Builder { start: None, states, arcs, current: 0, late: Vec::new() }
    }

    /// A builder with the states, start and final weights of `fst`, and room for `arcs` arcs.
    pub(crate) fn like(fst: &Fst<W>, arcs: usize) -> Self {
        let mut builder =
            Builder { start: fst.start(), ..Builder::with_capacity(fst.num_states(), arcs) };
        let row = |state| State { first_arc: 0, final_weight: fst.final_weight(state) };
        builder.states.extend(fst.states().map(row));
        builder
    }

    /// The number of states so far.
    #[inline]
    pub fn num_states(&self) -> usize {
        self.states.len()
    }

    /// The number of arcs so far.
    #[inline]
    pub fn num_arcs(&self) -> usize {
        self.arcs.len() + self.late.len()
    }

    /// Adds a state that is not final, and returns its number.
    #[inline]
    pub fn add_state(&mut self) -> StateId {
        self.states.push(State { first_arc: 0, final_weight: W::ZERO });
        (self.states.len() - 1) as StateId
    }

    /// Adds states until there are at least `count`.
    #[inline]
    pub fn ensure_states(&mut self, count: usize) {
        if count > self.states.len() {
            self.states.resize(count, State { first_arc: 0, final_weight: W::ZERO });
        }
    }

    /// Makes `state` the start state.
    pub fn set_start(&mut self, state: StateId) {
        self.start = Some(state);
    }

    /// Sets the weight of ending in `state`. Panics if it was not added.
    #[inline]
    pub fn set_final(&mut self, state: StateId, weight: W) {
        self.states[state as usize].final_weight = weight;
    }

    /// Adds an arc that leaves `source`, which must have been added. Its target may be added later.
    #[inline]
    pub fn add_arc(&mut self, source: StateId, arc: Arc<W>) {
        if source < self.current {
            return self.late.push((source, arc));
        }
        if source > self.current {
            self.advance(source);
        }
        self.arcs.push(arc);
    }

    /// Adds `arcs`, which leave `source`.
    #[inline]
    pub(crate) fn add_arcs(&mut self, source: StateId, arcs: &[Arc<W>]) {
        if source < self.current {
            return self.late.extend(arcs.iter().map(|&arc| (source, arc)));
        }
        self.advance(source);
        self.arcs.extend_from_slice(arcs);
    }

    /// Closes the arc lists of all states below `state`.
    #[inline]
    fn advance(&mut self, state: StateId) {
        for row in &mut self.states[self.current as usize + 1..=state as usize] {
            row.first_arc = self.arcs.len() as u32;
        }
        self.current = state;
    }

    /// The finished machine. Panics if the start or an end of an arc is a state never added.
    pub fn build(mut self) -> Fst<W> {
        let count = self.states.len() as StateId;
        if self.current + 1 < count {
            self.advance(count - 1);
        }
        if !self.late.is_empty() {
            self.merge_late_arcs();
        }
        let highest = self.arcs.iter().map(|arc| arc.nextstate).max().max(self.start);
        assert!(highest.is_none_or(|state| state < count), "a state was never added");
        Fst::from_parts(self.start, self.states, Storage::Owned(self.arcs))
    }

    /// Moves each state's arcs up to leave room behind them, and drops its late arcs there.
    fn merge_late_arcs(&mut self) {
        let mut slots = vec![0u32; self.states.len()];
        for &(source, _) in &self.late {
            slots[source as usize] += 1;
        }
        let (mut end, mut shift) = (self.arcs.len(), self.late.len());
        self.arcs.resize(end + shift, self.late[0].1);
        for (row, slot) in self.states.iter_mut().zip(&mut slots).rev() {
            let first = row.first_arc as usize;
            shift -= *slot as usize;
            self.arcs.copy_within(first..end, first + shift);
            row.first_arc += shift as u32;
            *slot = (end + shift) as u32;
            end = first;
        }
        for &(source, arc) in &self.late {
            self.arcs[slots[source as usize] as usize] = arc;
            slots[source as usize] += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arcs_in_any_order_keep_their_order_within_a_state() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut wanted = vec![Vec::new(); rng.usize(1..6)];
            let mut builder = Builder::<Tropical>::new();
            builder.ensure_states(wanted.len());
            for label in 0..rng.u32(..20) {
                let (source, arc) = (rng.usize(..wanted.len()), Arc::unweighted(label, label, 0));
                wanted[source].push(arc);
                builder.add_arc(source as StateId, arc);
            }
            let fst = builder.build();
            assert!(fst.states().all(|state| fst.arcs(state) == wanted[state as usize]));
        }
    }
}
