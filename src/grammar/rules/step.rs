//! A statement that puts a machine into the cascade.

use std::ops::Range;

use super::grammar::Grammar;
use super::large_block::LargeBlock;
use super::syntax::Span;
use crate::classes::Partition;
use crate::ops;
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
    Block(Box<LargeBlock>),
}

impl Step {
    /// The classes that its expressions tell apart.
    pub(super) fn partitions(&self) -> Vec<&Partition> {
        match &self.body {
            Body::Rule { changes, .. } => changes.iter().flat_map(Change::partitions).collect(),
            Body::Machine(machine) => vec![&machine.partition],
            Body::Block(block) => vec![&block.partition],
        }
    }

    /// The rule over its classes, unless the step is a machine.
    pub(super) fn rule(&self, grammar: &Grammar) -> ops::Result<Option<Rule>> {
        let Body::Rule { modes, changes, .. } = &self.body else { return Ok(None) };
        let (alphabet, budget) = (&grammar.alphabet.symbols, &grammar.options.budget);
        Rule::new(alphabet, changes, *modes, self.paths, budget).map(Some)
    }
}
