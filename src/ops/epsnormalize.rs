//! Epsilon normalization (Mohri, 2002).

use super::compact::trim_without_epsilons;
use super::connect::on_useful_part;
use super::determinize::{Outputs, absorb_epsilons};
use super::distance::refuse_drift;
use super::minimize::WordFst;
use super::{Budget, Error, Result, Side, invert};
use crate::fst::{Arc, EPSILON, Fst, StateId, Weight};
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
    let (absorbed, lists) = absorb_epsilons(&fst, start, Outputs::Several, budget)?;
    let words = WordFst { fst: sum_parallel_arcs(absorbed), lists };
    words.into_spread(Some(fst.num_states() as StateId), budget)
}

/// The error about a machine, from that about its inverse.
fn mirrored(error: Error) -> Error {
    match error {
        Error::Drift { state, writes_more } => Error::Drift { state, writes_more: !writes_more },
        other => other,
    }
}
