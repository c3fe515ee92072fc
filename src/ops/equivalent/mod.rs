//! Whether two machines do the same.
//!
//! For transducers, and for tropical weights, that is undecidable in general. So a series of
//! methods is tried, each of which proves equivalence, finds a counterexample or gives up within
//! bounded work. Sampling comes last.

mod counterexample;
mod outcome;
mod sample;
mod search;

use std::borrow::Cow;

use super::compact::trim_without_epsilons;
use super::side::language;
use super::{
    Budget, Codex, Result, Side, TwoOutputs, compact, compose, encode, invert, is_functional,
    paths, project, shortest_path, union,
};
use crate::fst::{Fst, Label, NO_STATE, Weight};
use crate::support::arc_order::{sort_by_labels, without_blocked_arcs};
use crate::support::by_name::{joint_table, renumber};
use crate::support::tolerance::{DELTA, FINE_DELTA, is_near};
use crate::support::within_budget;
pub use counterexample::Counterexample;
use outcome::Outcome;
use sample::Leeway;
pub use sample::Sampling;
use search::Search;

/// What [`equivalent`] found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Equivalence<W> {
    /// The machines give every pair of strings the same weight.
    Proved,
    /// They do not.
    Refuted(Counterexample<W>),
    /// They agree on the strings that were tried, but no method could decide.
    #[non_exhaustive]
    Sampled {
        /// How many pairs of strings were tried.
        samples: usize,
    },
}

/// Choices for [`equivalent_with`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EquivalenceOptions {
    /// By how much weights may differ for each label, beyond the rounding of floats.
    pub delta: f32,
    /// Whether `delta` bounds the difference over a whole pair of strings instead, as in OpenFst's
    /// random test. Then only machines of the same shape and weights are proved equivalent, and
    /// others are sampled.
    pub whole_paths: bool,
    /// Whether labels are matched by name where the symbol tables differ. The default is true.
    pub match_by_name: bool,
    /// How random paths are drawn, if no exact method decides.
    pub sampling: Sampling,
}

impl Default for EquivalenceOptions {
    fn default() -> Self {
        let sampling = Sampling::default();
        EquivalenceOptions { delta: DELTA, whole_paths: false, match_by_name: true, sampling }
    }
}

/// Whether `a` and `b` give each pair of strings the same weight, to within 1/1024 for each label
/// and the rounding of floats. Where their symbol tables differ, labels are matched by name.
///
/// The answer is exact for acceptors that are unweighted or can be determinized, for acyclic and
/// for functional transducers, and for machines that differ only in shape. The input of a
/// counterexample is a shortest one, unless the machines must look far ahead to tell.
///
/// Like determinization, it can take exponential time. A blow-up past the `budget` leads to sampling.
///
/// # Errors
/// If epsilon cycles have no finite sum, or removing epsilons exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, Equivalence, closure, concat, equivalent};
///
/// let budget = Budget::default();
/// let a: Fst = Fst::string(&[1]);
/// let (star, plus) = (closure(&a, 0, None, &budget)?, closure(&a, 1, None, &budget)?);
/// assert!(matches!(equivalent(&concat([&star, &a]), &plus, &budget)?, Equivalence::Proved));
/// let Equivalence::Refuted(example) = equivalent(&star, &plus, &budget)? else { panic!() };
/// assert!(example.input.is_empty());
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn equivalent<W: Weight>(a: &Fst<W>, b: &Fst<W>, budget: &Budget) -> Result<Equivalence<W>> {
    equivalent_with(a, b, &EquivalenceOptions::default(), budget)
}

/// [`equivalent`] with options.
///
/// # Errors
/// As for [`equivalent`].
pub fn equivalent_with<W: Weight>(
    a: &Fst<W>,
    b: &Fst<W>,
    options: &EquivalenceOptions,
    budget: &Budget,
) -> Result<Equivalence<W>> {
    let (a, mut b) = (with_both_tables(a), with_both_tables(b));
    let symbols = [Side::Input, Side::Output].map(|side| {
        let target = side.symbols(&a).filter(|_| options.match_by_name);
        b = renumber(std::mem::replace(&mut b, Cow::Owned(Fst::empty())), side, target);
        joint_table(side.symbols(&a), &b, side)
    });
    // Before anything that can fail, so that any machine is equivalent to itself. No delta applies
    // yet: an epsilon cycle can turn a slight difference into any.
    if same_shape(&a, &b, 0.0) {
        return Ok(Equivalence::Proved);
    }
    let machines = [simplify(&a, budget)?, simplify(&b, budget)?];
    let delta = f64::from(options.delta.max(FINE_DELTA));
    let leeway = if options.whole_paths { Leeway::Whole(delta) } else { Leeway::EachLabel(delta) };
    let outcome = match decide(&machines, delta, budget) {
        Outcome::Differ(pair) if sample::agree(&machines, &pair, Leeway::Whole(delta)) => {
            Outcome::GaveUp
        }
        Outcome::Same if options.whole_paths && !same_shape(&machines[0], &machines[1], 0.0) => {
            sample::shortest_pairs(&machines, leeway, budget)
        }
        outcome => outcome,
    };
    // A method that was cancelled has only given up.
    budget.check(0, 0)?;
    let (input, output) = match outcome {
        Outcome::Same => return Ok(Equivalence::Proved),
        Outcome::Differ(pair) => pair,
        Outcome::GaveUp => match sample::random_pairs(&machines, leeway, &options.sampling) {
            Ok(samples) => return Ok(Equivalence::Sampled { samples }),
            Err(pair) => pair,
        },
    };
    let weights = machines.each_ref().map(|fst| sample::weight_of(fst, &input, &output));
    let lacking = weights.iter().position(|&weight| weight == W::ZERO);
    let instead = lacking.and_then(|side| some_output(&machines[side], &input, budget));
    let of_acceptors = machines.iter().all(Fst::is_acceptor);
    Ok(Equivalence::Refuted(Counterexample {
        input,
        output,
        weights,
        instead,
        symbols,
        of_acceptors,
    }))
}

/// Tries each method in turn, those that find shortest counterexamples first.
fn decide<W: Weight>(machines: &[Fst<W>; 2], delta: f64, budget: &Budget) -> Outcome {
    if same_shape(&machines[0], &machines[1], delta) {
        return Outcome::Same;
    }
    let search = |machines: &[Fst<W>; 2]| Search::run(machines, delta, budget);
    let are_acceptors = machines.iter().all(Fst::is_acceptor);
    if !are_acceptors && search(&as_letters(machines)) == Outcome::Same {
        return Outcome::Same;
    }
    search(machines)
        .or_else(|| sample::shortest_pairs(machines, Leeway::EachLabel(delta), budget))
        .or_else(|| compare_domains(machines, budget))
        .or_else(|| match are_acceptors {
            true => Outcome::GaveUp,
            false => compare_functions(machines, delta, budget).or_else(|| {
                let inverses = machines.clone().map(|fst| sort_by_labels(invert(fst)));
                search(&inverses).map(|(output, input)| (input, output))
            }),
        })
}

/// Two functional machines are equivalent if their union is functional too, and they give each
/// input the same weight.
fn compare_functions<W: Weight>(machines: &[Fst<W>; 2], delta: f64, budget: &Budget) -> Outcome {
    let size: usize = machines.iter().map(Fst::num_states).sum();
    let modest = budget.at_most(100_000 + 16 * size);
    if !machines.iter().all(|fst| matches!(is_functional(fst, &modest), Ok(Ok(())))) {
        return Outcome::GaveUp;
    }
    match is_functional(&union(machines), &modest) {
        Ok(Ok(())) => {
            let domain = |fst: &Fst<W>| project(fst.clone(), Side::Input);
            compare_inputs(machines, machines.each_ref().map(domain), delta, budget)
        }
        Ok(Err(TwoOutputs { input, outputs: [output, _], .. })) => Outcome::Differ((input, output)),
        Err(_) => Outcome::GaveUp,
    }
}

/// Looks for an input that only one machine accepts, which is decidable whatever they write.
fn compare_domains<W: Weight>(machines: &[Fst<W>; 2], budget: &Budget) -> Outcome {
    let domains = machines.each_ref().map(|fst| language(fst, Side::Input));
    match compare_inputs(machines, domains, 0.5, budget) {
        Outcome::Same => Outcome::GaveUp,
        outcome => outcome,
    }
}

/// Compares acceptors of the inputs of `machines`, and finds an output to go with a difference.
fn compare_inputs<W: Weight, V: Weight>(
    machines: &[Fst<W>; 2],
    inputs: [Fst<V>; 2],
    delta: f64,
    budget: &Budget,
) -> Outcome {
    let [Ok(a), Ok(b)] = inputs.map(|fst| simplify(&fst, budget)) else { return Outcome::GaveUp };
    let input = match Search::run(&[a, b], delta, budget) {
        Outcome::Differ((input, _)) => input,
        outcome => return outcome,
    };
    let output = machines.iter().find_map(|fst| some_output(fst, &input, budget));
    output.map_or(Outcome::GaveUp, |output| Outcome::Differ((input, output)))
}

/// The cheapest output for `input`, or any if a negative cycle leaves none the cheapest.
fn some_output<W: Weight>(fst: &Fst<W>, input: &[Label], budget: &Budget) -> Option<Vec<Label>> {
    let lattice = compose(&Fst::string(input), fst, budget).ok()?;
    let best = shortest_path(&lattice, 1, false, budget).map(|best| best.convert());
    let best = best.or_else(|_| shortest_path(&language(&lattice, Side::Output), 1, false, budget));
    Some(paths(&best.ok()?).ok()?.next()?.output)
}

/// An acceptor often has a table on its input side only, which then names both.
fn with_both_tables<W: Weight>(fst: &Fst<W>) -> Cow<'_, Fst<W>> {
    match (fst.input_symbols(), fst.output_symbols()) {
        (Some(table), None) | (None, Some(table)) if fst.is_acceptor() => {
            Cow::Owned(fst.clone().with_symbols(Some(table.clone()), Some(table.clone())))
        }
        _ => Cow::Borrowed(fst),
    }
}

/// An equivalent machine that is trimmed and sorted, has no epsilon arc and none of infinite cost,
/// and is also compact unless that would make it much larger. It has no tables: labels have been
/// matched by now, and a [`union`] would match them by name again.
fn simplify<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let possible = without_blocked_arcs(fst.clone()).with_symbols(None, None);
    let fst = sort_by_labels(trim_without_epsilons(possible, budget)?);
    let modest = budget.at_most(2 * fst.num_states() + 10_000);
    Ok(within_budget(compact(fst.clone(), &modest))?.unwrap_or(fst))
}

/// Whether the states of `a` map to those of `b` so that their arcs agree one by one.
fn same_shape<W: Weight>(a: &Fst<W>, b: &Fst<W>, delta: f64) -> bool {
    let (Some(start), Some(image)) = (a.start(), b.start()) else { return a.start() == b.start() };
    let is_near = |v: W, w: W| is_near::<W>(v.cost(), w.cost(), delta);
    let mut images = vec![NO_STATE; a.num_states()];
    let mut stack = vec![(start, image)];
    while let Some((p, q)) = stack.pop() {
        match std::mem::replace(&mut images[p as usize], q) {
            NO_STATE => {}
            known if known == q => continue,
            _ => return false,
        }
        if a.arcs(p).len() != b.arcs(q).len() || !is_near(a.final_weight(p), b.final_weight(q)) {
            return false;
        }
        for (x, y) in a.arcs(p).iter().zip(b.arcs(q)) {
            if (x.ilabel, x.olabel) != (y.ilabel, y.olabel) || !is_near(x.weight, y.weight) {
                return false;
            }
            stack.push((x.nextstate, y.nextstate));
        }
    }
    true
}

/// The machines as acceptors of label pairs. If those are equivalent, so are they.
fn as_letters<W: Weight>(machines: &[Fst<W>; 2]) -> [Fst<W>; 2] {
    let mut codex = Codex::new(W::ARC_TYPE, true, false);
    machines.clone().map(|fst| encode(fst, &mut codex))
}
