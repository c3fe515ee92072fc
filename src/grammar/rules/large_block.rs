//! A `@twolevel` block whose rules are too many to intersect for all strings.

use crate::classes::{ClassFst, Partition, RAW};
use crate::fst::{Arc, Builder, EPSILON, Label, Tropical};
use crate::ops::{self, Budget};
use crate::rewrite::Expression;
use crate::rewrite::twolevel::CompiledBlock;

pub(super) struct LargeBlock {
    pub(super) partition: Partition,
    pub(super) rules: CompiledBlock,
}

impl LargeBlock {
    /// The transducer for all strings.
    pub(super) fn whole(&self, budget: &Budget) -> ops::Result<Expression> {
        Ok(Expression { partition: self.partition.clone(), fst: self.rules.whole(budget)? })
    }

    /// The transducer for the strings that `lexicon` writes.
    pub(super) fn after(&self, lexicon: &Expression, budget: &Budget) -> ops::Result<Expression> {
        let ClassFst { partition, fst } = lexicon;
        let own = |class| match class {
            EPSILON => vec![EPSILON],
            _ => self.partition.classes_meeting(&partition.symbols(|other| other == class)),
        };
        let classes = Vec::from_iter((0..=partition.len()).map(own));
        let (fst, mut written) = (fst.unweighted(), Builder::new());
        written.ensure_states(fst.num_states());
        fst.start().into_iter().for_each(|start| written.set_start(start));
        for state in fst.states() {
            written.set_final(state, fst.final_weight(state));
            for arc in fst.arcs(state) {
                for &class in &classes[arc.olabel as usize] {
                    written.add_arc(state, Arc::unweighted(class, class, arc.nextstate));
                }
            }
        }
        // It has to be deterministic, or a path of the lexicon would count several times.
        let written = ops::compact(written.build(), budget)?;
        Ok(Expression {
            partition: self.partition.clone(),
            fst: self.rules.along(&written, budget)?,
        })
    }

    /// The block as a cascade, whose markers have the labels from `first_marker` up.
    pub(super) fn uncomposed(&self, first_marker: Label) -> Vec<ClassFst<Tropical>> {
        let (mut partition, classes) = (self.partition.clone(), self.partition.len());
        for marker in (first_marker..).take(self.rules.num_pairs()) {
            partition.push(RAW + marker);
        }
        let machine = |fst| ClassFst {
            partition: partition.clone(),
            fst: ops::arcsort(fst, ops::Side::Input),
        };
        self.rules.uncomposed(classes).into_iter().map(machine).collect()
    }
}
