//! Rules over characters of several labels, such as UTF-8's, without Thrax's construction.
//!
//! That construction follows Σ* in every transducer, so that matches begin and end between its
//! characters, and it follows φ from every place. But the first byte of a UTF-8 character is never a
//! later byte of another. A pattern of whole characters can then match only between them anyway, and
//! the rule is the usual one over single labels, restricted to the strings of Σ*.

use super::regular::{Machine, accepts_some, with_arcs};
use crate::classes::{ClassFst, SymbolSet};
use crate::fst::{Arc, Builder, EPSILON, Label, StateId, Weight};
use crate::ops::{self, Budget, Result};

/// A Σ* in which a label shows whether it begins a character.
pub(super) struct Characters<'a> {
    /// Minimal and deterministic. A final state other than the start comes after a character that
    /// may still go on, as `c` does where Σ has `c` and `ch`.
    sigma_star: &'a Machine,
    start: StateId,
}

impl<'a> Characters<'a> {
    /// The characters of `sigma_star`, a minimal deterministic acceptor, if it is of that kind.
    pub(super) fn of(sigma_star: &'a Machine) -> Option<Self> {
        let start = sigma_star.start()?;
        let first: SymbolSet = sigma_star.arcs(start).iter().map(|arc| arc.ilabel).collect();
        // A character can begin just where one can end, and whatever that one was.
        let is_regular = |state| {
            let beginnings = sigma_star.arcs(state).iter().filter(|arc| first.contains(arc.ilabel));
            beginnings.eq(if sigma_star.is_final(state) { sigma_star.arcs(start) } else { &[] })
        };
        (sigma_star.is_final(start) && sigma_star.states().all(is_regular))
            .then_some(Characters { sigma_star, start })
    }

    /// Whether some character begins another.
    pub(super) fn can_go_on(&self) -> bool {
        self.sigma_star.states().any(|state| state != self.start && self.sigma_star.is_final(state))
    }

    /// Whether all strings of the acceptor `pattern` are made of characters, of which the last
    /// cannot go on.
    pub(super) fn spell(&self, pattern: &Machine, budget: &Budget) -> Result<bool> {
        is_subset(pattern, &self.closed(self.sigma_star.clone()), budget)
    }

    /// `text`, which has the states of Σ*, without the strings whose last character may go on.
    fn closed(&self, mut text: Machine) -> Machine {
        for state in text.states().filter(|&state| state != self.start) {
            text.set_final(state, Weight::ZERO);
        }
        text
    }

    /// Whether no string of the acceptor `pattern` can match a part of a character. `edge` counts
    /// as a character, unless it is epsilon.
    pub(super) fn are_never_split_by(
        &self,
        pattern: &Machine,
        edge: Label,
        budget: &Budget,
    ) -> Result<bool> {
        let text = with_arcs(self.sigma_star, |state| {
            let is_edge = self.sigma_star.is_final(state) && edge != EPSILON;
            let edge = is_edge.then(|| Arc::unweighted(edge, edge, self.start));
            self.sigma_star.arcs(state).iter().copied().chain(edge)
        });
        let matches = ops::compose(pattern, &substrings(&text), budget)?;
        is_subset(&matches, &self.closed(text), budget)
    }

    /// `rule` for the inputs that are made of characters, and if `checks_output` only with outputs
    /// that are. It takes time in proportion to the result.
    pub(super) fn restrict<W: Weight>(
        &self,
        rule: &ClassFst<W>,
        checks_output: bool,
        budget: &Budget,
    ) -> Result<ClassFst<W>> {
        let text = ClassFst::infer(self.sigma_star).convert();
        ClassFst::combine(&[&text, rule], budget, |machines| {
            let mut result = ops::compose(&machines[0], &machines[1], budget)?;
            if checks_output {
                result = ops::compose(&result, &machines[0], budget)?;
            }
            ops::compact(result, budget)
        })
    }
}

fn is_subset(part: &Machine, whole: &Machine, budget: &Budget) -> Result<bool> {
    Ok(!accepts_some(&ops::difference(part, whole, budget)?, |_| true))
}

/// The acceptor of all substrings of the strings of `acceptor`, which is trim.
fn substrings(acceptor: &Machine) -> Machine {
    let mut result = Builder::like(acceptor, 2 * acceptor.num_arcs());
    let start = result.add_state();
    result.set_start(start);
    result.set_final(start, Weight::ONE);
    for state in acceptor.states() {
        result.set_final(state, Weight::ONE);
        for &arc in acceptor.arcs(state) {
            result.add_arc(state, arc);
            result.add_arc(start, arc);
        }
    }
    result.build()
}
