//! Why a string has no output.

use crate::fst::TokenType;

/// The kinds of [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailureKind {
    /// Some of the text is no label: a NUL, a symbol that the table lacks, or invalid UTF-8.
    Unreadable,
    /// No path reads the whole text.
    Rejected,
    /// A cycle of negative weight lies on a path, so that no output is the cheapest.
    NegativeCycle,
    /// All outputs were asked for, and there are infinitely many.
    Infinite,
    /// The outputs outgrew the [`Budget`](crate::ops::Budget).
    TooLarge,
    /// An output is no text, or no entry of a dictionary.
    Unspellable,
    /// The [`Budget`](crate::ops::Budget) was cancelled.
    Cancelled,
}

/// What might get past a [`Failure`]. How to do it depends on the caller, who has the words for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// Read the labels as this type.
    TokenType(TokenType),
    /// Read spaces as standing between symbols, or between words.
    SplitAtSpaces,
    /// Read the labels as code points, or else as numbers.
    WiderLabels,
    /// Read the labels as code points, or else take the output as bytes.
    AllowAnyBytes,
    /// Ask for the cheapest outputs rather than all.
    ListFewer,
    /// Ask for fewer outputs, give shorter text, or raise the budget.
    RaiseBudget,
    /// Decode the text from its own encoding first.
    Decode,
    /// Give the output labels a table, or else say that they are numbers or bytes.
    NameOutputs,
    /// Give one word on each line.
    SplitWords,
}

/// Why a string has no output. It prints as one line that says where and why.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub(super) kind: FailureKind,
    pub(super) message: String,
    pub(super) stage: usize,
    pub(super) offset: Option<usize>,
    pub(super) remedy: Option<Remedy>,
}

impl Failure {
    /// What went wrong.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The stage of the cascade at which it did, counted from 0 in the order of application.
    pub fn stage(&self) -> usize {
        self.stage
    }

    /// The byte of the text at which the first stage could not go on, if that is what happened.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// What might get past it, if anything is known to.
    pub fn remedy(&self) -> Option<Remedy> {
        self.remedy
    }
}
