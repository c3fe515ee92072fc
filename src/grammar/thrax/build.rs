//! Carrying out one node of a plan.

use std::sync::Arc as Shared;

use super::failure::{Failure, Outcome};
use super::plan::{Node, Op};
use super::schedule::Halt;
use super::state::Expander;
use super::tables::{self, StandardTables, Tables};
use super::{assertions, features, replace, strings};
use crate::format::{self, Advice, Diagnostic, ReadOptions, StringMode};
use crate::fst::{AnyFst, Fst, Weight};
use crate::ops::{self, Budget, Side};
use crate::rewrite::{self, HIGHEST_SYMBOL, Mode};
use crate::support::Components;
use crate::support::map::reordered;

/// The result of a node. The machine itself has no tables, so that no operation heeds them.
#[derive(Clone)]
pub(super) struct Built<W> {
    pub(super) fst: Shared<Fst<W>>,
    pub(super) tables: Tables,
}

/// What the nodes of a plan share.
pub(super) struct Evaluator<'a> {
    pub(super) grammar: &'a Expander,
    pub(super) standard: StandardTables<'a>,
    pub(super) budget: &'a Budget,
}

impl Evaluator<'_> {
    pub(super) fn build<W: Weight>(
        &self,
        node: &Node,
        operands: Vec<Built<W>>,
    ) -> Result<Built<W>, Halt<Diagnostic>> {
        let built =
            if operands.is_empty() { self.fetch(&node.op) } else { self.derive(node, operands) };
        let (place, rule) = (&node.origin.place, &node.origin.rule);
        built.map_err(|failure| match failure {
            Failure::Mistake(message, hint) => {
                Halt::Users(hint.into_iter().fold(place.error(message), Diagnostic::hint))
            }
            Failure::Tables(message) => Halt::Users(
                place
                    .error(message)
                    .hint("where machines keep their tables, strings that meet need the same mode")
                    .advise(Advice::DropSymbols),
            ),
            Failure::Operation(error) if is_out_of_budget(&error) => Halt::All(
                place
                    .error(format!("in `{rule}`, {error}"))
                    .hint("`Optimize` its parts")
                    .advise(Advice::RaiseBudget),
            ),
            Failure::Operation(error) => Halt::Users(place.error(format!("in `{rule}`, {error}"))),
        })
    }

    /// The nodes without operands.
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
                library.adapt(read(library.archive.get(key))?)
            }
            _ => unreachable!("{op:?} has operands"),
        };
        let tables =
            [fst.input_symbols(), fst.output_symbols()].map(|table| self.standard.renew(table));
        Ok(Built { fst: fst.with_symbols(None, None).into(), tables })
    }

    fn derive<W: Weight>(&self, node: &Node, operands: Vec<Built<W>>) -> Outcome<Built<W>> {
        let tables: Vec<_> = operands.iter().map(|operand| &operand.tables).collect();
        let tables = tables::of_result(&node.op, &tables, self.grammar.options.save_symbols)
            .map_err(Failure::Tables)?;
        let mut machines: Vec<_> = operands.into_iter().map(|operand| operand.fst).collect();
        let fst = match node.op {
            Op::Compose => compose(machines, self.budget)?,
            Op::Union | Op::Concat | Op::Difference | Op::Cross | Op::Repeat(..) => {
                combine(&node.op, &machines, self.budget)?
            }
            Op::CdRewrite { .. }
            | Op::Replace
            | Op::Category
            | Op::FeatureVector(_)
            | Op::AssertEqual(_) => self.call(&node.op, &machines, &tables)?,
            _ => self.change(node, Shared::unwrap_or_clone(machines.remove(0)), &tables)?,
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
                self.assertions(mode.as_ref(), tables).equal(got, wanted)
            }
            _ => unreachable!("{op:?} was planned with other operands"),
        }
    }

    /// The operations that use up one machine.
    fn change<W: Weight>(&self, node: &Node, fst: Fst<W>, tables: &Tables) -> Outcome<Fst<W>> {
        let budget = self.budget;
        Ok(match node.op {
            Op::Weigh(cost) => fst.times(W::new(cost.0)),
            Op::ArcSort(side) => ops::arcsort(fst, side),
            Op::Determinize => match ops::determinize(&fst, budget) {
                // Thrax reads the epsilon arcs that join a union or a closure as letters, and they
                // can be all that keeps two outputs apart. Here they may be gone already.
                Err(error) if !is_out_of_budget(&error) && self.has_joints(node.operands[0]) => {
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
            Op::AssertEmpty => self.assertions(None, tables).empty(&fst)?,
            Op::AssertNull => self.assertions(None, tables).null(&fst)?,
            Op::Export => {
                let source = &self.grammar.plan.nodes[node.operands[0]].op;
                let side = if let Op::ArcSort(side) = source { *side } else { Side::Input };
                ops::arcsort(topologically_sorted(fst), side)
            }
            _ => unreachable!("{:?} takes other operands", node.op),
        })
    }

    fn assertions<'a>(
        &'a self,
        mode: Option<&StringMode>,
        tables: &Tables,
    ) -> assertions::Assertions<'a> {
        let table = mode.map(|mode| self.standard.table(mode)).or_else(|| tables[1].clone());
        assertions::Assertions { table, generated: &self.grammar.generated, budget: self.budget }
    }

    /// Whether Thrax may have epsilon arcs in the result of `node` that a grammar did not ask for.
    fn has_joints(&self, node: usize) -> bool {
        let op = &self.grammar.plan.nodes[node].op;
        !matches!(op, Op::Optimize | Op::RmEpsilon | Op::File(_) | Op::CdRewrite { .. })
    }
}

/// The composition of two or more `machines`.
fn compose<W: Weight>(machines: Vec<Shared<Fst<W>>>, budget: &Budget) -> ops::Result<Fst<W>> {
    let mut result = ops::compose(&machines[0], &machines[1], budget)?;
    for next in &machines[2..] {
        result = ops::compose(&ops::compact_if_it_pays(result, budget)?, next, budget)?;
    }
    Ok(result)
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

fn is_out_of_budget(error: &ops::Error) -> bool {
    error.is_too_large() || matches!(error, ops::Error::Cancelled)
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

/// `fst` with no arc leading to a lower state, unless it has a cycle through several states. Thrax's
/// archives are so, and some programs count on it to read a string off a machine. Unlike
/// [`ops::topsort`], this takes a machine in which a state loops on itself.
fn topologically_sorted<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let components = Components::new(&fst);
    if fst.start().is_none() || components.len() < fst.num_states() {
        return fst;
    }
    reordered(&fst, components.order(), |state| components.of(state))
}
