//! What the caller chooses about a grammar.

use std::sync::Arc as Shared;

use crate::format::Encoding;
use crate::fst::{SymbolTable, TokenType};
use crate::ops::Budget;

/// How to read and compile a `.rules` grammar. The fields are `rwcompile`'s flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RulesOptions {
    /// The alphabet and its labels, in place of those that the grammar implies.
    pub symbols: Option<Shared<SymbolTable>>,
    /// [`TokenType::Byte`] gives a grammar with an `@alphabet` the labels of one without. With
    /// [`TokenType::Symbol`], tables, lists and tests have spaces between their symbols.
    pub token_type: Option<TokenType>,
    /// The token type of the input side alone.
    pub input_token_type: Option<TokenType>,
    /// The token type of the output side alone.
    pub output_token_type: Option<TokenType>,
    /// The encoding of files that are neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
    /// How each rule becomes a transducer.
    pub algorithm: Algorithm,
    /// How large a machine may grow.
    pub budget: Budget,
}

/// How a rule becomes a transducer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Mohri and Sproat's.
    #[default]
    MohriSproat,
    /// Kaplan and Kay's: only obligatory left-to-right rules, without insertions, edges or weights.
    KaplanKay,
}
