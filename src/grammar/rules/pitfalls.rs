//! Warnings for what is valid, but seldom what was meant.

use super::Rules;
use super::problem::Problem;
use super::syntax::{Change, Expr, ExprKind, Member, StatementKind};

pub(super) fn find(rules: &Rules) -> Vec<Problem> {
    let (mut warnings, mut features, mut pending) = (Vec::new(), Vec::new(), Vec::new());
    for statement in rules.statements.iter().rev() {
        match &statement.kind {
            StatementKind::Feature(name, _) => features.push(name.value.as_str()),
            StatementKind::Definition(_, expr) | StatementKind::Compose(expr) => pending.push(expr),
            StatementKind::Rules(_, batch) => {
                for rule in batch {
                    pending.extend(rule.contexts.iter().flat_map(|c| [&c.lambda, &c.rho]));
                    match &rule.change {
                        Change::Arrow(phi, psi) => pending.extend([phi, psi]),
                        Change::Transducer(expr) => pending.push(expr),
                    }
                }
            }
            _ => {}
        }
        if rules.sources.rest_of_line(statement.span).trim() == "#" {
            let problem = statement.span.problem("the `#` after this is an empty comment");
            warnings.push(problem.hint("the edges of the string are `^` and `$`"));
        }
    }
    warnings.reverse();
    while let Some(expr) = pending.pop() {
        warnings.extend(pitfall(expr, rules, &features));
        match &expr.kind {
            ExprKind::Concat(parts) | ExprKind::Union(parts) => pending.extend(parts),
            ExprKind::Postfix(operand, _) => pending.push(operand),
            ExprKind::Cross(input, output) => pending.extend([&**input, &**output]),
            ExprKind::Restrict(first, rest) => {
                pending.extend(rest.iter().map(|(_, operand)| operand).chain([&**first]));
            }
            _ => {}
        }
    }
    warnings
}

fn pitfall(expr: &Expr, rules: &Rules, features: &[&str]) -> Option<Problem> {
    match &expr.kind {
        ExprKind::Run(text) => {
            let blank = rules.sources.text(text.span).chars().find(|c| c.is_whitespace())? as u32;
            let problem = expr.span.problem(format!("the blank U+{blank:04X} in this is a symbol"));
            Some(
                problem
                    .hint(format!("use a plain space, or write `\\u{{{blank:x}}}` if it is meant")),
            )
        }
        ExprKind::Set(Member::AnyOf(_)) => {
            let name = rules.sources.text(expr.span).trim_matches(['[', ']', ' ', '−', '–']);
            let problem =
                features.contains(&name).then(|| expr.span.problem("this is a set of letters"));
            Some(
                problem?
                    .hint(format!("the feature is `[+{name}]` or `[-{name}]`, with an ASCII sign")),
            )
        }
        ExprKind::Concat(parts) => parts.windows(2).find_map(|pair| {
            let (ExprKind::End, ExprKind::Run(_)) = (&pair[0].kind, &pair[1].kind) else {
                return None;
            };
            let problem = pair[0].span.problem("nothing can follow `$`, the end of the string");
            Some(problem.hint("a name is `$` and then only ASCII letters and digits"))
        }),
        _ => None,
    }
}
