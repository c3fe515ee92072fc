//! Strongly connected components.

use super::Tarjan;
use super::prefetch::is_large;
use super::reach::{reached_from, reaching};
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
        // The order in which a search leaves the core shows only in the states after it.
        let has_one_way_out =
            |core: &Core<W>| core.exits.windows(2).all(|w| w[0].nextstate == w[1].nextstate);
        Self::around(fst, Core::find(fst).filter(has_one_way_out))
    }

    /// The components in an order in which those that the start does not reach come first.
    pub(crate) fn accessible_last<W: Weight>(fst: &Fst<W>) -> Self {
        Self::around(fst, Core::find(fst))
    }

    /// Searches from the start, and takes a `core` for one state.
    fn around<W: Weight>(fst: &Fst<W>, core: Option<Core<W>>) -> Self {
        let roots = fst.start().into_iter().chain(fst.states());
        let Some(Core { hub, holds, exits }) = core else {
            return Self::search(fst, roots, |_| true);
        };
        let node = |state: StateId| if holds[state as usize] { hub } else { state };
        let edges = |state| if state == hub { &exits[..] } else { fst.arcs(state) };
        let mut tarjan = Tarjan::default();
        tarjan.search(fst.num_states(), roots.map(node), edges, |arc| Some(node(arc.nextstate)));
        tarjan.add_to_component(hub, &Vec::from_iter(fst.states().filter(|&q| node(q) != q)));
        let [of, order, bounds] = tarjan.into_topological_order();
        Components { of, order, bounds }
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

    /// The states of `component`. After [`new`](Self::new) and [`over`](Self::over), they are in the
    /// order in which a depth-first search met them.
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

/// A component with much of a large machine in it, as a lexicon or a decoding graph has. It is what
/// one of its states both reaches and is reached from. Sweeps find that several times faster than a
/// depth-first search, which waits for memory at every step.
struct Core<W> {
    hub: StateId,
    /// Whether each state is in it.
    holds: Vec<bool>,
    /// The arcs that leave it.
    exits: Vec<Arc<W>>,
}

impl<W: Weight> Core<W> {
    /// The component of the state with the most arcs, if it is worth setting apart.
    fn find(fst: &Fst<W>) -> Option<Self> {
        if !is_large(fst) {
            return None;
        }
        let hub = fst.states().max_by_key(|&state| fst.arcs(state).len())?;
        let mut holds = reaching(fst, |state| state == hub);
        // A smaller one would not repay the remaining sweeps.
        if holds.iter().filter(|&&reaches| reaches).count() < fst.num_states() / 4 {
            return None;
        }
        let mut has_exits = false;
        for (holds, is_reached) in holds.iter_mut().zip(reached_from(fst, hub)) {
            has_exits |= is_reached && !*holds;
            *holds &= is_reached;
        }
        let mut exits = Vec::new();
        if has_exits {
            let arcs = fst.states().filter(|&q| holds[q as usize]).flat_map(|q| fst.arcs(q));
            exits.extend(arcs.filter(|arc| !holds[arc.nextstate as usize]));
        }
        Some(Core { hub, holds, exits })
    }
}

/// The lowest state of `fst` that lies on a cycle.
pub(crate) fn state_on_cycle<W: Weight>(fst: &Fst<W>) -> Option<StateId> {
    if fst.is_top_sorted() {
        return None;
    }
    let components = Components::new(fst);
    fst.states().find(|&state| fst.arcs(state).iter().any(|arc| components.is_on_cycle(state, arc)))
}
