//! Why some machines make no rule.

use std::fmt;

use super::rule::HIGHEST_SYMBOL;
use crate::fst::Label;
use crate::ops;

/// The result of compiling a rule.
pub type Result<T> = std::result::Result<T, Error>;

/// Why some machines make no rule.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A context or Σ\* writes something else than it reads.
    #[error("{role} must be an acceptor, but it changes strings")]
    #[non_exhaustive]
    NotAcceptor {
        /// Which machine it is.
        role: Role,
    },
    /// A context or Σ\* has weights.
    #[error("{role} must not have weights")]
    #[non_exhaustive]
    Weighted {
        /// Which machine it is.
        role: Role,
    },
    /// A label is negative, or leaves no room for the markers above it.
    #[error("a rule takes labels up to {HIGHEST_SYMBOL}, not {}", *label as i32)]
    #[non_exhaustive]
    LabelTooHigh {
        /// The highest label.
        label: Label,
    },
    /// The labels for the start and the end of the string are epsilon, or the same.
    #[error("the start and the end of the string each need a label of their own, other than 0")]
    BadEdges,
    /// The rule outgrew its budget, or the epsilon cycles of τ have no finite sum.
    #[error(transparent)]
    Operation(#[from] ops::Error),
}

/// One of the unweighted acceptors that a rule takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// λ.
    LeftContext,
    /// ρ.
    RightContext,
    /// Σ\*.
    SigmaStar,
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Role::LeftContext => "the left context",
            Role::RightContext => "the right context",
            Role::SigmaStar => "sigma_star",
        })
    }
}
