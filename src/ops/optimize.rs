//! Pynini's and Thrax's `Optimize`.

use super::compact::trim_without_epsilons;
use super::determinize::determinize_pairs;
use super::{Budget, Components, Result, compact, minimize};
use crate::fst::{Fst, Weight};

/// Makes any machine small, by whichever of determinization and minimization is sure to end.
pub fn optimize<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let fst = trim_without_epsilons(fst, budget)?;
    let components = Components::new(&fst);
    let blocks = |state| {
        let mut on_cycle = fst.arcs(state).iter().filter(|arc| components.is_on_cycle(state, arc));
        on_cycle.any(|arc| arc.weight != W::ONE || !W::IDEMPOTENT)
    };
    if fst.states().any(blocks) {
        return compact(fst, budget);
    }
    minimize(determinize_pairs(&fst, budget)?, budget)
}
