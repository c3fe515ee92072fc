//! A grammar as stages for a `Rewriter`: composed if that is quick, and otherwise rule by rule.

use super::cascade::Cascade;
use super::expectations;
use super::forms::Forms;
use super::grammar::Grammar;
use super::problem::{self, Finding, Result};
use super::program::Program;
use super::step::{Compiled, Step};
use super::syntax::{Span, StatementKind};
use super::warning::Warning;
use crate::apply::Stage;
use crate::classes::ClassFst;
use crate::format::Diagnostic;
use crate::fst::{AnyFst, Fst, TokenType, Tropical};
use crate::ops::{self, Side};
use crate::rewrite::Paths;
use crate::threads;

/// Rules are composed only up to this many states. Beyond it, composing takes longer than most
/// texts would take through the rules one by one.
const MODEST: usize = 30_000;

/// A grammar that is ready to run, however large its composition would be.
///
/// ```
/// use rwfst::apply::Rewriter;
/// use rwfst::grammar::Rules;
///
/// // One machine for this rule would have a million states.
/// let rules = Rules::parse("far", "a -> b / _ .{20} c", &Default::default())?;
/// let rewriter = Rewriter::cascade(rules.runnable()?.stages, &Default::default());
/// assert_eq!(rewriter.apply("aa....................c")?, "ab....................c");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Runnable {
    /// For [`Rewriter::cascade`](crate::apply::Rewriter::cascade). Those of single rules are named
    /// by the rule's place and text.
    pub stages: Vec<Stage>,
    /// What the grammar is warned of.
    pub warnings: Vec<Warning>,
    /// The tests that fail. Only [`Rules::rule_by_rule`](super::Rules::rule_by_rule) goes on despite them.
    pub failed_tests: Vec<Diagnostic>,
    /// The token types that the grammar's input and output have, where it has chosen any.
    pub token_types: [Option<TokenType>; 2],
    /// Whether one stage stands for steps of which some can leave a string without output.
    pub hides_rejections: bool,
    /// The accented letters that the grammar has in just one form, and does not normalize.
    pub forms: Forms,
}

/// The stages of `grammar`. Unless it `is_by_rule`, a failed test is an error.
pub(super) fn prepare(grammar: &Grammar, is_by_rule: bool) -> Result<Runnable> {
    let (modest, mut program) =
        (grammar.options.budget.at_most(MODEST), Program::new(grammar, Paths::Cheapest)?);
    let mut runnable = Runnable {
        stages: Vec::new(),
        warnings: Vec::new(),
        failed_tests: Vec::new(),
        token_types: grammar.alphabet.token_types,
        hides_rejections: false,
        forms: std::mem::take(&mut program.forms),
    };
    let compiled = threads::map(&program.steps, |step| step.compile::<Tropical>(grammar, &modest));
    let (findings, steps, compiled): (Vec<Finding>, _, _) = if compiled
        .iter()
        .all(ops::Result::is_ok)
    {
        let cascade =
            Cascade::of(grammar, program, compiled.into_iter().flatten().collect(), modest);
        let findings = cascade.plain_findings()?;
        // An error that is not one of size comes up again below.
        if !is_by_rule
            && let Ok(whole) = cascade.whole()
            && let Ok(fst) = cascade.expand(whole)
        {
            cascade.test(whole)?;
            let mut kinds = grammar.statements.iter().map(|statement| &statement.kind);
            runnable.hides_rejections = kinds
                .any(|kind| matches!(kind, StatementKind::Compose(_) | StatementKind::TwoLevel(_)));
            runnable.stages.push(Stage::compiled(grammar.sources.name().into(), vec![fst.into()]));
            return Ok(Runnable { warnings: grammar.warnings(findings), ..runnable });
        }
        (findings, cascade.steps, cascade.compiled.into_iter().map(Ok).collect())
    } else {
        (program.findings, program.steps, compiled)
    };
    runnable.warnings = grammar.warnings(findings);

    let parts = steps.iter().zip(compiled).map(|(step, compiled)| {
        Ok((step.span, parts(grammar, step, compiled).map_err(step.span.blame("this rule"))?))
    });
    let mut rules = problem::all(parts)?;
    if rules.is_empty() {
        let part = Part::new(grammar, grammar.alphabet.identity());
        rules.push((Span::default(), vec![part.map_err(Span::default().blame("this grammar"))?]));
    }
    let named =
        rules.iter().flat_map(|(span, parts)| parts.iter().map(|part| (*span, &part.machine)));
    let named = Vec::from_iter(named);
    let machines = Vec::from_iter(named.iter().map(|&(_, machine)| machine));
    match expectations::check(grammar, &machines, &named) {
        Err(problem) if is_by_rule && !grammar.options.budget.is_cancelled() => {
            runnable.failed_tests = grammar.sources.locate(problem);
        }
        result => result?,
    }

    let last = rules.len() - 1;
    for (index, (span, parts)) in rules.into_iter().enumerate() {
        let mut fsts = Vec::from_iter(parts.into_iter().map(|part| part.fst));
        for (side, is_outer) in [(Side::Input, index == 0), (Side::Output, index == last)] {
            if is_outer {
                let at = if side == Side::Input { 0 } else { fsts.len() - 1 };
                let fst = grammar.alphabet.with_own_labels(
                    fsts.remove(at),
                    side,
                    &grammar.options.budget,
                );
                fsts.insert(at, fst.map_err(span.blame("this rule"))?);
            }
        }
        let fsts = fsts.into_iter().map(AnyFst::from).collect();
        runnable.stages.push(Stage::compiled(grammar.sources.describe(span), fsts));
    }
    Ok(runnable)
}

/// A machine over classes, and the same over labels.
struct Part {
    machine: ClassFst<Tropical>,
    fst: Fst,
}

impl Part {
    fn new(grammar: &Grammar, machine: ClassFst<Tropical>) -> ops::Result<Part> {
        Ok(Part { fst: grammar.alphabet.expand(&machine, &grammar.options.budget)?, machine })
    }
}

/// The machine of `step`; or for a rule that is too large, its five transducers, whose markers have
/// labels outside the alphabet.
fn parts(
    grammar: &Grammar,
    step: &Step,
    compiled: ops::Result<Compiled<Tropical>>,
) -> ops::Result<Vec<Part>> {
    let budget = &grammar.options.budget;
    let error = match compiled.and_then(|compiled| Part::new(grammar, compiled.machine)) {
        Ok(part) => return Ok(vec![part]),
        Err(error) => error,
    };
    let rule = if error.is_too_large() { step.rule(grammar)? } else { None };
    let stages = rule.ok_or(error)?.stages(budget)?;
    let machines = stages.machines(grammar.alphabet.first_marker(), budget)?;
    machines.into_iter().map(|(_, machine)| Part::new(grammar, machine)).collect()
}
