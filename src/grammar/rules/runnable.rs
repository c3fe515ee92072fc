//! A grammar as stages for a `Rewriter`: composed as far as that is quick, and with large rules unbuilt.

use std::borrow::Cow;
use std::ops::Range;

use super::cascade::Cascade;
use super::compiled::{Compiled, Purpose, QUICK_STATES};
use super::forms::Forms;
use super::grammar::Grammar;
use super::outputs::Image;
use super::problem::Result;
use super::program::Program;
use super::syntax::{Span, StatementKind};
use super::warning::Warning;
use crate::apply::{Part, Stage, Unbuilt};
use crate::classes::ClassFst;
use crate::format::Diagnostic;
use crate::fst::{Fst, TokenType, Tropical};
use crate::ops::{self, Side};
use crate::rewrite::{self, Paths};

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

/// Consecutive steps that run as one stage.
struct Group<'a> {
    steps: Range<usize>,
    /// Their composition; `None` for a step that is unbuilt.
    machine: Option<Cow<'a, ClassFst<Tropical>>>,
}

/// The stages of `grammar`. Unless it `is_by_rule`, a failed test is an error.
pub(super) fn prepare(grammar: &Grammar, is_by_rule: bool) -> Result<Runnable> {
    let mut program = Program::new(grammar, Paths::Cheapest)?;
    let forms = std::mem::take(&mut program.forms);
    let cascade = Cascade::<Tropical>::of(grammar, program, Purpose::Running, &|_| ())?;
    let warnings = grammar.warnings(cascade.plain_findings()?);
    let groups = groups(&cascade, is_by_rule);

    let images = groups.iter().map(|group| match &group.machine {
        Some(machine) => &**machine as &dyn Image,
        None => &cascade.compiled[group.steps.start],
    });
    let mut failed_tests = Vec::new();
    match cascade.test(&Vec::from_iter(images)) {
        Err(problem) if is_by_rule && !grammar.options.budget.is_cancelled() => {
            failed_tests = grammar.sources.locate(problem);
        }
        result => result?,
    }

    let mut stages = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let span = cascade.steps.get(group.steps.start).map_or(Span::default(), |step| step.span);
        let name = match group.steps.len() == 1 && (is_by_rule || groups.len() > 1) {
            true => grammar.sources.describe(span),
            false => grammar.sources.name().into(),
        };
        let parts = parts(&cascade, group, [index == 0, index + 1 == groups.len()]);
        stages.push(Stage::compiled(name, parts.map_err(span.blame("this rule"))?));
    }
    let can_reject =
        |kind| matches!(kind, &StatementKind::Compose(_) | &StatementKind::TwoLevel(_));
    let hides_rejections = !is_by_rule
        && (groups.len() == 1 || groups.len() < cascade.steps.len())
        && grammar.statements.iter().any(|statement| can_reject(&statement.kind));
    let token_types = grammar.alphabet.token_types;
    Ok(Runnable { stages, warnings, failed_tests, token_types, hides_rejections, forms })
}

fn groups<'a>(cascade: &'a Cascade<'_, Tropical>, is_by_rule: bool) -> Vec<Group<'a>> {
    let Grammar { alphabet, options, .. } = cascade.grammar;
    if cascade.compiled.is_empty() {
        return vec![Group { steps: 0..0, machine: Some(Cow::Owned(alphabet.identity())) }];
    }
    // Beyond this, composing takes longer than most texts would take through the parts in turn.
    let modest = options.budget.at_most(QUICK_STATES);
    let is_built = |step: &Compiled<_>| step.as_plain().is_some();
    let (mut groups, mut first) = (Vec::new(), 0);
    for run in cascade.compiled.chunk_by(|a, b| !is_by_rule && is_built(a) && is_built(b)) {
        let machines = Vec::from_iter(run.iter().filter_map(Compiled::as_plain));
        if machines.is_empty() {
            groups.push(Group { steps: first..first + 1, machine: None });
        }
        for composed in rewrite::compose_neighbours(&machines, &modest) {
            let steps = first + composed.members.start..first + composed.members.end;
            groups.push(Group { steps, machine: Some(composed.machine) });
        }
        first += run.len();
    }
    groups
}

/// The machines of `group`, whose input and output side may each be that of the whole grammar.
fn parts(
    cascade: &Cascade<'_, Tropical>,
    group: &Group<'_>,
    [is_first, is_last]: [bool; 2],
) -> ops::Result<Vec<Part>> {
    let Grammar { alphabet, options, .. } = cascade.grammar;
    let budget = &options.budget;
    let for_side = |fst: Fst, side, is_outer| match is_outer {
        true => alphabet.with_own_labels(fst, side, budget),
        false => Ok(fst),
    };
    let machines = match &group.machine {
        Some(machine) => std::slice::from_ref(&**machine),
        None => &cascade.compiled[group.steps.start].uncomposed,
    };
    if let Some(last) = machines.len().checked_sub(1) {
        let part = |(index, machine)| {
            let fst = alphabet.expand(machine, budget)?;
            let fst = for_side(fst, Side::Input, is_first && index == 0)?;
            Ok(for_side(fst, Side::Output, is_last && index == last)?.into())
        };
        return machines.iter().enumerate().map(part).collect();
    }
    let copier: Fst = alphabet.expand(&alphabet.identity(), budget)?;
    let rule = cascade.compiled[group.steps.start].on_demand(budget)?;
    let rule = Some(Unbuilt::new(rule, alphabet.table.is_none()));
    let mut parts = vec![Part { fst: copier.clone().into(), rule }];
    // A side with labels of its own gets a machine that respells them.
    let reader = for_side(copier.clone(), Side::Input, is_first)?;
    if reader != copier {
        parts.insert(0, reader.into());
    }
    let writer = for_side(copier.clone(), Side::Output, is_last)?;
    if writer != copier {
        parts.push(writer.into());
    }
    Ok(parts)
}
