//! Taking labels out of a machine: above all the disambiguation symbols, once they have served.

use rustc_hash::FxHashSet;

use crate::fst::{Arc, EPSILON, Fst, Label, Weight};
use crate::ops::{Side, connect};
use crate::support::arc_order::edit_arcs;

/// What [`remove_symbols`] does to an arc that has one of the labels.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Removal {
    /// The label becomes epsilon. As in Kaldi, that side loses its symbol table.
    #[default]
    Label,
    /// The arc goes, and the machine is trimmed.
    Arc,
    /// The arc stays, and costs so much more.
    Penalty(f64),
}

/// Removes `labels` from one `side` of a machine, as Kaldi's `fstrmsymbols` does. Works in place, in
/// linear time.
///
/// ```
/// use rwfst::fst::{Arc, Fst};
/// use rwfst::ops::{Removal, Side, remove_symbols};
///
/// let word: Fst = Fst::string(&[1, 9]);
/// let plain = remove_symbols(word.clone(), &[9], Side::Input, Removal::Label);
/// assert_eq!(plain.arcs(1), [Arc::unweighted(0, 9, 2)]);
/// assert_eq!(remove_symbols(word, &[9], Side::Input, Removal::Arc).num_states(), 0);
/// ```
pub fn remove_symbols<W: Weight>(
    mut fst: Fst<W>,
    labels: &[Label],
    side: Side,
    removal: Removal,
) -> Fst<W> {
    let labels: FxHashSet<Label> = labels.iter().copied().collect();
    let is_chosen = |arc: &Arc<W>| labels.contains(&side.label(arc));
    match removal {
        Removal::Label => {
            for arc in fst.all_arcs_mut().iter_mut().filter(|arc| is_chosen(arc)) {
                *side.label_mut(arc) = EPSILON;
            }
            side.with_symbols(fst, None)
        }
        Removal::Arc => connect(edit_arcs(fst, |_, arcs| arcs.retain(|arc| !is_chosen(arc)))),
        Removal::Penalty(cost) => {
            for arc in fst.all_arcs_mut().iter_mut().filter(|arc| is_chosen(arc)) {
                arc.weight = arc.weight.times(W::new(cost));
            }
            fst
        }
    }
}
