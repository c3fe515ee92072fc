//! Spreading a machine's excess of probability evenly over its states (Hannemann, Povey and Zweig,
//! "Combining forward and backward search in decoding", 2013).
//!
//! Let P hold the probabilities of the arcs, with a final weight as an arc back to the start. If
//! Pv = λv, then multiplying each arc from i to j by v\[j\] / v\[i\] makes every state's total λ, and
//! changes no path. The power method finds v.

use crate::fst::{Fst, StateId, Weight};
use crate::ops::{Budget, Result};

/// The next three are Kaldi's, so that the weights come out as its own do.
const MAX_ROUNDS: usize = 200;
const ROUNDS_PER_TEST: usize = 5;
/// The iteration uses P plus so much of the identity. With P alone, a chain would cycle for ever.
const INERTIA: f64 = 0.1;

/// An entry of P.
struct Entry {
    from: StateId,
    to: StateId,
    probability: f32,
}

/// Moves weights along paths until all states give out the same total probability, as Kaldi's
/// `fstpushspecial` does. Unlike true pushing, it works even if the sum of all paths is infinite, as
/// it is for many backoff models. Takes linear time for each pass over the arcs.
///
/// Returns the machine, which is always equivalent, and by how much the costs of its states' totals
/// still differ. That exceeds `delta` if 200 passes over the arcs were too few, or if the machine is
/// not trim.
///
/// # Errors
/// If the `budget` is cancelled.
///
/// ```
/// use rwfst::fst::{Fst, Log};
/// use rwfst::ops::{Budget, push_special, stochasticity, union};
///
/// let words: Fst = union([&Fst::string(&[1]), &Fst::string(&[2, 3])]);
/// let (even, spread) = push_special(words, 0.001, &Budget::default())?;
/// let totals = stochasticity::<Log>(&even);
/// assert!(spread <= 0.001 && totals.highest - totals.lowest < 0.002);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn push_special<W: Weight>(
    mut fst: Fst<W>,
    delta: f32,
    budget: &Budget,
) -> Result<(Fst<W>, f64)> {
    let Some(start) = fst.start() else { return Ok((fst, 0.0)) };
    let matrix = matrix(&fst, start);
    let (mut potentials, mut spread) = eigenvector(&matrix, fst.num_states(), delta, budget)?;
    if matrix.iter().any(|entry| entry.probability == f32::MAX) {
        spread = f64::INFINITY;
    }
    potentials.iter_mut().for_each(|potential| *potential = -potential.ln());
    for (state, own) in fst.states().zip(&potentials) {
        let moved = |weight: W, to: StateId| W::new(weight.cost() + potentials[to as usize] - own);
        for arc in fst.arcs_mut(state) {
            arc.weight = moved(arc.weight, arc.nextstate);
        }
        fst.set_final(state, moved(fst.final_weight(state), start));
    }
    Ok((fst, spread))
}

/// P as one flat list: most states have an arc or two, and a loop for each would be mispredicted.
/// A probability that is too large for it is cut to `f32::MAX`.
fn matrix<W: Weight>(fst: &Fst<W>, start: StateId) -> Vec<Entry> {
    let probability = |weight: W| (-weight.cost() as f32).exp().min(f32::MAX);
    let mut entries = Vec::with_capacity(fst.num_arcs() + fst.num_states());
    for from in fst.states() {
        for arc in fst.arcs(from) {
            entries.push(Entry { from, to: arc.nextstate, probability: probability(arc.weight) });
        }
        if fst.is_final(from) {
            let probability = probability(fst.final_weight(from));
            entries.push(Entry { from, to: start, probability });
        }
    }
    entries
}

/// The positive vector v, and the logarithm of the ratio of the largest to the least (Pv)ᵢ / vᵢ.
fn eigenvector(
    matrix: &[Entry],
    size: usize,
    delta: f32,
    budget: &Budget,
) -> Result<(Vec<f64>, f64)> {
    let (mut vector, mut product) = (vec![1.0; size], vec![0.0; size]);
    let mut round = 0;
    loop {
        budget.check(0, 0)?;
        let mut sum = 0.0;
        for entry in matrix {
            let term = f64::from(entry.probability) * vector[entry.to as usize];
            product[entry.from as usize] += term;
            sum += term;
        }
        if round == MAX_ROUNDS || (round > 1 && round % ROUNDS_PER_TEST == 1) {
            let spread = spread(&product, &vector);
            if spread <= f64::from(delta) || round == MAX_ROUNDS {
                return Ok((vector, spread));
            }
        }
        // The entries keep a mean of one, and none may underflow to zero.
        let scale = 1.0 / (sum / size as f64 + INERTIA);
        for (entry, product) in vector.iter_mut().zip(&mut product) {
            *entry = ((std::mem::take(product) + INERTIA * *entry) * scale).max(f64::MIN_POSITIVE);
        }
        round += 1;
    }
}

fn spread(product: &[f64], vector: &[f64]) -> f64 {
    let totals = product.iter().zip(vector).map(|(product, entry)| product / entry);
    let (least, most) = totals
        .fold((f64::INFINITY, 0.0), |(least, most), total| (total.min(least), total.max(most)));
    if least == most { 0.0 } else { (most / least).ln() }
}
