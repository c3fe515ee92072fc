//! The string files of Pynini and Thrax.

use super::brackets::{GeneratedLabels, StringMode, Syntax, ThraxVersion, push_plain};
use crate::format::number::bad_weight_at;
use crate::format::rows::stray_key;
use crate::format::{Advice, Diagnostic, Input, Result, Text, TextError, parse_cost};
use crate::fst::Label;

/// The rows `input [TAB output [TAB weight]]` of a string file, as labels. Cells are
/// [strings with brackets](GeneratedLabels::parse), `#` starts a comment, and `\#` is the character.
///
/// ```
/// use rwfst::format::{GeneratedLabels, Input, StringFile, StringMode};
///
/// let text = Input::new("plural.tsv", "ox\tox[pl]\t1.5 # rare\n");
/// let file = StringFile::parse(text, &StringMode::Byte, None, &mut GeneratedLabels::new())?;
/// assert_eq!(file.rows[0].output, [111, 120, 0xF0000]);
/// # Ok::<(), rwfst::format::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StringFile {
    /// The rows, in order.
    pub rows: Vec<StringRow>,
    /// What is allowed but likely a mistake.
    pub warnings: Vec<Diagnostic>,
}

/// A row of a [`StringFile`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StringRow {
    /// The labels of the first cell.
    pub input: Vec<Label>,
    /// The labels of the second cell, or else of the first.
    pub output: Vec<Label>,
    /// The third cell, or else 0.
    pub cost: f64,
}

impl StringFile {
    /// Reads the rows of `input`. Without an `output_mode`, a second cell is bytes, and a row of one
    /// cell maps to itself. A cell with an unmatched bracket is taken literally, with a warning.
    /// Cells mean their very bytes, unless the file is UTF-16 or ends its lines with CR alone.
    pub fn parse(
        input: Input,
        input_mode: &StringMode,
        output_mode: Option<&StringMode>,
        generated: &mut GeneratedLabels,
    ) -> Result<Self> {
        let input = Text::decode_for_thrax(input)?;
        Ok(Self::read(&input, input_mode, output_mode, generated, ThraxVersion::Current)?)
    }

    pub(crate) fn read(
        file: &Input,
        input_mode: &StringMode,
        output_mode: Option<&StringMode>,
        generated: &mut GeneratedLabels,
        version: ThraxVersion,
    ) -> std::result::Result<Self, Diagnostic> {
        let mut reader = Reader { file, generated, version, first_literal: None };
        let (mut rows, mut keys, mut first_skipped) = (Vec::new(), Vec::new(), None);
        let lines = file.split(|&byte| byte == b'\n').map(without_comment);
        for line in lines.filter(|line| !line.is_empty()) {
            let mut cells: Vec<_> = line.split(|&byte| byte == b'\t').collect();
            // Thrax 1.2 passes over empty cells, which makes sense of rows that are now refused.
            let is_misfit =
                cells.len() > 3 || cells.get(2).is_some_and(|c| parse_cost(c).is_none());
            if is_misfit || version == ThraxVersion::Old {
                cells.retain(|cell| !cell.is_empty());
            }
            let Some(&first) = cells.first() else { continue };
            if let Some(extra) = cells.get(3) {
                let shape = "a row has at most an input, an output and a weight";
                if version == ThraxVersion::Current {
                    let error = reader.error(extra, shape).hint("Thrax 1.2 skips such rows");
                    return Err(error.advise(Advice::ReadAsOldThrax));
                }
                let skipped =
                    || reader.error(extra, &format!("{shape}, so longer ones are skipped"));
                first_skipped.get_or_insert_with(skipped);
                continue;
            }
            let input = reader.labels(first, input_mode)?;
            let output = match (cells.get(1), output_mode) {
                (None, None) => input.clone(),
                (cell, mode) => {
                    reader.labels(cell.unwrap_or(&first), mode.unwrap_or(&StringMode::Byte))?
                }
            };
            let cost = match cells.get(2) {
                None => 0.0,
                Some(cell) => parse_cost(cell).ok_or_else(|| match str::from_utf8(cell) {
                    Ok(weight) if weight.contains(',') => {
                        bad_weight_at(weight, |message| reader.error(cell, &message))
                    }
                    _ => reader.error(cell, "the third column must be a weight, such as 1.5"),
                })?,
            };
            if cells.len() > 1 {
                keys.push(first);
            }
            rows.push(StringRow { input, output, cost });
        }
        // A table has its symbols in whatever encoding it likes.
        let has_table = |mode: &StringMode| matches!(mode, StringMode::Symbols(_));
        let has_tables = has_table(input_mode) && output_mode.is_none_or(has_table);
        let undecoded = if has_tables { None } else { undecoded(file) };
        let stray = stray_key(&keys, |key| key).filter(|_| !has_table(input_mode));
        let stray = stray.map(|(key, message)| {
            reader
                .error(key, &message)
                .hint("remove the space; or if it is meant, write it as `[32]`")
        });
        let warnings = [
            invisible_character(file, "Thrax"),
            undecoded,
            stray,
            reader.first_literal,
            first_skipped,
        ];
        Ok(StringFile { rows, warnings: warnings.into_iter().flatten().collect() })
    }
}

struct Reader<'a> {
    file: &'a Input,
    generated: &'a mut GeneratedLabels,
    version: ThraxVersion,
    /// The warning for the first cell that could only be taken literally.
    first_literal: Option<Diagnostic>,
}

impl Reader<'_> {
    fn offset(&self, part: &[u8]) -> usize {
        nom::Offset::offset(&**self.file, part)
    }

    fn error(&self, part: &[u8], message: &str) -> Diagnostic {
        self.file.error(self.offset(part)..self.offset(part) + part.len(), message)
    }

    fn labels(
        &mut self,
        cell: &[u8],
        mode: &StringMode,
    ) -> std::result::Result<Vec<Label>, Diagnostic> {
        let (file, offset) = (self.file, self.offset(cell));
        let has_table = matches!(mode, StringMode::Symbols(_));
        let literal = || {
            let is_escape = |at: usize| cell[at..].starts_with(br"\#");
            let bytes = (0..cell.len()).filter(|&at| !is_escape(at)).map(|at| cell[at]);
            let mut labels = Vec::new();
            push_plain(&Vec::from_iter(bytes), mode, &mut labels).map(|()| labels)
        };
        if self.version == ThraxVersion::Old && !has_table {
            return literal().map_err(|why| self.error(cell, why));
        }
        let syntax = Syntax { delimiter: Some(b'#'), version: ThraxVersion::Current };
        self.generated.parse_in(cell, mode, syntax, &mut Vec::new()).or_else(|error| {
            let (Ok(labels), false) = (literal(), has_table) else {
                return Err(error.within(file, offset));
            };
            self.first_literal.get_or_insert_with(|| {
                let message = format!("{}, so such cells are taken literally", error.message);
                TextError { message, ..error }.within(file, offset)
            });
            Ok(labels)
        })
    }
}

fn without_comment(line: &[u8]) -> &[u8] {
    let mut hashes = memchr::memchr_iter(b'#', line);
    let comment = hashes.find(|&at| !line[..at].ends_with(b"\\"));
    comment.map_or(line, |at| line[..at].trim_ascii_end())
}

/// A warning if `file` has a byte order mark or carriage returns, which the `original` program keeps
/// as part of the strings.
pub(crate) fn invisible_character(file: &Input, original: &str) -> Option<Diagnostic> {
    let (at, what) = match memchr::memmem::find(file, b"\r\n") {
        _ if file.starts_with("\u{feff}".as_bytes()) => (0, "a byte order mark"),
        carriage_return => (carriage_return?, "a carriage return"),
    };
    let warning =
        file.error(at..at, format!("{what} counts as part of the string, as in {original}"));
    Some(warning.hint("save the file as plain UTF-8 with Unix line ends"))
}

/// A warning if `file`, whose strings mean their very bytes, is not UTF-8.
pub(crate) fn undecoded(file: &Input) -> Option<Diagnostic> {
    let at = simdutf8::compat::from_utf8(file).err()?.valid_up_to();
    let message = format!(
        "the file is not UTF-8 (byte 0x{:02X}), and its strings keep their bytes, as in Thrax",
        file[at]
    );
    Some(file.error(at..at + 1, message).hint("to match UTF-8 text, save the file as UTF-8"))
}
