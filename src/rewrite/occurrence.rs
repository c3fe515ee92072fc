//! Whether a rule can apply at all.

use super::regular::{Expression, Machine, accepts_some, any_of, one_of};
use super::{Context, Direction, END, Rule, START};
use crate::fst::{EPSILON, Fst, Label};
use crate::ops::classes::SymbolSet;
use crate::ops::{self, Budget, Result};

impl Rule {
    /// Whether φ of the change at index `change`, and λ and ρ of one of its contexts, each have a
    /// string that is made of `symbols`.
    pub(crate) fn can_match(&self, change: usize, symbols: &SymbolSet) -> bool {
        let classes = self.partition.classes_meeting(symbols);
        let has_string = |machine: &Machine, edge: Label| {
            accepts_some(machine, |label| label == edge || classes.binary_search(&label).is_ok())
        };
        let fits = |c: &Context<Machine>| {
            has_string(&c.lambda, self.edges[0]) && has_string(&c.rho, self.edges[1])
        };
        let part = self.parts.iter().find(|part| part.change == change);
        part.is_some_and(|part| has_string(&part.phi, EPSILON) && part.contexts.iter().any(fits))
    }

    /// Whether one of `strings`, between its edges, contains λφρ. If `only` one change of a batch
    /// counts, the others may write what it needs, so a context that is read on the output holds.
    pub(crate) fn occurs_in(
        &self,
        strings: &Expression,
        only: Option<usize>,
        budget: &Budget,
    ) -> Result<bool> {
        let edges = Vec::from_iter(self.edges.into_iter().filter(|&edge| edge != EPSILON));
        let anything = any_of(&[&self.sigma[..], &edges].concat());
        // φ lies between the edges, which an empty λ or ρ alone does not see to.
        let side = |edge| if edge == EPSILON { Fst::string(&[]) } else { one_of(&[edge]) };
        let [start, end] = self.edges.map(side);
        let (before, after) = (
            ops::concat([&start, &any_of(&self.sigma)]),
            ops::concat([&any_of(&self.sigma), &end]),
        );
        let mut patterns = Vec::new();
        let (empty, direction) = (Fst::string(&[]), only.map(|_| self.mode.direction));
        for (part, Context { lambda, rho }) in self.contexts() {
            if only.is_some_and(|change| change != self.parts[part].change) {
                continue;
            }
            let lambda = if direction == Some(Direction::LeftToRight) { &empty } else { lambda };
            let rho = if direction == Some(Direction::RightToLeft) { &empty } else { rho };
            let left = ops::compose(&before, &ops::concat([&anything, lambda]), budget)?;
            let right = ops::compose(&after, &ops::concat([rho, &anything]), budget)?;
            patterns.push(ops::concat([&left, &self.parts[part].phi, &right]));
        }
        let pattern = Expression { partition: self.partition.clone(), fst: ops::union(&patterns) };
        let [start, end] = [(START, self.edges[0]), (END, self.edges[1])].map(|(symbol, class)| {
            Expression::from_symbols(Fst::string(
                Some(symbol).filter(|_| class != EPSILON).as_slice(),
            ))
        });
        let found = Expression::combine(&[&start, strings, &end, &pattern], budget, |parts| {
            ops::compose(&ops::concat(&parts[..3]), &parts[3], budget)
        })?;
        Ok(found.fst.start().is_some())
    }
}
