//! What OpenFst demands of a machine, beyond what the types here ensure.

use super::Side;
use crate::fst::{Fst, Weight};

/// Why OpenFst would call a machine not well formed. It prints as a sentence.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Flaw(String);

/// Checks that `fst` has a start if it has states, that its weights are costs, and that its labels
/// are not negative and are named by its tables. Takes linear time.
///
/// # Errors
/// The first flaw.
pub fn verify<W: Weight>(fst: &Fst<W>) -> Result<(), Flaw> {
    if fst.start().is_none() && fst.num_states() > 0 {
        return Err(Flaw("it has states but no start state".into()));
    }
    let finals = fst.states().map(|state| fst.final_weight(state));
    let mut weights = finals.chain(fst.all_arcs().iter().map(|arc| arc.weight));
    if !weights.all(|weight| weight.cost() > f64::NEG_INFINITY) {
        return Err(Flaw("a weight is NaN or minus infinity".into()));
    }
    for side in [Side::Input, Side::Output] {
        let table = side.symbols(fst);
        for label in fst.all_arcs().iter().map(|arc| side.label(arc)) {
            if (label as i32) < 0 {
                return Err(Flaw(format!("the label {} is negative", label as i32)));
            }
            if table.is_some_and(|table| table.symbol(label).is_none()) {
                return Err(Flaw(format!("the label {label} is not in its table")));
            }
        }
    }
    Ok(())
}
