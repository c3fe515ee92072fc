//! A name without its `$`, as textbooks and foma write it, which matches its own letters.

use rustc_hash::FxHashSet;

use crate::grammar::rules::problem::Finding;
use crate::grammar::rules::scope::Scope;
use crate::grammar::rules::syntax::{Change, Expr, ExprKind, Member, Statement, StatementKind};
use crate::grammar::rules::warning::Kind;

pub(super) fn check(scope: &Scope, findings: &mut Vec<Finding>) {
    let statements = &scope.grammar.statements;
    let used = FxHashSet::from_iter(statements.iter().flat_map(names));
    for statement in statements {
        let StatementKind::Rules(_, batch) = &statement.kind else { continue };
        let mut check = |expr: &Expr, is_context: bool| {
            let ExprKind::Run(text) = &expr.kind else { return };
            let name = text.value.as_str();
            if !scope.definitions.contains_key(name) {
                return;
            }
            // Beside a `$N` that is in use, N may well be a symbol. `Vowel` in a context is no text.
            let is_word = name.starts_with(|c: char| c.is_ascii_uppercase())
                && name.ends_with(|c: char| c.is_ascii_lowercase())
                && scope.grammar.alphabet.symbol(name).is_none();
            if !used.contains(name) || is_word && is_context {
                findings.push(expr.span.finding(
                    Kind::BareName,
                    format!("this is the text `{name}`, and not what `${name}` was defined as"),
                    format!("write `${name}`; or if the text is meant, `\"{name}\"`"),
                ));
            }
        };
        for rule in batch {
            if let Change::Arrow(phi, _) = &rule.change {
                phi.walk(&mut |expr| check(expr, false));
            }
            for side in rule.contexts.iter().flat_map(|context| [&context.lambda, &context.rho]) {
                side.walk(&mut |expr| check(expr, true));
            }
        }
    }
}

/// The names that `statement` uses.
fn names(statement: &Statement) -> Vec<String> {
    let mut names = Vec::new();
    let in_set = |set: &Member, names: &mut Vec<String>| {
        set.walk(&mut |member| {
            if let Member::Name(name) = member {
                names.push(name.value.clone());
            }
        });
    };
    statement.walk(&mut |expr| match &expr.kind {
        ExprKind::Name(name) => names.push(name.clone()),
        ExprKind::Set(set) => in_set(set, &mut names),
        _ => {}
    });
    if let StatementKind::Alphabet(members) | StatementKind::Feature(_, members) = &statement.kind {
        members.iter().for_each(|member| in_set(member, &mut names));
    }
    names
}
