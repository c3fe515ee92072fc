//! Word lists and tab-separated string maps.

use std::borrow::Cow;

use super::number::{bad_weight, parse_cost};
use super::{Diagnostic, Text};

/// A row of a string map, or a word of a list, which maps to itself.
#[derive(Clone, Debug)]
pub(crate) struct Row<'a> {
    pub(crate) input: Cow<'a, str>,
    pub(crate) output: Cow<'a, str>,
    pub(crate) cost: f64,
    /// The cells of `input` and `output` as written, for [`Text::error_at`], which finds the line.
    pub(crate) cells: [&'a str; 2],
}

/// The rows `input TAB output [TAB weight]` of a string map, in order. Blank lines are skipped, and
/// cells that a spreadsheet quoted are unquoted.
pub(crate) fn table_rows(text: &Text) -> Result<Vec<Row<'_>>, Diagnostic> {
    let mut rows = Vec::with_capacity(memchr::memchr_iter(b'\n', text.as_bytes()).count() + 1);
    let (mut rest, mut cells): (&str, _) = (text, Vec::new());
    while !rest.is_empty() {
        cells.clear();
        loop {
            let length = quoted_length(rest).unwrap_or_else(|| {
                memchr::memchr2(b'\t', b'\n', rest.as_bytes()).unwrap_or(rest.len())
            });
            cells.push(&rest[..length]);
            let more = rest[length..].starts_with('\t');
            rest = &rest[rest.len().min(length + 1)..];
            if !more {
                break;
            }
        }
        // Spreadsheets pad short rows with empty cells.
        while cells.len() > 2 && cells[cells.len() - 1].trim_ascii().is_empty() {
            cells.pop();
        }
        let row = match cells[..] {
            ["", ""] => continue,
            [cell] if cell.trim_ascii().is_empty() => continue,
            [title, ""] if rows.is_empty() && is_set_off(rest) => Err(text
                .error_at(title, "this row has only its first cell, and an empty row after it")
                .hint("if it is meant to delete that string, give it the weight 0")),
            [input, output] => Ok((input, output, 0.0)),
            [input, output, weight] => cost(text, weight).map(|cost| (input, output, cost)),
            _ => Err(misfit(text, &cells)),
        };
        let (input, output, cost) = row.map_err(|error| suspect_header(error, rows.is_empty()))?;
        let cells = [input, output];
        rows.push(Row { input: unquote(input), output: unquote(output), cost, cells });
    }
    Ok(rows)
}

/// Whether an empty row, and then more, follow. That is how a spreadsheet saves what is under a title.
fn is_set_off(rest: &str) -> bool {
    let (row, more) = rest.split_once('\n').unwrap_or_default();
    !row.is_empty() && row.trim_matches('\t').is_empty() && !more.trim_ascii().is_empty()
}

/// The rows `word [TAB weight]` of a word list, in order. Blank lines are skipped, and so are
/// the spaces after a word, which nobody can see.
pub(crate) fn list_rows(text: &Text) -> Result<Vec<Row<'_>>, Diagnostic> {
    let mut rows = Vec::with_capacity(memchr::memchr_iter(b'\n', text.as_bytes()).count() + 1);
    for line in text.split('\n').filter(|line| !line.trim_ascii().is_empty()) {
        let (word, cost) = match line.trim_ascii_end().split_once('\t') {
            None => (line.trim_ascii_end(), 0.0),
            Some((word, weight)) => {
                let hint = "a word list has `word` or `word TAB weight`; pairs go in a .tsv file";
                let explain = |error: Diagnostic| suspect_header(error.hint(hint), rows.is_empty());
                (word, cost(text, weight).map_err(explain)?)
            }
        };
        rows.push(Row { input: word.into(), output: word.into(), cost, cells: [word, word] });
    }
    Ok(rows)
}

/// The length of the cell that `text` starts with, if it is quoted as a spreadsheet would.
///
/// Any other quote is a character like the rest: one alone in its cell, or one never closed.
#[inline]
fn quoted_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    if !matches!(bytes, [b'"', next, ..] if !matches!(next, b'\t' | b'\n')) {
        return None;
    }
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])? + 1;
        match bytes.get(at) {
            Some(b'"') => at += 1,
            None | Some(b'\t' | b'\n') => return Some(at),
            Some(_) => return None,
        }
    }
}

#[inline]
fn unquote(cell: &str) -> Cow<'_, str> {
    if quoted_length(cell) == Some(cell.len()) {
        cell[1..cell.len() - 1].replace("\"\"", "\"").into()
    } else {
        cell.into()
    }
}

fn cost(text: &Text, cell: &str) -> Result<f64, Diagnostic> {
    parse_cost(unquote(cell).as_bytes()).ok_or_else(|| bad_weight(text, cell))
}

fn misfit(text: &Text, cells: &[&str]) -> Diagnostic {
    let shape = "a row is `input TAB output`, or `input TAB output TAB weight`";
    match cells {
        [cell] if cell.contains([',', ';', ' ']) => text
            .error_at(cell, "this row has one column: there is no tab in it")
            .hint(format!("{shape}; spaces, commas and semicolons do not separate columns")),
        [cell] => text
            .error_at(cell, "this row has one column: there is no tab in it")
            .hint(format!("{shape}; single words go in a .list file")),
        _ => text.error_at(cells[3], format!("this row has {} columns", cells.len())).hint(shape),
    }
}

/// Adds the likely cause to an error in the `first` row of a file.
pub(super) fn suspect_header(error: Diagnostic, first: bool) -> Diagnostic {
    if first { error.hint("if this line is a title or a header row, delete it") } else { error }
}
