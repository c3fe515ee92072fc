//! Making a machine small without moving a label or a weight.

use super::{Budget, Result, RmEpsilonOptions, connect, rmepsilon_with};
use crate::fst::{Arc, Fst, Weight};
use crate::support::arc_order::sort_by_letter;
use crate::support::partition::merge_equivalent_states;
use crate::support::subset::determinize_letters;
use crate::support::tolerance::{FINE_DELTA, noise};
use crate::support::within_budget;

/// Removes epsilons, trims, and then determinizes and minimizes with each arc's two labels and
/// weight read as one letter. Unlike true determinization this always ends, though the
/// states can grow exponentially.
///
/// Arcs come out sorted by input and then output label. An unweighted tropical acceptor becomes its
/// minimal DFA. In the log semirings every sum is kept, so two equal paths still count twice.
pub(crate) fn compact<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    compact_trimmed(trim_without_epsilons(fst, budget)?, budget)
}

/// [`compact`] for a trim machine, unless determinization would multiply the states. A machine that
/// guesses can be exponentially smaller than one that does not, and does the same.
pub(crate) fn compact_if_it_pays<W: Weight>(mut fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if fst.all_arcs().iter().any(Arc::is_epsilon) {
        fst = rmepsilon_exactly(fst, budget)?;
    }
    if !sort_by_letter(&mut fst) {
        // Room for any small machine, and for the growth that is usual in a cascade of rules.
        let modest = budget.at_most(20_000 + 8 * fst.num_states());
        // A machine that is deterministic backwards can have few subsets, each with most of its states.
        let patience = (1 << 22) + 32 * fst.num_arcs();
        fst = within_budget(determinize_letters(&fst, patience, &modest))?.unwrap_or(fst);
    }
    Ok(merge_equivalent_states(fst))
}

/// [`compact`] for a machine without epsilon arcs and useless states.
pub(super) fn compact_trimmed<W: Weight>(mut fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if !sort_by_letter(&mut fst) {
        fst = determinize_letters(&fst, usize::MAX, budget)?;
    }
    Ok(merge_equivalent_states(fst))
}

/// `fst` without epsilon arcs and useless states.
pub(super) fn trim_without_epsilons<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if fst.all_arcs().iter().any(Arc::is_epsilon) {
        rmepsilon_exactly(fst, budget)
    } else {
        Ok(connect(fst))
    }
}

/// Removes epsilons, with log sums over their cycles as close as the weights can hold them.
fn rmepsilon_exactly<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let mut options = RmEpsilonOptions::default();
    if !W::IDEMPOTENT {
        options.delta = FINE_DELTA.max(noise::<W>(0.1) as f32);
    }
    rmepsilon_with(fst, &options, budget)
}
