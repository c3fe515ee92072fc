//! Whether a rule can apply at all.

use rustc_hash::FxHashMap;

use super::overlap::shortest_string;
use super::product::Product;
use super::regular::{Expression, Machine, accepts_some, any_of, one_of};
use super::rule::{Context, END, Rule, START};
use crate::classes::{Partition, SymbolSet};
use crate::fst::{Arc, EPSILON, Fst, Label};
use crate::ops::{self, Budget, Result};
use crate::support::filter_map;

impl Rule {
    /// For each of the rule's `changes`, whether its φ, and λ and ρ of one of its contexts, each have
    /// a string that is made of `symbols`.
    pub(crate) fn changes_that_can_match(&self, changes: usize, symbols: &SymbolSet) -> Vec<bool> {
        let classes = self.partition.classes_meeting(symbols);
        let has_string = |machine: &Machine, edge: Label| {
            accepts_some(machine, |label| label == edge || classes.binary_search(&label).is_ok())
        };
        let fits = |c: &Context<Machine>| {
            has_string(&c.lambda, self.edges[0]) && has_string(&c.rho, self.edges[1])
        };
        let mut can_match = vec![false; changes];
        for part in &self.parts {
            can_match[part.change] =
                has_string(&part.phi, EPSILON) && part.contexts.iter().any(fits);
        }
        can_match
    }

    /// For each of the rule's `changes`, whether it applies to one of `strings`.
    pub(crate) fn changes_applied(
        &self,
        changes: usize,
        strings: &Expression,
        budget: &Budget,
    ) -> Result<Vec<bool>> {
        // Up to the first place where a rule applies, its output is its input. So whatever its
        // mode, it applies to a string just if the string contains λφρ.
        let occurs = self.occurs_in(strings, budget)?;
        if changes == 1 || !occurs {
            return Ok(vec![occurs; changes]);
        }
        // The changes of a batch feed and bleed each other, so the batch has to be run.
        let mut applies = vec![false; changes];
        let patterns = self.left_patterns();
        let mut product = Product::new(self, &patterns);
        product.explore(usize::MAX, budget)?;
        let machine = product.parts_applied(budget)?;
        let runs = ops::compose(&self.in_own_classes(strings, budget)?, &machine, budget)?;
        for part in runs.all_arcs().iter().filter_map(|arc| arc.olabel.checked_sub(1)) {
            applies[self.parts[part as usize].change] = true;
        }
        Ok(applies)
    }

    /// A short string of λφρ for each context, as an acceptor over symbols.
    pub(crate) fn examples(&self, budget: &Budget) -> Result<Machine> {
        let symbols = self.partition.examples();
        let example = |(part, Context { lambda, rho }): (usize, &Context<Machine>)| {
            let classes =
                [lambda, &self.parts[part].phi, rho].into_iter().flat_map(shortest_string);
            let classes = classes.filter(|class| !self.edges.contains(class));
            Fst::string(&Vec::from_iter(classes.map(|class| symbols[class as usize][0])))
        };
        ops::compact(ops::union(&Vec::from_iter(self.contexts().map(example))), budget)
    }

    /// `strings`, with each symbol replaced by its class in this rule.
    fn in_own_classes(&self, strings: &Expression, budget: &Budget) -> Result<Machine> {
        let common = Partition::common([&self.partition, &strings.partition].into_iter());
        let (subclasses, mut own) = (self.partition.subclasses(&common), FxHashMap::default());
        own.insert(EPSILON, EPSILON);
        for &class in &self.sigma {
            own.extend(subclasses.of(class).iter().map(|&subclass| (subclass, class)));
        }
        let coarsen = |_, arc: &Arc<_>| {
            own.get(&arc.ilabel).map(|&class| Arc { ilabel: class, olabel: class, ..*arc })
        };
        Ok(filter_map(&strings.over(&common, budget)?, coarsen, |_, weight| weight))
    }

    /// Whether one of `strings`, between its edges, contains λφρ.
    fn occurs_in(&self, strings: &Expression, budget: &Budget) -> Result<bool> {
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
        for (part, Context { lambda, rho }) in self.contexts() {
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
