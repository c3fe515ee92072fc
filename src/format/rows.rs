//! Word lists, and string maps as spreadsheets save them.

use std::borrow::Cow;

use super::number::{bad_probability, bad_weight, parse_cost, parse_probability};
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
/// cells that a spreadsheet quoted are unquoted. A file named `.csv` may have commas for its tabs.
pub(crate) fn table_rows(text: &Text) -> Result<Vec<Row<'_>>, Diagnostic> {
    let name = text.name().to_ascii_lowercase();
    let is_csv = name.trim_end_matches(".gz").ends_with(".csv");
    if is_csv { csv_rows(text) } else { separated_rows(text, (b'\t', text)) }
}

/// The same for a text that is known to be CSV.
pub(crate) fn csv_rows(text: &Text) -> Result<Vec<Row<'_>>, Diagnostic> {
    let (separator, body) = separator(text);
    let rows = separated_rows(text, (separator, body))?;
    // A spreadsheet that separates by semicolons leaves commas unquoted, as in `1,5;one`.
    let is_guessed = body.len() == text.len();
    if let (Some(first), b',', true) = (rows.first(), separator, is_guessed)
        && rows.iter().all(|row| row.cells.iter().any(|cell| is_split_by(cell, ';')))
        && separated_rows(text, (b';', body)).is_ok()
    {
        let message = "every row has a comma and a semicolon, and either could separate its cells";
        let hint = "say which with a first line `sep=,` or `sep=;`";
        return Err(text.error_at(first.cells[0], message).hint(hint));
    }
    Ok(rows)
}

fn is_split_by(cell: &str, separator: char) -> bool {
    !cell.starts_with('"') && cell.contains(separator)
}

/// What separates the cells of `text`, and its rows. Excel's first line `sep=;` says so. Otherwise
/// the first row shows it outside its quotes: a tab, or else its first comma or semicolon.
/// Spreadsheets write semicolons where the comma is the decimal sign.
fn separator(text: &str) -> (u8, &str) {
    if let [b's', b'e', b'p', b'=', declared @ (b',' | b';' | b'\t' | b'|'), b'\n', ..] =
        *text.as_bytes()
    {
        return (declared, &text["sep=,\n".len()..]);
    }
    let line = text.lines().find(|line| !line.trim_ascii().is_empty()).unwrap_or_default();
    let outside_quotes = || line.split('"').step_by(2).flat_map(str::bytes);
    let tab = outside_quotes().find(|&byte| byte == b'\t');
    let other = || outside_quotes().find(|byte| matches!(byte, b',' | b';'));
    // A quote that is never closed is a character, and hides no tab.
    (tab.or_else(other).unwrap_or(if line.contains('\t') { b'\t' } else { b',' }), text)
}

/// Replaces `cells` with those of the row that `rest` starts with, and moves `rest` past it.
#[inline]
fn next_row<'a>(rest: &mut &'a str, separator: u8, cells: &mut Vec<&'a str>) {
    cells.clear();
    loop {
        let length = quoted_length(rest, separator).unwrap_or_else(|| {
            memchr::memchr2(separator, b'\n', rest.as_bytes()).unwrap_or(rest.len())
        });
        cells.push(&rest[..length]);
        let has_more = rest.as_bytes().get(length) == Some(&separator);
        *rest = &rest[rest.len().min(length + 1)..];
        if !has_more {
            return;
        }
    }
}

/// The cells of each row of a table in CSV or TSV, as written. Empty rows are skipped, and so are
/// the empty cells that a row has beyond those of the first.
pub(crate) fn records(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let ((separator, mut text), mut width) = (separator(text), 0);
    let rows = std::iter::from_fn(move || {
        let mut cells = Vec::new();
        (!text.is_empty()).then(|| next_row(&mut text, separator, &mut cells))?;
        Some(cells)
    });
    let is_blank = |cell: &&str| cell.trim_ascii().is_empty();
    rows.filter(move |cells| !cells.iter().all(is_blank)).map(move |mut cells| {
        while cells.len() > width && cells.last().is_some_and(is_blank) {
            cells.pop();
        }
        if width == 0 {
            width = cells.len();
        }
        cells
    })
}

fn separated_rows<'a>(
    text: &'a Text,
    (separator, mut rest): (u8, &'a str),
) -> Result<Vec<Row<'a>>, Diagnostic> {
    let mut rows = Vec::with_capacity(memchr::memchr_iter(b'\n', text.as_bytes()).count() + 1);
    let mut cells = Vec::new();
    while !rest.is_empty() {
        next_row(&mut rest, separator, &mut cells);
        // Spreadsheets pad short rows with empty cells.
        while cells.len() > 2 && cells[cells.len() - 1].trim_ascii().is_empty() {
            cells.pop();
        }
        let row = match cells[..] {
            ["", ""] => continue,
            [cell] if cell.trim_ascii().is_empty() => continue,
            [title, ""] if rows.is_empty() && is_set_off(rest, separator) => Err(text
                .error_at(title, "this row has only its first cell, and an empty row after it")
                .hint("if it is meant to delete that string, give it the weight 0")),
            [input, output] => Ok((input, output, 0.0)),
            [input, output, weight] => cost(text, weight).map(|cost| (input, output, cost)),
            _ => Err(misfit(text, &cells, separator)),
        };
        let (input, output, cost) = row.map_err(|error| suspect_header(error, rows.is_empty()))?;
        let cells = [input, output];
        rows.push(Row { input: unquote(input), output: unquote(output), cost, cells });
    }
    Ok(rows)
}

/// Whether an empty row, and then more, follow. That is how a spreadsheet saves what is under a title.
pub(super) fn is_set_off(rest: &str, separator: u8) -> bool {
    let (row, more) = rest.split_once('\n').unwrap_or_default();
    !row.is_empty()
        && row.trim_matches(char::from(separator)).is_empty()
        && !more.trim_ascii().is_empty()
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
fn quoted_length(text: &str, separator: u8) -> Option<usize> {
    let bytes = text.as_bytes();
    if !matches!(bytes, [b'"', next, ..] if !matches!(next, b'\t' | b'\n')) {
        return None;
    }
    let mut at = 1;
    loop {
        at += memchr::memchr(b'"', &bytes[at..])? + 1;
        match bytes.get(at) {
            Some(b'"') => at += 1,
            None | Some(b'\n') => return Some(at),
            Some(&next) if next == separator => return Some(at),
            Some(_) => return None,
        }
    }
}

#[inline]
pub(crate) fn unquote(cell: &str) -> Cow<'_, str> {
    if quoted_length(cell, b'\t') == Some(cell.len()) {
        cell[1..cell.len() - 1].replace("\"\"", "\"").into()
    } else {
        cell.into()
    }
}

/// A weight: a cost, or a probability such as `p=0.9`.
fn cost(text: &Text, cell: &str) -> Result<f64, Diagnostic> {
    let weight = unquote(cell);
    let Some(probability) = weight.trim_ascii().strip_prefix("p=") else {
        return parse_cost(weight.as_bytes()).ok_or_else(|| bad_weight(text, cell));
    };
    parse_probability(probability).ok_or_else(|| bad_probability(text, cell).hint("90% is `p=0.9`"))
}

/// A warning of the first key that begins or ends with a space, where few keys do; or of a space
/// after the comma in every row of a CSV file.
pub(crate) fn stray_space(text: &Text, rows: &[Row]) -> Option<Diagnostic> {
    let follows_comma = |row: &Row| {
        let before = &text[..text.offset(row.cells[1])];
        row.cells[1].starts_with(' ') && before.ends_with([',', ';'])
    };
    if let Some(first) = rows.first().filter(|_| rows.iter().all(follows_comma)) {
        let warning =
            text.error_at(first.cells[1], "every output begins with a space, which is written");
        return Some(
            warning.hint("remove the spaces; or if they are meant, put the cells in quotes"),
        );
    }
    // A quoted cell has its spaces on purpose, and none at its ends.
    let (row, message) = stray_key(rows, |row| row.cells[0].as_bytes())?;
    let hint =
        format!("remove the space; or if it is meant, write the cell as `\"{}\"`", row.input);
    Some(text.error_at(row.cells[0], message).hint(hint))
}

/// The first of `rows` whose `key` has such a space, and what to say of it.
pub(super) fn stray_key<T>(rows: &[T], key: impl Fn(&T) -> &[u8]) -> Option<(&T, String)> {
    let spaces = [" ", "\u{a0}"].map(str::as_bytes);
    [(true, "ends"), (false, "begins")].into_iter().find_map(|(is_end, verb)| {
        let mut strays = rows.iter().filter(|row| {
            let key = key(row);
            let has =
                |space: &&[u8]| if is_end { key.ends_with(space) } else { key.starts_with(space) };
            spaces.iter().any(has) && !String::from_utf8_lossy(key).trim().is_empty()
        });
        let first = strays.next()?;
        let message =
            format!("this key {verb} with a space, so it matches only where there is one");
        (2 * (1 + strays.count()) <= rows.len()).then_some((first, message))
    })
}

fn misfit(text: &Text, cells: &[&str], separator: u8) -> Diagnostic {
    if separator != b'\t' {
        let message =
            format!("this row has {} columns", cells.len()).replace(" 1 columns", " one column");
        let error = text.error_at(cells[cells.len() - 1], message).hint(
            "a row is an input, an output and perhaps a weight; a cell with a comma needs quotes",
        );
        let other = if separator == b',' { ';' } else { ',' };
        let hint =
            format!("if `{other}` separates the cells, say so with a first line `sep={other}`");
        return if is_split_by(cells[0], other) { error.hint(hint) } else { error };
    }
    let shape = "a row is `input TAB output`, or `input TAB output TAB weight`";
    match cells {
        [cell] if cell.contains([',', ';', ' ']) => {
            text.error_at(cell, "this row has one column: there is no tab in it").hint(format!(
                "{shape}; spaces do not separate columns, and commas only in a .csv file"
            ))
        }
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
