//! Machines of one path, which most of a grammar is made of.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::format::{StringMap, StringRow};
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

/// The paths of the rows of a string file.
pub(super) fn of_rows(rows: Vec<StringRow>) -> Vec<Path> {
    let path = |row: StringRow| Path { input: row.input, output: row.output, cost: Cost(row.cost) };
    let mut paths = Vec::from_iter(rows.into_iter().map(path));
    if paths.iter().any(|path| path.input != path.output) {
        align(&mut paths);
    }
    paths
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
