//! The paths of an acyclic machine, as the rows of a string map.

use std::io::Write;

use super::{Error, Output, Result};
use crate::fst::{ArcType, Fst, Log64, Spelling, Weight};
use crate::ops;

/// Prints `input TAB output TAB weight` for each path of `fst`, and commits `output`.
pub(crate) fn print_paths(
    fst: &Fst<Log64>,
    arc_type: ArcType,
    spellings: &[Spelling; 2],
    mut output: Output,
) -> Result<()> {
    let (mut text, mut cell) = (Vec::new(), Vec::new());
    for path in ops::paths(fst)? {
        for (spelling, labels) in spellings.iter().zip([&path.input, &path.output]) {
            cell.clear();
            spelling
                .spell(labels, &mut cell)
                .map_err(|label| Error::Unwritable(spelling.why_unspellable(label)))?;
            push_cell(&mut text, &cell);
        }
        // The fewest digits that give this weight again; adding 0 turns −0 into 0.
        let cost = path.weight.cost() + 0.0;
        _ = match arc_type {
            ArcType::Log64 => writeln!(text, "{cost}"),
            _ => writeln!(text, "{}", cost as f32),
        };
        if text.len() > 64 << 10 {
            output.write(&text)?;
            text.clear();
        }
    }
    output.write(&text)?;
    output.commit()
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
