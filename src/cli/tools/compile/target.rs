//! The machine that is asked for, whatever it is made from, and the flags that do not fit it.

use std::sync::Arc as Shared;

use crate::fst::{ArcType, SymbolTable, TokenType};

/// The flags that every front end heeds.
pub(super) struct Target {
    pub(super) arc_type: ArcType,
    pub(super) symbols: Option<Shared<SymbolTable>>,
    pub(super) token_type: Option<TokenType>,
    pub(super) input_token_type: Option<TokenType>,
    pub(super) output_token_type: Option<TokenType>,
}

/// The name of the first of `flags` that was given, for a message that it does not apply.
pub(super) fn first_given(flags: &[(bool, &'static str)]) -> Option<&'static str> {
    flags.iter().find(|&&(is_given, _)| is_given).map(|&(_, name)| name)
}
