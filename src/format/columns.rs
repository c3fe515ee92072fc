//! Text files of numbers: lists of labels, pairs of labels, and the weights of states.

use std::io::Write;

use super::number::{bad_weight, parse_float, push_weight};
use super::output::write_error;
use super::rows::suspect_header;
use super::{Diagnostic, Encoding, Input, Output, Result, Text};
use crate::fst::{Label, Weight};

/// The two fields of `line`, unless it is blank. `meaning` says what they are.
#[inline]
fn row<'a>(text: &Text, line: &'a str, meaning: &str) -> Result<Option<[&'a str; 2]>> {
    let mut fields = line.split_ascii_whitespace();
    match (fields.next(), fields.next(), fields.next()) {
        (None, ..) => Ok(None),
        (Some(first), Some(second), None) => Ok(Some([first, second])),
        _ => {
            let error = text.error_at(line, format!("a line has two columns: {meaning}"));
            let hint = "blanks separate them, and not commas or semicolons";
            Err(if line.contains([',', ';']) { error.hint(hint) } else { error }.into())
        }
    }
}

/// Why `field` is not the number of `what`.
#[cold]
fn bad_number(text: &Text, field: &str, what: &str) -> Diagnostic {
    let error = text.error_at(field, format!("`{field}` is not the number of {what}"));
    suspect_header(error, text[..text.offset(field)].trim_ascii().is_empty())
}

/// Reads the numbers of labels with any white space between them, as in Kaldi's `disambig.int`.
///
/// ```
/// use rwfst::format::{Input, parse_labels};
///
/// assert_eq!(parse_labels(Input::new("disambig.int", "5 7\n8\n"), None)?, [5, 7, 8]);
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub fn parse_labels(input: Input, encoding: Option<Encoding>) -> Result<Vec<Label>> {
    let text = Text::decode(input, encoding)?;
    let label = |field: &str| match field.parse::<i32>() {
        Ok(label) if label >= 0 => Ok(label as Label),
        _ => Err(text
            .error_at(field, format!("`{field}` is not the number of a label"))
            .hint("a list has the keys of symbols and not their names, as in phones/disambig.int")
            .into()),
    };
    text.split_ascii_whitespace().map(label).collect()
}

/// Reads the old and the new label of each line, for [`relabel`](crate::ops::relabel). As in OpenFst,
/// a line that starts with `#` is a comment.
///
/// ```
/// use rwfst::format::{Input, parse_label_pairs};
///
/// assert_eq!(parse_label_pairs(Input::new("pairs", "1 2\n3 0\n"), None)?, [(1, 2), (3, 0)]);
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub fn parse_label_pairs(input: Input, encoding: Option<Encoding>) -> Result<Vec<(Label, Label)>> {
    let text = &Text::decode(input, encoding)?;
    let label = |field: &str| match field.parse::<i32>() {
        Ok(label) if label != -1 => Ok(label as Label),
        _ => Err(bad_number(text, field, "a label")),
    };
    let mut pairs = Vec::new();
    for line in text.split('\n').filter(|line| !line.trim_ascii_start().starts_with('#')) {
        if let Some([old, new]) = row(text, line, "an old label and a new one")? {
            pairs.push((label(old)?, label(new)?));
        }
    }
    Ok(pairs)
}

/// Reads a weight for each of so many `states`, for [`reweight`](crate::ops::reweight). A line has a
/// state and its weight, and a state without a line gets an infinite cost.
///
/// ```
/// use rwfst::format::{Input, parse_potentials, write_potentials_to};
/// use rwfst::fst::Tropical;
///
/// let potentials: Vec<Tropical> = parse_potentials(Input::new("costs", "1 0.5"), None, 2)?;
/// let mut text = Vec::new();
/// write_potentials_to(&potentials, &mut text)?;
/// assert_eq!(text, b"0\tInfinity\n1\t0.5\n");
/// # Ok::<(), rwfst::format::Error>(())
/// ```
pub fn parse_potentials<W: Weight>(
    input: Input,
    encoding: Option<Encoding>,
    states: usize,
) -> Result<Vec<W>> {
    let text = &Text::decode(input, encoding)?;
    let mut potentials = vec![W::ZERO; states];
    for line in text.split('\n') {
        let Some([state, weight]) = row(text, line, "a state and its weight")? else { continue };
        let state: usize = state.parse().map_err(|_| bad_number(text, state, "a state"))?;
        let cost = parse_float(weight).map(W::new).filter(|w| w.cost() > f64::NEG_INFINITY);
        let cost = cost.ok_or_else(|| bad_weight(text, weight))?;
        if let Some(potential) = potentials.get_mut(state) {
            *potential = cost;
        }
    }
    Ok(potentials)
}

/// Writes a line for each state with its weight, and commits `output`.
pub fn write_potentials<W: Weight>(potentials: &[W], mut output: Output) -> Result<()> {
    spell_potentials(potentials, |text| output.write(text))?;
    output.commit()
}

/// Like [`write_potentials`], for any `writer`. It needs no buffer.
pub fn write_potentials_to<W: Weight>(potentials: &[W], mut writer: impl Write) -> Result<()> {
    spell_potentials(potentials, |text| writer.write_all(text).map_err(write_error))?;
    writer.flush().map_err(write_error)
}

fn spell_potentials<W: Weight>(
    potentials: &[W],
    mut write: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    /// Lines that are written at once: their text stays in the processor's cache.
    const BLOCK: usize = 4096;
    let mut text = Vec::new();
    for (block, weights) in potentials.chunks(BLOCK).enumerate() {
        text.clear();
        for (state, weight) in (block * BLOCK..).zip(weights) {
            text.extend(itoa::Buffer::new().format(state).as_bytes());
            text.push(b'\t');
            push_weight(&mut text, weight.cost());
            text.push(b'\n');
        }
        write(&text)?;
    }
    Ok(())
}
