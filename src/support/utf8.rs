//! UTF-8: the bytes of a machine over code points, and the whole characters of a text.

use std::ops::Range;

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};

/// The bytes `span`, widened to whole characters of `text` and cut off at its end.
pub(crate) fn whole_characters(text: &str, span: Range<usize>) -> Range<usize> {
    let is_boundary = |&at: &usize| text.is_char_boundary(at);
    let start = (0..=span.start.min(text.len())).rfind(is_boundary).unwrap_or(0);
    start..(span.end..text.len()).find(is_boundary).unwrap_or(text.len())
}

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
