//! Minimization of deterministic machines (Mohri, 2000).

use super::arc_order::sort_by_letter;
use super::partition::merge_equivalent_states;
use super::{Budget, Result, connect, shortest_distance};
use crate::fst::{Fst, Weight};

/// The equivalent machine with the fewest states, given a deterministic one.
pub fn minimize<W: Weight>(fst: Fst<W>, _budget: &Budget) -> Result<Fst<W>> {
    let mut fst = connect(fst);
    let Some(start) = fst.start() else { return Ok(fst) };
    let mut distances = shortest_distance(&fst, true)?;
    distances[start as usize] = W::ONE;
    for state in fst.states().filter(|&state| distances[state as usize] != W::ZERO) {
        let own = distances[state as usize];
        for arc in fst.arcs_mut(state) {
            arc.weight =
                arc.weight.times(distances[arc.nextstate as usize]).divide(own).quantize(1e-6);
        }
        fst.set_final(state, fst.final_weight(state).divide(own).quantize(1e-6));
    }
    sort_by_letter(&mut fst);
    Ok(merge_equivalent_states(fst))
}
