//! Determinization of weighted acceptors and transducers (Mohri, 1997).

mod absorb;
mod construction;
mod functional;
mod functional_within;
mod lazy;
mod pruned;
mod real_time;
mod source;
mod square;
mod star;
mod task;
mod twins;

pub(super) use absorb::absorb_epsilons;
pub use functional::is_functional;
pub use functional_within::is_functional_within;
pub(super) use lazy::{LazyAcceptor, with_lazy_acceptor};
use pruned::determinize_pruned;
pub(super) use real_time::Outputs;
use real_time::real_time;
use source::Source;
pub use star::{DeterminizeStarOptions, determinize_star};
use task::Task;

use super::{Budget, Error, Result, Thresholds, prune};
use crate::fst::{EPSILON, Fst, Label, Weight};
use crate::support::tolerance::DELTA;
use crate::support::within_budget;

/// What to do when one input has several outputs: OpenFst's `--det_type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DeterminizeType {
    /// Refuse the machine.
    #[default]
    Functional,
    /// Keep them all, as several final outputs.
    Nonfunctional,
    /// Keep the cheapest. Needs tropical weights.
    Disambiguate,
}

/// Choices for [`determinize_with`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeterminizeOptions {
    /// What to do when one input has several outputs.
    pub det_type: DeterminizeType,
    /// Removes input epsilons first, gives out each output as early as it is certain, and keeps
    /// several final outputs (unless `det_type` is to disambiguate). In the result, an input epsilon
    /// either starts a final output or is the only arc of its state.
    pub p_subsequential: bool,
    /// Weights that are carried from state to state are rounded to multiples of this.
    pub delta: f32,
    /// What the arcs that write a final output read.
    pub subsequential_label: Label,
    /// Whether a state's second final output reads `subsequential_label + 1`, and so on.
    pub increment_subsequential_label: bool,
    /// Keeps only the paths that cost at most this much more than the cheapest.
    pub weight_threshold: Option<f64>,
    /// Keeps at most so many states, from the cheapest paths outwards.
    pub state_threshold: Option<usize>,
    /// Rounds residual weights only to tell subsets apart: each goes on from those that it was first
    /// met with, as in Kaldi. States must then be expanded in order, which rules out pruning.
    pub(crate) exact_residuals: bool,
}

impl Default for DeterminizeOptions {
    fn default() -> Self {
        DeterminizeOptions {
            det_type: DeterminizeType::Functional,
            p_subsequential: false,
            delta: DELTA,
            subsequential_label: EPSILON,
            increment_subsequential_label: false,
            weight_threshold: None,
            state_threshold: None,
            exact_residuals: false,
        }
    }
}

/// An equivalent machine in which no state reads a label twice.
///
/// As in OpenFst, epsilon counts as a label, and output that is still owed when the input ends is
/// written on a chain of input epsilons. The result can be exponentially larger than `fst`.
///
/// # Errors
/// With a witness: [`Error::NotFunctional`], [`Error::UnboundedDelay`] and [`Error::NotTwins`].
/// Without one, if the result outgrows the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, determinize, rmepsilon, union};
///
/// let budget = Budget::default();
/// let words: Fst = rmepsilon(union([&Fst::string(&[1, 2]), &Fst::string(&[1, 3])]), &budget)?;
/// let trie = determinize(&words, &budget)?;
/// assert_eq!((words.num_arcs(), trie.num_arcs()), (4, 3));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn determinize<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    determinize_with(fst, &DeterminizeOptions::default(), budget)
}

/// [`determinize`] with options.
///
/// # Errors
/// As for [`determinize`]; also [`Error::EndlessOutputs`] if no p-subsequential machine can hold all
/// outputs of an input, and [`Error::NeedsTropical`] for disambiguation with log weights.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, DeterminizeOptions, Error, cross, determinize, determinize_with};
/// use rwfst::ops::{paths, rmepsilon, union};
///
/// let budget = Budget::default();
/// let outputs: Fst = union([&Fst::string(&[2]), &Fst::string(&[3])]);
/// let both = rmepsilon(cross(&Fst::string(&[1]), &outputs, &budget)?, &budget)?;
/// let Err(Error::NotFunctional(witness)) = determinize(&both, &budget) else { panic!() };
/// assert_eq!((witness.input, witness.outputs), (vec![1], [vec![2], vec![3]]));
///
/// let mut options = DeterminizeOptions::default();
/// options.p_subsequential = true;
/// assert_eq!(paths(&determinize_with(&both, &options, &budget)?)?.count(), 2);
/// # Ok::<(), Error>(())
/// ```
pub fn determinize_with<W: Weight>(
    fst: &Fst<W>,
    options: &DeterminizeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let paired = fst.is_acceptor();
    let options = &mut options.clone();
    if options.det_type == DeterminizeType::Disambiguate && !W::IDEMPOTENT && !paired {
        return Err(Error::NeedsTropical { operation: "keeping the cheapest output" });
    }
    let mut source = Source::new(fst);
    if options.p_subsequential {
        source = real_time(fst.clone(), Outputs::Several, budget)?;
        if options.det_type == DeterminizeType::Functional {
            options.det_type = DeterminizeType::Nonfunctional;
        }
    }
    let task = Task { source: &source, options, paired, budget };
    let thresholds =
        Thresholds { weight: options.weight_threshold, states: options.state_threshold };
    if thresholds == Thresholds::default() || !paired || !W::IDEMPOTENT {
        return prune(task.run()?, thresholds);
    }
    Ok(determinize_pruned(source.fst.convert(), options, thresholds, budget)?.convert())
}

/// Determinizes `fst` as an acceptor of pairs of labels, with residuals rounded to `delta`, unless
/// that takes more than the `budget`, or more than `patience` states, arcs and elements of subsets.
pub(super) fn determinize_pairs<W: Weight>(
    fst: &Fst<W>,
    delta: f32,
    patience: usize,
    budget: &Budget,
) -> Result<Option<Fst<W>>> {
    let options = &DeterminizeOptions { delta, ..DeterminizeOptions::default() };
    let task = Task { source: &Source::new(fst), options, paired: true, budget };
    Ok(within_budget(task.attempt(patience))?.flatten())
}
