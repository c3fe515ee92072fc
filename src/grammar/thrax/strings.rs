//! Machines of one path, which most of a grammar is made of, and string files.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::{Generated, Mode, push_plain};
use super::source::{Flaw, Result, Source};
use crate::format::{Diagnostic, StringMap, parse_float};
use crate::fst::{EPSILON, Fst, Label, Weight};
use crate::ops::{self, Budget};

/// A weight that can be part of a key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cost(pub(super) f64);

/// No cost is NaN.
impl Eq for Cost {}

impl Hash for Cost {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0 + 0.0).to_bits().hash(state);
    }
}

/// The labels along a path. Epsilons make the two sides equally long.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Path {
    pub(super) input: Vec<Label>,
    pub(super) output: Vec<Label>,
    pub(super) cost: Cost,
}

impl Path {
    /// Pairs the labels from the left.
    pub(super) fn new(mut input: Vec<Label>, mut output: Vec<Label>, cost: f64) -> Self {
        let length = input.len().max(output.len());
        input.resize(length, EPSILON);
        output.resize(length, EPSILON);
        Path { input, output, cost: Cost(cost) }
    }

    pub(super) fn cross(&self, other: &Path) -> Path {
        let string = |side: &[Label]| side.iter().copied().filter(|&l| l != EPSILON).collect();
        Path::new(string(&self.input), string(&other.output), self.cost.0 + other.cost.0)
    }

    pub(super) fn concat<'a>(parts: impl IntoIterator<Item = &'a Path>) -> Path {
        let mut whole = Path::default();
        for part in parts {
            whole.input.extend(&part.input);
            whole.output.extend(&part.output);
            whole.cost.0 += part.cost.0;
        }
        whole
    }
}

/// The union of `paths`, which share their beginnings and their ends.
pub(super) fn union<W: Weight>(paths: &[Path], budget: &Budget) -> ops::Result<Fst<W>> {
    let (mut tree, mut free, mut repeats) = (StringMap::new(), FxHashSet::default(), Vec::new());
    for Path { input, output, cost } in paths {
        if !W::IDEMPOTENT && cost.0 == 0.0 && input == output && !free.insert(input) {
            // Adding it up would give weights to an acceptor that has none, such as a Σ*.
            repeats.push(Fst::string(input));
        } else {
            tree.add_up(input, output, W::new(cost.0));
        }
    }
    let tree = tree.build();
    budget.check(tree.num_states(), tree.num_arcs())?;
    let tree = ops::compact(tree, budget)?;
    Ok(if repeats.is_empty() { tree } else { ops::union([&tree].into_iter().chain(&repeats)) })
}

/// The rows `input [TAB output [TAB weight]]` of a string file. Where Thrax today would refuse a
/// row that 1.2.9 read, it is read as 1.2.9 did.
pub(super) fn read_file(
    file: &Source,
    input_mode: &Mode,
    output_mode: Option<&Mode>,
    generated: &mut Generated,
    warnings: &mut Vec<Diagnostic>,
) -> Result<Vec<Path>> {
    let offset = |part: &[u8]| nom::Offset::offset(&*file.bytes, part);
    let error =
        |part: &[u8], message: &str| file.error(offset(part)..offset(part) + part.len(), message);
    warnings.extend(invisible_character(file));
    let mut first_literal = None;
    let mut labels = |cell: &[u8], mode: &Mode| {
        generated.split(cell, b'#', mode).or_else(|flaw| {
            let mut labels = Vec::new();
            if matches!(mode, Mode::Symbols(_)) || push_plain(cell, mode, &mut labels).is_err() {
                return Err(flaw.within(file, offset(cell)));
            }
            first_literal.get_or_insert_with(|| {
                let message = format!("{}, so such cells are taken literally", flaw.message);
                Flaw { message, ..flaw }.within(file, offset(cell))
            });
            Ok(labels)
        })
    };
    let mut rows = Vec::new();
    let lines = file.bytes.split(|&byte| byte == b'\n').map(without_comment);
    for line in lines.filter(|line| !line.is_empty()) {
        let mut cells: Vec<_> = line.split(|&byte| byte == b'\t').collect();
        if cells.len() > 3 || cells.get(2).is_some_and(|cell| cost(cell).is_none()) {
            cells.retain(|cell| !cell.is_empty());
        }
        let Some(&first) = cells.first() else { continue };
        if let Some(extra) = cells.get(3) {
            return Err(error(extra, "a row has at most an input, an output and a weight"));
        }
        let input = labels(first, input_mode)?;
        let output = match (cells.get(1), output_mode) {
            (None, None) => input.clone(),
            (cell, mode) => labels(cell.unwrap_or(&first), mode.unwrap_or(&Mode::Byte))?,
        };
        let not_a_weight = |cell| error(cell, "the third column must be a weight, such as 1.5");
        let cost =
            cells.get(2).map_or(Ok(0.0), |cell| cost(cell).ok_or_else(|| not_a_weight(cell)))?;
        rows.push(Path { input, output, cost: Cost(cost) });
    }
    warnings.extend(first_literal);
    if rows.iter().any(|row| row.input != row.output) {
        align(&mut rows);
    }
    Ok(rows)
}

/// The weight that `text` spells.
pub(super) fn cost(text: &[u8]) -> Option<f64> {
    parse_float(str::from_utf8(text.trim_ascii()).ok()?)
        .filter(|&cost| cost as f32 > f32::NEG_INFINITY)
}

fn without_comment(line: &[u8]) -> &[u8] {
    let mut hashes = memchr::memchr_iter(b'#', line);
    let comment = hashes.find(|&at| !line[..at].ends_with(b"\\"));
    comment.map_or(line, |at| line[..at].trim_ascii_end())
}

/// Thrax keeps a byte order mark and carriage returns as part of the strings.
fn invisible_character(file: &Source) -> Option<Diagnostic> {
    let (at, what) = match memchr::memmem::find(&file.bytes, b"\r\n") {
        _ if file.bytes.starts_with("\u{feff}".as_bytes()) => (0, "a byte order mark"),
        carriage_return => (carriage_return?, "a carriage return"),
    };
    let warning = file.error(at..at, format!("{what} counts as part of the string, as in Thrax"));
    Some(warning.hint("save the file as plain UTF-8 with Unix line ends"))
}

/// Pads the two sides of each row, delaying each output label until all the rows that begin with
/// the input so far agree on it. Their union then needs no guess while it reads.
fn align(rows: &mut [Path]) {
    // For each prefix of an input: a row that has it, and how much of its output they all share.
    let mut agreed: Vec<(usize, usize)> = Vec::new();
    let mut prefixes = FxHashMap::default();
    let mut trail = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        let mut prefix = usize::MAX;
        for &label in &row.input {
            prefix = *prefixes.entry((prefix, label)).or_insert_with(|| {
                agreed.push((index, row.output.len()));
                agreed.len() - 1
            });
            let (witness, shared) = &mut agreed[prefix];
            if *witness != index {
                let pairs = rows[*witness].output[..*shared].iter().zip(&row.output);
                *shared = pairs.take_while(|(one, other)| one == other).count();
            }
            trail.push(prefix);
        }
    }
    let mut trail = trail.into_iter();
    for row in rows {
        let (mut output, mut written) = (Vec::new(), 0);
        for prefix in trail.by_ref().take(row.input.len()) {
            let is_due = written < agreed[prefix].1;
            output.push(if is_due { row.output[written] } else { EPSILON });
            written += usize::from(is_due);
        }
        output.extend(&row.output[written..]);
        *row = Path::new(std::mem::take(&mut row.input), output, row.cost.0);
    }
}
