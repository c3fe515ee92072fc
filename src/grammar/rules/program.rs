//! From statements to the steps of a cascade.

use super::forms::Forms;
use super::grammar::Grammar;
use super::normalize::normalizer;
use super::problem::{self, Finding, Result};
use super::scope::{Definition, Scope};
use super::step::{Body, Step};
use super::syntax::{self, Expr, Statement, StatementKind, Text};
use super::{algorithm, expectations, lexicons, pitfalls};
use crate::classes::SymbolSet;
use crate::rewrite::{Modes, Paths};
use crate::threads;

/// A class of more symbols than this is "any letter" or the like, and names none of them.
const MAX_NAMED_CLASS: usize = 4096;

/// A grammar whose expressions have become machines.
pub(super) struct Program {
    pub(super) steps: Vec<Step>,
    /// What can be warned of without compiling.
    pub(super) findings: Vec<Finding>,
    /// The accented letters that the grammar has, in either form.
    pub(super) forms: Forms,
}

impl Program {
    /// Evaluates `grammar` for a semiring with such `paths`. The error has all its mistakes.
    pub(super) fn new(grammar: &Grammar, paths: Paths) -> Result<Program> {
        let mut scope = Scope::new(grammar, paths);
        scope.gather_features()?;
        let is_definition =
            |statement: &Statement| matches!(statement.kind, StatementKind::Definition(..));
        let mut results = Vec::new();
        for run in grammar.statements.split_inclusive(is_definition) {
            // Up to the next definition, all statements have the same scope. A thread pays for its
            // start with about eight of them.
            let workers = threads::count().min(run.len().div_ceil(8));
            results.extend(threads::at_most(workers, || threads::map(run, |s| scope.step(s))));
            if let [.., Statement { kind: StatementKind::Definition(name, expr), .. }] = run {
                results.push(scope.define(name, expr).map(|()| None));
            }
        }
        let is_faulty = results.iter().any(Result::is_err);
        if is_faulty {
            // Otherwise they are reported with the tests that fail.
            results.push(scope.check_tests().map(|()| None));
        }
        let mut steps = Vec::from_iter(problem::all(results)?.into_iter().flatten());
        if let Some(first) = scope.normalizing_step(&steps)? {
            steps.insert(0, first);
        }
        let span = steps.last().map(|step| step.span).unwrap_or_default();
        lexicons::intersect_blocks(grammar, &mut steps).map_err(span.blame("this grammar"))?;
        let (findings, forms) = pitfalls::find(&scope);
        Ok(Program { steps, findings, forms })
    }
}

impl<'a> Scope<'a> {
    /// A feature makes the symbols that it does not list `-`, also for the statements above it. So
    /// features are gathered first, with those definitions that can do without them.
    fn gather_features(&mut self) -> Result<()> {
        let Grammar { statements, matrices, alphabet, .. } = self.grammar;
        matrices.iter().for_each(|matrix| self.features.add_matrix(matrix, alphabet));
        let is_feature =
            |statement: &Statement| matches!(statement.kind, StatementKind::Feature(..));
        let count = statements.iter().rposition(is_feature).map_or(0, |last| last + 1);
        let (mut problems, mut bad_definitions) = (Vec::new(), Vec::new());
        for statement in &statements[..count] {
            match &statement.kind {
                StatementKind::Definition(name, expr) => {
                    if let Err(problem) = self.define(name, expr) {
                        bad_definitions.push(problem);
                    }
                }
                StatementKind::Feature(name, members) => match self.union_of(members) {
                    Ok(symbols) => self.features.add(&name.value, &symbols),
                    Err(problem) => problems.push(problem),
                },
                _ => {}
            }
        }
        self.definitions.clear();
        if !problems.is_empty() {
            // One of them may be the cause.
            problems.extend(bad_definitions);
        }
        problem::unless(problems, ())
    }

    fn define(&mut self, name: &'a Text, expr: &'a Expr) -> Result<()> {
        let sources = &self.grammar.sources;
        let value = self.evaluate(expr);
        match self.definitions.get(name.value.as_str()) {
            Some(earlier) if !sources.is_same(earlier.name, name.span) => {
                let place = sources.place(earlier.name);
                let problem = name.span.problem(format!("`${}` is defined twice", name.value));
                let problem =
                    problem.hint(format!("the first definition is at {place}; rename one"));
                problem::both(value, Err::<(), _>(problem)).map(drop)
            }
            _ => {
                let definition =
                    Definition { name: name.span, expr, value: value.as_ref().ok().cloned() };
                self.definitions.insert(&name.value, definition);
                value.map(drop)
            }
        }
    }

    fn step(&self, &Statement { span, ref kind }: &Statement) -> Result<Option<Step>> {
        let body = match kind {
            StatementKind::Rules(modes, batch) => self.batch(*modes, batch)?,
            StatementKind::Compose(expr) if self.is_lexicon_of_rules(expr) => return Ok(None),
            StatementKind::Compose(expr) => {
                Body::Machine(self.transducer(expr)?.form.into_machine())
            }
            StatementKind::TwoLevel(block) => self.two_level(block, span)?,
            _ => return Ok(None),
        };
        let step = Step { span, body, paths: self.paths };
        algorithm::admit(self.grammar.options.algorithm, kind, &step)?;
        Ok(Some(step))
    }

    fn batch(&self, modes: Modes, batch: &[syntax::Rule]) -> Result<Body> {
        let changes_of = |rule: &syntax::Rule| match self.instances(rule, rule.span)? {
            Some(instances) => {
                instances.iter().map(|instance| self.change(instance, true)).collect()
            }
            None => Ok(vec![self.change(rule, false)?]),
        };
        let (mut changes, mut rules, mut has_keys) = (Vec::new(), Vec::new(), batch.len() > 1);
        for (rule, instances) in batch.iter().zip(problem::all(batch.iter().map(changes_of))?) {
            let first = changes.len();
            for (change, has_rows) in instances.into_iter().flatten() {
                changes.push(change);
                has_keys |= has_rows;
            }
            rules.push((rule.span, first..changes.len()));
        }
        Ok(Body::Rule { modes, changes, rules, has_keys })
    }

    /// Fails if the text of a test is not in the alphabet.
    fn check_tests(&self) -> Result<()> {
        let results =
            self.grammar.statements.iter().filter_map(|statement| match &statement.kind {
                StatementKind::Test(input, outputs) => {
                    Some(expectations::read(self.grammar, input, outputs))
                }
                _ => None,
            });
        problem::all(results).map(drop)
    }

    /// The step that `@normalize` puts before `steps`.
    fn normalizing_step(&self, steps: &[Step]) -> Result<Option<Step>> {
        let grammar = self.grammar;
        let found = grammar.statements.iter().find_map(|statement| match statement.kind {
            StatementKind::Normalize(form) => Some((form, statement.span)),
            _ => None,
        });
        let Some((form, span)) = found else { return Ok(None) };
        let named = match grammar.alphabet.is_open() {
            true => {
                let partitions = steps.iter().flat_map(Step::partitions);
                SymbolSet::from_ranges(partitions.flat_map(|p| p.in_classes_up_to(MAX_NAMED_CLASS)))
            }
            false => grammar.alphabet.symbols.clone(),
        };
        let named = named.intersection(&grammar.alphabet.symbols);
        let machine = normalizer(grammar, form, &named, self.budget);
        let body = Body::Machine(machine.map_err(span.blame("this normalization"))?);
        Ok(Some(Step { span, body, paths: self.paths }))
    }
}
