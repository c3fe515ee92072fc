//! How to read a machine.

use super::Encoding;
use super::att::AttOptions;
use super::special::Keep;
use crate::ops::Budget;

/// How to read a machine.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The encoding of text that is neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
    /// How to read AT&T text.
    pub att: AttOptions,
    /// Limits what a file may ask for without holding it: state numbers, and the expansion of
    /// foma's and HFST's special symbols.
    pub budget: Budget,
    /// For tools that only show a file: NaN weights pass, and special symbols stay as they are.
    pub(crate) tolerant: bool,
    /// What stays of the special symbols in foma's and HFST's files.
    pub(crate) keep: Keep,
    /// The same for a morphology in one of OpenFst's files.
    pub(crate) keep_own: Keep,
}

impl ReadOptions {
    /// Leaves flag diacritics in a machine, for a [`Rewriter`](crate::apply::Rewriter) to follow,
    /// where reading would otherwise [expand](super::expand_flags) them. They are still expanded
    /// in a machine that has arcs for any other symbol, or that is read with a table.
    pub fn keep_flags(&mut self) {
        (self.keep, self.keep_own) = (Keep::Flags, Keep::Flags);
    }
}
