//! The names of the symbols that stand for any other.

use super::flags::is_flag_diacritic;
use crate::fst::{Label, SymbolTable, symbol_text};

/// On both sides of an arc: copies any symbol that is not in the machine's table.
pub(crate) const IDENTITY: &str = "@_IDENTITY_SYMBOL_@";
/// Any symbol that is not in the machine's table; on both sides of an arc, two different ones.
pub(crate) const UNKNOWN: &str = "@_UNKNOWN_SYMBOL_@";

/// Whether the symbol `name` stands for itself.
pub(crate) fn is_ordinary(name: &str) -> bool {
    name != IDENTITY && name != UNKNOWN && !is_flag_diacritic(name)
}

/// The label in `table` of the symbol that a named machine calls `name`.
pub(super) fn find(table: &SymbolTable, name: &str) -> Option<Label> {
    let text = symbol_text(name);
    [name, &text, &text.replace(' ', "@_SPACE_@")].into_iter().find_map(|name| table.label(name))
}
