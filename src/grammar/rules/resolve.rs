//! What the parser leaves open: which Greek letters are variables, and the normal form of text.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

use super::problem::Result;
use super::sources::Sources;
use super::syntax::{
    ExprKind, FeatureValue, Member, NormalForm, Statement, StatementKind, Text, VARIABLES,
};

/// The form that the grammar asks for, into which its text is then brought.
pub(super) fn normalize(statements: &mut [Statement]) -> Result<Option<NormalForm>> {
    let mut chosen = None;
    for statement in statements.iter() {
        if let StatementKind::Normalize(form) = statement.kind
            && *chosen.get_or_insert(form) != form
        {
            let problem = statement.span.problem("an earlier `@normalize` asks for the other form");
            return Err(problem.hint("a grammar and all that it includes have one form"));
        }
    }
    let Some(form) = chosen else { return Ok(None) };
    let text = |text: &mut Text| text.value = form.apply(&text.value).into_owned();
    let mut member = |member: &mut Member| match member {
        Member::Symbol(symbol) => text(symbol),
        Member::AnyOf(members) | Member::NoneOf(_, members) => members.dedup_by(join_accent),
        _ => {}
    };
    for statement in statements {
        match &mut statement.kind {
            StatementKind::Test(input, outputs) => outputs.iter_mut().chain([input]).for_each(text),
            StatementKind::Alphabet(members) | StatementKind::Feature(_, members) => {
                members.iter_mut().for_each(|listed| listed.walk_mut(&mut member));
            }
            _ => {}
        }
        for part in statement.parts_mut() {
            part.walk_mut(&mut |expr| match &mut expr.kind {
                ExprKind::Run(literal) | ExprKind::Quoted(literal) => text(literal),
                ExprKind::Set(set) => set.walk_mut(&mut member),
                _ => {}
            });
        }
    }
    Ok(chosen)
}

/// Adds `next` to the member before it, if the two are one character in the composed form. A set
/// then means the same in whichever form it was typed.
fn join_accent(next: &mut Member, before: &mut Member) -> bool {
    let (Member::Symbol(next), Member::Symbol(before)) = (next, before) else { return false };
    let joined = String::from_iter(before.value.chars().chain(next.value.chars()).nfc());
    let is_one = before.span.touches(next.span) && joined.chars().count() == 1;
    if is_one {
        *before = Text { span: before.span.to(next.span), value: joined };
    }
    is_one
}

/// Makes a variable of each Greek letter that stands before one of `features`.
pub(super) fn find_variables(
    statements: &mut [Statement],
    features: &FxHashSet<String>,
    sources: &Sources,
) {
    let split = |name: &str| {
        let variable = name.chars().next().filter(|letter| VARIABLES.contains(letter))?;
        let feature = &name[variable.len_utf8()..];
        features.contains(feature).then(|| (variable, feature.to_owned()))
    };
    // `[αback βround]` has no sign, so it was read as letters.
    let values_of = |members: &[Member]| -> Option<Vec<FeatureValue>> {
        let letter = |member: &Member| match member {
            Member::Symbol(text) => Some(text.span),
            _ => None,
        };
        let letters: Vec<_> = members.iter().map(letter).collect::<Option<_>>()?;
        let words = letters.chunk_by(|a, b| a.touches(*b)).map(|word| {
            let span = word[0].to(word[word.len() - 1]);
            let (variable, value) = split(sources.text(span))?;
            let name = Text { span, value };
            Some(FeatureValue { is_plus: true, variable: Some(variable), name })
        });
        words.collect::<Option<Vec<_>>>().filter(|values| !values.is_empty())
    };
    let mut resolve = |member: &mut Member| match member {
        Member::Features(values) => {
            for value in values.iter_mut().filter(|value| !features.contains(&value.name.value)) {
                if let Some((variable, feature)) = split(&value.name.value) {
                    (value.variable, value.name.value) = (Some(variable), feature);
                }
            }
        }
        Member::AnyOf(members) => {
            if let Some(values) = values_of(members) {
                *member = Member::Features(values);
            }
        }
        Member::NoneOf(_, members) => {
            if let Some(values) = values_of(members) {
                *members = vec![Member::Features(values)];
            }
        }
        _ => {}
    };
    for part in statements.iter_mut().flat_map(Statement::parts_mut) {
        part.walk_mut(&mut |expr| {
            if let ExprKind::Set(set) = &mut expr.kind {
                set.walk_mut(&mut resolve);
            }
        });
    }
}
