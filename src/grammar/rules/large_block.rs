//! A `@twolevel` block whose rules are too many to intersect for all strings.

use super::compiled::{Compiled, Purpose};
use super::grammar::Grammar;
use super::step::{Body, Step};
use super::syntax::StatementKind;
use crate::classes::{ClassFst, Partition, RAW};
use crate::fst::{Arc, Builder, EPSILON, Label, Tropical, Tropical64};
use crate::ops::{self, Budget};
use crate::rewrite::twolevel::CompiledBlock;
use crate::rewrite::{self, Expression};
use crate::support::within_budget;

pub(super) struct LargeBlock {
    pub(super) partition: Partition,
    pub(super) rules: CompiledBlock,
}

/// Gives each large block that comes after a `@compose` its transducer for the strings that the
/// steps from there on write. One for which that is still too large stays as it is.
pub(super) fn intersect_along_lexicons(grammar: &Grammar, steps: &mut [Step]) -> ops::Result<()> {
    let is_lexicon = |step: &Step| {
        let mut statements = grammar.statements.iter();
        statements.any(|it| it.span == step.span && matches!(it.kind, StatementKind::Compose(_)))
    };
    let Some(last) = steps.iter().rposition(|step| matches!(step.body, Body::Block(_))) else {
        return Ok(());
    };
    let Some(first) = steps[..last].iter().position(is_lexicon) else { return Ok(()) };
    for index in first + 1..=last {
        if let Body::Block(block) = &steps[index].body
            && let Some(machine) = within_budget(block.after(&steps[first..index], grammar))?
        {
            steps[index].body = Body::Machine(machine);
        }
    }
    Ok(())
}

impl LargeBlock {
    /// The transducer for all strings.
    pub(super) fn whole(&self, budget: &Budget) -> ops::Result<Expression> {
        Ok(Expression { partition: self.partition.clone(), fst: self.rules.whole(budget)? })
    }

    /// The transducer for the strings that `steps` write.
    fn after(&self, steps: &[Step], grammar: &Grammar) -> ops::Result<Expression> {
        let budget = &grammar.options.budget;
        let compile = |step: &Step| {
            let compiled = Compiled::<Tropical64>::new(step, grammar, Purpose::Composing)?;
            Ok(compiled.to_plain(budget)?.into_owned())
        };
        let machines = steps.iter().map(compile).collect::<ops::Result<Vec<_>>>()?;
        let lexicon = rewrite::compose_cascade(&Vec::from_iter(&machines), budget, &|_, _| ());
        let ClassFst { partition, fst } = &*lexicon.map_err(|overflow| overflow.error)?;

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
