//! Minimization that leaves every label and weight where it is.

use crate::fst::{Fst, Weight};
use crate::ops::connect;
use crate::support::arc_order::{edit_arcs, sort_by_letter};
use crate::support::partition::{merge_bisimilar_states, merge_equivalent_states};

/// Rounds weights to multiples of `delta`, trims, and minimizes with each arc's two labels and weight
/// read as one letter, as Kaldi's `fstminimizeencoded` does. Unlike [`minimize`](crate::ops::minimize)
/// it pushes nothing, so a stochastic machine stays so.
///
/// Any machine will do, and arcs come out sorted by input label. If no state has a letter twice, the
/// result is minimal, and takes O(m log n) time for m arcs and n states. Otherwise states that match
/// each other step by step are merged, in O(mn) time at worst, and equal tropical arcs become one.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, minimize_encoded, rmepsilon, union};
///
/// let words = union([&Fst::string(&[1, 3]), &Fst::string(&[2, 3])]);
/// let trie: Fst = rmepsilon(words, &Budget::default())?;
/// assert_eq!(minimize_encoded(trie, 1.0 / 1024.0).num_states(), 3);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn minimize_encoded<W: Weight>(fst: Fst<W>, delta: f32) -> Fst<W> {
    let mut fst = connect(fst);
    for arc in fst.all_arcs_mut() {
        arc.weight = arc.weight.quantize(delta);
    }
    for state in fst.states() {
        if fst.is_final(state) {
            fst.set_final(state, fst.final_weight(state).quantize(delta));
        }
    }
    let is_deterministic = sort_by_letter(&mut fst);
    fst = merge_equivalent_states(fst);
    // With log weights it matters how many equal arcs a state has.
    if is_deterministic || !W::IDEMPOTENT {
        return fst;
    }
    // That matched arcs by their places, which misses some states with a letter twice.
    fst = merge_bisimilar_states(fst);
    sort_by_letter(&mut fst);
    edit_arcs(fst, |_, arcs| arcs.dedup())
}
