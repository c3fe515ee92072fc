//! Text files of two numbers a line: pairs of labels, and the weights of states.

use super::number::{bad_weight, parse_float, push_weight};
use super::{Output, Result, Text};
use crate::fst::{Label, Weight};

/// The two fields of `line`, unless it is blank. `meaning` says what they are.
#[inline]
fn row<'a>(text: &Text, line: &'a str, meaning: &str) -> Result<Option<[&'a str; 2]>> {
    let mut fields = line.split_ascii_whitespace();
    match (fields.next(), fields.next(), fields.next()) {
        (None, ..) => Ok(None),
        (Some(first), Some(second), None) => Ok(Some([first, second])),
        _ => Err(text.error_at(line, format!("a line has two columns: {meaning}")).into()),
    }
}

/// The old and the new label of each line. As in OpenFst, a line that starts with `#` is a comment.
pub(crate) fn parse_label_pairs(text: &Text) -> Result<Vec<(Label, Label)>> {
    let label = |field: &str| match field.parse::<i32>() {
        Ok(label) if label != -1 => Ok(label as Label),
        _ => Err(text.error_at(field, format!("`{field}` is not the number of a label"))),
    };
    let mut pairs = Vec::new();
    for line in text.split('\n').filter(|line| !line.trim_ascii_start().starts_with('#')) {
        if let Some([old, new]) = row(text, line, "an old label and a new one")? {
            pairs.push((label(old)?, label(new)?));
        }
    }
    Ok(pairs)
}

/// The weight of each of so many `states`: infinite unless a line gives it.
pub(crate) fn parse_potentials<W: Weight>(text: &Text, states: usize) -> Result<Vec<W>> {
    let mut potentials = vec![W::ZERO; states];
    for line in text.split('\n') {
        let Some([state, weight]) = row(text, line, "a state and its weight")? else { continue };
        let no_state = |_| text.error_at(state, format!("`{state}` is not the number of a state"));
        let state: usize = state.parse().map_err(no_state)?;
        let cost = parse_float(weight).map(W::new).filter(|w| w.cost() > f64::NEG_INFINITY);
        let cost = cost.ok_or_else(|| bad_weight(text, weight))?;
        if let Some(potential) = potentials.get_mut(state) {
            *potential = cost;
        }
    }
    Ok(potentials)
}

/// Writes a line for each state with its weight, and commits `output`.
pub(crate) fn write_potentials<W: Weight>(potentials: &[W], mut output: Output) -> Result<()> {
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
        output.write(&text)?;
    }
    output.commit()
}
