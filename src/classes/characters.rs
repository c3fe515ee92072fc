//! Between UTF-8 bytes and code points, for machines that have an arc for each symbol.

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{Budget, Result};
use crate::support::Interner;

/// The bytes of a character that have been read.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Prefix {
    bytes: [u8; 4],
    length: u8,
}

enum Decoded {
    Character(Label),
    Unfinished(Prefix),
    Invalid,
}

impl Prefix {
    fn then(mut self, label: Label) -> Decoded {
        let Ok(byte) = u8::try_from(label) else { return Decoded::Invalid };
        self.bytes[usize::from(self.length)] = byte;
        self.length += 1;
        match str::from_utf8(&self.bytes[..self.length.into()]) {
            Ok(text) => {
                text.chars().next().map_or(Decoded::Invalid, |c| Decoded::Character(c.into()))
            }
            Err(error) if error.error_len().is_none() => Decoded::Unfinished(self),
            Err(_) => Decoded::Invalid,
        }
    }
}

/// The acceptor of the strings of code points whose UTF-8 `acceptor` has, with dead ends.
pub(crate) fn utf8_decoded<W: Weight>(acceptor: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if acceptor.all_arcs().iter().all(|arc| arc.olabel < 0x80) {
        return Ok(acceptor.clone());
    }
    let (mut pairs, mut result) = (Interner::<(StateId, Prefix)>::default(), Builder::new());
    if let Some(start) = acceptor.start() {
        result.set_start(pairs.intern(&[(start, Prefix::default())]));
    }
    while result.num_states() < pairs.len() {
        let source = result.add_state();
        let (state, prefix) = pairs[source][0];
        if prefix.length == 0 {
            result.set_final(source, acceptor.final_weight(state));
        }
        for arc in acceptor.arcs(state) {
            let (mut weight, mut next) = (arc.weight, arc.nextstate);
            let mut decoded = if arc.olabel == EPSILON {
                Decoded::Unfinished(prefix)
            } else {
                prefix.then(arc.olabel)
            };
            // Where there is no choice, the rest of a character needs no states.
            while let (Decoded::Unfinished(prefix), [only]) = (&decoded, acceptor.arcs(next))
                && prefix.length > 0
                && only.olabel != EPSILON
            {
                (weight, next) = (weight.times(only.weight), only.nextstate);
                decoded = prefix.then(only.olabel);
            }
            let (symbol, prefix) = match decoded {
                Decoded::Character(symbol) => (symbol, Prefix::default()),
                Decoded::Unfinished(prefix) => (EPSILON, prefix),
                Decoded::Invalid => continue,
            };
            result
                .add_arc(source, Arc::new(symbol, symbol, weight, pairs.intern(&[(next, prefix)])));
        }
        budget.check(pairs.len(), result.num_arcs())?;
    }
    Ok(result.build())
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
