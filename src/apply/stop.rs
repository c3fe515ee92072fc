//! Why a search ends without an output, before that is put into words.

use crate::format::BadEntry;
use crate::fst::{Label, Unreadable};
use crate::ops;

/// What ends a search early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Stop {
    /// No path reads the label at `at` or, if that is the length of the input, ends there.
    Rejected {
        at: usize,
    },
    NegativeCycle,
    Infinite,
    TooLarge,
    Cancelled,
    /// There is a choice of paths, and the caller wants them all. No user sees this.
    Ambiguous,
}

impl From<ops::Error> for Stop {
    fn from(error: ops::Error) -> Self {
        match error {
            ops::Error::NegativeCycle { .. } => Stop::NegativeCycle,
            ops::Error::Cancelled => Stop::Cancelled,
            _ => Stop::TooLarge,
        }
    }
}

/// A failure that is yet to be put into words, which takes time that a caller may want to save.
#[derive(Clone, Debug)]
pub(super) enum Halt {
    Unreadable(Unreadable),
    Stopped {
        machine: usize,
        stop: Stop,
    },
    Unspellable(Label),
    NotUtf8,
    NoEntry(BadEntry),
    /// The output has this control character, or with `None` the machine writes no text at all.
    NotText(Option<u8>),
}

impl Halt {
    /// Whether the text is simply not among the inputs.
    pub(super) fn is_rejection(&self) -> bool {
        matches!(self, Halt::Unreadable(_) | Halt::Stopped { stop: Stop::Rejected { .. }, .. })
    }
}
