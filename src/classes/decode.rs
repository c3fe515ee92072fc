//! From UTF-8 bytes to classes of characters: how a byte machine enters a grammar.

use std::ops::Range;

use super::utf8::FORMS;
use super::{ClassFst, Partition, SymbolSet};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::{Budget, Result, connect};
use crate::support::Interner;

/// Part of a character: the bits so far, and the bytes that it has and still lacks.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Partial {
    bits: Label,
    length: u8,
    missing: u8,
}

impl Partial {
    /// Whether a character has been begun and not finished.
    pub(super) fn is_begun(self) -> bool {
        self.missing > 0
    }

    /// After one more byte; `None` if that cannot come here. A whole character is handed over.
    pub(super) fn push(self, byte: Label) -> Option<(Partial, Option<Label>)> {
        let next = match (byte, self.missing) {
            (EPSILON, _) => return Some((self, None)),
            (1..0x80, 0) => return Some((self, Some(byte))),
            (0x80..0xC0, 1..) => {
                Partial { bits: self.bits << 6 | byte & 0x3F, missing: self.missing - 1, ..self }
            }
            (0xC2..0xF5, 0) => {
                let missing = (byte as u8).leading_ones() as u8 - 1;
                Partial { bits: byte & (0x3F >> missing), length: missing, missing }
            }
            _ => return None,
        };
        next.completions().next()?;
        Some(if next.missing == 0 { (Partial::default(), Some(next.bits)) } else { (next, None) })
    }

    /// The characters that begin so.
    fn completions(self) -> impl Iterator<Item = Range<Label>> {
        let (shift, form) = (6 * self.missing, FORMS[usize::from(self.length) - 1].1.clone());
        let (start, end) =
            (form.start.max(self.bits << shift), form.end.min((self.bits + 1) << shift));
        [start..end.min(0xD800), start.max(0xE000)..end]
            .into_iter()
            .filter(|range| !range.is_empty())
    }
}

/// An arc over a range of characters, or over one character or none on each side.
struct RangeArc<W> {
    source: StateId,
    arc: Arc<W>,
    /// The end of the range that starts at the input label.
    end: Label,
}

impl<W: Weight> ClassFst<W> {
    /// The relation that a byte machine has between strings of valid UTF-8.
    pub(crate) fn from_bytes(fst: &Fst<W>, budget: &Budget) -> Result<Self> {
        let (mut states, mut result, mut arcs) = (Interner::default(), Builder::new(), Vec::new());
        let whole = Partial::default();
        if let Some(start) = fst.start() {
            result.set_start(states.intern(&[(start, whole, whole)]));
        }
        while result.num_states() < states.len() {
            let source = result.add_state();
            let (state, input, output) = states[source][0];
            if (input, output) == (whole, whole) {
                result.set_final(source, fst.final_weight(state));
            }
            // Where every ending is copied or dropped alike, one arc stands for them all: spelling
            // out the million characters of "any other" would take minutes.
            if let Some((weight, next, copies)) = uniform_ending(fst, state, input.missing)
                && output == if copies { input } else { whole }
            {
                let next = states.intern(&[(next, whole, whole)]);
                for Range { start, end } in input.completions() {
                    let olabel = if copies { start } else { EPSILON };
                    arcs.push(RangeArc { source, arc: Arc::new(start, olabel, weight, next), end });
                }
                continue;
            }
            for arc in fst.arcs(state) {
                let Some((input, read)) = input.push(arc.ilabel) else { continue };
                let Some((output, written)) = output.push(arc.olabel) else { continue };
                let next = states.intern(&[(arc.nextstate, input, output)]);
                let (read, written) = (read.unwrap_or(EPSILON), written.unwrap_or(EPSILON));
                let arc = Arc::new(read, written, arc.weight, next);
                arcs.push(RangeArc { source, arc, end: read + 1 });
            }
            budget.check(states.len(), arcs.len())?;
        }

        // Cut the ranges at each other's ends, and name each piece by its first character.
        let ends = arcs.iter().flat_map(|a| [a.arc.ilabel, a.end, a.arc.olabel, a.arc.olabel + 1]);
        let mut cuts: Vec<_> = ends.collect::<rustc_hash::FxHashSet<_>>().into_iter().collect();
        cuts.sort_unstable();
        for RangeArc { source, arc, end } in arcs {
            let first = cuts.partition_point(|&cut| cut < arc.ilabel);
            for &ilabel in cuts[first..].iter().take_while(|&&cut| cut < end) {
                let olabel = if arc.olabel == arc.ilabel { ilabel } else { arc.olabel };
                result.add_arc(source, Arc { ilabel, olabel, ..arc });
            }
            budget.check(states.len(), result.num_arcs())?;
        }
        let named = ClassFst::infer(&connect(crate::ops::rmepsilon(result.build(), budget)?));
        let pieces =
            cuts.windows(2).filter_map(|c| Some((c[0]..c[1], named.partition.class_of(c[0])?)));
        let partition = Partition::from_spans(pieces);
        debug_assert!(partition.symbols(|_| true).difference(&SymbolSet::unicode()).is_empty());
        Ok(ClassFst { partition, fst: named.fst })
    }
}

/// If `state` treats any `bytes` continuation bytes alike, and can go on in no other way: their
/// weight, the state after them, and whether they are copied rather than dropped.
fn uniform_ending<W: Weight>(
    fst: &Fst<W>,
    mut state: StateId,
    bytes: u8,
) -> Option<(W, StateId, bool)> {
    let (mut weight, mut copies) = (W::ONE, None);
    for _ in 0..bytes {
        let usable =
            fst.arcs(state).iter().filter(|arc| matches!(arc.ilabel, EPSILON | 0x80..0xC0));
        let first = usable.clone().next()?;
        let copies = *copies.get_or_insert(first.olabel != EPSILON);
        let mut seen = 0u64;
        for arc in usable {
            let bit = 1 << arc.ilabel.checked_sub(0x80)?;
            let olabel = if copies { arc.ilabel } else { EPSILON };
            if seen & bit != 0 || *arc != (Arc { ilabel: arc.ilabel, olabel, ..*first }) {
                return None;
            }
            seen |= bit;
        }
        if seen != u64::MAX {
            return None;
        }
        (weight, state) = (weight.times(first.weight), first.nextstate);
    }
    Some((weight, state, copies?))
}
