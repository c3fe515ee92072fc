//! The verdict of one method of comparing.

use crate::fst::Label;

/// An input and an output.
pub(super) type StringPair = (Vec<Label>, Vec<Label>);

/// What came of one method of comparing.
#[derive(Debug, PartialEq)]
pub(super) enum Outcome {
    Same,
    Differ(StringPair),
    GaveUp,
}

impl Outcome {
    pub(super) fn or_else(self, next: impl FnOnce() -> Outcome) -> Outcome {
        if self == Outcome::GaveUp { next() } else { self }
    }

    pub(super) fn map(self, change: impl FnOnce(StringPair) -> StringPair) -> Outcome {
        if let Outcome::Differ(pair) = self { Outcome::Differ(change(pair)) } else { self }
    }
}
