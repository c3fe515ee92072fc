//! A grammar's steps, each compiled, and their composition.

use std::sync::OnceLock;
use std::time::Duration;

use super::expectations;
use super::grammar::Grammar;
use super::problem::{self, Finding, Problem};
use super::program::Program;
use super::step::{Body, Compiled, Step};
use super::syntax::Span;
use crate::classes::ClassFst;
use crate::format::{Advice, Result};
use crate::fst::{Fst, Weight};
use crate::ops::{self, Budget, Side};
use crate::rewrite::{self, Overflow, Paths};
use crate::threads;

/// The rules of a grammar, compiled one by one and not yet composed.
///
/// ```
/// use rwfst::fst::Tropical;
/// use rwfst::grammar::Rules;
///
/// let rules = Rules::parse("order", "a -> b\nac -> d", &Default::default())?;
/// let cascade = rules.cascade::<Tropical>()?;
/// assert_eq!(cascade.warnings()?[0].name(), "never-applies");
/// assert_eq!(cascade.compose()?, rules.compile()?);
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub struct Cascade<'a, W> {
    pub(super) grammar: &'a Grammar,
    pub(super) steps: Vec<Step>,
    pub(super) compiled: Vec<Compiled<W>>,
    /// What evaluation found to warn of.
    pub(super) findings: Vec<Finding>,
    /// The limit on the composition.
    budget: Budget,
    /// The composition, unless there is just one step.
    composition: OnceLock<std::result::Result<ClassFst<W>, Overflow>>,
}

/// What one rule of a [`Cascade`] came to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleSize {
    /// Its place and how it begins, as in `g.rules:3: a -> b`.
    pub rule: String,
    /// The states that its own machine would have.
    pub states: usize,
    /// The arcs of that machine.
    pub arcs: usize,
    /// How long it took to compile.
    pub time: Duration,
}

impl<'a, W: Weight> Cascade<'a, W> {
    pub(super) fn new(grammar: &'a Grammar) -> problem::Result<Self> {
        let (program, budget) = (Program::new(grammar, Paths::of::<W>())?, &grammar.options.budget);
        let compile = |step: &Step| {
            step.compile(grammar, budget).map_err(|error| {
                let can_run = error.is_too_large() && matches!(step.body, Body::Rule { .. });
                let problem = step.span.blame("this rule")(error);
                if can_run { problem.advise(Advice::RunUncomposed) } else { problem }
            })
        };
        let compiled = problem::all(threads::map(&program.steps, compile))?;
        Ok(Cascade::of(grammar, program, compiled, budget.clone()))
    }

    pub(super) fn of(
        grammar: &'a Grammar,
        program: Program,
        compiled: Vec<Compiled<W>>,
        budget: Budget,
    ) -> Self {
        let Program { steps, findings, .. } = program;
        Cascade { grammar, steps, compiled, findings, budget, composition: OnceLock::new() }
    }

    /// The size of each rule. It costs as much as spelling them all out.
    ///
    /// # Errors
    /// If one, spelled out, outgrows the budget.
    pub fn sizes(&self) -> Result<Vec<RuleSize>> {
        let Grammar { alphabet, sources, options, .. } = self.grammar;
        let size = |(step, compiled): (&Step, &Compiled<W>)| {
            let fst = alphabet.expand(&compiled.machine, &options.budget);
            let fst = fst.map_err(|error| sources.error(step.span.blame("this rule")(error)))?;
            let (states, arcs) = (fst.num_states(), fst.num_arcs());
            Ok(RuleSize { rule: sources.describe(step.span), states, arcs, time: compiled.time })
        };
        self.steps.iter().zip(&self.compiled).map(size).collect()
    }

    /// The transducer of the whole grammar, with its arcs sorted by input label. Its states can be
    /// as many as the product of those of the rules.
    ///
    /// # Errors
    /// If it outgrows the budget, or tests fail; the error shows all of those.
    pub fn compose(&self) -> Result<Fst<W>> {
        let sources = &self.grammar.sources;
        let whole = self.whole().map_err(|overflow| sources.error(self.blame(overflow)))?;
        self.test(whole).map_err(|problem| sources.error(problem))?;
        self.expand(whole).map_err(|error| sources.error(self.blame_spelling(error)))
    }

    /// The composition of all steps, over classes.
    pub(super) fn whole(&self) -> std::result::Result<&ClassFst<W>, Overflow> {
        let compose =
            || match Vec::from_iter(self.compiled.iter().map(|compiled| &compiled.machine))[..] {
                [] => Ok(self.grammar.alphabet.identity()),
                ref machines => Ok(rewrite::compose_cascade(machines, &self.budget)?.into_owned()),
            };
        match &self.compiled[..] {
            [only] => Ok(&only.machine),
            _ => self.composition.get_or_init(compose).as_ref().map_err(Overflow::clone),
        }
    }

    pub(super) fn test(&self, whole: &ClassFst<W>) -> problem::Result<()> {
        let machines = self.compiled.iter().map(|compiled| &compiled.machine);
        let steps = Vec::from_iter(self.steps.iter().map(|step| step.span).zip(machines));
        expectations::check(self.grammar, &[whole], &steps)
    }

    pub(super) fn expand(&self, whole: &ClassFst<W>) -> ops::Result<Fst<W>> {
        let alphabet = &self.grammar.alphabet;
        let fst = alphabet.with_own_labels(
            alphabet.expand(whole, &self.budget)?,
            Side::Input,
            &self.budget,
        )?;
        alphabet.with_own_labels(fst, Side::Output, &self.budget)
    }

    pub(super) fn blame(&self, Overflow { index, error }: Overflow) -> Problem {
        let span = self.steps.get(index).map_or(Span::default(), |step| step.span);
        match error.is_too_large() {
            true if index == 0 => span.blame("this rule")(error),
            true => span
                .problem(format!("the cascade is too large once this rule is added: {error}"))
                .advise(Advice::RunUncomposed),
            false => span.blame("the cascade up to this rule")(error),
        }
    }

    /// The problem of a composition that fits over classes, but not with an arc for each symbol. The
    /// step with the most states is the likeliest cause.
    fn blame_spelling(&self, error: ops::Error) -> Problem {
        let sizes = self.compiled.iter().map(|compiled| compiled.machine.fst.num_states());
        let (states, span) =
            sizes.zip(self.steps.iter().map(|step| step.span)).max().unwrap_or_default();
        if !error.is_too_large() {
            return span.blame("this grammar")(error);
        }
        let problem = match self.steps.len() {
            ..2 => span
                .problem(format!("this rule is too large with an arc for each symbol: {error}"))
                .hint(format!("it takes {states} states to remember its contexts; shorten them")),
            _ => span
                .problem(format!("the cascade is too large with an arc for each symbol: {error}"))
                .hint(format!("this is its largest rule, with {states} states")),
        };
        match self.grammar.alphabet.is_open() {
            true => problem.hint("with `@alphabet`, a state has arcs for only those symbols"),
            false => problem,
        }
        .advise(Advice::RunUncomposed)
    }
}
