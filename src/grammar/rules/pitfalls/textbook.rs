//! What a textbook takes for granted: the classes C and V, optional parts in parentheses, and a set
//! as a row of its members.

use rustc_hash::FxHashSet;

use crate::grammar::rules::inventory::literals;
use crate::grammar::rules::problem::Finding;
use crate::grammar::rules::scope::Scope;
use crate::grammar::rules::syntax::{Expr, ExprKind, Span, StatementKind, Text};
use crate::grammar::rules::warning::Kind;
use crate::ops::Side;

pub(super) fn check(scope: &Scope, findings: &mut Vec<Finding>) {
    let mut classes = Vec::new();
    for statement in &scope.grammar.statements {
        match &statement.kind {
            StatementKind::Definition(_, expr) => findings.extend(row_of_members(scope, expr)),
            StatementKind::Rules(_, batch) => {
                let contexts = batch.iter().flat_map(|rule| &rule.contexts);
                for side in contexts.flat_map(|context| [&context.lambda, &context.rho]) {
                    findings.extend(optional_part(scope, side));
                    side.walk(&mut |expr| classes.extend(undefined_class(scope, expr)));
                }
            }
            _ => {}
        }
    }
    if !classes.is_empty() && !may_have_capitals(scope, &classes) {
        let hint = "define the class, as in `$V = [aeiou]`, and write `$V`; the letter is `\"V\"`";
        findings.extend(classes.iter().map(|Text { span, value }| {
            span.finding(Kind::BareName, format!("this is the text `{value}`, and no class"), hint)
        }));
    }
}

/// `V`, `C` or `VCC`. If there is a `$V`, `names` has the better hint.
fn undefined_class<'a>(scope: &Scope, expr: &'a Expr) -> Option<&'a Text> {
    let ExprKind::Run(text) = &expr.kind else { return None };
    let is_class = text.value.chars().all(|c| matches!(c, 'C' | 'V'));
    (is_class && !scope.definitions.contains_key(text.value.as_str())).then_some(text)
}

/// Whether capitals other than `classes` may be symbols of the grammar.
fn may_have_capitals(scope: &Scope, classes: &[&Text]) -> bool {
    let statements = &scope.grammar.statements;
    let classes = FxHashSet::from_iter(classes.iter().map(|text| text.span));
    let mut found = scope.grammar.declares_alphabet();
    literals(statements, &mut |span: Span, first, last| {
        found |= first <= 'Z' && 'A' <= last && !classes.contains(&span);
    });
    for statement in statements {
        statement
            .walk(&mut |expr| found |= matches!(expr.kind, ExprKind::File(..) | ExprKind::Case(_)));
    }
    found
}

/// `i (t) _` or `_ ($C) a`, where the parentheses would group a single thing.
fn optional_part(scope: &Scope, side: &Expr) -> Option<Finding> {
    let ExprKind::Concat(parts) = &side.kind else { return None };
    let is_lone = |part: &&Expr| match &part.ungrouped().kind {
        ExprKind::Run(Text { value, .. }) | ExprKind::Name(value) => value.chars().count() == 1,
        _ => false,
    };
    let mut groups = parts.iter().filter(|part| matches!(part.kind, ExprKind::Concat(_)));
    let group = groups.find(is_lone).filter(|_| parts.len() > 1)?;
    let hint = format!("what may be left out is `{}?`", scope.source(group.ungrouped().span));
    let message = "these parentheses only group, and make nothing optional";
    Some(group.span.finding(Kind::ForeignOperator, message, hint))
}

/// `$V = a e i`, which is one string.
fn row_of_members(scope: &Scope, expr: &Expr) -> Option<Finding> {
    let ExprKind::Concat(parts) = &expr.kind else { return None };
    let letter = |part: &Expr| match &part.kind {
        ExprKind::Run(text) => text.value.parse::<char>().ok().filter(|c| c.is_lowercase()),
        _ => None,
    };
    let letters: Vec<char> = parts.iter().map(letter).collect::<Option<_>>()?;
    let are_distinct = FxHashSet::from_iter(&letters).len() == letters.len();
    // Phones are written with spaces between them.
    if letters.len() < 3 || !are_distinct || scope.grammar.alphabet.is_spaced(Side::Output) {
        return None;
    }
    let text = String::from_iter(letters);
    Some(expr.span.finding(
        Kind::DroppedSpace,
        format!("a space only separates, so this is the one string `{text}`"),
        format!("any one of these is `[{text}]`; if the string is meant, write `{text}`"),
    ))
}
