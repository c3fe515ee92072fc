//! The options that lexc and twolc have in common.

use crate::format::Encoding;
use crate::ops::Budget;

/// How to read and compile a [`Lexc`](super::Lexc) or a [`Twolc`](super::Twolc).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MorphologyOptions {
    /// The encoding of files that are neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
    /// How large a machine may grow.
    pub budget: Budget,
}
