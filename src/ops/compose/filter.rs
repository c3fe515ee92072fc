//! Epsilon filters (Allauzen, Riley and Schalkwyk, "Filters for efficient composition of weighted
//! finite-state transducers").
//!
//! Between two matched labels, the left machine may write epsilons and the right may read some.
//! Each way to interleave them would be a path of its own, and log weights would be counted that
//! many times. A filter is a small automaton that lets only one interleaving through.

/// How composition pairs the epsilons that the left machine writes with those the right one reads.
/// The names are OpenFst's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ComposeFilter {
    /// The same as sequence.
    #[default]
    Auto,
    /// The left machine's epsilons come first, then the right one's.
    Sequence,
    /// The right machine's epsilons come first, then the left one's.
    AltSequence,
    /// Epsilons are taken together for as long as both machines have them.
    Match,
    /// Epsilons are taken one machine at a time, in every order: log weights count too often.
    NoMatch,
    /// Epsilon is a label like any other.
    Null,
    /// Epsilons are taken in every way: log weights count too often.
    Trivial,
}

/// How much of what a state can do is an epsilon, on the side that is matched.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Epsilons {
    None,
    Some,
    /// The state is not final and has no labelled arc.
    Only,
}

impl Epsilons {
    #[inline]
    pub(super) fn new(has_label_or_end: bool, has_epsilon: bool) -> Self {
        match (has_label_or_end, has_epsilon) {
            (false, _) => Epsilons::Only,
            (true, true) => Epsilons::Some,
            (true, false) => Epsilons::None,
        }
    }
}

/// The epsilon moves open to a pair of states. Moving together leads to filter state 0.
#[derive(Clone, Copy, Debug)]
pub(super) struct Moves {
    /// The filter state after the left machine moves alone, if it may.
    pub(super) left_alone: Option<u8>,
    pub(super) right_alone: Option<u8>,
    pub(super) together: bool,
}

/// The filter states. A machine that has waited takes no epsilon before the next matched label.
const FREE: u8 = 0;
const LEFT_WAITS: u8 = 1;
const RIGHT_WAITS: u8 = 2;

impl ComposeFilter {
    /// Whether the right machine waits for as long as the left one has only epsilons.
    pub(super) fn is_left_first(self) -> bool {
        matches!(self, Self::Auto | Self::Sequence)
    }

    #[inline]
    pub(super) fn moves(self, state: u8, left: Epsilons, right: Epsilons) -> Moves {
        // Barring a machine from epsilons means nothing if it has none, and is fatal if it has
        // nothing else.
        let bar = |epsilons, waits| match epsilons {
            Epsilons::None => Some(FREE),
            Epsilons::Some => Some(waits),
            Epsilons::Only => None,
        };
        let if_free = (state == FREE).then_some(FREE);
        let (left_alone, right_alone, together) = match (self, state) {
            (Self::Auto | Self::Sequence, _) => (if_free, bar(left, LEFT_WAITS), false),
            (Self::AltSequence, _) => (bar(right, RIGHT_WAITS), if_free, false),
            (Self::Match, FREE) => (bar(right, RIGHT_WAITS), bar(left, LEFT_WAITS), true),
            (Self::Match, LEFT_WAITS) => (None, Some(LEFT_WAITS), false),
            (Self::Match, _) => (Some(RIGHT_WAITS), None, false),
            (Self::NoMatch, _) => (Some(FREE), Some(FREE), false),
            (Self::Null, _) => (None, None, true),
            (Self::Trivial, _) => (Some(FREE), Some(FREE), true),
        };
        // Spares the search for epsilon arcs where there are none.
        let right_alone = right_alone.filter(|_| right != Epsilons::None);
        Moves { left_alone: left_alone.filter(|_| left != Epsilons::None), right_alone, together }
    }
}
