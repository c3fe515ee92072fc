//! Which rules Kaplan and Kay's construction takes.

use super::options::Algorithm;
use super::problem::{Problem, Result};
use super::step::{Body, Step};
use super::syntax::{Change, Span, StatementKind};
use crate::format::Advice;
use crate::fst::EPSILON;
use crate::rewrite::{Direction, END, Paths, START};

/// Fails if `step`, which came from `statement`, is beyond `algorithm`.
pub(super) fn admit(algorithm: Algorithm, statement: &StatementKind, step: &Step) -> Result<()> {
    if algorithm == Algorithm::MohriSproat {
        return Ok(());
    }
    let (StatementKind::Rules(mode, rules), Body::Rule { changes, .. }) = (statement, &step.body)
    else {
        let is_block = matches!(statement, StatementKind::TwoLevel(_));
        return Err(refusal(step.span, if is_block { "`@twolevel`" } else { "`@compose`" }));
    };
    let ([rule], [change]) = (&rules[..], &changes[..]) else {
        let name = if rules.len() == 1 { "indices or variables" } else { "`@batch`" };
        return Err(refusal(step.span, name));
    };
    let (tau, symbols) = (&change.tau.fst, change.symbols());
    let obstacles = [
        (mode.direction == Direction::RightToLeft, "`@rtl`"),
        (mode.direction == Direction::Simultaneous, "`@sim`"),
        (mode.optional, "`@optional`"),
        (mode.longest, "`@longest`"),
        (matches!(rule.change, Change::Transducer(_)), "`@rewrite` or `@table`"),
        (change.contexts.len() > 1, "several contexts"),
        (
            tau.start().is_some() && tau.all_arcs().iter().all(|arc| arc.ilabel == EPSILON),
            "an insertion",
        ),
        (symbols.contains(START) || symbols.contains(END), "an edge of the string"),
        (!tau.is_unweighted(), "a weight"),
    ];
    if let Some((_, name)) = obstacles.into_iter().find(|(is_met, _)| *is_met) {
        return Err(refusal(step.span, name));
    }
    // Its brackets give one derivation many paths, so their sum would be wrong.
    if step.paths == Paths::Summed {
        return Err(refusal(step.span, "for the sums of log weights").advise(Advice::Tropical));
    }
    Ok(())
}

fn refusal(span: Span, name: &str) -> Problem {
    span.problem(format!("Kaplan and Kay's algorithm cannot compile {name}"))
        .hint("it takes plain obligatory left-to-right rules")
        .advise(Advice::Algorithm)
}
