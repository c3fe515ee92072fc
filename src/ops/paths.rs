//! Listing the paths of an acyclic machine.

use std::borrow::Borrow;
use std::ops::Range;

use super::connect::{on_useful_part, useful};
use super::{Error, Result};
use crate::fst::{Arc, EPSILON, Fst, Label, StateId, Weight};
use crate::support::arc_order::passable;
use crate::support::components::state_on_cycle;

/// A way from the start to a final state.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Path<W> {
    /// The labels read, without epsilons.
    pub input: Vec<Label>,
    /// The labels written, without epsilons.
    pub output: Vec<Label>,
    /// The product of the weights of its arcs and of its final state.
    pub weight: W,
}

/// Each successful path of `fst`, depth first in the order of its arcs. Paths are found one at a
/// time, so it costs little to take a few of very many. An arc of infinite cost is on no path.
///
/// # Errors
/// [`Error::Cyclic`] if there are infinitely many.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, closure, paths};
///
/// let word: Fst = Fst::string(&[1, 2]);
/// assert_eq!(paths(&word)?.next().unwrap().output, [1, 2]);
/// assert!(paths(&closure(&word, 0, None, &Budget::default())?).is_err());
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn paths<W: Weight>(fst: &Fst<W>) -> Result<impl Iterator<Item = Path<W>>> {
    Paths::new(fst)
}

/// The iterator behind [`paths`], which can also own its machine or share it.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::Paths;
///
/// let word: Fst = Fst::string(&[1, 2]);
/// let paths = Paths::new(word)?;
/// assert_eq!(std::thread::spawn(|| paths.count()).join().unwrap(), 1);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Paths<W, F = Fst<W>> {
    fst: F,
    useful: Vec<bool>,
    /// An arc into the start state, until it is taken.
    entry: Option<Arc<W>>,
    stack: Vec<Visit<W>>,
    input: Vec<Label>,
    output: Vec<Label>,
}

/// A state on the current path, with the weight and the lengths of the strings up to it.
#[derive(Clone, Debug)]
struct Visit<W> {
    /// Places among all arcs of the machine.
    untried: Range<usize>,
    weight: W,
    read: usize,
    written: usize,
}

impl<W: Weight, F: Borrow<Fst<W>>> Paths<W, F> {
    /// The paths of `fst`: a machine, a reference to one or a shared pointer. Takes linear time.
    ///
    /// # Errors
    /// [`Error::Cyclic`] if there are infinitely many.
    pub fn new(fst: F) -> Result<Self> {
        let passable = passable(fst.borrow());
        on_useful_part(&passable, |fst| {
            state_on_cycle(fst).map_or(Ok(()), |state| Err(Error::Cyclic { state }))
        })?;
        let useful = useful(&passable);
        let entry = passable.start().map(|start| Arc::unweighted(EPSILON, EPSILON, start));
        Ok(Paths { fst, useful, entry, stack: Vec::new(), input: Vec::new(), output: Vec::new() })
    }

    /// The arcs of the path that the iterator gave last, with their epsilons.
    pub fn arcs(&self) -> impl Iterator<Item = &Arc<W>> {
        let left = &self.stack[..self.stack.len().saturating_sub(1)];
        left.iter().map(|visit| &self.fst.borrow().all_arcs()[visit.untried.start - 1])
    }

    /// Moves to the next state in depth-first order, and gives the weight up to it.
    fn advance(&mut self) -> Option<(StateId, W)> {
        let fst = self.fst.borrow();
        let leads_on = |arc: &&Arc<W>| arc.weight != W::ZERO && self.useful[arc.nextstate as usize];
        let (arc, before) = loop {
            if let Some(entry) = self.entry.take() {
                break (entry, W::ONE);
            }
            let visit = self.stack.last_mut()?;
            if let Some(arc) = visit.untried.by_ref().map(|at| &fst.all_arcs()[at]).find(leads_on) {
                self.input.truncate(visit.read);
                self.output.truncate(visit.written);
                break (*arc, visit.weight);
            }
            self.stack.pop();
        };
        if arc.ilabel != EPSILON {
            self.input.push(arc.ilabel);
        }
        if arc.olabel != EPSILON {
            self.output.push(arc.olabel);
        }
        let (weight, read, written) =
            (before.times(arc.weight), self.input.len(), self.output.len());
        self.stack.push(Visit { untried: fst.arc_range(arc.nextstate), weight, read, written });
        Some((arc.nextstate, weight))
    }
}

impl<W: Weight, F: Borrow<Fst<W>>> Iterator for Paths<W, F> {
    type Item = Path<W>;

    fn next(&mut self) -> Option<Path<W>> {
        loop {
            let (state, weight) = self.advance()?;
            let fst = self.fst.borrow();
            if fst.is_final(state) {
                let weight = weight.times(fst.final_weight(state));
                return Some(Path {
                    input: self.input.clone(),
                    output: self.output.clone(),
                    weight,
                });
            }
        }
    }
}

/// Why a machine is not a single chain of arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NotOneString {
    /// It has no start, or its arcs lead to a dead end or round a cycle.
    #[error("the machine has no path")]
    NoPath,
    /// There are several ways on from this state.
    #[error("the machine is not one string: paths part at state {0}")]
    Fork(StateId),
}

/// The output labels of a machine that is one chain of arcs, with its epsilons, and its weight.
///
/// ```
/// use rwfst::fst::{Fst, Tropical};
///
/// let fst = Fst::<Tropical>::string(&[7, 8]);
/// assert_eq!(rwfst::ops::only_string(&fst), Ok((vec![7, 8], Tropical(0.0))));
/// ```
pub fn only_string<W: Weight>(fst: &Fst<W>) -> std::result::Result<(Vec<Label>, W), NotOneString> {
    let (mut state, mut weight) = (fst.start().ok_or(NotOneString::NoPath)?, W::ONE);
    let mut labels = Vec::with_capacity(fst.num_arcs());
    loop {
        match (fst.arcs(state), fst.is_final(state)) {
            ([], true) => return Ok((labels, weight.times(fst.final_weight(state)))),
            ([arc], false) if labels.len() < fst.num_states() => {
                labels.push(arc.olabel);
                (state, weight) = (arc.nextstate, weight.times(arc.weight));
            }
            ([] | [_], false) => return Err(NotOneString::NoPath),
            _ => return Err(NotOneString::Fork(state)),
        }
    }
}
