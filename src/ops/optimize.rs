//! Pynini's and Thrax's `Optimize`.

use super::compact::{compact_trimmed, trim_without_epsilons};
use super::determinize::determinize_pairs;
use super::minimize::{minimize_outputs, minimize_pairs};
use super::{Budget, Result};
use crate::fst::{Arc, Fst, Weight};
use crate::support::Components;
use crate::support::arc_order::{is_deterministic, sum_parallel_arcs, without_blocked_arcs};

/// Makes any machine small, by as much determinization and minimization as is sure to end.
///
/// Epsilon arcs go, and the two labels of an arc are read as one. If the weights could keep
/// determinization from ending, they too become part of the label. The weighted relation stays the
/// same, up to the rounding of [`determinize`](super::determinize), and arcs come out sorted by
/// input label.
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
    let fst = trim_without_epsilons(without_blocked_arcs(fst), budget)?;
    let fst = if W::IDEMPOTENT && fst.is_unweighted() {
        compact_trimmed(fst, budget)?
    } else {
        optimize_weighted(fst, budget)?
    };
    if !is_deterministic(&fst) || fst.is_acceptor() {
        return Ok(fst);
    }
    // Pushing the outputs may let more states merge, but spreading them again may add states.
    let pushed = minimize_outputs(fst.clone(), &budget.at_most(fst.num_states()));
    let is_better = |pushed: &Fst<W>| {
        pushed.num_states() < fst.num_states() && !pushed.all_arcs().iter().any(Arc::is_epsilon)
    };
    Ok(pushed.ok().filter(is_better).unwrap_or(fst))
}

fn optimize_weighted<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    // Even where it is sure to end, the residual weights can multiply the states.
    let patience = 64 * (fst.num_states() + fst.num_arcs()) + (1 << 20);
    if has_only_twins(&fst)
        && let Some(deterministic) = determinize_pairs(&fst, patience, budget)
    {
        return minimize_pairs(deterministic);
    }
    let fst = sum_parallel_arcs(compact_trimmed(fst, budget)?);
    if !is_deterministic(&fst) {
        return Ok(fst);
    }
    // With a negative cycle the weights cannot be pushed.
    Ok(minimize_pairs(fst.clone()).unwrap_or(fst))
}

/// Whether going round a cycle changes no weight, so that weighted determinization ends. With log
/// weights even a free cycle can add up paths.
fn has_only_twins<W: Weight>(fst: &Fst<W>) -> bool {
    let components = Components::new(fst);
    fst.states().all(|state| {
        let mut on_cycle = fst.arcs(state).iter().filter(|arc| components.is_on_cycle(state, arc));
        on_cycle.all(|arc| W::IDEMPOTENT && arc.weight == W::ONE)
    })
}
