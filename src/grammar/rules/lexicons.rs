//! Large `@twolevel` blocks, intersected along the lexicon that comes before them.

use super::compiled::{Compiled, Purpose};
use super::grammar::Grammar;
use super::large_block::LargeBlock;
use super::step::{Body, Step};
use super::syntax::StatementKind;
use crate::fst::Tropical64;
use crate::ops;
use crate::rewrite::{self, Expression};
use crate::support::within_budget;

/// Gives each large block that comes after a `@compose` its transducer for the strings that the
/// steps from there on write. One for which that is still too large stays as it is.
pub(super) fn intersect_blocks(grammar: &Grammar, steps: &mut [Step]) -> ops::Result<()> {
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
            && let Some(machine) = within_budget(after(block, &steps[first..index], grammar))?
        {
            steps[index].body = Body::Machine(machine);
        }
    }
    Ok(())
}

/// The transducer of `block` for the strings that `steps` write.
fn after(block: &LargeBlock, steps: &[Step], grammar: &Grammar) -> ops::Result<Expression> {
    let budget = &grammar.options.budget;
    let compile = |step: &Step| {
        let compiled = Compiled::<Tropical64>::new(step, grammar, Purpose::Composing)?;
        Ok(compiled.to_plain(budget)?.into_owned())
    };
    let machines = steps.iter().map(compile).collect::<ops::Result<Vec<_>>>()?;
    let lexicon = rewrite::compose_cascade(&Vec::from_iter(&machines), budget, &|_, _| ());
    block.after(&*lexicon.map_err(|overflow| overflow.error)?, budget)
}
