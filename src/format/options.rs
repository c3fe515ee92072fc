//! How to read a machine.

use super::Encoding;
use super::att::AttOptions;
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
}
