//! The members of a set, group or name: what an index on it chooses among.

use super::problem::{Problem, Result};
use super::scope::Scope;
use super::syntax::{Expr, ExprKind, Member, Postfix, Span};
use super::value::Value;
use crate::fst::Label;
use crate::ops;

/// Each instance is evaluated and compiled like a rule of its own, and so many take some seconds.
pub(super) const MAX_INSTANCES: usize = 20_000;

pub(super) struct Members {
    pub(super) choices: Vec<Choice>,
    /// Whether the grammar wrote them in this order.
    pub(super) is_ordered: bool,
}

pub(super) struct Choice {
    pub(super) expr: Expr,
    /// Its one string, unless it has several.
    pub(super) string: Option<Vec<Label>>,
}

/// A string and its cost.
type Costed = (Vec<Label>, f64);

/// Something on the way to the symbols of a set.
enum Pending<'a> {
    Member(&'a Member),
    Expr(&'a Expr),
}

impl Scope<'_> {
    pub(super) fn members(&self, place: &Expr) -> Result<Members> {
        let (span, expr) = (place.span, self.behind_names(place)?);
        let spelled = |(string, cost): Costed| {
            let mut expr = Expr { span, kind: ExprKind::Symbols(string.clone()) };
            if cost != 0.0 {
                expr =
                    Expr { span, kind: ExprKind::Postfix(expr.into(), vec![Postfix::Cost(cost)]) };
            }
            Choice { expr, string: Some(string) }
        };
        if let ExprKind::Union(alternatives) = &expr.kind {
            let choices = alternatives.iter().map(|alternative| self.choice(alternative));
            return Ok(Members { choices: choices.collect::<Result<_>>()?, is_ordered: true });
        }
        let value = self.evaluate(expr)?;
        if let ExprKind::Set(set) = &expr.kind
            && let Some(symbols) = self.in_order(set, span)?
        {
            let choices = symbols.into_iter().map(|symbol| spelled((vec![symbol], 0.0)));
            return Ok(Members { choices: choices.collect(), is_ordered: true });
        }
        if value.traits.pair.is_some() {
            let problem = span.problem("a mapping has no members for an index to choose among");
            return Err(problem.hint("give the index to what it reads, as in `[ab]@1 : [cd]@1`"));
        }
        match self.strings(value, MAX_INSTANCES, span)? {
            Some(strings) => {
                let is_ordered = strings.len() == 1;
                Ok(Members { choices: strings.into_iter().map(spelled).collect(), is_ordered })
            }
            None => Err(too_many(span)),
        }
    }

    fn choice(&self, alternative: &Expr) -> Result<Choice> {
        let mut string = None;
        if !alternative.has(|expr| matches!(expr.kind, ExprKind::Pair(..))) {
            let value = self.evaluate(alternative)?;
            if value.traits.pair.is_none() {
                let strings = self.strings(value, 1, alternative.span)?;
                string = strings.and_then(|mut strings| Some(strings.pop()?.0));
            }
        }
        Ok(Choice { expr: alternative.clone(), string })
    }

    /// The strings of an acceptor with their costs, unless there are more than `limit`.
    fn strings(&self, value: Value, limit: usize, span: Span) -> Result<Option<Vec<Costed>>> {
        let machine = value.form.unambiguous(self.budget).map_err(span.blame("this expression"))?;
        let size = |class| machine.partition.symbols(|other| other == class).len();
        let is_wide = machine.partition.symbols(|_| true).len() > MAX_INSTANCES
            && machine.fst.all_arcs().iter().any(|arc| size(arc.ilabel) > limit);
        if is_wide {
            return Ok(None);
        }
        let fst = machine.to_labels(self.budget).map_err(span.blame("this expression"))?;
        // It fails where a cycle makes them infinitely many.
        let Ok(paths) = ops::paths(&fst) else { return Ok(None) };
        let strings = Vec::from_iter(paths.take(limit + 1).map(|path| (path.input, path.weight.0)));
        Ok((strings.len() <= limit).then_some(strings))
    }

    /// The symbols of `set` in the order written, if all of it has one.
    fn in_order(&self, set: &Member, span: Span) -> Result<Option<Vec<Label>>> {
        let (mut pending, mut symbols) = (vec![Pending::Member(set)], Vec::new());
        // Names that each use the last twice would otherwise take for ever, even with no symbols.
        let mut patience = 4 * MAX_INSTANCES;
        while let Some(next) = pending.pop() {
            match next {
                Pending::Member(Member::Symbol(text)) => symbols.extend(self.symbols(text)?),
                Pending::Member(&Member::Range(_, first, last)) => {
                    let alphabet = &self.grammar.alphabet;
                    let range = (first..=last).filter_map(|c| alphabet.character(c));
                    symbols.extend(range.take(MAX_INSTANCES + 1));
                }
                Pending::Member(Member::AnyOf(members)) => {
                    pending.extend(members.iter().rev().map(Pending::Member));
                }
                Pending::Member(Member::Name(name)) => {
                    pending.push(Pending::Expr(self.definition(&name.value, name.span)?.0));
                }
                Pending::Member(_) => return Ok(None),
                Pending::Expr(expr) => match &self.behind_names(expr)?.kind {
                    ExprKind::Set(member) => pending.push(Pending::Member(member)),
                    ExprKind::Union(parts) => pending.extend(parts.iter().rev().map(Pending::Expr)),
                    ExprKind::Run(text) | ExprKind::Quoted(text) => {
                        symbols.extend(self.symbols(text)?)
                    }
                    _ => return Ok(None),
                },
            }
            patience -= 1;
            if symbols.len() > MAX_INSTANCES || patience == 0 {
                return Err(too_many(span));
            }
        }
        Ok(Some(symbols))
    }
}

fn too_many(span: Span) -> Problem {
    span.problem(format!("this has too many members for an index: more than {MAX_INSTANCES}"))
        .hint("a rule has an instance for each; name fewer symbols, or close the alphabet with `@alphabet`")
}
