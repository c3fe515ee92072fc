//! How to read AT&T text.

use std::sync::Arc as Shared;

use super::Dialect;
use crate::fst::{ArcType, SymbolTable, TokenType};

/// How to read AT&T text. The first fields are `fstcompile`'s flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct AttOptions {
    /// The weights of the machine.
    pub arc_type: ArcType,
    /// Whether an arc has one label rather than two.
    pub acceptor: bool,
    /// The table in which input labels are looked up. The machine keeps it.
    pub isymbols: Option<Shared<SymbolTable>>,
    /// The table in which output labels are looked up. The machine keeps it.
    pub osymbols: Option<Shared<SymbolTable>>,
    /// The table in which states are looked up.
    pub ssymbols: Option<Shared<SymbolTable>>,
    /// Whether states keep their numbers, rather than get new ones in order of first mention.
    pub keep_state_numbering: bool,
    /// Whether a label may be a negative number.
    pub allow_negative_labels: bool,
    /// The ASCII characters that separate fields, if not tab and space.
    pub separators: Option<String>,
    /// Whose text it is, if that is not to be guessed.
    pub dialect: Option<Dialect>,
    /// Has names turned into their bytes or code points, rather than kept in a table.
    pub token_type: Option<TokenType>,
    /// Whether a name without a table is an error, as in OpenFst, rather than get a table.
    pub needs_tables: bool,
    /// Whether foma's and HFST's symbols are special even if the tables have them.
    pub(crate) expands: bool,
}

impl AttOptions {
    /// The characters that separate fields.
    pub(crate) fn field_separators(&self) -> &str {
        self.separators.as_deref().unwrap_or("\t ")
    }
}
