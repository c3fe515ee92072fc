//! Writing a string of output labels, for which one arc has no room, on a chain of arcs.

use rustc_hash::FxHashMap;

use crate::fst::{Arc, Fst, Label, State, StateId, Storage, Weight};

/// The arrays of a machine, to which chains are added. Chains that end alike share their states.
pub(crate) struct Chains<W> {
    states: Vec<State<W>>,
    arcs: Vec<Arc<W>>,
    links: FxHashMap<(Label, Label, StateId), StateId>,
}

impl<W: Weight> Chains<W> {
    pub(crate) fn new(states: Vec<State<W>>, arcs: Vec<Arc<W>>) -> Self {
        Chains { states, arcs, links: FxHashMap::default() }
    }

    /// The states and arcs so far.
    pub(crate) fn size(&self) -> (usize, usize) {
        (self.states.len(), self.arcs.len())
    }

    /// Where the arc at `index` leads.
    pub(crate) fn target(&self, index: usize) -> StateId {
        self.arcs[index].nextstate
    }

    /// Puts arcs that read `ilabel` and write `outputs` between the arc at `index` and its target.
    pub(crate) fn insert(&mut self, index: usize, ilabel: Label, outputs: &[Label]) {
        let Chains { states, arcs, links } = self;
        arcs[index].nextstate = outputs.iter().rfold(arcs[index].nextstate, |next, &olabel| {
            *links.entry((ilabel, olabel, next)).or_insert_with(|| {
                states.push(State { first_arc: arcs.len() as u32, final_weight: W::ZERO });
                arcs.push(Arc::unweighted(ilabel, olabel, next));
                states.len() as StateId - 1
            })
        });
    }

    pub(crate) fn build(self, start: Option<StateId>) -> Fst<W> {
        Fst::from_parts(start, self.states, Storage::Owned(self.arcs))
    }
}
