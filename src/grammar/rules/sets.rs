//! Sets of symbols, and the features that name them.

use std::collections::BTreeMap;

use super::evaluate::{Place, Scope};
use super::problem::Result;
use super::syntax::{Expr, ExprKind, Member, Span, Text};
use super::value::Form;
use crate::classes::SymbolSet;
use crate::format::StringMap;
use crate::fst::Label;
use crate::rewrite::Expression;

/// The symbols that are `+` for each feature. Those listed only for others are `-`.
#[derive(Default)]
pub(super) struct Features<'a> {
    plus: BTreeMap<&'a str, SymbolSet>,
    listed: SymbolSet,
}

impl<'a> Features<'a> {
    pub(super) fn add(&mut self, name: &'a str, symbols: &SymbolSet) {
        let plus = self.plus.entry(name).or_default();
        *plus = plus.union(symbols);
        self.listed = self.listed.union(symbols);
    }

    fn plus(&self, name: &Text) -> Result<&SymbolSet> {
        self.plus.get(name.value.as_str()).ok_or_else(|| {
            let remedy = format!(
                "declare it with `@feature {} = …`; in a set, the signs are `\"+\"` and `\"-\"`",
                name.value
            );
            let problem = name.span.problem(format!("there is no feature `{}`", name.value));
            problem.suggest("", &name.value, self.plus.keys().copied(), remedy)
        })
    }

    /// The symbols that have all `values`.
    fn having(&self, values: &[(bool, Text)]) -> Result<SymbolSet> {
        values.iter().try_fold(self.listed.clone(), |set, (is_plus, name)| {
            Ok(keep(&set, *is_plus, self.plus(name)?))
        })
    }

    /// The symbols that are like `symbol` in every feature but those of `values`.
    fn like(&self, symbol: Label, values: &[(bool, Text)]) -> SymbolSet {
        let others =
            self.plus.iter().filter(|(name, _)| values.iter().all(|value| value.1.value != **name));
        let all =
            if self.listed.contains(symbol) { self.listed.clone() } else { SymbolSet::default() };
        others.fold(all, |set, (_, plus)| keep(&set, plus.contains(symbol), plus))
    }
}

fn keep(set: &SymbolSet, inside: bool, other: &SymbolSet) -> SymbolSet {
    if inside { set.intersection(other) } else { set.difference(other) }
}

impl Scope<'_> {
    pub(super) fn set(&self, member: &Member) -> Result<SymbolSet> {
        let alphabet = &self.rules.alphabet;
        match member {
            Member::Symbol(text) => self.symbol(text),
            Member::Range(_, first, last) => Ok(alphabet.range(*first, *last)),
            Member::Name(name) => self.named_set(name),
            Member::AnyOf(members) => self.union_of(members),
            Member::NoneOf(_, members) => Ok(alphabet.symbols.difference(&self.union_of(members)?)),
            Member::Features(values) => self.features.having(values),
        }
    }

    pub(super) fn union_of(&self, members: &[Member]) -> Result<SymbolSet> {
        let mut ranges = Vec::new();
        for member in members {
            ranges.extend(self.set(member)?.ranges());
        }
        Ok(SymbolSet::from_ranges(ranges))
    }

    fn symbol(&self, text: &Text) -> Result<SymbolSet> {
        let symbols = self.rules.alphabet.split(text)?;
        // `[".,;"]` can only mean each of them, but `["ch"]` is surely not meant as c or h.
        if symbols.len() == 1 || !symbols.is_empty() && !text.value.contains(char::is_alphanumeric)
        {
            return Ok(symbols.into_iter().collect());
        }
        Err(text.span.problem(format!("{:?} is not one symbol", text.value)).hint(
            "declare a longer symbol with `@alphabet`, or write a choice of strings as `(ch | sh)`",
        ))
    }

    fn named_set(&self, name: &Text) -> Result<SymbolSet> {
        let value = self.look_up(&name.value, name.span)?;
        let is_plain = value.traits.pair.or(value.traits.cost).or(value.traits.edge).is_none();
        match value.form.single_symbols(self.budget).map_err(name.span.blame("this set"))? {
            Some(sets) if is_plain => {
                Ok(SymbolSet::from_ranges(sets.iter().flat_map(|(set, _)| set.ranges())))
            }
            _ => Err(name
                .span
                .problem(format!("`${}` is not a set of single symbols", name.value))
                .hint(format!("use parentheses for a choice: `(${} | x)`", name.value))),
        }
    }

    /// The change of a rule such as `[bdg] -> [-voice]`, if it is one.
    pub(super) fn feature_change(
        &self,
        phi: &Expr,
        psi: &Expr,
        span: Span,
    ) -> Result<Option<Expression>> {
        let (whole, operators) = match &psi.kind {
            ExprKind::Postfix(operand, operators) => (&**operand, &operators[..]),
            _ => (psi, &[][..]),
        };
        let costs = operators.iter().map(|operator| operator.cost()).sum::<Option<f64>>();
        let (ExprKind::Set(Member::Features(values)), Some(cost)) = (&whole.kind, costs) else {
            return Ok(None);
        };
        let form: Form = self.acceptor(phi, Place::Change)?.form;
        let Some(inputs) = form.single_symbols(self.budget).map_err(span.blame("this rule"))?
        else {
            return Ok(None);
        };
        let (wanted, mut map) = (self.features.having(values)?, StringMap::new());
        for (symbols, weight) in inputs {
            for symbol in symbols.iter() {
                let changed = self.with_values(symbol, values, &wanted, whole.span)?;
                map.add(&[symbol], &[changed], crate::fst::Tropical64(weight.0 + cost));
            }
        }
        Ok(Some(Expression::from_symbols(map.build())))
    }

    /// The one symbol of `wanted` that differs from `symbol` only in `values`.
    fn with_values(
        &self,
        symbol: Label,
        values: &[(bool, Text)],
        wanted: &SymbolSet,
        span: Span,
    ) -> Result<Label> {
        if wanted.contains(symbol) {
            return Ok(symbol);
        }
        let found =
            Vec::from_iter(self.features.like(symbol, values).intersection(wanted).iter().take(6));
        let quote = |&symbol: &Label| self.rules.alphabet.quote(&[symbol]);
        let (written, original) = (self.rules.sources.text(span), quote(&symbol));
        match found[..] {
            [only] => Ok(only),
            [] => Err(span
                .problem(format!("no symbol is {written} and otherwise has the features of {original}"))
                .hint(format!("declare one with `@feature`, or leave {original} out of what is rewritten"))),
            _ => Err(span
                .problem(format!(
                    "several symbols are {written} and otherwise have the features of {original}: {}",
                    Vec::from_iter(found.iter().map(quote)).join(", ")
                ))
                .hint("declare a feature that tells them apart")),
        }
    }
}
