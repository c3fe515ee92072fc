//! Loops that let disambiguation symbols pass through a lexicon.

use rustc_hash::FxHashSet;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::Side;

/// Why [`add_self_loops`] cannot use a label.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained by its place in the message")]
pub enum SelfLoopError {
    /// A loop would read or write nothing.
    #[error("the {} label of a loop is epsilon, which tells nothing apart", name(*side))]
    #[non_exhaustive]
    Epsilon { side: Side },
    /// Two loops have the same label.
    #[error("two loops have the {} label {label}", name(*side))]
    #[non_exhaustive]
    Repeated { side: Side, label: Label },
    /// The machine has a loop's label already.
    #[error("the {} label {label} is already on an arc of state {state}", name(*side))]
    #[non_exhaustive]
    InUse { side: Side, label: Label, state: StateId },
}

fn name(side: Side) -> &'static str {
    if side == Side::Input { "input" } else { "output" }
}

/// Adds a free loop for each (input, output) pair of `loops` to every state that is final or has an
/// arc that writes something, as Kaldi's `fstaddselfloops` does. In a lexicon those are the states
/// between words, where a language model may back off. Takes linear time.
///
/// # Errors
/// If a label of `loops` is epsilon, comes twice, or is on that side of the machine already.
///
/// ```
/// use rwfst::fst::{Arc, Fst};
/// use rwfst::ops::add_self_loops;
///
/// let word: Fst = Fst::string(&[1]);
/// let looped = add_self_loops(&word, &[(8, 9)])?;
/// assert_eq!(looped.arcs(1), [Arc::unweighted(8, 9, 1)]);
/// # Ok::<(), rwfst::ops::SelfLoopError>(())
/// ```
pub fn add_self_loops<W: Weight>(
    fst: &Fst<W>,
    loops: &[(Label, Label)],
) -> Result<Fst<W>, SelfLoopError> {
    check_labels(fst, Side::Input, loops.iter().map(|&(ilabel, _)| ilabel))?;
    check_labels(fst, Side::Output, loops.iter().map(|&(_, olabel)| olabel))?;
    let mut builder = Builder::like(fst, fst.num_arcs() + loops.len());
    for state in fst.states() {
        builder.add_arcs(state, fst.arcs(state));
        if fst.is_final(state) || fst.arcs(state).iter().any(|arc| arc.olabel != EPSILON) {
            for &(ilabel, olabel) in loops {
                builder.add_arc(state, Arc::unweighted(ilabel, olabel, state));
            }
        }
    }
    Ok(builder.build().with_symbols_of(fst))
}

fn check_labels<W: Weight>(
    fst: &Fst<W>,
    side: Side,
    labels: impl Iterator<Item = Label>,
) -> Result<(), SelfLoopError> {
    let mut new = FxHashSet::default();
    for label in labels {
        if label == EPSILON {
            return Err(SelfLoopError::Epsilon { side });
        }
        if !new.insert(label) {
            return Err(SelfLoopError::Repeated { side, label });
        }
    }
    let Some(place) = fst.all_arcs().iter().position(|arc| new.contains(&side.label(arc))) else {
        return Ok(());
    };
    let state = fst.states().find(|&state| fst.arc_range(state).contains(&place));
    let label = side.label(&fst.all_arcs()[place]);
    Err(SelfLoopError::InUse { side, label, state: state.expect("each arc has a source") })
}
