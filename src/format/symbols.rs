//! Symbol tables as text: a symbol and its key on each line.

use std::io::Write;
use std::path::Path;

use super::output::write_error;
use super::rows::suspect_header;
use super::text::Keep;
use super::{Diagnostic, Encoding, Input, Output, ReadOptions, Result, Text};
use crate::fst::SymbolTable;

/// Reads the symbol table `path`, which becomes its name. Without an `encoding`, symbols that are
/// not UTF-8 [keep their bytes](SymbolTable::symbol_from_bytes).
pub fn read_symbols(path: &Path, encoding: Option<Encoding>) -> Result<SymbolTable> {
    let options = ReadOptions { encoding, ..ReadOptions::default() };
    Ok(parse_symbols(Input::open(path)?, &options)?.0)
}

/// Like [`read_symbols`], for bytes that are already at hand, with the encoding and the separators
/// of `options`. It also gives a warning for the first key that is repeated.
pub fn parse_symbols(
    input: Input,
    options: &ReadOptions,
) -> Result<(SymbolTable, Vec<Diagnostic>)> {
    let text = Text::decode_with(input, options.encoding, Keep { bytes: true, marks: true })?;
    let (mut table, mut warnings) = (SymbolTable::new(text.name()), Vec::new());
    let is_blank = |line: &str| line.trim_start_matches('\u{feff}').trim_ascii().is_empty();
    for line in text.split('\n').filter(|line| !is_blank(line)) {
        let entry = entry(&text, line, options.att.field_separators());
        let (symbol, field, key) = entry.map_err(|e| suspect_header(e, table.is_empty()))?;
        if warnings.is_empty()
            && let Some(first) = table.symbol_of_key(key)
            && table.key(symbol).is_none()
        {
            let message = format!("the key {key} is repeated: it is both `{first}` and `{symbol}`");
            let hint = "both are read as the same label, which is printed as one of them";
            warnings.push(text.error_at(field, message).hint(hint));
        }
        table.push(symbol, key);
    }
    Ok((table, warnings))
}

/// Writes `table` to `path` as text, in the order of its entries.
pub fn write_symbols(table: &SymbolTable, path: &Path) -> Result<()> {
    Output::save(path, &symbols_text(table, b'\t'))
}

/// Like [`write_symbols`], to any writer.
pub fn write_symbols_to(table: &SymbolTable, mut writer: impl Write) -> Result<()> {
    writer.write_all(&symbols_text(table, b'\t')).and_then(|()| writer.flush()).map_err(write_error)
}

pub(crate) fn symbols_text(table: &SymbolTable, separator: u8) -> Vec<u8> {
    let mut text = Vec::new();
    for (key, symbol) in table.entries() {
        text.extend(&*table.bytes_of(symbol));
        text.push(separator);
        text.extend(itoa::Buffer::new().format(key).as_bytes());
        text.push(b'\n');
    }
    text
}

/// The symbol of `line`, and its key as text and as a number.
fn entry<'a>(
    text: &Text,
    line: &'a str,
    separators: &str,
) -> std::result::Result<(&'a str, &'a str, i64), Diagnostic> {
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
    match key.trim_ascii().parse() {
        // To OpenFst, -1 means that there is no such symbol.
        Ok(number) if number != -1 => Ok((symbol, key, number)),
        _ => Err(text
            .error_at(key, format!("the key `{key}` is not a number from 0 to {}", i64::MAX))
            .hint("the symbol comes first, and then its key")),
    }
}
