//! A statement that puts a machine into the cascade.

use std::ops::Range;
use std::time::{Duration, Instant};

use super::grammar::Grammar;
use super::options::Algorithm;
use super::syntax::Span;
use crate::classes::{ClassFst, Partition};
use crate::fst::{Tropical64, Weight};
use crate::ops::{self, Budget};
use crate::rewrite::{Change, Expression, Modes, Paths, Rule};

pub(super) struct Step {
    pub(super) span: Span,
    pub(super) body: Body,
    pub(super) paths: Paths,
}

pub(super) enum Body {
    /// A rule or a batch.
    Rule {
        modes: Modes,
        changes: Vec<Change>,
        /// Each rule as it was written, with the changes that are its instances.
        rules: Vec<(Span, Range<usize>)>,
        /// Whether it is a table, or a batch that may be meant as one.
        has_keys: bool,
    },
    Machine(Expression),
}

/// The transducer of a step.
pub(super) struct Compiled<W> {
    pub(super) rule: Option<Rule>,
    pub(super) machine: ClassFst<W>,
    pub(super) time: Duration,
}

impl Step {
    /// The classes that its expressions tell apart.
    pub(super) fn partitions(&self) -> Vec<&Partition> {
        match &self.body {
            Body::Rule { changes, .. } => changes.iter().flat_map(Change::partitions).collect(),
            Body::Machine(machine) => vec![&machine.partition],
        }
    }

    /// The rule over its classes, unless the step is a machine.
    pub(super) fn rule(&self, grammar: &Grammar) -> ops::Result<Option<Rule>> {
        let Body::Rule { modes, changes, .. } = &self.body else { return Ok(None) };
        let (alphabet, budget) = (&grammar.alphabet.symbols, &grammar.options.budget);
        Rule::new(alphabet, changes, *modes, self.paths, budget).map(Some)
    }

    /// Only a rule's transducer is held to `budget`; all else has that of the grammar.
    pub(super) fn compile<W: Weight>(
        &self,
        grammar: &Grammar,
        budget: &Budget,
    ) -> ops::Result<Compiled<W>> {
        let began = Instant::now();
        let rule = self.rule(grammar)?;
        let machine = match (&rule, &self.body, grammar.options.algorithm) {
            (Some(rule), _, Algorithm::MohriSproat) => rule.compile(budget)?,
            (Some(rule), _, Algorithm::KaplanKay) => {
                rule.kaplan_kay(budget)?.compile::<Tropical64>(budget)?.convert()
            }
            (None, Body::Machine(machine), _) => machine
                .clone()
                .map(|fst| self.paths.compact(fst, &grammar.options.budget))?
                .convert(),
            (None, Body::Rule { .. }, _) => unreachable!("a step with changes has a rule"),
        };
        Ok(Compiled { rule, machine, time: began.elapsed() })
    }
}
