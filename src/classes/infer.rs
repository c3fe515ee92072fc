//! From plain labels to classes: finds the symbols that a machine cannot tell apart.

use rustc_hash::FxHashSet;

use super::{ClassFst, Partition};
use crate::fst::{Arc, Builder, EPSILON, Fst, Weight};
use crate::support::Interner;

impl<W: Weight> ClassFst<W> {
    /// A machine over symbols, on as few classes as its arcs allow.
    pub(crate) fn infer(fst: &Fst<W>) -> Self {
        // Two symbols are alike if the same states do the same with them, and no arc writes one
        // but to copy it.
        let (mut uses, mut written) = (Vec::with_capacity(fst.num_arcs()), FxHashSet::default());
        for state in fst.states() {
            for arc in fst.arcs(state).iter().filter(|arc| !arc.is_epsilon()) {
                let output = (arc.ilabel != arc.olabel).then_some(arc.olabel);
                if let Some(symbol) = output {
                    written.insert(symbol);
                }
                uses.push((arc.ilabel, (state, output, arc.weight.bits(), arc.nextstate)));
            }
        }
        uses.extend(
            written.into_iter().map(|symbol| (symbol, (symbol, Some(symbol), u64::MAX, 0))),
        );
        uses.retain(|&(symbol, _)| symbol != EPSILON);
        uses.sort_unstable();

        let (mut signatures, mut signature) = (Interner::default(), Vec::new());
        let partition = Partition::from_spans(uses.chunk_by(|a, b| a.0 == b.0).map(|uses| {
            signature.clear();
            signature.extend(uses.iter().map(|&(_, usage)| usage));
            (uses[0].0..uses[0].0 + 1, signatures.intern(&signature))
        }));

        // The arcs of a class's first symbol stand for those of the others.
        let members = partition.members();
        let class = |symbol| partition.class_of(symbol).unwrap_or(EPSILON);
        let mut result = Builder::like(fst, 0);
        for state in fst.states() {
            for arc in fst.arcs(state) {
                let ilabel = class(arc.ilabel);
                if members.of(ilabel).first().is_none_or(|range| range.start == arc.ilabel) {
                    result.add_arc(state, Arc { ilabel, olabel: class(arc.olabel), ..*arc });
                }
            }
        }
        ClassFst { partition, fst: result.build() }
    }

    /// The same relation, on as few classes as its arcs allow.
    pub(crate) fn coarsened(&self) -> Self {
        // Classes are numbered by their first symbols, so the merged ones come in the same order.
        let ClassFst { partition, fst } = Self::infer(&self.fst);
        ClassFst { partition: self.partition.merged(&partition), fst }
    }
}
