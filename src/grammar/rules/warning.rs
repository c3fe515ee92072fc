//! What a grammar is warned of, and the names by which `@allow` silences it.

use std::fmt;

use crate::format::Diagnostic;

/// Something in a grammar that is valid, but seldom what was meant.
///
/// It prints as its [`Diagnostic`] does.
#[derive(Clone, Debug)]
pub struct Warning {
    pub(super) kind: Kind,
    pub(super) diagnostic: Diagnostic,
}

impl Warning {
    /// The name by which `@allow` silences it, such as `never-applies`.
    pub fn name(&self) -> &'static str {
        self.kind.name()
    }

    /// Its message, place and hints.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.diagnostic.fmt(f)
    }
}

/// docs/reference/warnings.md explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    AfterEnd,
    BareName,
    ColonScope,
    Conflict,
    CurlyQuotes,
    DroppedSpace,
    EdgeComment,
    EmptyClass,
    EmptySymbol,
    FeatureSign,
    ForeignOperator,
    Invisible,
    KeySpace,
    Morphology,
    NeverApplies,
    NoCounterpart,
    NormalForm,
    OperatorInText,
    OverlappingKeys,
    SetToSet,
    SplitSegment,
    Tie,
}

pub(super) const NAMES: [(Kind, &str); 22] = [
    (Kind::AfterEnd, "after-end"),
    (Kind::BareName, "bare-name"),
    (Kind::Conflict, "clash"),
    (Kind::ColonScope, "colon-scope"),
    (Kind::CurlyQuotes, "curly-quotes"),
    (Kind::DroppedSpace, "dropped-space"),
    (Kind::EdgeComment, "edge-comment"),
    (Kind::EmptyClass, "empty-class"),
    (Kind::EmptySymbol, "empty-symbol"),
    (Kind::FeatureSign, "feature-sign"),
    (Kind::ForeignOperator, "foreign-operator"),
    (Kind::Invisible, "invisible"),
    (Kind::KeySpace, "key-space"),
    (Kind::Morphology, "morphology"),
    (Kind::NeverApplies, "never-applies"),
    (Kind::NoCounterpart, "no-counterpart"),
    (Kind::NormalForm, "normal-form"),
    (Kind::OperatorInText, "operator-in-text"),
    (Kind::OverlappingKeys, "overlapping-keys"),
    (Kind::SetToSet, "set-to-set"),
    (Kind::SplitSegment, "split-segment"),
    (Kind::Tie, "tie"),
];

impl Kind {
    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(kind, _)| *kind == self).expect("every kind has a name").1
    }
}
