//! From UTF-8 bytes to code points, for machines that have an arc for each symbol.

use super::decode::Partial;
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Weight};
use crate::ops::{Budget, Result};
use crate::support::Interner;

/// The acceptor of the strings of code points whose UTF-8 `acceptor` has, with dead ends.
pub(crate) fn utf8_decoded<W: Weight>(acceptor: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if acceptor.all_arcs().iter().all(|arc| arc.olabel < 0x80) {
        return Ok(acceptor.clone());
    }
    let (mut pairs, mut result) = (Interner::<(StateId, Partial)>::default(), Builder::new());
    if let Some(start) = acceptor.start() {
        result.set_start(pairs.intern(&[(start, Partial::default())]));
    }
    while result.num_states() < pairs.len() {
        let source = result.add_state();
        let (state, partial) = pairs[source][0];
        if !partial.is_begun() {
            result.set_final(source, acceptor.final_weight(state));
        }
        for arc in acceptor.arcs(state) {
            let (mut weight, mut next) = (arc.weight, arc.nextstate);
            let mut decoded = partial.push(arc.olabel);
            // Where there is no choice, the rest of a character needs no states.
            while let (Some((partial, _)), [only]) = (decoded, acceptor.arcs(next))
                && partial.is_begun()
                && only.olabel != EPSILON
            {
                (weight, next) = (weight.times(only.weight), only.nextstate);
                decoded = partial.push(only.olabel);
            }
            let Some((partial, character)) = decoded else { continue };
            let (symbol, next) = (character.unwrap_or(EPSILON), pairs.intern(&[(next, partial)]));
            result.add_arc(source, Arc::new(symbol, symbol, weight, next));
        }
        budget.check(pairs.len(), result.num_arcs())?;
    }
    Ok(result.build())
}
