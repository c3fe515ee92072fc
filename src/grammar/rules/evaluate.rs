//! From expressions to machines.

use rustc_hash::FxHashMap;

use super::Rules;
use super::problem::{Problem, Result};
use super::syntax::{Expr, ExprKind, Postfix, Restriction, Span, Text};
use super::value::{Form, Traits, Value};
use crate::classes::{Partition, SymbolSet};
use crate::fst::{Fst, Tropical64};
use crate::ops::{self, Budget};
use crate::rewrite::{END, Expression, START};

/// Up to so many symbols, a set that is written is spelled out; a larger one stays a class.
pub(super) const MAX_SPELLED_OUT: usize = 256;
/// In the log semirings each output must be an arc of its own, to be counted.
const MAX_COUNTED: usize = 1 << 16;

/// What a statement can refer to.
pub(super) struct Scope<'a> {
    pub(super) rules: &'a Rules,
    pub(super) budget: &'a Budget,
    /// Whether the weights of derivations will be summed.
    pub(super) counts_paths: bool,
    pub(super) definitions: FxHashMap<&'a str, (Span, Value)>,
    pub(super) features: super::sets::Features<'a>,
}

/// A place that takes only acceptors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// φ, ψ, or a side of `:`.
    Change,
    Context,
    /// A side of `-` or `&`.
    Restriction,
}

pub(super) fn undefined<'a>(
    name: &str,
    span: Span,
    names: impl IntoIterator<Item = &'a str>,
) -> Problem {
    let remedy = format!(
        "define it above with `${name} = …`; the end of the string is `$` with no letter after it"
    );
    span.problem(format!("`${name}` is not defined")).suggest("$", name, names, remedy)
}

impl<'a> Scope<'a> {
    pub(super) fn define(&mut self, name: &'a Text, expr: &Expr) -> Result<()> {
        let value = self.evaluate(expr)?;
        match self.definitions.insert(&name.value, (name.span, value)) {
            Some((earlier, _)) if !self.rules.sources.is_same(earlier, name.span) => {
                Err(name.span.problem(format!("`${}` is defined twice", name.value)).hint(format!(
                    "the first definition is at {}; rename one",
                    self.rules.sources.place(earlier)
                )))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn look_up(&self, name: &str, span: Span) -> Result<Value> {
        let Some((_, value)) = self.definitions.get(name) else {
            return Err(undefined(name, span, self.definitions.keys().copied()));
        };
        Ok(Value { form: value.form.clone(), traits: value.traits.at(span) })
    }

    pub(super) fn evaluate(&self, expr: &Expr) -> Result<Value> {
        let blame = expr.span.blame("this expression");
        let edge = |symbol| Value {
            form: Form::String(vec![symbol]),
            traits: Traits { edge: Some(expr.span), ..Traits::default() },
        };
        match &expr.kind {
            ExprKind::Run(text) | ExprKind::Quoted(text) => {
                Ok(Form::String(self.rules.alphabet.split(text)?).into())
            }
            ExprKind::Set(member) => Ok(Form::Set(self.set(member)?).into()),
            ExprKind::Name(name) => self.look_up(name, expr.span),
            ExprKind::Start => Ok(edge(START)),
            ExprKind::End => Ok(edge(END)),
            ExprKind::File(kind, path) => self.file(*kind, path, expr.span),
            ExprKind::Postfix(operand, operators) => self.postfix(operand, operators, expr.span),
            ExprKind::Cross(input, output) => self.cross(input, output, expr.span),
            ExprKind::Restrict(first, rest) => self.restrict(first, rest, expr.span),
            ExprKind::Concat(parts) | ExprKind::Union(parts) => {
                let parts =
                    parts.iter().map(|part| self.evaluate(part)).collect::<Result<Vec<_>>>()?;
                let (traits, forms) = (Traits::of(&parts), parts.into_iter().map(|part| part.form));
                let form = match expr.kind {
                    ExprKind::Union(_) => Form::union(forms, self.budget),
                    _ => Form::concat(forms, self.budget),
                };
                Ok(Value { form: form.map_err(blame)?, traits })
            }
            ExprKind::Pair(..) => Err(expr.span.problem("a pair cannot stand here")),
        }
    }

    /// The value of `expr`, unless it has something that `place` does not allow.
    pub(super) fn acceptor(&self, expr: &Expr, place: Place) -> Result<Value> {
        let value = self.evaluate(expr)?;
        let name = match place {
            Place::Change => "what is rewritten or written",
            Place::Context => "a context",
            Place::Restriction => "a difference or an intersection",
        };
        if let Some(span) = value.traits.pair {
            return Err(span
                .problem(format!("a mapping cannot be part of {name}"))
                .hint("`x : y` and tables go in `@rewrite` and `@compose`; the character is written `\":\"`"));
        }
        if let Some(span) = value.traits.cost.filter(|_| place != Place::Change) {
            let problem = span.problem(format!("{name} cannot have a cost"));
            return Err(problem.hint("put the cost on the replacement: `a -> b <1> / _ c`"));
        }
        if place == Place::Change {
            refuse_edges(&value)?;
        }
        Ok(value)
    }

    fn postfix(&self, operand: &Expr, operators: &[Postfix], span: Span) -> Result<Value> {
        let Value { mut form, mut traits } = self.evaluate(operand)?;
        let mut before = Vec::new();
        if let (ExprKind::Run(_), Form::String(symbols)) = (&operand.kind, &mut form) {
            before.extend(symbols.drain(..symbols.len() - 1));
        }
        let mut machine = form.into_machine();
        for &operator in operators {
            let operation = |fst: Fst<_>| match operator {
                Postfix::Repeat { least, most } => ops::closure(&fst, least, most, self.budget),
                Postfix::Cost(cost) => Ok(fst.times(Tropical64(cost))),
            };
            machine = machine.map(operation).map_err(span.blame("this repetition"))?;
            if let Postfix::Cost(_) = operator {
                traits.cost.get_or_insert(span);
            }
        }
        let before = (!before.is_empty()).then_some(Form::String(before));
        let form = Form::concat(before.into_iter().chain([machine.into()]), self.budget);
        Ok(Value { form: form.map_err(span.blame("this expression"))?, traits })
    }

    fn restrict(&self, first: &Expr, rest: &[(Restriction, Expr)], span: Span) -> Result<Value> {
        let mut value = self.acceptor(first, Place::Restriction)?;
        for (restriction, operand) in rest {
            let operand = self.acceptor(operand, Place::Restriction)?;
            let is_difference = *restriction == Restriction::Difference;
            value.form = match value.form.as_set().zip(operand.form.as_set()) {
                Some((a, b)) => {
                    Form::Set(if is_difference { a.difference(&b) } else { a.intersection(&b) })
                }
                None => Form::combine([value.form, operand.form], self.budget, |pair| {
                    let operation = if is_difference { ops::difference } else { ops::compose };
                    operation(&pair[0], &pair[1], self.budget)
                })
                .map_err(span.blame("this expression"))?,
            };
        }
        Ok(value)
    }

    /// `input : output`, or φ × ψ.
    pub(super) fn cross(&self, input: &Expr, output: &Expr, span: Span) -> Result<Value> {
        let sides = [self.acceptor(input, Place::Change)?, self.acceptor(output, Place::Change)?];
        let traits = Traits { pair: Some(span), ..Traits::of(&sides) };
        let blame = span.blame("this mapping");
        let [from, to] = sides.map(|side| side.form.unambiguous(self.budget).map_err(&blame));
        let (from, to) = (from?, to?);
        if to.fst.start().is_none() || to.partition.len() == 0 && !to.fst.is_final(0) {
            let problem = output.span.problem("no string fits this replacement");
            return Err(problem.hint("to delete, write `\"\"`; a set may have come out empty"));
        }

        // An arc that reads may write only one symbol: `c:c` would mean a copy.
        let written = to.partition.symbols(|_| true);
        let limit = if self.counts_paths { MAX_COUNTED } else { MAX_SPELLED_OUT };
        let is_small = written.len() <= limit.max(to.partition.len() as usize);
        if !is_small && self.counts_paths {
            return Err(output
                .span
                .problem(format!(
                    "with log weights, a replacement may choose among {MAX_COUNTED} symbols at most"
                ))
                .hint("list the symbols, or close the alphabet with `@alphabet`"));
        }
        let spelled_out =
            Partition::singletons(&if is_small { written } else { SymbolSet::default() });
        let parts = [
            from.into(),
            to.into(),
            Expression { partition: spelled_out, fst: Fst::empty() }.into(),
        ];
        let form = Form::combine(parts, self.budget, |parts| {
            let (cross, nothing) = (|a, b| ops::cross(a, b, self.budget), Fst::string(&[]));
            match is_small {
                true => cross(&parts[0], &parts[1]),
                false => {
                    Ok(ops::concat(&[cross(&parts[0], &nothing)?, cross(&nothing, &parts[1])?]))
                }
            }
        });
        Ok(Value { form: form.map_err(blame)?, traits })
    }

    /// The machine of `@rewrite` or `@compose`.
    pub(super) fn transducer(&self, expr: &Expr) -> Result<Expression> {
        let value = self.evaluate(expr)?;
        refuse_edges(&value)?;
        match value.traits.pair {
            Some(_) => Ok(value.form.into_machine()),
            None => value.form.unambiguous(self.budget).map_err(expr.span.blame("this expression")),
        }
    }
}

fn refuse_edges(value: &Value) -> Result<()> {
    value.traits.edge.map_or(Ok(()), |span| {
        Err(span
            .problem("an edge of the string can stand only in a context")
            .hint("write `a -> b / ^ _` or `a -> b / _ $`; the characters are `\"^\"` and `\"$\"`"))
    })
}
