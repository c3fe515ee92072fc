//! The choices that hold for all strings.

use crate::fst::TokenType;
use crate::ops::Budget;

/// Which of several cheapest outputs wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ties {
    /// The one with the fewest labels, and then the one with the lowest. That depends only on what
    /// the machines mean, so it survives optimizing and composing them.
    #[default]
    Shortest,
    /// The one that OpenFst finds, as Pynini's `shortestpath(text @ first @ second)` does. That
    /// depends on the order of the arcs, and on costs being added in single precision. In a list it
    /// comes first, and the others follow as for `Shortest`.
    OpenFst,
}

/// How a [`Rewriter`](super::Rewriter) reads its machines.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What labels stand for. By default a symbol table decides; without one they are bytes,
    /// unless they can only be code points.
    pub token_type: Option<TokenType>,
    /// The token type of the first machine's input side alone, even if the cascade runs backwards.
    pub input_token_type: Option<TokenType>,
    /// The token type of the last machine's output side alone.
    pub output_token_type: Option<TokenType>,
    /// Writes spaces between the symbols of the answers, as a dictionary needs, unless a token type
    /// is given or the space is itself a symbol.
    pub separates_symbols: bool,
    /// Runs the cascade backwards, from outputs to inputs.
    pub inverse: bool,
    /// Whether labels pass between machines by their names, where both have names. On by default.
    pub match_by_name: bool,
    /// About how many bytes of tables each [`Worker`](super::Worker) may keep; 64 MiB by default.
    /// It changes the speed, and never an answer.
    pub cache_size: usize,
    /// Limits the outputs that are held at once for one string, between machines and in lists.
    pub budget: Budget,
    /// Which of several cheapest outputs wins.
    pub ties: Ties,
}

impl Default for Options {
    fn default() -> Self {
        let (cache_size, budget, ties) = (64 << 20, Budget::default(), Ties::default());
        Options {
            token_type: None,
            input_token_type: None,
            output_token_type: None,
            separates_symbols: false,
            inverse: false,
            match_by_name: true,
            cache_size,
            budget,
            ties,
        }
    }
}
