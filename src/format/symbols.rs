//! Symbol tables as text: a symbol and its key on each line.

use std::borrow::Cow;
use std::path::Path;

use super::rows::suspect_header;
use super::{Diagnostic, Encoding, Output, Result, Text};
use crate::fst::{Label, SymbolTable};

/// The characters that separate fields unless `--fst_field_separator` names others.
pub(crate) const SEPARATORS: &str = "\t ";

/// Reads the symbol table `path`, which becomes its name.
pub fn read_symbols(path: &Path, encoding: Option<Encoding>) -> Result<SymbolTable> {
    Ok(parse_symbols(&Text::open(path, encoding)?, SEPARATORS)?)
}

/// Writes `table` to `path` as text.
pub fn write_symbols(table: &SymbolTable, path: &Path) -> Result<()> {
    Output::save(path, &symbols_text(table, b'\t'))
}

pub(crate) fn symbols_text(table: &SymbolTable, separator: u8) -> Vec<u8> {
    let mut text = Vec::new();
    for (label, symbol) in table.iter() {
        text.extend(&*symbol_bytes(symbol));
        text.push(separator);
        text.extend(itoa::Buffer::new().format(label as i32).as_bytes());
        text.push(b'\n');
    }
    text
}

/// The symbol that a binary file spells `bytes`. Some tables have bytes that are not UTF-8; each is
/// kept as a NUL, which no text has, and the character of that number.
pub(super) fn symbol_from_bytes(bytes: &[u8]) -> Cow<'_, str> {
    match std::str::from_utf8(bytes) {
        Ok(symbol) if !bytes.contains(&0) => symbol.into(),
        _ => bytes.iter().flat_map(|&byte| ['\0', char::from(byte)]).collect(),
    }
}

/// The inverse of [`symbol_from_bytes`].
#[inline]
pub(super) fn symbol_bytes(symbol: &str) -> Cow<'_, [u8]> {
    match symbol.starts_with('\0') {
        true => symbol.chars().skip(1).step_by(2).map(|character| character as u8).collect(),
        false => symbol.as_bytes().into(),
    }
}

pub(crate) fn parse_symbols(
    text: &Text,
    separators: &str,
) -> std::result::Result<SymbolTable, Diagnostic> {
    let mut table = SymbolTable::new(text.name());
    for line in text.split('\n').filter(|line| !line.trim_ascii().is_empty()) {
        let entry = entry(text, line, separators);
        let (symbol, key, label) = entry.map_err(|e| suspect_header(e, table.is_empty()))?;
        // As in OpenFst, a repeated symbol keeps its first key.
        if !table.insert(symbol, label) && table.label(symbol).is_none() {
            let first = table.symbol(label).unwrap_or_default();
            let message = format!("the key {key} is repeated: it is both `{first}` and `{symbol}`");
            return Err(text.error_at(key, message).hint("give each symbol a key of its own"));
        }
    }
    Ok(table)
}

/// The symbol of `line`, and its key as text and as a label.
fn entry<'a>(
    text: &Text,
    line: &'a str,
    separators: &str,
) -> std::result::Result<(&'a str, &'a str, Label), Diagnostic> {
    let mut fields = line.split(|c| separators.contains(c)).filter(|field| !field.is_empty());
    let (symbol, key) = match ((fields.next(), fields.next(), fields.next()), line.split_once('\t'))
    {
        ((Some(symbol), Some(key), None), _) => (symbol, key),
        // Before a tab, a symbol may be a space or hold one.
        (_, Some((symbol, key))) if !symbol.is_empty() && key.parse::<i64>().is_ok() => {
            (symbol, key)
        }
        _ => {
            let message = "a line of a symbol table has two columns: a symbol and its key";
            return Err(text.error_at(line, message));
        }
    };
    match key.trim_ascii().parse::<i32>() {
        Ok(label) if label != -1 => Ok((symbol, key, label as Label)),
        _ => Err(text
            .error_at(key, format!("the key `{key}` is not a number from 0 to {}", i32::MAX))
            .hint("the symbol comes first, and then its key")),
    }
}
