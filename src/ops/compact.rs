//! Making a machine small without moving a label or a weight.

use super::subset::determinize_letters;
use super::{Budget, Result, connect, rmepsilon};
use crate::fst::{Arc, Fst, Weight};
use crate::support::arc_order::sort_by_letter;
use crate::support::partition::merge_equivalent_states;

/// Removes epsilons, trims, and then determinizes and minimizes with each arc's two labels and
/// weight read as one letter. Unlike true determinization this always ends.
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
        fst = rmepsilon(fst, budget)?;
    }
    if !sort_by_letter(&mut fst) {
        let modest = budget.at_most(20_000 + 8 * fst.num_states());
        fst = determinize_letters(&fst, &modest).unwrap_or(fst);
    }
    Ok(merge_equivalent_states(fst))
}

/// [`compact`] for a machine without epsilon arcs and useless states.
pub(super) fn compact_trimmed<W: Weight>(mut fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if !sort_by_letter(&mut fst) {
        fst = determinize_letters(&fst, budget)?;
    }
    Ok(merge_equivalent_states(fst))
}

/// `fst` without epsilon arcs and useless states.
pub(super) fn trim_without_epsilons<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if fst.all_arcs().iter().any(Arc::is_epsilon) {
        rmepsilon(fst, budget)
    } else {
        Ok(connect(fst))
    }
}
