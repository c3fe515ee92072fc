//! How the special symbols are written: those that stand for any other, and flag diacritics.

use crate::fst::{Label, SymbolTable, symbol_text};

/// What the tables of HFST call epsilon.
pub(crate) const HFST_EPSILON: &str = "@_EPSILON_SYMBOL_@";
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

/// The operator, feature and value of `@X.FEATURE.VALUE@` or `@X.FEATURE@`.
pub(super) fn flag_parts(symbol: &str) -> Option<(u8, &str, Option<&str>)> {
    let mut parts = symbol.strip_prefix('@')?.strip_suffix('@')?.splitn(3, '.');
    let (operator, feature, value) = (parts.next()?, parts.next()?, parts.next());
    let is_flag = match operator {
        "P" | "N" | "U" | "E" => value.is_some(),
        "R" | "D" | "C" => true,
        _ => false,
    };
    (is_flag && !feature.is_empty() && value != Some(""))
        .then(|| (operator.as_bytes()[0], feature, value))
}

pub(crate) fn is_flag_diacritic(symbol: &str) -> bool {
    flag_parts(symbol).is_some()
}

/// The features that the flag `symbol` names.
pub(super) fn features(symbol: &str) -> impl Iterator<Item = &str> {
    let parts = flag_parts(symbol).into_iter();
    parts.flat_map(|(operator, feature, value)| {
        value.filter(|_| operator == b'E').into_iter().chain([feature])
    })
}

/// The flag `symbol` with each of its features renamed.
pub(super) fn with_features(symbol: &str, rename: impl Fn(&str) -> String) -> String {
    match flag_parts(symbol) {
        Some((b'E', feature, Some(other))) => format!("@E.{}.{}@", rename(feature), rename(other)),
        Some((operator, feature, Some(value))) => {
            format!("@{}.{}.{value}@", char::from(operator), rename(feature))
        }
        Some((operator, feature, None)) => {
            format!("@{}.{}@", char::from(operator), rename(feature))
        }
        None => symbol.into(),
    }
}
