//! Why an operation of a plan gave no machine.

use crate::ops;

/// Why a node failed.
pub(super) enum Failure {
    Operation(ops::Error),
    /// What is wrong, and perhaps what to do.
    Mistake(String, Option<String>),
    /// Symbol tables that meet are not the same.
    Tables(String),
}

impl From<ops::Error> for Failure {
    fn from(error: ops::Error) -> Self {
        Failure::Operation(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Failure::Mistake(message, None)
    }
}

pub(super) type Outcome<T> = Result<T, Failure>;
