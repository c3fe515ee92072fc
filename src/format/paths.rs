//! The paths of an acyclic machine, as the rows of a string map.

use std::io::Write;
use std::sync::Arc as Shared;

use super::output::write_error;
use super::{Error, Result};
use crate::fst::{ArcType, Fst, Log64, Spelling, SymbolTable, TokenType, Weight};
use crate::ops;

/// So much text is gathered for one write: what a pipe holds.
const PIECE: usize = 64 << 10;

/// Prints `input TAB output TAB weight` for each path of `fst`. The writer needs no buffer.
///
/// Labels are spelled as `token_type` says, or else by the machine's tables or as bytes. Those that
/// Thrax has [`generated`](super::Archive::generated_labels) are written `[name]`.
///
/// # Errors
/// If `fst` has infinitely many paths, a label has no spelling, or writing fails.
///
/// ```
/// use rwfst::fst::Fst;
///
/// let (word, mut rows): (Fst, _) = (Fst::string(&[104, 105]), Vec::new());
/// rwfst::format::print_paths(&word, None, None, &mut rows)?;
/// assert_eq!(rows, b"hi\thi\t0\n");
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub fn print_paths<W: Weight>(
    fst: &Fst<W>,
    token_type: Option<TokenType>,
    generated: Option<&Shared<SymbolTable>>,
    writer: impl Write,
) -> Result<()> {
    print_paths_by_side(fst, [token_type; 2], generated, writer)
}

/// Like [`print_paths`], with a token type for the `input` side and one for the `output` side.
///
/// # Errors
/// As for [`print_paths`].
pub fn print_paths_by_side<W: Weight>(
    fst: &Fst<W>,
    [input, output]: [Option<TokenType>; 2],
    generated: Option<&Shared<SymbolTable>>,
    mut writer: impl Write,
) -> Result<()> {
    let spellings = [(fst.input_symbols(), input), (fst.output_symbols(), output)]
        .map(|(table, token_type)| Spelling::new(table, token_type).with_generated(generated));
    let (mut text, mut cell) = (Vec::new(), Vec::new());
    // Costs add up in 64 bits, and are rounded once.
    let wide = fst.convert::<Log64>();
    for path in ops::paths(&wide)? {
        for (spelling, labels) in spellings.iter().zip([&path.input, &path.output]) {
            cell.clear();
            spelling
                .spell(labels, &mut cell)
                .map_err(|label| Error::Unwritable(spelling.why_unspellable(label)))?;
            push_cell(&mut text, &cell);
        }
        // The fewest digits that give this weight again; adding 0 turns −0 into 0.
        let cost = path.weight.cost() + 0.0;
        _ = match W::ARC_TYPE {
            ArcType::Log64 => writeln!(text, "{cost}"),
            _ => writeln!(text, "{}", cost as f32),
        };
        if text.len() > PIECE {
            writer.write_all(&text).map_err(write_error)?;
            text.clear();
        }
    }
    writer.write_all(&text).and_then(|()| writer.flush()).map_err(write_error)
}

/// Appends `cell` and a tab. One that would break its row is quoted, as a spreadsheet would.
fn push_cell(text: &mut Vec<u8>, cell: &[u8]) {
    if memchr::memchr3(b'\t', b'\n', b'\r', cell).is_some() {
        let parts: Vec<_> = cell.split(|&byte| byte == b'"').collect();
        text.extend([&b"\""[..], &parts.join(&b"\"\""[..]), b"\""].concat());
    } else {
        text.extend(cell);
    }
    text.push(b'\t');
}
