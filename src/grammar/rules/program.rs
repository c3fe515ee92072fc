//! From statements to the steps of a cascade.

use super::Rules;
use super::evaluate::{Place, Scope};
use super::problem::Result;
use super::syntax::{self, ExprKind, Span, Statement, StatementKind};
use crate::classes::ClassFst;
use crate::format::Diagnostic;
use crate::fst::Weight;
use crate::ops::{self, Budget};
use crate::rewrite::{Change, Context, Expression, Modes, Paths, Rule};
use crate::threads;

/// A statement that puts a machine into the cascade.
pub(super) struct Step {
    pub(super) span: Span,
    pub(super) body: Body,
    paths: Paths,
    pub(super) warnings: Vec<Diagnostic>,
}

pub(super) enum Body {
    /// A rule or a batch, with the place of each change.
    Rule {
        mode: Modes,
        changes: Vec<Change>,
        spans: Vec<Span>,
    },
    Machine(Expression),
}

/// Evaluates a grammar, for a semiring that does or does not count paths.
pub(super) fn steps(rules: &Rules, counts_paths: bool) -> Result<Vec<Step>> {
    let budget = &rules.options.budget;
    let mut scope = Scope {
        rules,
        budget,
        counts_paths,
        definitions: Default::default(),
        features: Default::default(),
    };

    // A feature makes the symbols that it does not list `-`, also for the statements above it. So
    // features are gathered first, with those definitions that can do without them.
    let is_feature = |statement: &Statement| matches!(statement.kind, StatementKind::Feature(..));
    for statement in &rules.statements
        [..rules.statements.iter().rposition(is_feature).map_or(0, |last| last + 1)]
    {
        match &statement.kind {
            StatementKind::Definition(name, expr) => drop(scope.define(name, expr)),
            StatementKind::Feature(name, members) => {
                let symbols = scope.union_of(members)?;
                scope.features.add(&name.value, &symbols);
            }
            _ => {}
        }
    }
    scope.definitions.clear();

    let is_definition =
        |statement: &Statement| matches!(statement.kind, StatementKind::Definition(..));
    let mut steps = Vec::new();
    for run in rules.statements.split_inclusive(is_definition) {
        // Up to the next definition, all statements have the same scope.
        // A thread pays for its start with about eight statements.
        let workers = threads::count().min(run.len().div_ceil(8));
        let results = threads::at_most(workers, || threads::map(run, |s| scope.step(s)));
        for step in results {
            steps.extend(step?);
        }
        if let [.., Statement { kind: StatementKind::Definition(name, expr), .. }] = run {
            scope.define(name, expr)?;
        }
    }
    Ok(steps)
}

impl Scope<'_> {
    fn step(&self, &Statement { span, ref kind }: &Statement) -> Result<Option<Step>> {
        let mut warnings = Vec::new();
        let body = match kind {
            StatementKind::Rules(mode, batch) => Body::Rule {
                mode: *mode,
                changes: batch.iter().map(|rule| self.change(rule)).collect::<Result<_>>()?,
                spans: batch.iter().map(|rule| rule.span).collect(),
            },
            StatementKind::Compose(expr) => Body::Machine(self.transducer(expr)?),
            StatementKind::TwoLevel(block) => {
                let (machine, conflicts) = self.two_level(block, span)?;
                warnings.extend(conflicts.into_iter().map(|c| self.rules.sources.locate(c)));
                Body::Machine(machine)
            }
            _ => return Ok(None),
        };
        let paths = if self.counts_paths { Paths::Summed } else { Paths::Cheapest };
        let step = Step { span, body, paths, warnings };
        self.rules.options.algorithm.admit(kind, &step, self.counts_paths)?;
        Ok(Some(step))
    }

    fn change(&self, rule: &syntax::Rule) -> Result<Change> {
        let tau = match &rule.change {
            syntax::Change::Transducer(expr) => self.transducer(expr)?,
            syntax::Change::Arrow(phi, psi) => match self.feature_change(phi, psi, rule.span)? {
                Some(tau) => tau,
                None => self
                    .cross(phi, psi, Span { end: psi.span.end, ..phi.span })?
                    .form
                    .into_machine(),
            },
        };
        let side = |expr| Ok(self.acceptor(expr, Place::Context)?.form.into_machine());
        let contexts = rule
            .contexts
            .iter()
            .map(|c| Ok(Context { lambda: side(&c.lambda)?, rho: side(&c.rho)? }));
        let contexts = contexts.collect::<Result<_>>()?;
        let change = Change { tau, contexts };
        if change.is_mixed() {
            let (syntax::Change::Transducer(phi) | syntax::Change::Arrow(phi, _)) = &rule.change;
            let remedy = match phi.kind {
                ExprKind::File(..) => "take out the row whose first cell is empty",
                _ => "write `a+` for `a*` and `a` for `a?`",
            };
            return Err(phi
                .span
                .problem(
                    "this matches both the empty string and others, which has no agreed meaning",
                )
                .hint(format!("{remedy}; an insertion `\"\" -> x` is a rule of its own")));
        }
        Ok(change)
    }
}

/// A step with its transducer.
pub(super) struct Compiled<W> {
    pub(super) rule: Option<Rule>,
    pub(super) machine: ClassFst<W>,
}

impl Step {
    /// The rule over its classes, unless the step is a machine.
    pub(super) fn rule(&self, rules: &Rules, budget: &Budget) -> ops::Result<Option<Rule>> {
        let Body::Rule { mode, changes, .. } = &self.body else { return Ok(None) };
        Rule::new(&rules.alphabet.symbols, changes, *mode, self.paths, budget).map(Some)
    }

    pub(super) fn compile<W: Weight>(&self, rules: &Rules, budget: &Budget) -> Result<Compiled<W>> {
        let blame = self.span.blame("this rule");
        let rule = self.rule(rules, budget).map_err(&blame)?;
        let machine = match (&rule, &self.body) {
            (Some(rule), _) => rules.options.algorithm.compile(rule, budget),
            // Two readings of one expression are one derivation, so they merge before the weights
            // become those of `W`.
            (None, Body::Machine(machine)) => {
                machine.clone().map(|fst| ops::compact(fst, budget)).map(|m| m.convert())
            }
            (None, Body::Rule { .. }) => unreachable!("a step with changes has a rule"),
        };
        Ok(Compiled { rule, machine: machine.map_err(blame)? })
    }
}
