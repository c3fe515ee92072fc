//! From classes of characters to UTF-8 bytes.
//!
//! A character of several bytes passes through states of its own, which are shared wherever the
//! rest of the character has the same effect. "Any other character" thus costs three states for
//! each state that it leads to.

use std::ops::Range;

use super::expand::by_symbol;
use super::{ClassFst, RAW};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{Budget, Result};
use crate::support::Interner;

/// For 1, 2 and 3 continuation bytes: the marker in the lead byte, and the characters.
pub(super) const FORMS: [(Label, Range<Label>); 3] =
    [(0xC0, 0x80..0x800), (0xE0, 0x800..0x1_0000), (0xF0, 0x1_0000..0x11_0000)];

/// What the arcs for a character do with its bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Effect {
    Copy,
    /// Reads them; the arc of the last byte begins to write this symbol, if it is not epsilon.
    Replace(Label),
    Write,
}

/// An arc for the values `start..end` of the bits of a character that are still to come.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Piece {
    start: Label,
    end: Label,
    /// The continuation bytes that hold those bits.
    bytes: u8,
    effect: Effect,
    weight: u64,
    nextstate: StateId,
}

impl<W: Weight> ClassFst<W> {
    /// The machine over UTF-8 bytes; symbols are code points. Arcs come sorted by input label.
    pub(crate) fn to_bytes(&self, budget: &Budget) -> Result<Fst<W>> {
        let members = self.partition.members();
        let symbol = |class| members.of(class).first().map_or(EPSILON, |range| range.start);
        let mut encoder = Encoder {
            result: Builder::like(&self.fst, self.fst.num_arcs()),
            first_inner: self.fst.num_states() as StateId,
            inner: Interner::default(),
            arcs: Vec::new(),
            rest: Vec::new(),
            inside: Vec::new(),
        };
        let (mut ranges, mut pieces) = (Vec::new(), Vec::new());
        for state in self.fst.states() {
            let arcs = self.fst.arcs(state);
            let piece = |symbols: &Range<Label>, effect, arc: &Arc<W>| {
                let (weight, nextstate) = (arc.weight.bits(), arc.nextstate);
                Piece {
                    start: symbols.start,
                    end: symbols.end,
                    bytes: 0,
                    effect,
                    weight,
                    nextstate,
                }
            };
            encoder.arcs.extend(arcs.iter().filter(|arc| arc.is_epsilon()));
            for arc in arcs.iter().filter(|arc| arc.ilabel == EPSILON) {
                pieces.clear();
                pieces.extend(members.of(arc.olabel).iter().map(|s| piece(s, Effect::Write, arc)));
                encoder.first_bytes(&pieces);
            }
            by_symbol(arcs, &members, &mut ranges);
            pieces.clear();
            for (symbols, arcs) in &ranges {
                pieces.extend(arcs.iter().map(|arc| match arc.ilabel == arc.olabel {
                    true => piece(symbols, Effect::Copy, arc),
                    false => piece(symbols, Effect::Replace(symbol(arc.olabel)), arc),
                }));
            }
            encoder.first_bytes(&pieces);
            encoder.finish_state(state, budget)?;
        }
        let mut done = 0;
        while (done as usize) < encoder.inner.len() {
            pieces.clear();
            pieces.extend(&encoder.inner[done]);
            encoder.next_byte(&pieces, 0x80, pieces[0].bytes - 1);
            let state = encoder.result.add_state();
            encoder.finish_state(state, budget)?;
            done += 1;
        }
        Ok(encoder.result.build())
    }
}

struct Encoder<W> {
    result: Builder<W>,
    /// The states inside characters, numbered from `first_inner`, by what is left to do in them.
    inner: Interner<Piece>,
    first_inner: StateId,
    /// The arcs of the state at hand.
    arcs: Vec<Arc<W>>,
    /// Scratch for the key of an inner state.
    rest: Vec<Piece>,
    /// Scratch for the pieces whose characters have the same length.
    inside: Vec<Piece>,
}

impl<W: Weight> Encoder<W> {
    fn finish_state(&mut self, state: StateId, budget: &Budget) -> Result<()> {
        self.arcs.sort_by_key(|arc| arc.ilabel);
        self.result.add_arcs(state, &self.arcs);
        self.arcs.clear();
        budget.check(self.first_inner as usize + self.inner.len(), self.result.num_arcs())
    }

    /// Adds the arcs for the first bytes of ascending ranges of characters.
    fn first_bytes(&mut self, pieces: &[Piece]) {
        for piece in pieces {
            self.last_bytes(piece.start..piece.end.min(0x80), piece);
            self.last_bytes(piece.start.saturating_sub(RAW)..piece.end.saturating_sub(RAW), piece);
        }
        let wide = &pieces[pieces.partition_point(|piece| piece.end <= 0x80)..];
        let mut inside = std::mem::take(&mut self.inside);
        for (bytes, (marker, characters)) in (1..).zip(FORMS) {
            inside.clear();
            inside.extend(wide.iter().filter_map(|piece| {
                let (start, end) =
                    (piece.start.max(characters.start), piece.end.min(characters.end));
                (start < end).then(|| round_off(Piece { start, end, ..*piece }))
            }));
            self.next_byte(&inside, marker, bytes);
        }
        self.inside = inside;
    }

    /// Adds the arcs for the bytes `marker + n`, which `bytes` more will follow.
    fn next_byte(&mut self, mut pieces: &[Piece], marker: Label, bytes: u8) {
        if bytes == 0 {
            for piece in pieces {
                self.last_bytes(marker + piece.start..marker + piece.end, piece);
            }
            return;
        }
        let shift = 6 * bytes;
        let mut n = 0;
        while let Some(first) = pieces.first() {
            n = n.max(first.start >> shift);
            let (start, end) = (n << shift, (n + 1) << shift);
            let here = pieces.iter().take_while(|piece| piece.start < end);
            let here = here.filter(|piece| piece.end > start);
            let rest = here.map(|piece| Piece {
                start: piece.start.saturating_sub(start),
                end: piece.end.min(end) - start,
                bytes,
                ..*piece
            });
            let before = self.arcs.len();
            self.inner_byte(marker + n, rest);
            // Up to the next end of a range, the following bytes lead where this one does.
            let near = pieces.iter().take(1 + pieces.iter().take_while(|p| p.start < end).count());
            let ends = near.flat_map(|piece| [piece.start, piece.end]);
            let alike = ends.filter(|&end| end > start).min().map_or(0, |end| end >> shift);
            let model = before..self.arcs.len();
            while n + 1 < alike {
                n += 1;
                let byte = |label| if label == EPSILON { EPSILON } else { marker + n };
                for index in model.clone() {
                    let Arc { ilabel, olabel, nextstate, .. } = self.arcs[index];
                    self.arcs.push(Arc::unweighted(byte(ilabel), byte(olabel), nextstate));
                }
            }
            n += 1;
            pieces = &pieces[pieces.iter().take_while(|piece| piece.end <= n << shift).count()..];
        }
    }

    /// Adds an arc for `byte` for each kind of effect among `rest`.
    fn inner_byte(&mut self, byte: Label, rest: impl Iterator<Item = Piece> + Clone) {
        for kind in [(byte, EPSILON), (byte, byte), (EPSILON, byte)] {
            self.rest.clear();
            self.rest.extend(rest.clone().filter(|piece| labels(byte, piece.effect) == kind));
            if !self.rest.is_empty() {
                let nextstate = self.first_inner + self.inner.intern(&self.rest);
                self.arcs.push(Arc::unweighted(kind.0, kind.1, nextstate));
            }
        }
    }

    /// Adds the arcs for `bytes`, each of which ends a character of `piece`.
    #[inline]
    fn last_bytes(&mut self, bytes: Range<Label>, piece: &Piece) {
        if bytes.is_empty() {
            return;
        }
        let (mut olabel, mut nextstate) = (EPSILON, piece.nextstate);
        if let Effect::Replace(symbol) = piece.effect {
            olabel = symbol & !RAW;
            if let Some((bytes, (marker, _))) =
                (1..).zip(FORMS).find(|(_, (_, symbols))| symbols.contains(&symbol))
            {
                let start = symbol & ((1 << (6 * bytes)) - 1);
                let (effect, weight) = (Effect::Write, W::ONE.bits());
                let rest = Piece { start, end: start + 1, bytes, effect, weight, nextstate };
                olabel = marker + (symbol >> (6 * bytes));
                nextstate = self.first_inner + self.inner.intern(&[rest]);
            }
        }
        self.arcs.extend(bytes.map(|byte| {
            let (ilabel, copy) = labels(byte, piece.effect);
            Arc::new(ilabel, copy | olabel, W::from_bits(piece.weight), nextstate)
        }));
    }
}

fn labels(byte: Label, effect: Effect) -> (Label, Label) {
    match effect {
        Effect::Copy => (byte, byte),
        Effect::Replace(_) => (byte, EPSILON),
        Effect::Write => (EPSILON, byte),
    }
}

/// Lets a wide range also read the invalid sequences next to it (overlong forms, surrogates and
/// values past U+10FFFF), which spares the states that would refuse them.
fn round_off(mut piece: Piece) -> Piece {
    if piece.effect != Effect::Write && piece.end - piece.start >= 0x800 {
        if matches!(piece.start, 0x800 | 0x1_0000) {
            piece.start = 0;
        }
        piece.end = match piece.end {
            0xD800 => 0xE000,
            0x11_0000 => 0x14_0000,
            end => end,
        };
    }
    piece
}
