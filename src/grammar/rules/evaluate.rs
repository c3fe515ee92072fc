//! From expressions to machines.

use super::problem::{self, Result};
use super::scope::Scope;
use super::syntax::{Case, Expr, ExprKind, Function, Postfix, Restriction, Span};
use super::value::{Form, Rows, Traits, Value};
use crate::classes::{Partition, SymbolSet};
use crate::fst::{Builder, Fst, Label, Tropical64};
use crate::ops::{self, Budget, Side};
use crate::rewrite::{END, Expression, Machine, Paths, START};

/// Up to so many symbols, a set that is written is spelled out; a larger one stays a class.
pub(super) const MAX_SPELLED_OUT: usize = 256;
/// In the log semirings each output must be an arc of its own, to be counted.
const MAX_COUNTED: usize = 1 << 16;

/// A place that takes only acceptors.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    /// φ, ψ, or a side of `:`.
    Change,
    Context,
    /// A side of `-` or `&`.
    Restriction,
}

impl Scope<'_> {
    pub(super) fn evaluate(&self, expr: &Expr) -> Result<Value> {
        let string = |symbols: &[Label]| {
            let edge = symbols.iter().any(|&symbol| symbol >= START).then_some(expr.span);
            Value {
                form: Form::String(symbols.into()),
                traits: Traits { edge, ..Traits::default() },
            }
        };
        match &expr.kind {
            ExprKind::Run(text) | ExprKind::Quoted(text) => {
                Ok(Form::String(self.grammar.alphabet.split(text)?).into())
            }
            ExprKind::Set(member) => Ok(Form::Set(self.set(member)?).into()),
            ExprKind::Name(name) => self.look_up(name, expr.span),
            ExprKind::Start => Ok(string(&[START])),
            ExprKind::End => Ok(string(&[END])),
            ExprKind::Symbols(symbols) => Ok(string(symbols)),
            ExprKind::Case(case) => self.case(*case, expr.span),
            ExprKind::Call(function, operand) => self.call(*function, operand, expr.span),
            ExprKind::File(kind, path) => self.file(*kind, path, expr.span),
            ExprKind::Postfix(operand, operators) => self.postfix(operand, operators, expr.span),
            ExprKind::Cross(input, output) => self.cross(input, output, expr.span),
            ExprKind::Restrict(first, rest) => self.restrict(first, rest, expr.span),
            ExprKind::Concat(parts) | ExprKind::Union(parts) | ExprKind::Compose(parts) => {
                let parts = problem::all(parts.iter().map(|part| self.evaluate(part)))?;
                let traits = Traits::of(&parts);
                let form = match expr.kind {
                    ExprKind::Union(_) => self.union(parts),
                    ExprKind::Compose(_) => self.compose(parts),
                    _ => self.concat(parts),
                };
                Ok(Value { form: form.map_err(expr.span.blame("this expression"))?, traits })
            }
            ExprKind::Pair(..) => Err(expr.span.problem("a pair cannot stand here")),
            ExprKind::Indexed(..) | ExprKind::Copy(_) => Err(expr
                .span
                .problem("an index can stand only in a rule")
                .hint("give it to the name where a rule uses that, as in `$Stop@1`")),
        }
    }

    /// Whether the ways of matching `parts` will be counted. Those of them that are mere sets of
    /// strings must then first have one way for each string.
    fn counts(&self, parts: &[Value]) -> bool {
        parts.iter().any(|part| part.paths(self.paths) == Paths::Summed)
    }

    fn union(&self, parts: Vec<Value>) -> ops::Result<Form> {
        if !self.counts(&parts) {
            return Form::union(parts.into_iter().map(|part| part.form), self.budget);
        }
        let (sets, others): (Vec<_>, _) =
            parts.into_iter().partition(|part| part.traits.is_language());
        let set = self.union(sets)?.unambiguous(self.budget)?;
        Form::union(others.into_iter().map(|part| part.form).chain([set.into()]), self.budget)
    }

    fn concat(&self, parts: Vec<Value>) -> ops::Result<Form> {
        if !self.counts(&parts) {
            return Form::concat(parts.into_iter().map(|part| part.form), self.budget);
        }
        let mut forms = Vec::new();
        for run in parts.chunk_by(|a, b| a.traits.is_language() && b.traits.is_language()) {
            forms.push(match run {
                [part] if !part.traits.is_language() => part.form.clone(),
                _ => self.concat(run.to_vec())?.unambiguous(self.budget)?.into(),
            });
        }
        Form::concat(forms, self.budget)
    }

    fn compose(&self, parts: Vec<Value>) -> ops::Result<Form> {
        let mut result: Option<Expression> = None;
        for part in parts {
            let next = part.settled(self.paths, self.budget)?;
            result = Some(match result {
                None => next,
                Some(before) => Expression::combine(&[&before, &next], self.budget, |pair| {
                    self.paths.compact(ops::compose(&pair[0], &pair[1], self.budget)?, self.budget)
                })?,
            });
        }
        // Of the thousand letters that `@lowercase` tells apart, a table leaves a few.
        Ok(result.expect("a composition has parts").coarsened().into())
    }

    fn call(&self, function: Function, operand: &Expr, span: Span) -> Result<Value> {
        let Value { form, mut traits } = self.evaluate(operand)?;
        let mut machine = form.into_machine();
        match function {
            Function::Invert => machine = machine.inverted(),
            Function::Reverse => {
                refuse_edges(traits)?;
                machine.fst = ops::reverse(&machine.fst);
            }
            Function::Input | Function::Output => {
                let side = if function == Function::Input { Side::Input } else { Side::Output };
                machine.fst = ops::project(machine.fst, side);
                // Its costs count where they can, and keep it from no place.
                traits.has_paths =
                    !machine.fst.is_unweighted() && (traits.cost.is_some() || traits.has_paths);
                (traits.pair, traits.cost) = (None, None);
                if !traits.has_paths {
                    machine.fst = machine.fst.unweighted();
                }
            }
        }
        Ok(Value { form: machine.into(), traits: traits.at(span) })
    }

    /// `@lowercase` or `@uppercase`. A symbol whose other case is no symbol stays as it is.
    fn case(&self, case: Case, span: Span) -> Result<Value> {
        let alphabet = &self.grammar.alphabet;
        let changes: Vec<(Label, Label)> = if alphabet.is_open() {
            case.changes().map(|(from, to)| (from.into(), to.into())).collect()
        } else {
            let change = |from| {
                let text = String::from_iter(alphabet.spell(&[from]).chars().map(|c| case.of(c)));
                Some((from, alphabet.symbol(&text).filter(|&to| to != from)?))
            };
            alphabet.symbols.iter().filter_map(change).collect()
        };
        let mut rows = Rows::new(Paths::Cheapest);
        changes.iter().for_each(|&(from, to)| rows.add(&[from], &[to], 0.0));
        let rest = alphabet.symbols.difference(&changes.iter().map(|&(from, _)| from).collect());
        // With one final state, a repetition of it is one state too.
        let form = Form::combine([rows.build().into(), Form::Set(rest)], self.budget, |parts| {
            ops::compact(ops::union(parts), self.budget)
        });
        let traits = Traits { pair: Some(span), ..Traits::default() };
        Ok(Value { form: form.map_err(span.blame("this expression"))?, traits })
    }

    /// The value of `expr`, unless it has something that `place` does not allow.
    pub(super) fn acceptor(&self, expr: &Expr, place: Place) -> Result<Value> {
        let mut value = self.evaluate(expr)?;
        let name = match place {
            Place::Change => "what is rewritten or written",
            Place::Context => "a context",
            Place::Restriction => "a difference or an intersection",
        };
        if let ExprKind::Case(_) = expr.kind {
            let case = self.source(expr.span);
            return Err(expr.span.problem(format!("a mapping cannot be part of {name}")).hint(format!(
                "to change the case of x, write `@rewrite x >> {case}*`; such a letter is `\\p{{Lu}}` or `\\p{{Ll}}`"
            )));
        }
        if let Some(span) = value.traits.pair {
            let source = self.source(span);
            let has_title = source.starts_with(char::is_uppercase)
                && source.trim_start_matches(|c: char| c.is_alphanumeric()).starts_with(": ");
            let hint = if has_title {
                "a rule has no name; put a comment such as `# Devoicing` on the line above"
            } else {
                "`x : y` and tables go in `@rewrite` and `@compose`; the character is written `\":\"`"
            };
            return Err(span.problem(format!("a mapping cannot be part of {name}")).hint(hint));
        }
        if let Some(span) = value.traits.cost.filter(|_| place != Place::Change) {
            let problem = span.problem(format!("{name} cannot have a cost"));
            return Err(problem.hint("put the cost on the replacement: `a -> b <1> / _ c`"));
        }
        if place == Place::Change {
            refuse_edges(value.traits)?;
        } else {
            value = value.into_language();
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
            let (budget, is_summed) = (self.budget, self.paths == Paths::Summed);
            let operation = |fst: Fst<_>| match operator {
                Postfix::Repeat { least, most: None } if is_summed && !traits.is_language() => {
                    summable_closure(fst, least, budget)
                }
                Postfix::Repeat { least, most } => ops::closure(&fst, least, most, budget),
                Postfix::Cost(cost) if is_summed && traits.is_language() => {
                    Ok(ops::compact(fst, budget)?.times(Tropical64(cost)))
                }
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
                    restriction.apply(&pair[0], &pair[1], self.budget)
                })
                .map_err(span.blame("this expression"))?,
            };
        }
        Ok(value)
    }

    /// `input : output`, or φ × ψ.
    pub(super) fn cross(&self, input: &Expr, output: &Expr, span: Span) -> Result<Value> {
        let side = |expr| self.acceptor(expr, Place::Change);
        let sides: [Value; 2] = problem::both(side(input), side(output))?.into();
        let traits = Traits { pair: Some(span), ..Traits::of(&sides) };
        let blame = span.blame("this mapping");
        let [from, to] = sides.map(|side| side.settled(self.paths, self.budget).map_err(&blame));
        let (from, to) = (from?, to?);
        if to.fst.start().is_none() || to.partition.len() == 0 && !to.fst.is_final(0) {
            let problem = output.span.problem("no string fits this replacement");
            return Err(problem.hint("to delete, write `\"\"`; a set may have come out empty"));
        }

        // An arc that reads may write only one symbol: `c:c` would mean a copy.
        let written = to.partition.symbols(|_| true);
        let is_summed = self.paths == Paths::Summed;
        let limit = if is_summed { MAX_COUNTED } else { MAX_SPELLED_OUT };
        let is_small = written.len() <= limit.max(to.partition.len() as usize);
        if !is_small && is_summed {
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

    /// The value of `@rewrite` or `@compose`.
    pub(super) fn transducer(&self, expr: &Expr) -> Result<Value> {
        let value = self.evaluate(expr)?;
        let traits = value.traits;
        refuse_edges(traits)?;
        if traits.pair.is_some() {
            return Ok(value);
        }
        let machine = value.settled(self.paths, self.budget);
        Ok(Value { form: machine.map_err(expr.span.blame("this expression"))?.into(), traits })
    }
}

/// `least` turns of `fst`, and any number more that each read or write something. Turns that do
/// neither would add up without end.
fn summable_closure(fst: Machine, least: usize, budget: &Budget) -> ops::Result<Machine> {
    let fst = Paths::Summed.compact(fst, budget)?;
    let Some(start) = fst.start().filter(|&start| fst.is_final(start)) else {
        return ops::closure(&fst, least, None, budget);
    };
    let mut turn = Builder::like(&fst, fst.num_arcs());
    fst.states().for_each(|state| turn.add_arcs(state, fst.arcs(state)));
    let fresh = turn.add_state();
    turn.add_arcs(fresh, fst.arcs(start));
    turn.set_start(fresh);
    let first = ops::closure(&fst, least, Some(least), budget)?;
    Ok(ops::concat([&first, &ops::closure(&turn.build(), 0, None, budget)?]))
}

fn refuse_edges(traits: Traits) -> Result<()> {
    traits.edge.map_or(Ok(()), |span| {
        Err(span
            .problem("an edge of the string can stand only in a context")
            .hint("write `a -> b / ^ _` or `a -> b / _ $`; the characters are `\"^\"` and `\"$\"`"))
    })
}
