//! Comparing two machines on some of their strings. Both are trimmed and sorted by input label,
//! and have no epsilon arcs.

use std::collections::BTreeMap;

use super::outcome::{Outcome, StringPair};
use crate::fst::{Arc, EPSILON, Fst, Label, Tropical, Weight};
use crate::ops::randgen::Dice;
use crate::ops::{Budget, Selection, paths, shortest_path};
use crate::support::arc_order::reading;
use crate::support::cost::Sum;
use crate::support::map::filter_map;
use crate::support::tolerance::noise;

/// How many pairs of strings are taken from each machine, at the least.
const SAMPLES: usize = 1000;

/// The most steps that weighing a sample may take, on average.
const WORK_PER_SAMPLE: usize = 2000;

/// How random paths are drawn.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sampling {
    /// How many from each machine. At least 1000 are taken.
    pub paths: usize,
    /// The most arcs in a path.
    pub max_length: usize,
    /// The same seed draws the same paths.
    pub seed: u64,
    /// How a path picks its next arc.
    pub selection: Selection,
}

impl Default for Sampling {
    fn default() -> Self {
        Sampling { paths: SAMPLES, max_length: usize::MAX, seed: 0, selection: Selection::Uniform }
    }
}

/// By how much two weights of a pair of strings may differ, beyond their noise.
#[derive(Clone, Copy)]
pub(super) enum Leeway {
    EachLabel(f64),
    Whole(f64),
}

/// Tries the pairs of each machine that have the fewest labels.
pub(super) fn shortest_pairs<W: Weight>(
    machines: &[Fst<W>; 2],
    leeway: Leeway,
    budget: &Budget,
) -> Outcome {
    let by_length = |_, arc: &Arc<W>| {
        let labels = u8::from(arc.ilabel != EPSILON) + u8::from(arc.olabel != EPSILON);
        Some(Arc::new(arc.ilabel, arc.olabel, Tropical(labels.into()), arc.nextstate))
    };
    let mut pairs = Vec::new();
    for fst in machines {
        let fst = filter_map(fst, by_length, |_, _| Tropical::ONE);
        let best = shortest_path(&fst, SAMPLES, true, &budget.at_most(1 << 20));
        let best = best.unwrap_or_else(|_| Fst::empty());
        pairs.extend(paths(&best).into_iter().flatten().map(|path| (path.input, path.output)));
    }
    pairs.sort_by_key(|(input, output)| (input.len(), output.len()));
    let mut work_left = 2 * SAMPLES * WORK_PER_SAMPLE;
    let differs =
        |pair: &StringPair| compare(machines, pair, leeway, &mut work_left) == Some(false);
    pairs.into_iter().find(differs).map_or(Outcome::GaveUp, Outcome::Differ)
}

/// Tries random paths of each machine. Gives the number tried, or the shortest that showed a difference.
pub(super) fn random_pairs<W: Weight>(
    machines: &[Fst<W>; 2],
    leeway: Leeway,
    sampling: &Sampling,
) -> Result<usize, StringPair> {
    // With one seed, machines of the same shape would draw each path twice.
    let mut dice =
        [Dice::new(&machines[0], sampling.seed), Dice::new(&machines[1], !sampling.seed)];
    let attempts = sampling.paths.max(SAMPLES).saturating_mul(2);
    let (mut work_left, mut tried) = (attempts.saturating_mul(WORK_PER_SAMPLE), 0);
    let mut shortest: Option<StringPair> = None;
    for side in (0..2).cycle().take(attempts) {
        let Some(pair) = random_path(&machines[side], sampling, &mut dice[side]) else { continue };
        match compare(machines, &pair, leeway, &mut work_left) {
            Some(true) => tried += 1,
            Some(false) if shortest.as_ref().is_none_or(|best| pair.0.len() < best.0.len()) => {
                shortest = Some(pair);
            }
            Some(false) => {}
            None => break,
        }
    }
    shortest.map_or(Ok(tried), Err)
}

/// The strings of a random walk from the start, unless it grows too long before it ends.
fn random_path<W: Weight>(
    fst: &Fst<W>,
    sampling: &Sampling,
    dice: &mut Dice<W>,
) -> Option<StringPair> {
    let (mut state, mut input, mut output) = (fst.start()?, Vec::new(), Vec::new());
    for _ in 0..=sampling.max_length.min(fst.num_states() + WORK_PER_SAMPLE) {
        let choice = dice.choose(state, sampling.selection);
        let Some(arc) = fst.arcs(state).get(choice) else { return Some((input, output)) };
        if arc.ilabel != EPSILON {
            input.push(arc.ilabel);
        }
        if arc.olabel != EPSILON {
            output.push(arc.olabel);
        }
        state = arc.nextstate;
    }
    None
}

/// Whether the machines give `pair` the same weight, to within the `leeway`.
pub(super) fn agree<W: Weight>(machines: &[Fst<W>; 2], pair: &StringPair, leeway: Leeway) -> bool {
    compare(machines, pair, leeway, &mut { usize::MAX }) == Some(true)
}

/// [`agree`], unless it takes more work than is left.
fn compare<W: Weight>(
    machines: &[Fst<W>; 2],
    (input, output): &StringPair,
    leeway: Leeway,
    work_left: &mut usize,
) -> Option<bool> {
    let first = cost_of(&machines[0], input, output, work_left)?;
    let second = cost_of(&machines[1], input, output, work_left)?;
    let steps = (input.len().max(output.len()) + 1) as f64;
    let allowed = match leeway {
        Leeway::EachLabel(delta) => delta * steps,
        Leeway::Whole(delta) => delta,
    };
    // Each step may have been rounded at the size of the whole, up or down at random.
    let noise = noise::<W>(first.abs().min(second.abs())) * steps.sqrt();
    Some(first == second || (first - second).abs() <= allowed + noise)
}

/// The sum of the paths that read `input` and write `output`.
pub(super) fn weight_of<W: Weight>(fst: &Fst<W>, input: &[Label], output: &[Label]) -> W {
    cost_of(fst, input, output, &mut { usize::MAX }).map_or(W::ZERO, W::new)
}

/// [`weight_of`], unless it takes more work than is left.
fn cost_of<W: Weight>(
    fst: &Fst<W>,
    input: &[Label],
    output: &[Label],
    work_left: &mut usize,
) -> Option<f64> {
    // Every arc reads or writes, so the order of the keys is topological.
    let mut waiting = BTreeMap::from_iter(fst.start().map(|start| ((0, 0, start), 0.0)));
    let (sum, mut total) = (Sum::of::<W>(), f64::INFINITY);
    while let Some(((read, written, state), cost)) = waiting.pop_first() {
        if (read, written) == (input.len(), output.len()) {
            total = sum.plus(total, cost + fst.final_weight(state).cost());
        }
        for &label in [EPSILON].iter().chain(input.get(read)) {
            for arc in reading(fst.arcs(state), label) {
                *work_left = work_left.checked_sub(1)?;
                if arc.olabel == EPSILON || Some(&arc.olabel) == output.get(written) {
                    let read = read + usize::from(label != EPSILON);
                    let written = written + usize::from(arc.olabel != EPSILON);
                    let entry =
                        waiting.entry((read, written, arc.nextstate)).or_insert(f64::INFINITY);
                    *entry = sum.plus(*entry, cost + arc.weight.cost());
                }
            }
        }
    }
    Some(total)
}
