//! Warnings for rules that can never apply.

use super::cascade::{Cascade, identity};
use super::problem::Problem;
use super::program::Body;
use super::syntax::Span;
use crate::classes::{ClassFst, SymbolSet};
use crate::format::{Diagnostic, Result};
use crate::fst::{Tropical64, Weight};
use crate::ops::{self, Side};
use crate::rewrite::{self, Expression, Overflow};

impl<W: Weight> Cascade<'_, W> {
    /// A warning for each rule that needs a symbol which can no longer occur; and if `exact`, for
    /// every rule that no string from the rules above can match.
    pub(crate) fn warnings(&self, exact: bool) -> Result<Vec<Diagnostic>> {
        let mut warnings = super::pitfalls::find(self.rules);
        // The symbols that can reach each step, and the strings that can reach the one at hand.
        let mut symbols = vec![self.rules.alphabet.symbols.clone()];
        let mut strings = exact.then(|| identity::<Tropical64>(self.rules));
        for (index, (step, compiled)) in self.steps.iter().zip(&self.compiled).enumerate() {
            let blame = |error| self.blame(Overflow { index, error });
            symbols.push(compiled.machine.outputs_for(&symbols[index]));
            if let (Some(rule), Body::Rule { spans, changes, .. }) = (&compiled.rule, &step.body) {
                // In a batch, one rule's context may be what another has written.
                let visible = &symbols[index..=index + usize::from(spans.len() > 1)];
                let visible = visible.iter().fold(SymbolSet::default(), |all, set| all.union(set));
                let budget = &self.rules.options.budget;
                let applies = match &strings {
                    Some(strings) => {
                        rule.changes_applied(spans.len(), strings, budget).map_err(blame)?
                    }
                    None => vec![true; spans.len()],
                };
                for (change, &span) in spans.iter().enumerate() {
                    if !rule.can_match(change, &visible) {
                        let mentioned = changes[change].symbols();
                        warnings.push(self.lacks_symbols(span, &mentioned, &symbols[..=index]));
                    } else if !applies[change] {
                        warnings.push(never(span).hint(if applies.contains(&true) {
                            "no string has a match in its context that the rest of the batch leaves to it"
                        } else {
                            "no string that the rules above give has a match in its context"
                        }));
                    }
                }
            }
            strings = strings
                .map(|strings| self.range(&strings, &compiled.machine))
                .transpose()
                .map_err(blame)?;
        }
        let conflicts = self.steps.iter().flat_map(|step| step.warnings.iter().cloned());
        Ok(conflicts
            .chain(warnings.into_iter().map(|warning| self.rules.sources.locate(warning)))
            .collect())
    }

    /// What `machine` can make of `strings`.
    fn range(&self, strings: &Expression, machine: &ClassFst<W>) -> ops::Result<Expression> {
        let budget = &self.rules.options.budget;
        let machine = machine.convert().map(|fst| Ok(fst.unweighted()))?;
        rewrite::compose(strings, &machine, budget)?
            .map(|fst| ops::compact(ops::project(fst, Side::Output), budget))
    }

    /// `possible` has the symbols that can reach each step, up to that of the rule at `span`.
    fn lacks_symbols(&self, span: Span, mentioned: &SymbolSet, possible: &[SymbolSet]) -> Problem {
        let lost = mentioned.intersection(&possible[0]).difference(&possible[possible.len() - 1]);
        let Some(symbol) = lost.iter().next() else {
            return never(span).hint("what it rewrites, or one of its contexts, matches no string");
        };
        let last_seen = possible.iter().rposition(|set| set.contains(symbol)).unwrap_or(0);
        let (symbol, place) = (
            self.rules.alphabet.quote(&[symbol]),
            self.rules.sources.place(self.steps[last_seen].span),
        );
        never(span).hint(format!(
            "{symbol} no longer occurs after the rule at {place}; should this rule come first?"
        ))
    }
}

fn never(span: Span) -> Problem {
    span.problem("this rule can never apply")
}
