//! foma's binaries, which are gzipped text.
//!
//! After `##sigma##`, a line is a number and a symbol. After `##states##`, a line of five numbers
//! is a state, the input, output and target of its first arc, and whether the state is final. Each
//! further arc has three. Either leaves out an output that is the input, and -1 stands for none.

use rustc_hash::FxHashMap;

use crate::format::Result;
use crate::format::binary::Cursor;
use crate::format::special::Meaning;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, SymbolTable, Tropical, Weight, literal_name};
use crate::ops::Budget;

/// What follows the first line that is `heading`, and what comes before that line.
fn split<'a>(text: &'a [u8], heading: &str) -> Option<(&'a [u8], &'a [u8])> {
    let at = memchr::memmem::find(text, format!("\n{heading}\n").as_bytes())?;
    Some((&text[..at + 1], &text[at + heading.len() + 2..]))
}

/// Moves `cursor` past one machine.
pub(super) fn skip(cursor: &mut Cursor) -> Result<()> {
    cursor.part = "a machine of foma's";
    let (_, after) = split(cursor.rest(), "##end##").ok_or_else(|| cursor.truncated())?;
    cursor.take(cursor.rest().len() - after.len(), 1).map(drop)
}

/// The machine at `cursor`, and the names of its labels.
pub(super) fn read(cursor: &Cursor, budget: &Budget) -> Result<(Fst, SymbolTable)> {
    let sections = split(cursor.rest(), "##sigma##").and_then(|(head, _)| {
        // The list of symbols may be empty, so it is sought from the line break before it.
        split(&cursor.rest()[head.len()..], "##states##")
    });
    let (sigma, states) =
        sections.ok_or_else(|| cursor.damaged("it lacks its symbols or states"))?;
    let (names, labels) = symbols(sigma).ok_or_else(|| cursor.damaged("a symbol has no number"))?;
    let label = |number: i64| {
        let label = usize::try_from(number).ok().and_then(|number| *labels.get(number)?);
        label.ok_or_else(|| cursor.damaged(format!("its label {number} has no symbol")))
    };
    let mut result = Builder::with_capacity(0, states.len() / 12);
    // Each state has a line, so no number can be as high as the length of the text.
    let state = |number: i64, result: &mut Builder| -> Result<u32> {
        if !(0..states.len().min(i32::MAX as usize) as i64).contains(&number) {
            return Err(cursor.damaged(format!("it has no state {number}")));
        }
        result.ensure_states(number as usize + 1);
        Ok(number as u32)
    };
    let (mut source, mut rest) = (state(0, &mut result)?, states);
    result.set_start(source);
    loop {
        let (mut fields, unreadable) =
            ([0; 5], || cursor.damaged("a line of its states is unreadable"));
        let count = numbers(&mut rest, &mut fields).ok_or_else(unreadable)?;
        let arc = match fields[..count] {
            [-1, _, _, _, _] => return Ok((result.build(), names)),
            [number, ref arc @ .., is_final] if count >= 4 => {
                source = state(number, &mut result)?;
                if is_final == 1 {
                    result.set_final(source, Tropical::ONE);
                }
                budget.check(0, 0)?;
                arc
            }
            _ => &fields[..count],
        };
        let (input, output, target) = match *arc {
            [.., -1] => continue,
            [input, output, target] => (input, output, target),
            [both, target] => (both, both, target),
            _ => return Err(unreadable()),
        };
        let arc = Arc::unweighted(label(input)?, label(output)?, state(target, &mut result)?);
        result.add_arc(source, arc);
    }
}

/// The table of the section `sigma`, and the label for each of foma's numbers.
fn symbols(sigma: &[u8]) -> Option<(SymbolTable, Vec<Option<Label>>)> {
    let (mut names, mut known) = (Meaning::Foma.table(), FxHashMap::default());
    for line in sigma.split(|&byte| byte == b'\n').skip(1).filter(|line| !line.is_empty()) {
        let space = line.iter().position(|&byte| byte == b' ')?;
        let number: u16 = str::from_utf8(&line[..space]).ok()?.parse().ok()?;
        // The symbol for a line break ends its own line.
        let text = if space + 1 == line.len() { b"\n" } else { &line[space + 1..] };
        if number != 0 {
            known.insert(number, names.add(&literal_name(&SymbolTable::symbol_from_bytes(text))));
        }
    }
    known.insert(0, EPSILON);
    let highest = known.keys().copied().max().unwrap_or(0);
    Some((names, (0..=highest).map(|number| known.get(&number).copied()).collect()))
}

/// Reads the first line of `text` into `fields`, and returns how many it has.
#[inline]
fn numbers(text: &mut &[u8], fields: &mut [i64; 5]) -> Option<usize> {
    let (mut count, mut value, mut sign) = (0, 0i64, 1);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => value = value.checked_mul(10)?.checked_add((byte - b'0').into())?,
            b'-' => sign = -1,
            b' ' | b'\n' => {
                *fields.get_mut(count)? = sign * value;
                (count, value, sign) = (count + 1, 0, 1);
                if byte == b'\n' {
                    *text = &text[at + 1..];
                    return Some(count);
                }
            }
            _ => return None,
        }
    }
    None
}
