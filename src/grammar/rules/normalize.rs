//! `@normalize`: the step that brings a grammar's characters into its own form.

use super::grammar::Grammar;
use super::syntax::NormalForm;
use super::unicode::precomposed;
use super::value::Rows;
use crate::classes::SymbolSet;
use crate::fst::{Fst, Label};
use crate::ops::{self, Budget};
use crate::rewrite::{self, Change, Context, Expression, Modes, Paths, Rule};

/// The machine that copies a text, but writes in `form` whatever has one of the `named` symbols.
pub(super) fn normalizer(
    grammar: &Grammar,
    form: NormalForm,
    named: &SymbolSet,
    budget: &Budget,
) -> ops::Result<Expression> {
    let alphabet = &grammar.alphabet;
    let mut texts = Vec::from_iter(named.iter().map(|symbol| alphabet.spell(&[symbol])));
    if form == NormalForm::Decomposed {
        let is_named = |&part: &char| alphabet.character(part).is_some_and(|s| named.contains(s));
        let letters = precomposed(|parts| parts.iter().any(is_named));
        texts.extend(letters.map(String::from));
    }

    let (mut rows, mut read) = (Rows::new(Paths::Cheapest), Vec::<Label>::new());
    for text in texts.iter().filter(|text| !text.is_ascii()) {
        // A letter that Unicode never composes is still read as one character.
        let other = if form == NormalForm::Decomposed && text.chars().count() == 1 {
            text.into()
        } else {
            form.other().apply(text)
        };
        let (mut from, mut to) = (Vec::new(), Vec::new());
        let is_spelled = alphabet.spelling.split(&other, &mut from).is_ok()
            && alphabet.spelling.split(&form.apply(text), &mut to).is_ok();
        if is_spelled && from != to {
            rows.add(&from, &to, 0.0);
            read.extend(from);
        }
    }
    let nothing = Expression::from_symbols(Fst::string(&[]));
    let contexts = vec![Context { lambda: nothing.clone(), rho: nothing }];
    let sigma = alphabet.symbols.union(&read.into_iter().collect());
    let modes = Modes { longest: true, ..Modes::default() };
    let rule = Rule::new(
        &sigma,
        &[Change { tau: rows.build(), contexts }],
        modes,
        Paths::Cheapest,
        budget,
    )?;
    rewrite::compose(&rule.compile(budget)?, &alphabet.identity(), budget)
}
