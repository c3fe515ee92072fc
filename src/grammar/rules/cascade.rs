//! A grammar's steps, each compiled, and their composition.

use std::borrow::Cow;
use std::time::{Duration, Instant};

use super::problem::Problem;
use super::program::{self, Compiled, Step};
use super::syntax::Span;
use super::{Rules, expectations};
use crate::classes::{ClassFst, Partition};
use crate::format::{Diagnostic, Result};
use crate::fst::{Fst, Weight};
use crate::ops::{self, Budget};
use crate::rewrite::{self, Overflow};
use crate::threads;

/// The rules of a grammar, compiled one by one.
pub(crate) struct Cascade<'a, W> {
    pub(super) rules: &'a Rules,
    pub(super) steps: Vec<Step>,
    pub(super) compiled: Vec<Compiled<W>>,
    times: Vec<Duration>,
}

impl<'a, W: Weight> Cascade<'a, W> {
    pub(crate) fn new(rules: &'a Rules) -> Result<Self> {
        let locate = |problem| rules.sources.locate(problem);
        let steps = program::steps(rules, !W::IDEMPOTENT).map_err(locate)?;
        let compile = |step: &Step| {
            let began = Instant::now();
            Ok((step.compile(rules, &rules.options.budget)?, began.elapsed()))
        };
        let results = threads::map(&steps, compile);
        let (compiled, times) =
            results.into_iter().collect::<std::result::Result<_, Problem>>().map_err(locate)?;
        Ok(Cascade { rules, steps, compiled, times })
    }

    /// A line for each rule, with the size that its own file would have and the time that it took.
    pub(crate) fn report(&self) -> Result<Vec<String>> {
        let rules = self.rules;
        let line = |((step, compiled), time): ((&Step, &Compiled<W>), &Duration)| {
            let fst = rules.alphabet.expand(&compiled.machine, &rules.options.budget);
            let fst =
                fst.map_err(|error| rules.sources.locate(step.span.blame("this rule")(error)))?;
            let (rule, milliseconds) =
                (rules.sources.describe(step.span), time.as_secs_f64() * 1e3);
            Ok(format!(
                "{rule}: {} states, {} arcs, {milliseconds:.2} ms",
                fst.num_states(),
                fst.num_arcs()
            ))
        };
        self.steps.iter().zip(&self.compiled).zip(&self.times).map(line).collect()
    }

    /// The transducer of the whole grammar, once it has passed its tests.
    pub(crate) fn compose(&self) -> Result<Fst<W>> {
        let (rules, budget) = (self.rules, &self.rules.options.budget);
        let machines = Vec::from_iter(self.compiled.iter().map(|compiled| &compiled.machine));
        let whole = match machines[..] {
            [] => Cow::Owned(identity(rules)),
            _ => rewrite::compose_cascade(&machines, budget)
                .map_err(|overflow| self.blame(overflow))?,
        };
        let named = Vec::from_iter(self.steps.iter().map(|step| step.span).zip(machines));
        expectations::check(rules, &[&whole], &named)
            .map_err(|problem| rules.sources.locate(problem))?;
        let last = self.steps.len().saturating_sub(1);
        Ok(rules
            .alphabet
            .expand(&whole, budget)
            .map_err(|error| self.blame(Overflow { index: last, error }))?)
    }

    pub(super) fn blame(&self, Overflow { index, error }: Overflow) -> Diagnostic {
        let span =
            self.steps.get(index).map_or(Span { file: 0, start: 0, end: 0 }, |step| step.span);
        let problem = match error.is_too_large() {
            true => span
                .problem(format!("the cascade is too large once this rule is added: {error}"))
                .hint(format!(
                    "`rwapply {}` runs the rules uncomposed; or raise --max_states",
                    self.rules.sources.name()
                )),
            false => span.blame("the cascade up to this rule")(error),
        };
        self.rules.sources.locate(problem)
    }
}

/// The machine that copies any string: the cascade of no rules.
pub(super) fn identity<W: Weight>(rules: &Rules) -> ClassFst<W> {
    ClassFst::any_of(Partition::of_set(&rules.alphabet.symbols))
}

impl Rules {
    /// The cascade uncomposed, once it has passed its tests: each machine with its rule's place and
    /// text. A rule that outgrows `budget` comes as its five transducers, whose markers have labels
    /// outside the alphabet.
    pub(crate) fn steps<W: Weight>(&self, budget: &Budget) -> Result<Vec<(String, Fst<W>)>> {
        let whole_budget = &self.options.budget;
        let locate = |problem| self.sources.locate(problem);
        let mut machines: Vec<(Span, ClassFst<W>)> = Vec::new();
        for step in program::steps(self, !W::IDEMPOTENT).map_err(locate)? {
            let parts = || -> ops::Result<Option<Vec<_>>> {
                let Some(rule) = step.rule(self, whole_budget)? else { return Ok(None) };
                match rule.compile(budget) {
                    Err(error) if error.is_too_large() => {
                        let stages = rule.stages(whole_budget)?;
                        let stages = stages.machines(self.first_marker(), whole_budget)?;
                        Ok(Some(stages.into_iter().map(|(_, machine)| machine).collect()))
                    }
                    machine => Ok(Some(vec![machine?])),
                }
            };
            let parts =
                match parts().map_err(|error| locate(step.span.blame("this rule")(error)))? {
                    Some(parts) => parts,
                    None => vec![step.compile(self, whole_budget).map_err(locate)?.machine],
                };
            machines.extend(parts.into_iter().map(|machine| (step.span, machine)));
        }
        if machines.is_empty() {
            machines.push((Span { file: 0, start: 0, end: 0 }, identity(self)));
        }
        let named = Vec::from_iter(machines.iter().map(|(span, machine)| (*span, machine)));
        expectations::check(self, &Vec::from_iter(named.iter().map(|step| step.1)), &named)
            .map_err(locate)?;
        let expand = |&(span, machine): &(Span, &ClassFst<W>)| match self
            .alphabet
            .expand(machine, whole_budget)
        {
            Ok(fst) => Ok((self.sources.describe(span), fst)),
            Err(error) => Err(locate(span.blame("this rule")(error)).into()),
        };
        named.iter().map(expand).collect()
    }
}
