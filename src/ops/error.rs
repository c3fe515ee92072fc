//! Why an operation gave no machine.

/// The result of an operation.
pub type Result<T> = std::result::Result<T, Error>;

/// Why an operation gave no machine.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The result outgrew its [`Budget`](super::Budget).
    #[error("the machine grew past {limit} states")]
    TooManyStates {
        /// The most states allowed.
        limit: usize,
    },
    /// The result outgrew the arcs that its [`Budget`](super::Budget) of states allows.
    #[error("the machine grew past {limit} arcs")]
    TooManyArcs {
        /// The most arcs allowed.
        limit: usize,
    },
}
