//! Which rules apply to any of the strings that the steps above them give.
//!
//! Working out all those strings for each rule would take time quadratic in the grammar. But one
//! example is proof enough, and most rules apply to their own: so that is tried first, through a few
//! compositions that stand for all the steps above.

use std::borrow::Cow;

use super::compiled::Compiled;
use super::grammar::Grammar;
use super::outputs::Image;
use crate::classes::ClassFst;
use crate::fst::Weight;
use crate::ops::{self, Budget, Result, Side};
use crate::rewrite::{self, Expression, Rule};
use crate::support::within_budget;

/// Steps are composed only where the result has at most so many states for each of theirs, beside
/// [`SMALL`]. Otherwise it is cheaper to go through them in turn.
const GROWTH: usize = 8;
const SMALL: usize = 1000;

pub(super) struct Reach<'a, W: Weight> {
    grammar: &'a Grammar,
    /// The steps so far, in order. As in a binary counter, neighbours of one size are joined, so
    /// there are few and each step is in a logarithmic number of compositions.
    groups: Vec<Group<'a, W>>,
    /// All that the first steps give.
    strings: Expression,
    /// The steps after those.
    pending: Vec<&'a Compiled<W>>,
}

enum Group<'a, W: Weight> {
    /// The composition of so many steps.
    Joined(Cow<'a, ClassFst<W>>, usize),
    /// A step that is too large to compose.
    Apart(&'a Compiled<W>),
}

impl<'a, W: Weight> Reach<'a, W> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let strings = grammar.alphabet.identity();
        Reach { grammar, groups: Vec::new(), strings, pending: Vec::new() }
    }

    /// Adds the next step.
    pub(super) fn push(&mut self, step: &'a Compiled<W>) -> Result<()> {
        self.pending.push(step);
        let alone = step.as_plain().map(|machine| Group::Joined(Cow::Borrowed(machine), 1));
        self.groups.push(alone.unwrap_or(Group::Apart(step)));
        while let [.., Group::Joined(first, count), Group::Joined(second, other)] = &self.groups[..]
            && count == other
        {
            let modest = self.modest([&**first, second]);
            let both = match within_budget(rewrite::compose(first, second, &modest))? {
                Some(both) => Group::Joined(Cow::Owned(both), count + other),
                None => {
                    // With no count, the first is never tried again.
                    let at = self.groups.len() - 2;
                    if let Group::Joined(_, count) = &mut self.groups[at] {
                        *count = 0;
                    }
                    break;
                }
            };
            self.groups.truncate(self.groups.len() - 2);
            self.groups.push(both);
        }
        Ok(())
    }

    /// For each of the `changes` of `rule`, whether it applies to a string that the steps give.
    pub(super) fn changes_applied(&mut self, rule: &Rule, changes: usize) -> Result<Vec<bool>> {
        let budget = &self.grammar.options.budget;
        if let Some(applies) = within_budget(self.try_examples(rule, changes))?
            && !applies.contains(&false)
        {
            return Ok(applies);
        }
        self.catch_up()?;
        rule.changes_applied(changes, &self.strings, budget)
    }

    fn try_examples(&self, rule: &Rule, changes: usize) -> Result<Vec<bool>> {
        let budget = &self.grammar.options.budget;
        let mut strings = rule.examples(budget)?;
        let modest = budget.at_most(SMALL + GROWTH * strings.num_states());
        for group in &self.groups {
            let outputs = match group {
                Group::Joined(machine, _) => machine.image(&strings, &modest)?,
                Group::Apart(step) => step.image(&strings, budget)?,
            };
            strings = outputs.unweighted();
        }
        rule.changes_applied(changes, &Expression::from_symbols(strings), budget)
    }

    /// Takes `strings` through the pending steps.
    fn catch_up(&mut self) -> Result<()> {
        let budget = &self.grammar.options.budget;
        let machines = self.pending.drain(..).map(|step| step.to_plain(budget));
        let machines = machines.collect::<Result<Vec<_>>>()?;
        let machines = Vec::from_iter(machines.iter().map(|machine| &**machine));
        let modest = self.modest(machines.iter().copied());
        for group in rewrite::compose_neighbours(&machines, &modest) {
            let machine = group.machine.convert().map(|fst| Ok(fst.unweighted()))?;
            self.strings = rewrite::compose(&self.strings, &machine, budget)?
                .map(|fst| ops::compact(ops::project(fst, Side::Output), budget))?;
        }
        Ok(())
    }

    fn modest<'m>(&self, machines: impl IntoIterator<Item = &'m ClassFst<W>>) -> Budget {
        let states: usize = machines.into_iter().map(|machine| machine.fst.num_states()).sum();
        self.grammar.options.budget.at_most(SMALL + GROWTH * states)
    }
}
