//! Telling a caller which rule is in hand.

use std::fmt;

use super::sources::Sources;
use super::syntax::Span;

/// How far the work on a grammar has come. It prints as `compiling rule 3 of 70: g.rules:5: a -> b`.
pub struct Progress<'a> {
    pub(super) task: Task,
    pub(super) number: usize,
    pub(super) total: usize,
    pub(super) span: Span,
    pub(super) sources: &'a Sources,
}

#[derive(Clone, Copy)]
pub(super) enum Task {
    Compiling,
    Checking,
    Composing,
}

/// What is told of [`Progress`], from whichever threads do the work.
pub(super) type Report<'a> = &'a (dyn Fn(&Progress<'_>) + Sync);

impl Progress<'_> {
    /// The number of the rule or the composition in hand, from 1, and how many of them there are.
    /// The count starts again when the work turns from compiling to checking or composing.
    pub fn count(&self) -> (usize, usize) {
        (self.number, self.total)
    }

    /// The place of the rule in hand, and how it begins.
    pub fn rule(&self) -> String {
        self.sources.describe(self.span)
    }
}

impl fmt::Display for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rule, Progress { number, total, .. }) = (self.rule(), self);
        match self.task {
            Task::Compiling => write!(f, "compiling rule {number} of {total}: {rule}"),
            Task::Checking => write!(f, "checking rule {number} of {total}: {rule}"),
            Task::Composing => write!(f, "composition {number} of {total}, at {rule}"),
        }
    }
}

impl fmt::Debug for Progress<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
