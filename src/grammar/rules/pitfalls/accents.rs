//! One accented letter in both of Unicode's forms, which do not match each other.

use std::collections::{BTreeMap, BTreeSet};

use crate::grammar::rules::forms::Forms;
use crate::grammar::rules::problem::Finding;
use crate::grammar::rules::scope::Scope;
use crate::grammar::rules::syntax::NormalForm;
use crate::grammar::rules::unicode::code_points;
use crate::grammar::rules::warning::Kind;
use crate::threads;

/// Warns of the first such letter. Returns those that the grammar has in just one form.
pub(super) fn check(scope: &Scope, findings: &mut Vec<Finding>) -> Forms {
    let grammar = scope.grammar;
    if grammar.form.is_some() {
        return Forms::default();
    }
    // The source is looked at, and not what it stands for, since an escape is no accident.
    let statements = grammar.statements.iter().map(|s| (s.span, Forms::of(scope.source(s.span))));
    let mut places = std::mem::take(&mut *threads::lock(&scope.forms));
    places.extend(statements.filter(|(_, forms)| !forms.is_empty()));
    places.sort_by_key(|(span, _)| *span);

    let (mut composed, mut decomposed, mut meant) =
        (BTreeMap::new(), BTreeMap::new(), BTreeSet::<char>::new());
    for (span, forms) in places.iter().rev() {
        composed.extend(forms.composed.iter().map(|&letter| (letter, *span)));
        decomposed.extend(forms.decomposed.iter().map(|&letter| (letter, *span)));
    }
    // A rule or a table that has both forms sees to them itself. A test that has both only shows it.
    for (span, forms) in &places {
        if !scope.source(*span).starts_with("@test") {
            meant.extend(forms.composed.intersection(&forms.decomposed));
        }
    }
    let mixed = composed.iter().filter(|(letter, _)| !meant.contains(*letter));
    let mut mixed =
        mixed.filter_map(|(&letter, &one)| Some((letter, one, *decomposed.get(&letter)?)));
    if let Some((letter, one, apart)) = mixed.find(|(_, one, apart)| one != apart) {
        let letter = letter.to_string();
        let mut forms = [
            (one, code_points(&letter)),
            (apart, code_points(&NormalForm::Decomposed.apply(&letter))),
        ];
        forms.sort();
        let [(first, earlier), (second, later)] = forms;
        let place = grammar.sources.place(first);
        findings.push(second.finding(
            Kind::NormalForm,
            format!(
                "\"{letter}\" is {later} here, but {earlier} at {place}, and the two do not match"
            ),
            "with `@normalize nfc`, the grammar, its files and its input may have either",
        ));
    }
    let only = |own: &BTreeMap<char, _>, other: &BTreeMap<char, _>| {
        own.keys().copied().filter(|letter| !other.contains_key(letter)).collect()
    };
    Forms { composed: only(&composed, &decomposed), decomposed: only(&decomposed, &composed) }
}
