//! Xerox's `A/B`: the strings of one machine with those of another put in anywhere.

use super::{Budget, Result};
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Weight};

/// The strings of `fst` with any number of strings of `filler` before, between and after their
/// symbols. Each state gets a copy of `filler`, so the size is the product of the two.
pub(crate) fn ignore<W: Weight>(fst: &Fst<W>, filler: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let Some(first) = filler.start() else { return Ok(fst.clone()) };
    let mut result = Builder::like(fst, fst.num_arcs());
    let copy_of = |state: StateId| (fst.num_states() + state as usize * filler.num_states()) as u32;
    budget.check(fst.num_states().saturating_mul(1 + filler.num_states()), 0)?;
    for state in fst.states() {
        result.add_arcs(state, fst.arcs(state));
        result.add_arc(state, Arc::unweighted(EPSILON, EPSILON, copy_of(state) + first));
    }
    for state in fst.states() {
        for inner in filler.states() {
            let copy = result.add_state();
            for arc in filler.arcs(inner) {
                result.add_arc(copy, Arc { nextstate: copy_of(state) + arc.nextstate, ..*arc });
            }
            if filler.is_final(inner) {
                result.add_arc(copy, Arc::new(EPSILON, EPSILON, filler.final_weight(inner), state));
            }
        }
        budget.check(result.num_states(), result.num_arcs())?;
    }
    Ok(result.build())
}
