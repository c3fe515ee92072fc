//! Warnings for what is valid, but seldom what was meant. They take only a pass over the syntax.

mod accents;
mod names;
mod rules;
mod sets;
mod text;
mod textbook;

use super::forms::Forms;
use super::problem::Finding;
use super::scope::Scope;
use super::warning::Kind;
use crate::threads;

/// All that `scope`, which has evaluated its grammar, is to be warned of; and the accented letters
/// that the grammar has.
pub(super) fn find(scope: &Scope) -> (Vec<Finding>, Forms) {
    let mut findings = std::mem::take(&mut *threads::lock(&scope.findings));
    for statement in &scope.grammar.statements {
        statement.walk(&mut |expr| {
            text::check(scope, expr, &mut findings);
            sets::check(scope, expr, &mut findings);
        });
        text::check_lists(scope, statement, &mut findings);
    }
    rules::check(scope, &mut findings);
    names::check(scope, &mut findings);
    textbook::check(scope, &mut findings);
    // A misread feature makes a set of letters, and one warning of that is enough.
    let signs = findings.iter().filter(|finding| finding.kind == Kind::FeatureSign);
    let signs = Vec::from_iter(signs.map(|finding| finding.anchor));
    findings.retain(|finding| finding.kind != Kind::SetToSet || !signs.contains(&finding.anchor));
    let forms = accents::check(scope, &mut findings);
    (findings, forms)
}
