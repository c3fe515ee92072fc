//! Listing the paths of an acyclic machine.

use super::connect::{on_useful_part, useful};
use super::{Error, Result};
use crate::fst::{Arc, EPSILON, Fst, Label, StateId, Weight};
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
/// time, so it costs little to take a few of very many.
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
    on_useful_part(fst, |fst| {
        state_on_cycle(fst).map_or(Ok(()), |state| Err(Error::Cyclic { state }))
    })?;
    let useful = useful(fst);
    let entry = fst.start().map(|start| Arc::unweighted(EPSILON, EPSILON, start));
    Ok(Paths { fst, useful, entry, steps: Vec::new(), input: Vec::new(), output: Vec::new() })
}

struct Paths<'a, W> {
    fst: &'a Fst<W>,
    useful: Vec<bool>,
    /// An arc into the start state, until it is taken.
    entry: Option<Arc<W>>,
    steps: Vec<Step<'a, W>>,
    input: Vec<Label>,
    output: Vec<Label>,
}

/// A state on the current path, with the weight and the lengths of the strings up to it.
struct Step<'a, W> {
    untried: std::slice::Iter<'a, Arc<W>>,
    weight: W,
    lengths: (usize, usize),
}

impl<W: Weight> Paths<'_, W> {
    /// Moves to the next state in depth-first order, and gives the weight up to it.
    fn advance(&mut self) -> Option<(StateId, W)> {
        let (arc, before) = loop {
            if let Some(entry) = self.entry.take() {
                break (entry, W::ONE);
            }
            let step = self.steps.last_mut()?;
            if let Some(arc) = step.untried.find(|arc| self.useful[arc.nextstate as usize]) {
                self.input.truncate(step.lengths.0);
                self.output.truncate(step.lengths.1);
                break (*arc, step.weight);
            }
            self.steps.pop();
        };
        self.input.extend((arc.ilabel != EPSILON).then_some(arc.ilabel));
        self.output.extend((arc.olabel != EPSILON).then_some(arc.olabel));
        let (weight, lengths) = (before.times(arc.weight), (self.input.len(), self.output.len()));
        self.steps.push(Step { untried: self.fst.arcs(arc.nextstate).iter(), weight, lengths });
        Some((arc.nextstate, weight))
    }
}

impl<W: Weight> Iterator for Paths<'_, W> {
    type Item = Path<W>;

    fn next(&mut self) -> Option<Path<W>> {
        loop {
            let (state, weight) = self.advance()?;
            if self.fst.is_final(state) {
                let weight = weight.times(self.fst.final_weight(state));
                return Some(Path {
                    input: self.input.clone(),
                    output: self.output.clone(),
                    weight,
                });
            }
        }
    }
}
