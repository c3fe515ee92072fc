//! Cycles on which one side of a transducer runs ever further ahead of the other.

use super::shortest_distance;
use crate::fst::{Arc, Fst, Tropical, Weight};
use crate::support::{Error, Result, Side, filter_map};

/// Fails if an accessible cycle has more labels on the side `ahead` than on the other. `lead` says
/// how many more an arc has. Such a cycle is a negative one, if each of them costs −1.
pub(in crate::ops) fn refuse_drift<W: Weight>(
    fst: &Fst<W>,
    ahead: Side,
    lead: impl Fn(&Arc<W>) -> i32,
) -> Result<()> {
    let priced = |_, arc: &Arc<W>| {
        Some(Arc::new(arc.ilabel, arc.olabel, Tropical(-lead(arc) as f32), arc.nextstate))
    };
    match shortest_distance(&filter_map(fst, priced, |_, _| Tropical::ONE), false) {
        Err(Error::NegativeCycle { state, .. }) => {
            Err(Error::Drift { state, writes_more: ahead == Side::Output })
        }
        outcome => outcome.map(drop),
    }
}
