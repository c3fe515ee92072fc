//! Epsilon normalization (Mohri, 2002).

use super::compact::trim_without_epsilons;
use super::connect::on_useful_part;
use super::determinize::{Closures, Outputs};
use super::drift::refuse_drift;
use super::minimize::WordFst;
use super::{Budget, Error, Result, Side, invert};
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Weight};
use crate::support::arc_order::{sum_parallel_arcs, without_blocked_arcs};

/// An equivalent trim machine on whose paths the epsilons on `side` come after all other labels.
///
/// Those epsilons are removed, at the cost of [`rmepsilon`](super::rmepsilon), and the labels that
/// stood opposite them move to later arcs. That can multiply the states.
///
/// # Errors
/// [`Error::Drift`] if a cycle has fewer labels on `side` than on the other; also as for
/// `rmepsilon`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, MapType, Side, concat, epsnormalize, map};
///
/// let writes: Fst = map(Fst::string(&[2]), MapType::InputEpsilon);
/// let normal = epsnormalize(concat([&writes, &Fst::string(&[1])]), Side::Input, &Budget::default())?;
/// let labels = normal.states().flat_map(|q| normal.arcs(q)).map(|arc| (arc.ilabel, arc.olabel));
/// assert_eq!(Vec::from_iter(labels), [(1, 2), (0, 1)]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn epsnormalize<W: Weight>(fst: Fst<W>, side: Side, budget: &Budget) -> Result<Fst<W>> {
    if side == Side::Output {
        return epsnormalize(invert(fst), Side::Input, budget).map(invert).map_err(mirrored);
    }
    let fst = without_blocked_arcs(fst);
    if fst.all_arcs().iter().any(|arc| arc.ilabel == EPSILON && arc.olabel != EPSILON) {
        let lead =
            |arc: &Arc<W>| i32::from(arc.olabel != EPSILON) - i32::from(arc.ilabel != EPSILON);
        on_useful_part(&fst, |fst| refuse_drift(fst, Side::Output, lead))?;
    }
    let fst = trim_without_epsilons(fst, budget)?;
    let Some(start) = fst.start() else { return Ok(fst) };
    let words = absorb_epsilons(&fst, start, budget)?;
    words.into_spread(Some(fst.num_states() as StateId), budget)
}

/// The error about a machine, from that about its inverse.
fn mirrored(error: Error) -> Error {
    match error {
        Error::Drift { state, writes_more } => Error::Drift { state, writes_more: !writes_more },
        other => other,
    }
}

/// Each state takes over the arcs that follow its input epsilons, with what those write in front.
/// What it writes on the way to an end is on arcs to a new highest state.
fn absorb_epsilons<W: Weight>(fst: &Fst<W>, start: StateId, budget: &Budget) -> Result<WordFst<W>> {
    let mut closures = Closures::new(fst, Outputs::Several, budget)?;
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
    Ok(WordFst { fst: sum_parallel_arcs(result.build().with_symbols_of(fst)), lists })
}
