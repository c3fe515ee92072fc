//! `--algorithm`: the paper's construction, or the one that it is measured against.

use super::problem::{Problem, Result};
use super::program::{Body, Step};
use super::syntax::{Change, Span, StatementKind};
use crate::classes::ClassFst;
use crate::fst::{EPSILON, Tropical64, Weight};
use crate::ops::{self, Budget};
use crate::rewrite::{Direction, END, Rule, START, Stages};

/// How a rule becomes a transducer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Mohri and Sproat's.
    #[default]
    MohriSproat,
    /// Kaplan and Kay's: only obligatory left-to-right rules, without insertions, edges or weights.
    KaplanKay,
}

impl Algorithm {
    pub(super) fn stages(self, rule: &Rule, budget: &Budget) -> ops::Result<Stages> {
        match self {
            Algorithm::MohriSproat => rule.stages(budget),
            Algorithm::KaplanKay => rule.kaplan_kay(budget),
        }
    }

    pub(super) fn compile<W: Weight>(
        self,
        rule: &Rule,
        budget: &Budget,
    ) -> ops::Result<ClassFst<W>> {
        match self {
            Algorithm::MohriSproat => rule.compile(budget),
            Algorithm::KaplanKay => {
                Ok(rule.kaplan_kay(budget)?.compile::<Tropical64>(budget)?.convert())
            }
        }
    }

    /// Fails if `step`, which came from `statement`, is beyond the algorithm.
    pub(super) fn admit(
        self,
        statement: &StatementKind,
        step: &Step,
        counts_paths: bool,
    ) -> Result<()> {
        if self == Algorithm::MohriSproat {
            return Ok(());
        }
        let (StatementKind::Rules(mode, rules), Body::Rule { changes, .. }) =
            (statement, &step.body)
        else {
            let is_block = matches!(statement, StatementKind::TwoLevel(_));
            return Err(refusal(step.span, if is_block { "`@twolevel`" } else { "`@compose`" }));
        };
        let ([rule], [change]) = (&rules[..], &changes[..]) else {
            return Err(refusal(step.span, "`@batch`"));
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
            // Its brackets give one derivation many paths, so their sum would be wrong.
            (counts_paths, "for the sums of --arc_type=log or log64"),
        ];
        obstacles
            .into_iter()
            .find(|(is_met, _)| *is_met)
            .map_or(Ok(()), |(_, name)| Err(refusal(step.span, name)))
    }
}

fn refusal(span: Span, name: &str) -> Problem {
    span.problem(format!("Kaplan and Kay's algorithm cannot compile {name}")).hint(
        "it takes plain obligatory left-to-right rules; the default, --algorithm=ms, takes all",
    )
}
