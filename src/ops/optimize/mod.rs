//! Pynini's and Thrax's `Optimize`.

mod weights;

use super::compact::{compact_trimmed, trim_without_epsilons};
use super::determinize::determinize_pairs;
use super::minimize::minimize_outputs;
use super::{Budget, Result};
use crate::fst::{Arc, Fst, Log64, Tropical64, Weight};
use crate::support::arc_order::{is_deterministic, sum_parallel_arcs, without_blocked_arcs};
use crate::support::tolerance::FINE_DELTA;
use crate::support::{Components, within_budget};
use weights::minimize_pairs;

/// Choices for [`optimize_with`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// Whether weights may move along their paths. If not, each stays part of its arc's label, as
    /// in Pynini for a machine that it does not know to be acyclic. The default is true.
    pub push_weights: bool,
    /// Whether the outputs of a deterministic transducer may move. The default is true.
    pub push_labels: bool,
    /// Weights that determinization carries from state to state are rounded to multiples of this.
    /// The default, 0, keeps them. Pynini's is 1/1024, which can change the cheapest output.
    pub delta: f32,
}

impl Default for OptimizeOptions {
    fn default() -> Self {
        OptimizeOptions { push_weights: true, push_labels: true, delta: 0.0 }
    }
}

/// Removes epsilons from any machine, and determinizes and minimizes it as far as is sure to end.
///
/// The two labels of an arc are read as one. If the weights could keep determinization from ending,
/// or would lose their precision in moving, they too become part of the label. Every pair of strings
/// keeps its weight but for the rounding of floats, and arcs come out sorted by input label.
///
/// The result is usually smaller, but removing epsilons can square the number of arcs, and
/// determinization can take exponential time and space.
///
/// # Errors
/// If the epsilon cycles have no finite sum, or the result outgrows the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, closure, optimize, union};
///
/// let budget = Budget::default();
/// let either: Fst = union([&Fst::string(&[1]), &Fst::string(&[2]), &Fst::string(&[1, 2])]);
/// let any = optimize(closure(&either, 0, None, &budget)?, &budget)?;
/// assert_eq!((any.num_states(), any.num_arcs()), (1, 2));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn optimize<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    optimize_with(fst, &OptimizeOptions::default(), budget)
}

/// [`optimize`] with options.
///
/// # Errors
/// As for [`optimize`].
pub fn optimize_with<W: Weight>(
    fst: Fst<W>,
    options: &OptimizeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let fst = trim_without_epsilons(without_blocked_arcs(fst), budget)?;
    let fst = if W::IDEMPOTENT && fst.is_unweighted() {
        compact_trimmed(fst, budget)?
    } else if !options.push_weights {
        sum_parallel_arcs(compact_trimmed(fst, budget)?)
    } else if W::IDEMPOTENT {
        optimize_weighted::<W, Tropical64>(fst, options.delta, budget)?
    } else {
        optimize_weighted::<W, Log64>(fst, options.delta.max(FINE_DELTA), budget)?
    };
    if !options.push_labels || !is_deterministic(&fst) || fst.is_acceptor() {
        return Ok(fst);
    }
    // Pushing the outputs may let more states merge, but spreading them again may add states.
    let pushed = within_budget(minimize_outputs(fst.clone(), &budget.at_most(fst.num_states())))?;
    let is_better = |pushed: &Fst<W>| {
        pushed.num_states() < fst.num_states() && !pushed.all_arcs().iter().any(Arc::is_epsilon)
    };
    Ok(pushed.filter(is_better).unwrap_or(fst))
}

/// Weights move in `Wide`, the same semiring in double precision, and are rounded once at the end.
fn optimize_weighted<W: Weight, Wide: Weight>(
    fst: Fst<W>,
    delta: f32,
    budget: &Budget,
) -> Result<Fst<W>> {
    // Even where it is sure to end, the residual weights can multiply the states. This leaves room
    // for any small machine, and for more growth than lexicons and grammars have.
    let patience = 64 * (fst.num_states() + fst.num_arcs()) + (1 << 20);
    if has_only_free_cycles(&fst)
        && let Some(wide) = determinize_pairs(&fst.convert::<Wide>(), delta, patience, budget)?
        && let Some(minimal) = minimize_pairs(wide, &fst)
    {
        return Ok(minimal);
    }
    let fst = sum_parallel_arcs(compact_trimmed(fst, budget)?);
    if !is_deterministic(&fst) {
        return Ok(fst);
    }
    Ok(minimize_pairs(fst.convert::<Wide>(), &fst).unwrap_or(fst))
}

/// Whether going round a cycle changes no weight, so that weighted determinization ends. With log
/// weights even a free cycle can add up paths.
fn has_only_free_cycles<W: Weight>(fst: &Fst<W>) -> bool {
    let components = Components::new(fst);
    fst.states().all(|state| {
        let mut on_cycle = fst.arcs(state).iter().filter(|arc| components.is_on_cycle(state, arc));
        on_cycle.all(|arc| W::IDEMPOTENT && arc.weight == W::ONE)
    })
}
