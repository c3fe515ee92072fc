//! Running a machine over classes on strings of symbols, without expanding it.

use super::ClassFst;
use crate::fst::{Arc, Builder, EPSILON, Fst, Tropical64, Weight};
use crate::ops::{Budget, Result, compact};
use crate::support::Interner;
use crate::support::arc_order::reading;

impl<W: Weight> ClassFst<W> {
    /// The outputs for the strings of `input`, an acceptor over symbols without epsilons. This
    /// machine's arcs must be sorted by input label.
    pub(crate) fn image(
        &self,
        input: &Fst<Tropical64>,
        budget: &Budget,
    ) -> Result<Fst<Tropical64>> {
        let members = self.partition.members();
        let (mut pairs, mut result) = (Interner::default(), Builder::new());
        if let Some(start) = input.start().zip(self.fst.start()) {
            result.set_start(pairs.intern(&[start]));
        }
        while result.num_states() < pairs.len() {
            let source = result.add_state();
            let (p, q) = pairs[source][0];
            let times = |a: Tropical64, b: W| Tropical64(a.0 + b.cost());
            result.set_final(source, times(input.final_weight(p), self.fst.final_weight(q)));
            let stay = Arc::unweighted(EPSILON, EPSILON, p);
            for read in input.arcs(p).iter().chain([&stay]) {
                let class = self.partition.class_of(read.ilabel);
                let Some(class) = class.or(read.is_epsilon().then_some(EPSILON)) else { continue };
                for arc in reading(self.fst.arcs(q), class) {
                    let next = pairs.intern(&[(read.nextstate, arc.nextstate)]);
                    let weight = times(read.weight, arc.weight);
                    let mut write =
                        |symbol| result.add_arc(source, Arc::new(symbol, symbol, weight, next));
                    match arc.olabel {
                        copied if copied == class => write(read.ilabel),
                        EPSILON => write(EPSILON),
                        written => members.of(written).iter().cloned().flatten().for_each(write),
                    }
                }
            }
            budget.check(pairs.len(), result.num_arcs())?;
        }
        compact(result.build(), budget)
    }
}
