//! Removing input epsilons the other way round: the arcs after them write their outputs too.

use super::real_time::{Closures, Outputs};
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Weight};
use crate::ops::{Budget, Result};
use crate::support::strings::Lists;

/// Each state takes over the arcs that follow its input epsilons, with what those write in front.
/// What it writes on the way to an end is on arcs to a new highest state. An output label
/// of the result is one of the lists.
pub(in crate::ops) fn absorb_epsilons<W: Weight>(
    fst: &Fst<W>,
    start: StateId,
    outputs: Outputs,
    budget: &Budget,
) -> Result<(Fst<W>, Lists)> {
    let mut closures = Closures::new(fst, outputs, budget)?;
    let mut lists = std::mem::take(&mut closures.lists);
    let mut result = Builder::with_capacity(fst.num_states() + 1, fst.num_arcs());
    let end = fst.num_states() as StateId;
    let mut is_entered = vec![false; fst.num_states()];
    is_entered[start as usize] = true;
    for arc in fst.all_arcs() {
        is_entered[arc.nextstate as usize] |= arc.ilabel != EPSILON;
    }
    let mut exits = Vec::new();
    for state in fst.states() {
        result.add_state();
        if !is_entered[state as usize] {
            continue;
        }
        for way in closures.of(state) {
            for arc in fst.arcs(way.state).iter().filter(|arc| arc.ilabel != EPSILON) {
                let last = lists.cons(arc.olabel, EPSILON);
                let (word, weight) = (lists.concat(way.output, last), way.weight.times(arc.weight));
                result.add_arc(state, Arc::new(arc.ilabel, word, weight, arc.nextstate));
            }
            if fst.is_final(way.state) {
                let weight = way.weight.times(fst.final_weight(way.state));
                exits.push(Arc::new(EPSILON, way.output, weight, end));
            }
            budget.check(0, result.num_arcs() + 3 * lists.len())?;
        }
        if exits.iter().all(Arc::is_epsilon) {
            result.set_final(state, exits.iter().fold(W::ZERO, |sum, arc| sum.plus(arc.weight)));
        } else {
            result.add_arcs(state, &exits);
        }
        exits.clear();
    }
    result.add_state();
    result.set_final(end, W::ONE);
    result.set_start(start);
    Ok((result.build().with_symbols_of(fst), lists))
}
