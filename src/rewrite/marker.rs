//! Markers (section 3.2 of the paper): transducers that insert or check a marker after each
//! occurrence of a pattern β.

use super::regular::{Machine, any_of, with_arcs};
use crate::fst::{Arc, Builder, EPSILON, Label, Weight};
use crate::ops::{self, Budget, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum MarkerType {
    /// Type 1: marks every occurrence of β.
    Insert,
    /// Type 2: admits the marker only after β.
    Require,
    /// Type 3: admits it only elsewhere.
    Forbid,
}

/// α, the deterministic automaton of Σ*β. It is complete (Proposition 1), and final exactly after
/// an occurrence of β. It starts as if it had read `edge`, unless that is epsilon.
pub(crate) fn sigma_star(
    sigma: &[Label],
    beta: &Machine,
    edge: Label,
    budget: &Budget,
) -> Result<Machine> {
    let mut padded = sigma.to_vec();
    if edge != EPSILON {
        padded.push(edge);
    }
    // Reversed, a word list starts with an arc for each ending, and every subset would have them all.
    let beta = ops::compact_if_it_pays(ops::connect(beta.clone()), budget)?;
    let mut alpha = ops::compact(ops::concat([&any_of(&padded), &beta]), budget)?;
    let Some(start) = alpha.start() else {
        let mut never = any_of(sigma);
        never.set_final(0, Weight::ZERO);
        return Ok(never);
    };
    if let Some(arc) = alpha.arcs(start).iter().find(|arc| arc.ilabel == edge) {
        alpha.set_start(arc.nextstate);
    }
    let mut sigma = sigma.to_vec();
    sigma.sort_unstable();
    let is_symbol = |arc: &Arc<_>| sigma.binary_search(&arc.ilabel).is_ok();
    Ok(with_arcs(&alpha, |state| alpha.arcs(state).iter().copied().filter(is_symbol)))
}

/// Marker(α, type, insertions, deletions), in time linear in the size of α (Proposition 2).
pub(crate) fn marker(
    alpha: &Machine,
    kind: MarkerType,
    insertions: &[Label],
    deletions: &[Label],
) -> Machine {
    let or_epsilon =
        |labels: &[Label]| if labels.is_empty() { vec![EPSILON] } else { labels.to_vec() };
    let (insertions, deletions) = (or_epsilon(insertions), or_epsilon(deletions));
    let mut tau = Builder::like(alpha, alpha.num_arcs());
    for q in alpha.states() {
        let (is_marked, copy) = match kind {
            // Figure 4: the marker leads to a copy q' of the final state q, which takes its arcs.
            MarkerType::Insert if alpha.is_final(q) => (true, tau.add_state()),
            MarkerType::Insert => (false, q),
            // Figure 5: the marker is a loop.
            MarkerType::Require => (alpha.is_final(q), q),
            MarkerType::Forbid => (!alpha.is_final(q), q),
        };
        if is_marked {
            for &deleted in &deletions {
                for &inserted in &insertions {
                    tau.add_arc(q, Arc::unweighted(deleted, inserted, copy));
                }
            }
        }
        tau.set_final(q, Weight::ZERO);
        tau.set_final(copy, Weight::ONE);
        alpha.arcs(q).iter().for_each(|&arc| tau.add_arc(copy, arc));
    }
    ops::connect(tau.build())
}

/// Lets the markers of other transducers through `tau`, except where it owes one of its own.
pub(crate) fn passing(tau: &Machine, markers: &[Label]) -> Machine {
    with_arcs(tau, |state| {
        let markers = if tau.is_final(state) { markers } else { &[] };
        let loops = markers.iter().map(move |&marker| Arc::unweighted(marker, marker, state));
        tau.arcs(state).iter().copied().chain(loops)
    })
}
