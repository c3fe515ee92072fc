//! One path as a machine.

use crate::fst::{Arc, Builder, Fst, Weight};

/// The path whose arcs are `backwards`, from the last to the first. As in OpenFst, its states are
/// numbered from its end.
pub(super) fn chain<W: Weight>(backwards: &[Arc<W>], final_weight: W) -> Fst<W> {
    let mut chain = Builder::with_capacity(backwards.len() + 1, backwards.len());
    let mut head = chain.add_state();
    chain.set_final(head, final_weight);
    for &arc in backwards {
        let nextstate = std::mem::replace(&mut head, chain.add_state());
        chain.add_arc(head, Arc { nextstate, ..arc });
    }
    chain.set_start(head);
    chain.build()
}
