//! Telling whose AT&T text a text is.

use super::dialect::EPSILON_NAME;
use super::{AttOptions, Dialect};
use crate::format::special::is_flag_diacritic;

/// The dialect of `text`. Any mark of foma or HFST gives [`Hfst`](Dialect::Hfst), which reads
/// the text of both, unless the user's own table makes an ordinary label of it.
pub(super) fn dialect(text: &str, options: &AttOptions) -> Dialect {
    let tables = || [&options.isymbols, &options.osymbols].into_iter().flatten();
    let is_mark = |field: &str| {
        let special = field == EPSILON_NAME
            || field.contains("@_") && field.contains("_@")
            || is_flag_diacritic(field);
        special && (options.expands || tables().all(|table| table.label(field).is_none()))
    };
    let has_mark = |line: &str| {
        let cells: Vec<_> = line.split('\t').collect();
        // Without tables, OpenFst could make nothing of a name with a space in it either.
        let is_phrase = |cell: &str| {
            cell.trim_ascii().contains(' ')
                && cell.split(' ').any(|word| word.parse::<f64>().is_err() && !word.is_empty())
                && (options.expands || tables().next().is_none())
        };
        let has_space = matches!(cells[..], [_, _, input, output] | [_, _, input, output, _]
                if (input == " " || output == " ") && !input.is_empty() && !output.is_empty())
            || matches!(cells[..], [_, _, input, output] if is_phrase(input) || is_phrase(output));
        let splits_at_spaces = options.separators.is_none() && !options.acceptor;
        line == "--"
            || has_space && splits_at_spaces
            || line.split_ascii_whitespace().skip(2).any(is_mark)
    };
    let bytes = text.as_bytes();
    if memchr::memchr3(b'@', b' ', b'-', bytes).is_none() {
        return Dialect::Openfst;
    }
    let has_tabs = text.lines().next().is_some_and(|line| line.contains('\t'));
    let mut suspects = memchr::memchr_iter(b'@', bytes)
        .chain(memchr::memmem::find_iter(bytes, if has_tabs { " " } else { "\t " }))
        .chain(memchr::memmem::find_iter(bytes, "--"));
    let mut seen = 0..0;
    let is_marked = suspects.any(|at| {
        !seen.contains(&at) && {
            seen = memchr::memrchr(b'\n', &bytes[..at]).map_or(0, |newline| newline + 1)
                ..memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |end| at + end);
            has_mark(&text[seen.clone()])
        }
    });
    if is_marked { Dialect::Hfst } else { Dialect::Openfst }
}
