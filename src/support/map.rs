//! Copying a machine with its arcs, its weights or the order of its states changed.

use super::prefetch::{prefetch, prefetch_arcs};
use crate::fst::{Arc, Fst, State, StateId, Storage, Weight};

/// The states and tables of `fst`, with each arc replaced or dropped and each final weight replaced.
/// The closures get the state first; `map_final` sees only final states.
pub(crate) fn filter_map<W: Weight, V: Weight>(
    fst: &Fst<W>,
    mut map_arc: impl FnMut(StateId, &Arc<W>) -> Option<Arc<V>>,
    mut map_final: impl FnMut(StateId, W) -> V,
) -> Fst<V> {
    let mut states = Vec::with_capacity(fst.num_states() + 1);
    let mut arcs = Vec::with_capacity(fst.num_arcs());
    for state in fst.states() {
        let weight = fst.final_weight(state);
        let final_weight = if weight == W::ZERO { V::ZERO } else { map_final(state, weight) };
        states.push(State { first_arc: arcs.len() as u32, final_weight });
        arcs.extend(fst.arcs(state).iter().filter_map(|arc| map_arc(state, arc)));
    }
    Fst::from_parts(fst.start(), states, Storage::Owned(arcs)).with_symbols_of(fst)
}

/// `fst` with its states in this `order`, in which `number` gives the place of each.
pub(crate) fn reordered<W: Weight>(
    fst: &Fst<W>,
    order: &[StateId],
    number: impl Fn(StateId) -> StateId,
) -> Fst<W> {
    /// How far ahead of the copying the states are fetched: their rows, and then their arcs.
    const AHEAD: [usize; 2] = [16, 8];
    let mut states = Vec::with_capacity(fst.num_states() + 1);
    let mut arcs = Vec::with_capacity(fst.num_arcs());
    for (place, &state) in order.iter().enumerate() {
        if let Some(&later) = order.get(place + AHEAD[0]) {
            prefetch(fst.row(later));
            prefetch_arcs(fst, order[place + AHEAD[1]]);
        }
        states.push(State { first_arc: arcs.len() as u32, final_weight: fst.final_weight(state) });
        let renumber = |arc: &Arc<W>| Arc { nextstate: number(arc.nextstate), ..*arc };
        arcs.extend(fst.arcs(state).iter().map(renumber));
    }
    Fst::from_parts(fst.start().map(number), states, Storage::Owned(arcs)).with_symbols_of(fst)
}
