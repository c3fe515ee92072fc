//! From code points to UTF-8 bytes, for machines that have an arc for each symbol.

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};

/// `fst` with each arc spelled out as a chain of the bytes of its two code points.
pub(crate) fn utf8_encoded<W: Weight>(fst: Fst<W>) -> Fst<W> {
    if fst.all_arcs().iter().all(|arc| arc.ilabel.max(arc.olabel) < 0x80) {
        return fst;
    }
    let (mut result, mut inner) = (Builder::like(&fst, fst.num_arcs()), Vec::new());
    for state in fst.states() {
        for arc in fst.arcs(state) {
            // A zero is epsilon.
            let [inputs, outputs] = [arc.ilabel, arc.olabel].map(|symbol| {
                let mut bytes = [0; 4];
                char::from_u32(symbol).unwrap_or_default().encode_utf8(&mut bytes);
                bytes.map(Label::from)
            });
            let mut nextstate = arc.nextstate;
            for at in (1..4).rev().filter(|&at| inputs[at] != EPSILON || outputs[at] != EPSILON) {
                inner.push(Arc::unweighted(inputs[at], outputs[at], nextstate));
                nextstate = (fst.num_states() + inner.len() - 1) as StateId;
            }
            result.add_arc(state, Arc::new(inputs[0], outputs[0], arc.weight, nextstate));
        }
    }
    for arc in inner {
        let state = result.add_state();
        result.add_arc(state, arc);
    }
    result.build()
}
