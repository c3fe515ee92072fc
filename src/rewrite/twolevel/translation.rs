//! Between the labels of a lexicon and the symbols of rules.

use super::lazy::Move;
use crate::fst::Label;

/// How the labels that a lexicon writes meet the symbols of rules.
pub(super) trait Translation {
    /// The symbol that the rules read for `label`, or epsilon if they do not see it.
    fn read(&self, label: Label) -> Label;
    /// The label that `step` writes for the lexicon's `label`. Where the rules do not see that,
    /// the step's pair is epsilon.
    fn write(&self, step: Move, label: Label) -> Label;
}

/// For a lexicon whose labels are the rules' own.
pub(super) struct Unchanged;

impl Translation for Unchanged {
    fn read(&self, label: Label) -> Label {
        label
    }

    fn write(&self, step: Move, _: Label) -> Label {
        step.output
    }
}
