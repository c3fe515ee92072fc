//! Strongly connected components.

use super::Tarjan;
use crate::fst::{Arc, Fst, StateId, Weight};

/// The strongly connected components of a machine, numbered so that no arc leads to a lower one.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    of: Vec<u32>,
    order: Vec<StateId>,
    /// Component `c` is `order[bounds[c]..bounds[c + 1]]`.
    bounds: Vec<u32>,
}

impl Components {
    /// The components that all arcs form.
    pub(crate) fn new<W: Weight>(fst: &Fst<W>) -> Self {
        Self::over(fst, |_| true)
    }

    /// The components that the arcs which pass `follow` form.
    pub(crate) fn over<W: Weight>(fst: &Fst<W>, follow: impl Fn(&Arc<W>) -> bool) -> Self {
        Self::search(fst, fst.states(), follow)
    }

    /// The components in the order that OpenFst gives them, whose search begins at the start.
    pub(crate) fn from_start<W: Weight>(fst: &Fst<W>) -> Self {
        Self::search(fst, fst.start().into_iter().chain(fst.states()), |_| true)
    }

    fn search<W: Weight>(
        fst: &Fst<W>,
        roots: impl Iterator<Item = StateId>,
        follow: impl Fn(&Arc<W>) -> bool,
    ) -> Self {
        let mut tarjan = Tarjan::default();
        let target = |arc: &Arc<W>| follow(arc).then_some(arc.nextstate);
        tarjan.search(fst.num_states(), roots, |state| fst.arcs(state), target);
        let [of, order, bounds] = tarjan.into_topological_order();
        Components { of, order, bounds }
    }

    /// The number of components.
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The component that holds `state`.
    #[inline]
    pub(crate) fn of(&self, state: StateId) -> u32 {
        self.of[state as usize]
    }

    /// The states of `component`, in the order in which a depth-first search met them.
    #[inline]
    pub(crate) fn members(&self, component: u32) -> &[StateId] {
        let component = component as usize;
        &self.order[self.bounds[component] as usize..self.bounds[component + 1] as usize]
    }

    /// All states by ascending component: a topological order, if there is no cycle.
    pub(crate) fn order(&self) -> &[StateId] {
        &self.order
    }

    /// Whether `arc`, which leaves `source` and was followed, lies on a cycle.
    #[inline]
    pub(crate) fn is_on_cycle<W>(&self, source: StateId, arc: &Arc<W>) -> bool {
        self.of(source) == self.of(arc.nextstate)
    }
}

/// The lowest state of `fst` that lies on a cycle.
pub(crate) fn state_on_cycle<W: Weight>(fst: &Fst<W>) -> Option<StateId> {
    if fst.states().all(|state| fst.arcs(state).iter().all(|arc| arc.nextstate > state)) {
        return None;
    }
    let components = Components::new(fst);
    fst.states().find(|&state| fst.arcs(state).iter().any(|arc| components.is_on_cycle(state, arc)))
}
