//! The judge of the compiler: grammars as plain data, and their meaning by brute force.
//!
//! Nothing here builds an automaton or calls the library. A grammar reaches the compiler only as
//! the text that [`print`] makes of it.

pub mod alphabet;
pub mod expr;
pub mod indices;
pub mod interpreter;
pub mod print;
pub mod random;
pub mod twolevel;

use std::collections::BTreeMap;

/// A symbol, as its place in an [`Alphabet`](alphabet::Alphabet).
pub type Symbol = u8;
pub type Word = Vec<Symbol>;

/// A set of derivations, measured three ways.
#[derive(Clone, Copy, Debug)]
pub struct Score {
    /// The cost of the cheapest.
    pub best: f64,
    /// The cost of all together: minus the logarithm of the sum of their probabilities.
    pub total: f64,
    /// How many there are.
    pub count: f64,
}

impl Score {
    pub const FREE: Score = Score { best: 0.0, total: 0.0, count: 1.0 };

    pub fn of(cost: f64) -> Score {
        Score { best: cost, total: cost, count: 1.0 }
    }

    pub fn probability(self) -> f64 {
        (-self.total).exp()
    }

    /// One of these, then one of `next`.
    pub fn then(self, next: Score) -> Score {
        Score {
            best: self.best + next.best,
            total: self.total + next.total,
            count: self.count * next.count,
        }
    }

    /// One of these or one of `other`.
    fn or(self, other: Score) -> Score {
        Score {
            best: self.best.min(other.best),
            total: self.total.min(other.total) - (-(self.total - other.total).abs()).exp().ln_1p(),
            count: self.count + other.count,
        }
    }
}

/// Adds one more way of reaching `key`.
pub fn add<K: Ord>(scores: &mut BTreeMap<K, Score>, key: K, score: Score) {
    scores.entry(key).and_modify(|old| *old = old.or(score)).or_insert(score);
}
