//! Running the subset construction to its end, or to the reason why it has none.

use std::borrow::Cow;

use super::DeterminizeOptions;
use super::construction::{Conflict, Construction};
use super::source::Source;
use super::square::Square;
use super::twins::TwinsSearch;
use crate::fst::{Arc, EPSILON, Fst, State, StateId, Storage, Weight};
use crate::ops::{Budget, Error, Result};
use crate::support::chains::Chains;
use crate::support::cost::Sum;

/// The least and the most steps that one search for a witness takes.
const EFFORT: (usize, usize) = (1 << 12, 1 << 21);

#[derive(Clone, Copy)]
pub(super) struct Task<'a, W: Weight> {
    pub(super) source: &'a Source<'a, W>,
    pub(super) options: &'a DeterminizeOptions,
    /// Whether an arc's two labels are read as one, as those of an acceptor can be.
    pub(super) paired: bool,
    pub(super) budget: &'a Budget,
}

/// Why the construction has stopped.
enum Stop {
    Done,
    Paused,
    Conflict(Conflict),
    OverBudget(Error),
}

impl<'a, W: Weight> Task<'a, W> {
    /// The deterministic machine. Each time that the work has grown fourfold, beyond what a machine
    /// of this size usually needs, a fraction of it goes into looking for a witness.
    pub(super) fn run(&self) -> Result<Fst<W>> {
        let fst = self.source.fst.as_ref();
        let Some(mut draft) = self.begin() else { return Ok(Fst::empty().with_symbols_of(fst)) };
        let mut patience = 4 * (fst.num_states() + fst.num_arcs()) + (1 << 14);
        let mut search = None;
        loop {
            let stop = draft.grow(patience, self.budget);
            match stop {
                Stop::Done => return draft.finish(self),
                Stop::OverBudget(error) if !error.is_too_large() => return Err(error),
                _ => {}
            }
            // Trouble in a dead end is no reason to refuse. Only now is trimming worth its time.
            if search.is_none()
                && let Some(source) = &self.source.without_dead_ends()
            {
                drop(draft);
                return Task { source, ..*self }.run();
            }
            if let Stop::Conflict(conflict) = stop {
                return Err(draft.explain(conflict, self.source));
            }
            let search = search.get_or_insert_with(|| {
                TwinsSearch::new(Square::new(self.source), Sum::of::<W>(), self.options)
            });
            if let Stop::OverBudget(error) = stop {
                drop(draft);
                search.check(EFFORT.1 / 8)?;
                return Err(error);
            }
            search.check((patience / 16).clamp(EFFORT.0, EFFORT.1))?;
            patience = patience.saturating_mul(4);
        }
    }

    /// The deterministic machine, unless it takes more work than `patience`. The source has no dead
    /// ends.
    pub(super) fn attempt(&self, patience: usize) -> Result<Option<Fst<W>>> {
        let Some(mut draft) = self.begin() else {
            return Ok(Some(self.source.fst.as_ref().clone()));
        };
        match draft.grow(patience, self.budget) {
            Stop::Done => draft.finish(self).map(Some),
            Stop::Paused => Ok(None),
            Stop::Conflict(conflict) => Err(draft.explain(conflict, self.source)),
            Stop::OverBudget(error) => Err(error),
        }
    }

    fn begin(&self) -> Option<Draft<'a, W>> {
        let fst = self.source.fst.as_ref();
        let roomy = |count: usize| count + count / 4 + 1;
        Some(Draft {
            construction: Construction::new(self.source, fst.start()?, self.options, self.paired),
            states: Vec::with_capacity(roomy(fst.num_states())),
            arcs: Vec::with_capacity(roomy(fst.num_arcs())),
        })
    }
}

/// The result so far. States are expanded in the order in which they were met.
struct Draft<'a, W: Weight> {
    construction: Construction<'a, W>,
    states: Vec<State<W>>,
    arcs: Vec<Arc<W>>,
}

impl<W: Weight> Draft<'_, W> {
    fn grow(&mut self, patience: usize, budget: &Budget) -> Stop {
        let Draft { construction, states, arcs } = self;
        while states.len() < construction.num_states() {
            let (count, size) = (construction.num_states(), arcs.len() + construction.load());
            if let Err(error) = budget.check(count, size) {
                return Stop::OverBudget(error);
            }
            if count + size > patience {
                return Stop::Paused;
            }
            construction.look_ahead(states.len() as StateId);
            let first_arc = arcs.len() as u32;
            match construction.expand(states.len() as StateId, arcs) {
                Ok(final_weight) => states.push(State { first_arc, final_weight }),
                Err(conflict) => {
                    arcs.truncate(first_arc as usize);
                    return Stop::Conflict(conflict);
                }
            }
        }
        Stop::Done
    }

    /// The machine, with chains for the outputs that one arc has no room for.
    fn finish(self, task: &Task<W>) -> Result<Fst<W>> {
        let Construction { strings, overflow, end, .. } = self.construction;
        let mut chains = Chains::new(self.states, self.arcs);
        for (place, rest) in overflow {
            let is_final = Some(chains.target(place)) == end;
            let ilabel = if is_final { task.options.subsequential_label } else { EPSILON };
            chains.insert(place, ilabel, &strings.labels(rest));
            task.budget.check(chains.size().0, chains.size().1)?;
        }
        Ok(chains.build(Some(0)).with_symbols_of(&task.source.fst))
    }

    /// The witness for a `conflict` in the state that was being expanded.
    fn explain(mut self, conflict: Conflict, source: &Source<W>) -> Error {
        let Construction { strings, overflow, .. } = &self.construction;
        let state = self.states.len() as StateId;
        let unexpanded = State { first_arc: self.arcs.len() as u32, final_weight: W::ZERO };
        self.states.resize(self.construction.num_states(), unexpanded);
        let fst = Fst::from_parts(Some(0), self.states, Storage::Owned(self.arcs));
        let result = Source { fst: Cow::Owned(fst), words: None };
        let route = result.way_in(state);
        let mut written = Vec::new();
        for &place in &route {
            written.extend(result.writes(&[place]));
            if let Ok(found) = overflow.binary_search_by_key(&place, |entry| entry.0) {
                written.extend(strings.labels(overflow[found].1));
            }
        }
        let mut input = result.reads(&route);
        if conflict.label != EPSILON {
            input.push(conflict.label);
        }
        let outputs = conflict.outputs.map(|rest| [written.clone(), strings.labels(rest)].concat());
        Error::NotFunctional(source.two_outputs(input, outputs, conflict.state))
    }
}
