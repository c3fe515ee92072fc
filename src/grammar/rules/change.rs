//! From one instance of a rule to what it does, and where.

use rustc_hash::FxHashMap;

use super::evaluate::Place;
use super::problem::{self, Problem, Result};
use super::scope::Scope;
use super::syntax::{self, Expr, ExprKind, FeatureValue, Member, Span};
use super::value::Rows;
use super::warning::Kind;
use crate::fst::Label;
use crate::ops;
use crate::rewrite::{Change, Context, Expression};

/// How many symbols a message lists.
const SHOWN: usize = 6;

impl Scope<'_> {
    /// The change of `rule`, and whether it has the rows of a file. One that `is_instance` has none
    /// if it can match nowhere.
    pub(super) fn change(
        &self,
        rule: &syntax::Rule,
        is_instance: bool,
    ) -> Result<Option<(Change, bool)>> {
        let side = |expr| Ok(self.acceptor(expr, Place::Context)?.form.into_machine());
        let contexts = problem::all(rule.contexts.iter().map(|context| {
            let (lambda, rho) = problem::both(side(&context.lambda), side(&context.rho))?;
            Ok(Context { lambda, rho })
        }));
        if is_instance && let Ok(contexts) = &contexts {
            let is_empty = |side: &Expression| ops::connect(side.fst.clone()).start().is_none();
            let reads_nothing = match &rule.change {
                syntax::Change::Arrow(phi, _) => is_empty(&self.evaluate(phi)?.form.into_machine()),
                syntax::Change::Transducer(_) => false,
            };
            if reads_nothing || contexts.iter().all(|c| is_empty(&c.lambda) || is_empty(&c.rho)) {
                return Ok(None);
            }
        }
        let ((tau, has_rows), contexts) = problem::both(self.tau(rule), contexts)?;
        let change = Change { tau, contexts };
        if change.is_mixed() {
            let (syntax::Change::Transducer(phi) | syntax::Change::Arrow(phi, _)) = &rule.change;
            let remedy = match phi.kind {
                ExprKind::File(..) => "take out the row whose first cell is empty",
                _ => "write `a+` for `a*` and `a` for `a?`",
            };
            return Err(phi
                .span
                .problem(
                    "this matches both the empty string and others, which has no agreed meaning",
                )
                .hint(format!("{remedy}; an insertion `\"\" -> x` is a rule of its own")));
        }
        Ok(Some((change, has_rows)))
    }

    fn tau(&self, rule: &syntax::Rule) -> Result<(Expression, bool)> {
        let value = match &rule.change {
            syntax::Change::Transducer(expr) => self.transducer(expr)?,
            syntax::Change::Arrow(phi, psi) => match self.feature_change(phi, psi, rule.span)? {
                Some(tau) => return Ok((tau, false)),
                None => self.cross(phi, psi, phi.span.to(psi.span))?,
            },
        };
        Ok((value.form.into_machine(), value.traits.has_rows))
    }

    /// The change of a rule such as `[bdg] -> [-voice]`, if it is one.
    fn feature_change(&self, phi: &Expr, psi: &Expr, span: Span) -> Result<Option<Expression>> {
        let (whole, operators) = match &psi.kind {
            ExprKind::Postfix(operand, operators) => (&**operand, &operators[..]),
            _ => (psi, &[][..]),
        };
        let costs = operators.iter().map(|operator| operator.cost()).sum::<Option<f64>>();
        let (ExprKind::Set(Member::Features(values)), Some(cost)) = (&whole.kind, costs) else {
            return Ok(None);
        };
        let (input, wanted) =
            problem::both(self.acceptor(phi, Place::Change), self.features.having(values))?;
        let paths = input.paths(self.paths);
        let inputs = input.form.single_symbols(paths, self.budget);
        let Some(inputs) = inputs.map_err(span.blame("this rule"))? else { return Ok(None) };

        // A whole matrix is no language, and has many segments that a change makes nothing of.
        let names_symbols = self.behind_names(phi)?.has(|expr| match &expr.kind {
            ExprKind::Set(set) => matches!(set, Member::AnyOf(_)),
            kind => matches!(kind, ExprKind::Run(_) | ExprKind::Quoted(_)),
        });
        let may_stay = !names_symbols && !self.grammar.declares_alphabet();
        let (mut rows, mut stuck, mut has_changed) = (Rows::new(paths), Vec::new(), false);
        let mut by_others = None;
        for (symbols, weight) in inputs {
            for symbol in symbols.iter() {
                let mut result = symbol;
                if !wanted.contains(symbol) {
                    let by_others =
                        by_others.get_or_insert_with(|| self.by_others(wanted.iter(), values));
                    let like = by_others.get(&self.features.others(symbol, values));
                    match self.nearest(symbol, like.map_or(&[], Vec::as_slice))[..] {
                        [only] => (result, has_changed) = (only, true),
                        ref found if may_stay && self.features.in_matrix.contains(symbol) => {
                            stuck.push((symbol, found.to_vec()));
                        }
                        ref found => return Err(self.no_result(symbol, found, whole.span)),
                    }
                }
                rows.add(&[symbol], &[result], weight.0 + cost);
            }
        }
        match stuck.first() {
            Some((symbol, found)) if !has_changed => {
                return Err(self.no_result(*symbol, found, whole.span));
            }
            Some(_) => self.warn(whole.span.finding(
                Kind::NoCounterpart,
                format!(
                    "some segments of the matrix stay as they are, since they have no single counterpart that is {}: {}",
                    self.source(whole.span),
                    self.list(stuck.iter().map(|(symbol, _)| *symbol)),
                ),
                "list the segments of the language with `@alphabet`",
            )),
            None => {}
        }
        Ok(Some(rows.build()))
    }

    /// `symbols`, by their values for the features that are not those of `values`.
    fn by_others(
        &self,
        symbols: impl Iterator<Item = Label>,
        values: &[FeatureValue],
    ) -> FxHashMap<Option<Vec<Option<bool>>>, Vec<Label>> {
        let mut groups: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for symbol in symbols {
            groups.entry(self.features.others(symbol, values)).or_default().push(symbol);
        }
        groups
    }

    /// Those of `candidates` that `symbol` may become. A matrix has many segments that differ only
    /// in marks that no feature records, and of these it is the one that is spelled most like it.
    fn nearest(&self, symbol: Label, candidates: &[Label]) -> Vec<Label> {
        if candidates.len() < 2 || !self.features.in_matrix.contains(symbol) {
            return candidates.to_vec();
        }
        let spell = |symbol| self.grammar.alphabet.spell(&[symbol]);
        let (original, mut ranked) = (spell(symbol), Vec::new());
        for &candidate in candidates {
            let text = spell(candidate);
            ranked.push(((strsim::levenshtein(&original, &text), text.chars().count()), candidate));
        }
        let best = ranked.iter().map(|&(rank, _)| rank).min();
        ranked.into_iter().filter(|&(rank, _)| Some(rank) == best).map(|(_, c)| c).collect()
    }

    /// The error for finding none or several results of the features at `span` for `symbol`.
    fn no_result(&self, symbol: Label, found: &[Label], span: Span) -> Problem {
        let (written, original) = (self.source(span), self.grammar.alphabet.quote(&[symbol]));
        if found.is_empty() {
            let message =
                format!("no symbol is {written} and otherwise has the features of {original}");
            let hint = format!(
                "declare one with `@feature`, or leave {original} out of what is rewritten; a symbol \
                 that no `@feature` lists has no values, not even minus"
            );
            return span.problem(message).hint(hint);
        }
        let found = self.list(found.iter().copied());
        let message = format!(
            "several symbols are {written} and otherwise have the features of {original}: {found}"
        );
        span.problem(message).hint("declare a feature that tells them apart")
    }

    fn list(&self, symbols: impl ExactSizeIterator<Item = Label>) -> String {
        let more = symbols.len().saturating_sub(SHOWN);
        let shown = symbols.take(SHOWN).map(|symbol| self.grammar.alphabet.quote(&[symbol]));
        let shown = Vec::from_iter(shown).join(", ");
        if more == 0 { shown } else { format!("{shown} and {more} more") }
    }
}
