//! The machine that is asked for, whatever it is made from.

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
