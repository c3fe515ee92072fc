//! A machine in memory: one array of states and one of arcs.

use std::any::Any;
use std::ops::Range;
use std::sync::Arc as Shared;

use super::{Arc, ArcType, Builder, Label, StateId, Storage, SymbolTable, Tropical, Weight};

/// A state's row. Its arcs run from `first_arc` to that of the next row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct State<W> {
    pub(crate) first_arc: u32,
    pub(crate) final_weight: W,
}

/// A weighted finite-state transducer. An acceptor is one whose arcs write what they read.
///
/// Make one with a [`Builder`], or read one with [`format`](crate::format). Methods that take a
/// state panic if the machine does not have it.
#[derive(Clone, Debug)]
pub struct Fst<W = Tropical> {
    start: Option<StateId>,
    /// One row more than there are states, to end the last state's arcs.
    states: Vec<State<W>>,
    arcs: Storage<W>,
    isymbols: Option<Shared<SymbolTable>>,
    osymbols: Option<Shared<SymbolTable>>,
}

impl<W: Weight> Fst<W> {
    /// The machine without states, which accepts nothing.
    pub fn empty() -> Self {
        Builder::new().build()
    }

    /// The acceptor of one string.
    pub fn string(labels: &[Label]) -> Self {
        let mut chain = Builder::with_capacity(labels.len() + 1, labels.len());
        let mut state = chain.add_state();
        chain.set_start(state);
        for &label in labels {
            let next = chain.add_state();
            chain.add_arc(state, Arc::unweighted(label, label, next));
            state = next;
        }
        chain.set_final(state, W::ONE);
        chain.build()
    }

    /// Joins the arrays. `states` has a row for each state, in order of `first_arc`; the caller
    /// vouches that `start` and every `nextstate` is one of them.
    pub(crate) fn from_parts(
        start: Option<StateId>,
        mut states: Vec<State<W>>,
        arcs: Storage<W>,
    ) -> Self {
        let end = u32::try_from(arcs.len()).expect("a machine has fewer than 2^32 arcs");
        states.push(State { first_arc: end, final_weight: W::ZERO });
        Fst { start, states, arcs, isymbols: None, osymbols: None }
    }

    /// The inverse of [`from_parts`](Self::from_parts), for operations that work in place.
    pub(crate) fn into_parts(mut self) -> (Option<StateId>, Vec<State<W>>, Vec<Arc<W>>) {
        self.states.pop();
        (self.start, self.states, std::mem::take(self.arcs.to_mut()))
    }

    /// Which weights the machine has.
    pub fn arc_type(&self) -> ArcType {
        W::ARC_TYPE
    }

    /// The start state. A machine without one accepts nothing.
    #[inline]
    pub fn start(&self) -> Option<StateId> {
        self.start
    }

    /// The number of states.
    #[inline]
    pub fn num_states(&self) -> usize {
        self.states.len() - 1
    }

    /// The number of arcs of all states together.
    #[inline]
    pub fn num_arcs(&self) -> usize {
        self.arcs.len()
    }

    /// The numbers of all states.
    #[inline]
    pub fn states(&self) -> Range<StateId> {
        0..self.num_states() as StateId
    }

    /// The arcs that leave `state`.
    #[inline]
    pub fn arcs(&self, state: StateId) -> &[Arc<W>] {
        &self.arcs[self.arc_range(state)]
    }

    /// The weight of ending in `state`: [`Weight::ZERO`] if it is not final.
    #[inline]
    pub fn final_weight(&self, state: StateId) -> W {
        self.states[..self.num_states()][state as usize].final_weight
    }

    /// Whether a path may end in `state`.
    #[inline]
    pub fn is_final(&self, state: StateId) -> bool {
        self.final_weight(state) != W::ZERO
    }

    /// The names of the input labels.
    pub fn input_symbols(&self) -> Option<&Shared<SymbolTable>> {
        self.isymbols.as_ref()
    }

    /// The names of the output labels.
    pub fn output_symbols(&self) -> Option<&Shared<SymbolTable>> {
        self.osymbols.as_ref()
    }

    /// The machine with these input and output tables. No label changes.
    #[must_use]
    pub fn with_symbols(
        self,
        isymbols: Option<Shared<SymbolTable>>,
        osymbols: Option<Shared<SymbolTable>>,
    ) -> Self {
        Fst { isymbols, osymbols, ..self }
    }

    /// The machine with both tables of `other`.
    pub(crate) fn with_symbols_of<V>(self, other: &Fst<V>) -> Self {
        self.with_symbols(other.isymbols.clone(), other.osymbols.clone())
    }

    /// The same machine with its costs read as weights of type `V`.
    pub fn convert<V: Weight>(&self) -> Fst<V> {
        let cast = |weight: W| V::new(weight.cost());
        let states = self.states[..self.num_states()].iter();
        let states =
            states.map(|s| State { first_arc: s.first_arc, final_weight: cast(s.final_weight) });
        let arcs =
            self.arcs.iter().map(|a| Arc::new(a.ilabel, a.olabel, cast(a.weight), a.nextstate));
        Fst::from_parts(self.start, states.collect(), Storage::Owned(arcs.collect()))
            .with_symbols_of(self)
    }

    /// Like [`convert`](Self::convert), and free if `V` is `W`.
    pub(crate) fn into_weights<V: Weight>(self) -> Fst<V> {
        let mut this = Some(self);
        let same =
            (&mut this as &mut dyn Any).downcast_mut::<Option<Fst<V>>>().and_then(Option::take);
        same.or_else(|| this.map(|fst| fst.convert())).expect("one of the two holds the machine")
    }

    /// The number of final states.
    pub(crate) fn num_finals(&self) -> usize {
        self.states().filter(|&state| self.is_final(state)).count()
    }

    /// Whether some arc leads to `state`.
    pub(crate) fn is_entered(&self, state: StateId) -> bool {
        self.arcs.iter().any(|arc| arc.nextstate == state)
    }

    /// Whether every arc leads to a higher state.
    pub(crate) fn is_top_sorted(&self) -> bool {
        self.states().all(|state| self.arcs(state).iter().all(|arc| arc.nextstate > state))
    }

    /// Whether every arc writes what it reads.
    pub(crate) fn is_acceptor(&self) -> bool {
        self.arcs.iter().all(|arc| arc.ilabel == arc.olabel)
    }

    /// Whether no arc and no final state costs anything.
    pub(crate) fn is_unweighted(&self) -> bool {
        self.arcs.iter().all(|arc| arc.weight == W::ONE)
            && self.states.iter().all(|row| [W::ONE, W::ZERO].contains(&row.final_weight))
    }

    /// The machine with every path free of cost.
    pub(crate) fn unweighted(&self) -> Self {
        let mut fst = self.clone();
        let finals = fst.states.iter_mut().map(|state| &mut state.final_weight);
        for weight in fst.arcs.to_mut().iter_mut().map(|arc| &mut arc.weight).chain(finals) {
            *weight = if *weight == W::ZERO { W::ZERO } else { W::ONE };
        }
        fst
    }

    /// The machine with `weight` added to the end of every path.
    pub(crate) fn times(mut self, weight: W) -> Self {
        self.states
            .iter_mut()
            .for_each(|state| state.final_weight = state.final_weight.times(weight));
        self
    }

    #[inline]
    pub(crate) fn row(&self, state: StateId) -> &State<W> {
        &self.states[state as usize]
    }

    /// Where the arcs of `state` lie in [`all_arcs`](Self::all_arcs).
    #[inline]
    pub(crate) fn arc_range(&self, state: StateId) -> Range<usize> {
        let state = state as usize;
        self.states[state].first_arc as usize..self.states[state + 1].first_arc as usize
    }

    /// The arcs of all states, in order of their source.
    #[inline]
    pub(crate) fn all_arcs(&self) -> &[Arc<W>] {
        &self.arcs
    }

    pub(crate) fn all_arcs_mut(&mut self) -> &mut [Arc<W>] {
        self.arcs.to_mut()
    }

    pub(crate) fn arcs_mut(&mut self, state: StateId) -> &mut [Arc<W>] {
        let range = self.arc_range(state);
        &mut self.arcs.to_mut()[range]
    }

    pub(crate) fn set_start(&mut self, state: StateId) {
        assert!(self.states().contains(&state));
        self.start = Some(state);
    }

    pub(crate) fn set_final(&mut self, state: StateId, weight: W) {
        let num_states = self.num_states();
        self.states[..num_states][state as usize].final_weight = weight;
    }
}

/// Equal state for state and arc for arc, as for `fstequal`. Symbol tables do not count.
impl<W: Weight> PartialEq for Fst<W> {
    fn eq(&self, other: &Self) -> bool {
        self.start == other.start && self.states == other.states && *self.arcs == *other.arcs
    }
}
