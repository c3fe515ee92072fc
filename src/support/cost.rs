//! Bare costs in double precision, in which searches work whatever the machine's weights.

use std::cmp::Ordering;

use crate::fst::{Log64, Weight};

/// How the costs of alternative paths add up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sum {
    Tropical,
    Log,
}

impl Sum {
    pub(crate) fn of<W: Weight>() -> Sum {
        if W::IDEMPOTENT { Sum::Tropical } else { Sum::Log }
    }

    #[inline]
    pub(crate) fn plus(self, a: f64, b: f64) -> f64 {
        match self {
            Sum::Tropical => a.min(b),
            Sum::Log => log_plus(a, b),
        }
    }
}

#[inline]
pub(crate) fn log_plus(a: f64, b: f64) -> f64 {
    Log64(a).plus(Log64(b)).0
}

/// A cost that can key a heap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost(pub(crate) f64);

impl Ord for Cost {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Cost {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Cost {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cost {}
