//! A grammar's steps, each compiled, and their composition.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use super::compiled::{Compiled, Purpose};
use super::expectations;
use super::grammar::Grammar;
use super::outputs::Image;
use super::problem::{self, Finding, Problem};
use super::program::Program;
use super::progress::{Progress, Report, Task};
use super::step::{Body, Step};
use super::syntax::Span;
use crate::classes::ClassFst;
use crate::format::{Advice, Result};
use crate::fst::{Fst, Weight};
use crate::ops::{self, Side};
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
    report: Report<'a>,
    /// The composition over classes, unless that is just the machine of the one step.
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
    pub(super) fn new(grammar: &'a Grammar, report: Report<'a>) -> problem::Result<Self> {
        let program = Program::new(grammar, Paths::of::<W>())?;
        let purpose = if program.steps.len() == 1 { Purpose::Alone } else { Purpose::Composing };
        Cascade::of(grammar, program, purpose, report)
    }

    pub(super) fn of(
        grammar: &'a Grammar,
        program: Program,
        purpose: Purpose,
        report: Report<'a>,
    ) -> problem::Result<Self> {
        let Program { steps, findings, .. } = program;
        let (compiled, composition) = (Vec::new(), OnceLock::new());
        let mut cascade = Cascade { grammar, steps, compiled, findings, report, composition };

        // Of the rules in hand, the first is the one that is waited for.
        let in_hand = Mutex::new(BTreeSet::new());
        let note = |change: &dyn Fn(&mut BTreeSet<usize>) -> bool| {
            let mut in_hand = threads::lock(&in_hand);
            change(&mut in_hand);
            if let Some(&index) = in_hand.first() {
                cascade.report(Task::Compiling, index, index);
            }
        };
        let compile = |&(index, step): &(usize, &Step)| {
            note(&|in_hand| in_hand.insert(index));
            let compiled = Compiled::new(step, grammar, purpose);
            note(&|in_hand| in_hand.remove(&index));
            compiled.map_err(|error| cascade.blame_step(step, error))
        };
        let numbered = Vec::from_iter(cascade.steps.iter().enumerate());
        cascade.compiled = problem::all(threads::map(&numbered, compile))?;
        Ok(cascade)
    }

    /// Says that so many pieces of `task` are `done`, and the next concerns the step at `index`.
    pub(super) fn report(&self, task: Task, done: usize, index: usize) {
        let total = self.steps.len() - usize::from(matches!(task, Task::Composing));
        let (span, sources) = (self.steps[index].span, &self.grammar.sources);
        (self.report)(&Progress { task, number: done + 1, total, span, sources });
    }

    /// The size of each rule. It costs as much as spelling them all out.
    ///
    /// # Errors
    /// If one, spelled out, outgrows the budget.
    pub fn sizes(&self) -> Result<Vec<RuleSize>> {
        let sources = &self.grammar.sources;
        let size = |(step, compiled): (&Step, &Compiled<W>)| {
            let fst = compiled.spelled(self.grammar);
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
        let blame = |overflow| sources.error(self.blame(overflow));
        let fst = if self.is_plain() {
            let whole = self.whole().map_err(blame)?;
            self.test(&[whole]).map_err(|problem| sources.error(problem))?;
            self.grammar.alphabet.expand(whole, &self.grammar.options.budget)
        } else {
            let steps = Vec::from_iter(self.compiled.iter().map(|step| step as &dyn Image));
            self.test(&steps).map_err(|problem| sources.error(problem))?;
            Ok(self.compose_as_bytes().map_err(blame)?)
        };
        let fst = fst.and_then(|fst| self.with_own_labels(fst));
        fst.map_err(|error| sources.error(self.blame_spelling(error)))
    }

    /// Whether each step has a machine without failure transitions.
    pub(super) fn is_plain(&self) -> bool {
        self.compiled.iter().all(|step| step.as_plain().is_some())
    }

    /// The composition of all steps, over classes.
    pub(super) fn whole(&self) -> std::result::Result<&ClassFst<W>, Overflow> {
        if let [only] = &self.compiled[..]
            && let Some(machine) = only.as_plain()
        {
            return Ok(machine);
        }
        let compose = || match self.compiled.len() {
            0 => Ok(self.grammar.alphabet.identity()),
            count => self.compose_over_classes(0..count),
        };
        self.composition.get_or_init(compose).as_ref().map_err(Overflow::clone)
    }

    fn compose_over_classes(
        &self,
        steps: Range<usize>,
    ) -> std::result::Result<ClassFst<W>, Overflow> {
        let (budget, first) = (&self.grammar.options.budget, steps.start);
        let plain = |index: usize| {
            self.compiled[index].to_plain(budget).map_err(|error| Overflow { index, error })
        };
        let machines: Vec<Cow<'_, _>> = steps.map(plain).collect::<std::result::Result<_, _>>()?;
        let machines = Vec::from_iter(machines.iter().map(|machine| &**machine));
        let watch = |done, index| self.report(Task::Composing, first + done, first + index);
        match rewrite::compose_cascade(&machines, budget, &watch) {
            Ok(whole) => Ok(whole.into_owned()),
            Err(Overflow { index, error }) => Err(Overflow { index: first + index, error }),
        }
    }

    /// The composition of steps among which some have failure transitions. Without those they would
    /// be far larger over classes than they are over bytes.
    fn compose_as_bytes(&self) -> std::result::Result<Fst<W>, Overflow> {
        let Grammar { alphabet, options, .. } = self.grammar;
        let (mut whole, mut index) = (None, 0);
        for run in self.compiled.chunk_by(|a, b| a.as_plain().is_some() && b.as_plain().is_some()) {
            let overflow = |error| Overflow { index, error };
            let next = match run {
                [only] => only.spelled(self.grammar),
                _ => alphabet
                    .expand(&self.compose_over_classes(index..index + run.len())?, &options.budget),
            };
            let next = next.map_err(overflow)?;
            whole = Some(match whole {
                Some(before) => {
                    self.report(Task::Composing, index + run.len() - 2, index);
                    let both = ops::compose(&before, &next, &options.budget).map_err(overflow)?;
                    ops::arcsort(both, Side::Input)
                }
                None => next,
            });
            index += run.len();
        }
        Ok(whole.unwrap_or_else(Fst::empty))
    }

    /// Runs the grammar's tests through `machines`, which do in turn what all its steps do.
    pub(super) fn test(&self, machines: &[&dyn Image]) -> problem::Result<()> {
        let steps = self.steps.iter().zip(&self.compiled);
        let steps =
            Vec::from_iter(steps.map(|(step, compiled)| (step.span, compiled as &dyn Image)));
        expectations::check(self.grammar, machines, &steps)
    }

    fn with_own_labels(&self, fst: Fst<W>) -> ops::Result<Fst<W>> {
        let Grammar { alphabet, options, .. } = self.grammar;
        let fst = alphabet.with_own_labels(fst, Side::Input, &options.budget)?;
        alphabet.with_own_labels(fst, Side::Output, &options.budget)
    }

    /// The problem of a step that cannot be compiled.
    fn blame_step(&self, step: &Step, error: ops::Error) -> Problem {
        let can_run = !matches!(step.body, Body::Machine(_));
        if !(can_run && error.is_too_large()) {
            return step.span.blame("this rule")(error);
        }
        let problem = self.blame_growth(step, &error);
        problem.unwrap_or_else(|| step.span.blame("this rule")(error)).advise(Advice::RunUncomposed)
    }

    /// The problem of a rule that is too large, if the cause is that it grows exponentially.
    fn blame_growth(&self, step: &Step, error: &ops::Error) -> Option<Problem> {
        let rule = step.rule(self.grammar).ok()??;
        rule.grows_exponentially(&self.grammar.options.budget).then(|| {
            step.span.problem(format!("this rule is too large: {error}")).hint(
                "its machine grows exponentially with the length of a context, since it must \
                 remember what each symbol of the context was; shorten the context if you need one machine",
            )
        })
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
        let sizes = self.compiled.iter().map(Compiled::num_states);
        let (states, span) =
            sizes.zip(self.steps.iter().map(|step| step.span)).max().unwrap_or_default();
        if !error.is_too_large() {
            return span.blame("this grammar")(error);
        }
        let largest = self.steps.iter().find(|step| step.span == span);
        if let Some(problem) = largest.and_then(|step| self.blame_growth(step, &error)) {
            return problem.advise(Advice::RunUncomposed);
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
