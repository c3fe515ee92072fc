//! From classes to plain labels, one for each symbol.

use std::ops::Range;

use super::partition::ByClass;
use super::{ClassFst, RAW};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Weight};
use crate::ops::{Budget, Result};

impl<W: Weight> ClassFst<W> {
    /// The number of arcs that the machine has with one for each symbol.
    fn num_symbol_arcs(&self) -> usize {
        let members = self.partition.members();
        let size = |class| members.of(class).iter().map(Range::len).sum::<usize>().max(1);
        let sizes: Vec<_> = (0..=self.partition.len()).map(size).collect();
        self.fst.all_arcs().iter().map(|arc| sizes[varying(arc) as usize]).sum()
    }

    /// The machine with an arc for each symbol. Arcs sorted by input label stay so.
    pub(crate) fn to_labels(&self, budget: &Budget) -> Result<Fst<W>> {
        let (members, num_arcs) = (self.partition.members(), self.num_symbol_arcs());
        budget.check(self.fst.num_states(), num_arcs)?;

        let label = |symbol: Label| symbol & !RAW;
        let first = |class| members.of(class).first().map_or(EPSILON, |range| label(range.start));
        let firsts: Vec<_> = (0..=self.partition.len()).map(first).collect();
        let (mut result, mut pieces) = (Builder::like(&self.fst, num_arcs), Vec::new());
        for state in self.fst.states() {
            let arcs = self.fst.arcs(state);
            for arc in arcs.iter().filter(|arc| arc.ilabel == EPSILON) {
                if arc.olabel == EPSILON {
                    result.add_arc(state, *arc);
                }
                for symbol in members.of(arc.olabel).iter().cloned().flatten() {
                    result.add_arc(state, Arc { olabel: label(symbol), ..*arc });
                }
            }
            by_symbol(arcs, &members, &mut pieces);
            for (symbols, arcs) in &pieces {
                for ilabel in symbols.clone().map(label) {
                    for arc in *arcs {
                        let copies = arc.ilabel == arc.olabel;
                        let olabel = if copies { ilabel } else { firsts[arc.olabel as usize] };
                        result.add_arc(state, Arc { ilabel, olabel, ..*arc });
                    }
                }
            }
        }
        Ok(result.build())
    }

    /// The machine over just two symbols of each class. If an input has two outputs, then so has one
    /// here, since two symbols are enough to show which of its places are copied.
    pub(crate) fn sample<V: Weight>(&self) -> Fst<V> {
        let (examples, fst) = (self.partition.examples(), self.fst.convert::<V>());
        let mut result = Builder::like(&fst, fst.num_arcs());
        for state in fst.states() {
            for arc in fst.arcs(state) {
                let varying = varying(arc);
                for &symbol in &examples[varying as usize] {
                    let [ilabel, olabel] = [arc.ilabel, arc.olabel].map(|class| {
                        if class == varying { symbol } else { examples[class as usize][0] }
                    });
                    result.add_arc(state, Arc { ilabel, olabel, ..*arc });
                }
            }
        }
        result.build()
    }
}

/// The class whose symbols each need an arc of their own.
pub(super) fn varying<W>(arc: &Arc<W>) -> Label {
    if arc.ilabel == EPSILON { arc.olabel } else { arc.ilabel }
}

/// Fills `pieces` with ascending ranges of input symbols and the arcs that read them.
pub(super) fn by_symbol<'a, W>(
    arcs: &'a [Arc<W>],
    members: &ByClass<Range<Label>>,
    pieces: &mut Vec<(Range<Label>, &'a [Arc<W>])>,
) {
    pieces.clear();
    for arcs in arcs.chunk_by(|a, b| a.ilabel == b.ilabel) {
        pieces.extend(members.of(arcs[0].ilabel).iter().map(|range| (range.clone(), arcs)));
    }
    pieces.sort_by_key(|(range, _)| range.start);
}
