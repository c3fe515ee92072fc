//! Determinizing an acceptor only where a search goes.

use super::DeterminizeOptions;
use super::construction::Construction;
use super::source::Source;
use crate::fst::{Arc, Fst, StateId, Weight};
use crate::ops::{Budget, Result};

/// A deterministic acceptor whose states are numbered as they are met, from its start at 0.
pub(in crate::ops) struct LazyAcceptor<'a, W: Weight>(Construction<'a, W>);

/// Runs `search` on the determinization of `fst`, an acceptor with a start, whose residuals are
/// rounded to `delta`.
pub(in crate::ops) fn with_lazy_acceptor<W: Weight, T>(
    fst: &Fst<W>,
    delta: f32,
    search: impl FnOnce(LazyAcceptor<'_, W>) -> T,
) -> T {
    let (source, options) = (Source::new(fst), DeterminizeOptions { delta, ..Default::default() });
    let start = fst.start().expect("the acceptor has a start");
    search(LazyAcceptor(Construction::new(&source, start, &options, true)))
}

impl<W: Weight> LazyAcceptor<'_, W> {
    /// Appends the arcs of `state`, in the order of their labels, and returns its final weight.
    pub(in crate::ops) fn expand(
        &mut self,
        state: StateId,
        arcs: &mut Vec<Arc<W>>,
        budget: &Budget,
    ) -> Result<W> {
        let Ok(final_weight) = self.0.expand(state, arcs) else {
            unreachable!("an acceptor is functional");
        };
        budget.check(self.0.num_states(), self.0.load())?;
        Ok(final_weight)
    }

    /// The least of `cost(input state)` plus its residual weight, over what `state` stands for.
    pub(in crate::ops) fn cheapest(&self, state: StateId, cost: impl Fn(StateId) -> f64) -> f64 {
        self.0.cheapest(state, cost)
    }
}
