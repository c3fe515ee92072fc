//! Carrying out one step of a plan.

use std::sync::Arc as Shared;

use super::expand::Expander;
use super::plan::{Op, Step};
use super::tables::{self, Standard, Tables};
use super::{assertions, features, labels, replace, strings};
use crate::format::{self, Diagnostic, ReadOptions};
use crate::fst::{AnyFst, Arc, Builder, Fst, Weight};
use crate::ops::{self, Budget, Side};
use crate::rewrite::{self, HIGHEST_SYMBOL, Mode};
use crate::support::Components;

/// The result of a step. The machine itself has no tables, so that no operation heeds them.
#[derive(Clone)]
pub(super) struct Built<W> {
    pub(super) fst: Shared<Fst<W>>,
    pub(super) tables: Tables,
}

/// Why a step failed.
pub(super) enum Failure {
    Operation(ops::Error),
    /// What is wrong, and perhaps what to do.
    Mistake(String, Option<String>),
}

impl From<ops::Error> for Failure {
    fn from(error: ops::Error) -> Self {
        Failure::Operation(error)
    }
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Failure::Mistake(message, None)
    }
}

pub(super) type Outcome<T> = Result<T, Failure>;

/// What the steps of a plan share.
pub(super) struct Workshop<'a> {
    pub(super) grammar: &'a Expander,
    pub(super) standard: Standard<'a>,
    pub(super) budget: &'a Budget,
}

impl Workshop<'_> {
    pub(super) fn build<W: Weight>(
        &self,
        step: &Step,
        operands: Vec<Built<W>>,
    ) -> Result<Built<W>, Diagnostic> {
        let built =
            if operands.is_empty() { self.fetch(&step.op) } else { self.derive(step, operands) };
        let (place, rule) = (&step.origin.place, &step.origin.rule);
        built.map_err(|failure| match failure {
            Failure::Mistake(message, hint) => {
                hint.into_iter().fold(place.error(message), Diagnostic::hint)
            }
            Failure::Operation(error) if error.is_too_large() => place
                .error(format!("in `{rule}`, {error}"))
                .hint("`Optimize` its parts, or raise --max_states if it is meant to be so large"),
            Failure::Operation(error) => place.error(format!("in `{rule}`, {error}")),
        })
    }

    /// The steps without operands.
    fn fetch<W: Weight>(&self, op: &Op) -> Outcome<Built<W>> {
        let read = |any: format::Result<AnyFst>| {
            any.map(AnyFst::convert::<W>).map_err(|error| error.to_string())
        };
        let fst = match op {
            Op::Paths(paths, modes) => {
                let tables = modes
                    .as_ref()
                    .map(|modes| modes.each_ref().map(|mode| Some(self.standard.table(mode))));
                return Ok(Built {
                    fst: strings::union(paths, self.budget)?.into(),
                    tables: tables.unwrap_or_default(),
                });
            }
            Op::File(path) => read(format::read(
                path,
                &ReadOptions { budget: self.budget.clone(), ..Default::default() },
            ))?,
            Op::Entry(library, key) => {
                let library = &self.grammar.files.libraries[*library];
                library.relabel(read(library.archive.get(key))?)
            }
            _ => unreachable!("{op:?} has operands"),
        };
        let tables =
            [fst.input_symbols(), fst.output_symbols()].map(|table| self.standard.renew(table));
        Ok(Built { fst: fst.with_symbols(None, None).into(), tables })
    }

    fn derive<W: Weight>(&self, step: &Step, operands: Vec<Built<W>>) -> Outcome<Built<W>> {
        let tables: Vec<_> = operands.iter().map(|operand| &operand.tables).collect();
        let tables = tables::of_result(&step.op, &tables, self.grammar.options.save_symbols)
            .map_err(|why| {
                Failure::Mistake(
                    why,
                    Some("under --save_symbols, strings that meet need the same mode".into()),
                )
            })?;
        let mut machines: Vec<_> = operands.into_iter().map(|operand| operand.fst).collect();
        let fst = match step.op {
            Op::Compose => super::compose::chain(machines, self.budget)?,
            Op::Union | Op::Concat | Op::Difference | Op::Cross | Op::Repeat(..) => {
                combine(&step.op, &machines, self.budget)?
            }
            Op::CdRewrite { .. }
            | Op::Replace
            | Op::Category
            | Op::FeatureVector(_)
            | Op::AssertEqual(_) => self.call(&step.op, &machines, &tables)?,
            _ => self.change(step, Shared::unwrap_or_clone(machines.remove(0)), &tables)?,
        };
        Ok(Built { fst: fst.into(), tables })
    }

    /// The built-ins that take several machines, or need the generated labels.
    fn call<W: Weight>(
        &self,
        op: &Op,
        machines: &[Shared<Fst<W>>],
        tables: &Tables,
    ) -> Outcome<Fst<W>> {
        let generated = &self.grammar.generated;
        match (op, machines) {
            (&Op::CdRewrite { direction, optional }, [tau, lambda, rho, sigma_star]) => {
                let mode = if optional { Mode::Optional } else { Mode::Obligatory };
                let options = rewrite::Options { direction, mode, ..Default::default() };
                rewrite::cdrewrite(tau, lambda, rho, sigma_star, &options, self.budget)
                    .map_err(no_rule)
            }
            (Op::Replace, [labels, parts @ ..]) => {
                replace::replace(labels, parts, generated, self.budget)
            }
            (Op::Category, _) => features::category(machines, generated, self.budget),
            (Op::FeatureVector(pairs), [category]) => {
                features::vector(category, pairs, generated, self.budget)
            }
            (Op::AssertEqual(mode), [got, wanted]) => {
                self.judge(mode.as_ref(), tables).equal(got, wanted)
            }
            _ => unreachable!("{op:?} was planned with other operands"),
        }
    }

    /// The operations that use up one machine.
    fn change<W: Weight>(&self, step: &Step, fst: Fst<W>, tables: &Tables) -> Outcome<Fst<W>> {
        let budget = self.budget;
        Ok(match step.op {
            Op::Weigh(cost) => fst.times(W::new(cost.0)),
            Op::ArcSort(side) => ops::arcsort(fst, side),
            Op::Determinize => match ops::determinize(&fst, budget) {
                // Thrax reads the epsilon arcs that join a union or a closure as letters, and they
                // can be all that keeps two outputs apart. Here they may be gone already.
                Err(error) if !error.is_too_large() && self.has_joints(step.operands[0]) => {
                    ops::compact(fst, budget)?
                }
                result => result?,
            },
            Op::Invert => ops::invert(fst),
            Op::Minimize => match ops::minimize(fst.clone(), budget) {
                Err(ops::Error::NotDeterministic(_)) => ops::compact(fst, budget)?,
                result => result?,
            },
            Op::Optimize => ops::optimize(fst, budget)?,
            Op::Project(side) => ops::project(fst, side),
            Op::Reverse => ops::reverse(&fst),
            Op::RmEpsilon => ops::rmepsilon(fst, budget)?,
            Op::RmWeight => fst.unweighted(),
            Op::AssertEmpty => self.judge(None, tables).empty(&fst)?,
            Op::AssertNull => self.judge(None, tables).null(&fst)?,
            Op::Export => {
                let source = &self.grammar.plan.steps[step.operands[0]].op;
                let side = if let Op::ArcSort(side) = source { *side } else { Side::Input };
                ops::arcsort(topologically_sorted(fst), side)
            }
            _ => unreachable!("{:?} takes other operands", step.op),
        })
    }

    fn judge<'a>(&'a self, mode: Option<&labels::Mode>, tables: &Tables) -> assertions::Judge<'a> {
        let table = mode.map(|mode| self.standard.table(mode)).or_else(|| tables[1].clone());
        assertions::Judge { table, generated: &self.grammar.generated, budget: self.budget }
    }

    /// Whether Thrax may have epsilon arcs in the result of `step` that a grammar did not ask for.
    fn has_joints(&self, step: usize) -> bool {
        let op = &self.grammar.plan.steps[step].op;
        !matches!(op, Op::Optimize | Op::RmEpsilon | Op::File(_) | Op::CdRewrite { .. })
    }
}

/// The infix and postfix operators, but for composition.
fn combine<W: Weight>(op: &Op, machines: &[Shared<Fst<W>>], budget: &Budget) -> Outcome<Fst<W>> {
    let parts = || machines.iter().map(|fst| &**fst);
    Ok(match (op, machines) {
        (&Op::Repeat(min, max), [fst]) => ops::closure(fst, min, max, budget)?,
        (Op::Cross, [input, output]) => ops::cross(input, output, budget)?,
        (Op::Difference, [left, right]) => {
            require_acceptor(left, "the left side of `-`")?;
            require_language(right, "the right side of `-`")?;
            ops::difference(left, right, budget)?
        }
        _ => {
            budget.check(parts().map(Fst::num_states).sum(), parts().map(Fst::num_arcs).sum())?;
            if *op == Op::Union { ops::union(parts()) } else { ops::concat(parts()) }
        }
    })
}

/// Why `CDRewrite` failed, in Thrax's terms.
fn no_rule(error: rewrite::Error) -> Failure {
    match error {
        rewrite::Error::Operation(error) => error.into(),
        rewrite::Error::NotAcceptor { role } => not_an_acceptor(&format!("{role} of `CDRewrite`")),
        rewrite::Error::Weighted { role } => has_weights(&format!("{role} of `CDRewrite`")),
        rewrite::Error::LabelTooHigh { label } => {
            format!("`CDRewrite` takes labels up to {HIGHEST_SYMBOL}, not {}", label as i32).into()
        }
        error => error.to_string().into(),
    }
}

fn require_acceptor<W: Weight>(fst: &Fst<W>, role: &str) -> Outcome<()> {
    if fst.is_acceptor() { Ok(()) } else { Err(not_an_acceptor(role)) }
}

fn require_language<W: Weight>(fst: &Fst<W>, role: &str) -> Outcome<()> {
    require_acceptor(fst, role)?;
    if fst.is_unweighted() { Ok(()) } else { Err(has_weights(role)) }
}

fn not_an_acceptor(role: &str) -> Failure {
    let message = format!("{role} must be an acceptor, but it changes strings");
    Failure::Mistake(message, Some("`Project[…, 'input']` keeps only what it reads".into()))
}

fn has_weights(role: &str) -> Failure {
    let message = format!("{role} must not have weights");
    Failure::Mistake(message, Some("`RmWeight[…]` removes them".into()))
}

/// `fst` with every arc leading to a higher state, unless it has a cycle. Thrax's archives are so,
/// and some programs count on it to read a string off a machine.
fn topologically_sorted<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let components = Components::new(&fst);
    let Some(start) = fst.start().filter(|_| components.len() == fst.num_states()) else {
        return fst;
    };
    let mut sorted = Builder::with_capacity(fst.num_states(), fst.num_arcs());
    sorted.set_start(components.of(start));
    for &state in components.order() {
        let copy = sorted.add_state();
        sorted.set_final(copy, fst.final_weight(state));
        for arc in fst.arcs(state) {
            sorted.add_arc(copy, Arc { nextstate: components.of(arc.nextstate), ..*arc });
        }
    }
    sorted.build()
}
