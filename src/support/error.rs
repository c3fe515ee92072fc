//! Why an operation gave no machine.

use super::witness::{TwoArcs, TwoLoops, TwoOutputs, delay_verdict};
use crate::fst::{Label, StateId};

/// The result of an operation.
pub type Result<T> = std::result::Result<T, Error>;

/// The outcome of an attempt that has an alternative: `None` if it grew too large.
pub(crate) fn within_budget<T>(attempt: Result<T>) -> Result<Option<T>> {
    match attempt {
        Err(error) if error.is_too_large() => Ok(None),
        attempt => attempt.map(Some),
    }
}

impl Error {
    /// Whether a larger [`Budget`](super::Budget) might have been enough.
    pub fn is_too_large(&self) -> bool {
        matches!(self, Error::TooManyStates { .. } | Error::TooManyArcs { .. })
    }

    /// Renames the state at fault, after an operation on a renumbered copy of a machine.
    pub(crate) fn map_state(mut self, original: impl FnOnce(StateId) -> StateId) -> Self {
        if let Error::NegativeCycle { state }
        | Error::Divergent { state }
        | Error::Drift { state, .. }
        | Error::Cyclic { state } = &mut self
        {
            *state = original(*state);
        }
        self
    }
}

/// Why an operation gave no machine.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Going round a cycle makes a path cheaper, so no path is the cheapest.
    #[error("state {state} lies on a cycle of negative weight, so no path is the cheapest")]
    #[non_exhaustive]
    NegativeCycle {
        /// A state on the cycle.
        state: StateId,
    },
    /// The log weights of the paths through some cycles add up to an infinite probability.
    #[error("the probabilities of the cycles through state {state} have no finite sum")]
    #[non_exhaustive]
    Divergent {
        /// A state on the cycles.
        state: StateId,
    },
    /// The paths cannot be listed, because a cycle makes them infinitely many.
    #[error("state {state} lies on a cycle, so there are infinitely many paths")]
    #[non_exhaustive]
    Cyclic {
        /// A state on the cycle.
        state: StateId,
    },
    /// An input has two outputs, and a deterministic machine can give only one.
    #[error("the machine is not functional: {0}")]
    NotFunctional(Box<TwoOutputs>),
    /// A cycle writes without reading, so an input has infinitely many outputs.
    #[error("a cycle writes without reading, so an input has infinitely many outputs: {0}")]
    EndlessOutputs(Box<TwoOutputs>),
    /// A deterministic machine would have to hold back ever more output.
    #[error("{verdict}: {0}", verdict = delay_verdict(.0))]
    UnboundedDelay(Box<TwoLoops>),
    /// A deterministic machine would have to remember an ever greater difference in weight.
    #[error("two loops on the same input have different weights (they are not twins): {0}")]
    NotTwins(Box<TwoLoops>),
    /// Minimization needs a deterministic machine.
    #[error("the machine is not deterministic: {0}")]
    NotDeterministic(Box<TwoArcs>),
    /// One side of a transducer can run ever further ahead of the other.
    #[error(
        "state {state} lies on a cycle that writes {} labels than it reads, so ever more would have \
         to be held back",
        if *writes_more { "more" } else { "fewer" }
    )]
    #[non_exhaustive]
    Drift {
        /// A state on the cycle.
        state: StateId,
        /// Whether the output is ahead, and not the input.
        writes_more: bool,
    },
    /// The operation is for acceptors.
    #[error("the {operand} machine is not an acceptor: an arc of state {state} has two labels")]
    #[non_exhaustive]
    NotAcceptor {
        /// `first` or `second`.
        operand: &'static str,
        /// A state with an arc that does not write what it reads.
        state: StateId,
    },
    /// An arc is not as the codex would have made it.
    #[error("the label {label} at state {state} {why}")]
    #[non_exhaustive]
    Undecodable {
        /// The source of the arc.
        state: StateId,
        /// Its input label.
        label: Label,
        /// What is wrong with it.
        why: &'static str,
    },
    /// An arc has a symbol for which there is no new label.
    #[error("an arc has the symbol `{symbol}`, which is not in the table {table}")]
    #[non_exhaustive]
    MissingSymbol {
        /// The symbol.
        symbol: Box<str>,
        /// The name of the table that lacks it.
        table: Box<str>,
    },
    /// Replacement would never end.
    #[error("the label {} is replaced by something that holds it, which would never end", *label as i32)]
    #[non_exhaustive]
    Recursive {
        /// The label of a part that leads back to itself.
        label: Label,
    },
    /// The search for an isomorphism was given up.
    #[error("too many states look alike to try all ways of pairing them")]
    Undecided,
    /// The operation needs one path to stand for all, and log weights add paths up.
    #[error("{operation} needs tropical weights (arc type standard), and these are log weights")]
    #[non_exhaustive]
    NeedsTropical {
        /// What was asked for.
        operation: &'static str,
    },
    /// The result outgrew its [`Budget`](super::Budget).
    #[error("the machine grew past {limit} states")]
    #[non_exhaustive]
    TooManyStates {
        /// The most states allowed.
        limit: usize,
    },
    /// The result outgrew the arcs that its [`Budget`](super::Budget) of states allows.
    #[error("the machine grew past {limit} arcs")]
    #[non_exhaustive]
    TooManyArcs {
        /// The most arcs allowed.
        limit: usize,
    },
    /// The work was stopped through its [`Budget`](super::Budget).
    #[error("the work was cancelled")]
    Cancelled,
}
