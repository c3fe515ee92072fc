//! Rules that are read otherwise than a textbook's would be.

use crate::grammar::rules::inventory::literals;
use crate::grammar::rules::problem::Finding;
use crate::grammar::rules::scope::Scope;
use crate::grammar::rules::syntax::{Change, Expr, ExprKind, Member, Span, StatementKind};
use crate::grammar::rules::unicode::looks_empty;
use crate::grammar::rules::warning::Kind;
use crate::ops::Side;

pub(super) fn check(scope: &Scope, findings: &mut Vec<Finding>) {
    let grammar = scope.grammar;
    let has_open_phones = grammar.alphabet.is_spaced(Side::Output) && !grammar.declares_alphabet();
    // The sides that are nothing but a `0` or the like.
    let mut zeros = Vec::new();
    let mut mapping = |from: &Expr, to: &Expr, may_insert: bool, findings: &mut Vec<Finding>| {
        findings.extend(set_to_set(scope, from, to));
        if has_open_phones {
            to.walk(&mut |expr| findings.extend(unknown_phone(scope, expr)));
        }
        add_zeros(to, &mut zeros);
        if may_insert {
            add_zeros(from, &mut zeros);
        }
    };
    for statement in &scope.grammar.statements {
        statement.walk(&mut |expr| {
            if let ExprKind::Cross(from, to) | ExprKind::Pair(Some(from), Some(to)) = &expr.kind {
                mapping(from, to, true, findings);
            }
        });
        match &statement.kind {
            StatementKind::Rules(_, batch) => {
                for rule in batch {
                    if let Change::Arrow(phi, psi) = &rule.change {
                        let mut sides = rule.contexts.iter().flat_map(|c| [&c.lambda, &c.rho]);
                        mapping(phi, psi, !sides.all(Expr::is_empty_string), findings);
                    }
                    findings.extend(edge_comment(scope, rule.span, rule.has_own_contexts));
                }
            }
            StatementKind::TwoLevel(block) => {
                findings
                    .extend(block.iter().filter_map(|rule| edge_comment(scope, rule.span, true)));
            }
            _ => findings.extend(edge_comment(scope, statement.span, false)),
        }
    }
    empty_symbols(scope, &zeros, findings);
}

/// A comment that was probably meant as a word edge.
fn edge_comment(scope: &Scope, span: Span, has_contexts: bool) -> Option<Finding> {
    let rest = scope.grammar.sources.rest_of_line(span);
    let comment = rest.trim().strip_prefix('#')?.trim_start();
    let start = span.end + rest.find('#')?;
    let edges = "the start of the string is `^` and its end `$`, as in `/ ^ _` and `/ _ $`";
    if comment.is_empty() {
        return Some(span.finding(
            Kind::EdgeComment,
            "the `#` after this is an empty comment",
            edges,
        ));
    }
    let code = comment.split('#').next().unwrap_or_default().trim_end();
    let is_class = code.starts_with(['$', '[']) && !code.contains(' ');
    let is_arrowless_context =
        code.split(' ').any(|word| word == "_") && !code.contains("->") && code.starts_with(',');
    if !has_contexts || !(code.is_empty() || is_class || is_arrowless_context) {
        return None;
    }
    let mark = Span { start, end: start + 1, ..span };
    let problem =
        mark.problem("this `#` starts a comment, and is no part of the context").hint(edges);
    Some(Finding { kind: Kind::EdgeComment, anchor: span, problem })
}

/// Text such as `AE` where the lexicon has only `AE0` and `AE1`, which is written as `A E`.
fn unknown_phone(scope: &Scope, expr: &Expr) -> Option<Finding> {
    let (ExprKind::Run(text) | ExprKind::Quoted(text)) = &expr.kind else { return None };
    let alphabet = &scope.grammar.alphabet;
    let symbols = alphabet.split(text).ok()?;
    // Plain letters are a respelling, for later rules to read.
    if symbols.len() < 2 || text.value.bytes().all(|byte| byte.is_ascii_lowercase()) {
        return None;
    }
    let (value, parts) = (&text.value, alphabet.spell_for(Side::Output, &symbols));
    let hint = match value.contains(' ') {
        true => format!("write the phones without quotes: `{value}`"),
        false => format!("if several are meant, write `{parts}`; a new phone needs `@alphabet`"),
    };
    let message =
        format!("`{value}` is none of the grammar's phones, so it is written as `{parts}`");
    Some(expr.span.finding(Kind::SplitSegment, message, hint))
}

fn add_zeros(side: &Expr, zeros: &mut Vec<Span>) {
    match &side.ungrouped().kind {
        ExprKind::Run(text) if looks_empty(&text.value) => zeros.push(text.span),
        ExprKind::Postfix(operand, operators) if operators.iter().all(|o| o.cost().is_some()) => {
            add_zeros(operand, zeros);
        }
        ExprKind::Union(parts) => parts.iter().for_each(|part| add_zeros(part, zeros)),
        _ => {}
    }
}

/// Warns of those `zeros` that have no kin in the rest of the grammar: a 0 among digits is a digit.
fn empty_symbols(scope: &Scope, zeros: &[Span], findings: &mut Vec<Finding>) {
    let mut texts = Vec::from_iter(zeros.iter().map(|&span| scope.source(span)));
    texts.sort_unstable();
    texts.dedup();
    for text in texts {
        let kin: &[(char, char)] = match text {
            "0" => &[('0', '9')],
            "Ø" => &[('Å', 'Æ'), ('Ø', 'Ø')],
            "ε" | "ϵ" | "Λ" => &[('Α', 'Ω'), ('α', 'α'), ('γ', 'η'), ('ι', 'υ'), ('ψ', 'ω')],
            _ => &[],
        };
        let mut has_kin = false;
        literals(&scope.grammar.statements, &mut |span, first, last| {
            has_kin |= kin.iter().any(|&(low, high)| low <= last && first <= high)
                && !zeros.contains(&span);
        });
        for &span in zeros.iter().filter(|&&span| !has_kin && scope.source(span) == text) {
            findings.push(span.finding(
                Kind::EmptySymbol,
                format!("`{text}` stands for itself here, and not for the empty string"),
                format!(
                    "the empty string is `∅` or `\"\"`; if the text is meant, write `\"{text}\"`"
                ),
            ));
        }
    }
}

/// A part of a side that stands for any of several strings.
struct Choice<'a> {
    expr: &'a Expr,
    count: usize,
    is_set: bool,
}

/// The choices among the parts of `side` that have neither an index nor costs to tell them apart.
fn choices<'a>(scope: &Scope, side: &'a Expr, found: &mut Vec<Choice<'a>>) {
    match (&side.kind, &side.ungrouped().kind) {
        (ExprKind::Run(_) | ExprKind::Quoted(_), _) => {}
        (_, ExprKind::Concat(parts)) => parts.iter().for_each(|part| choices(scope, part, found)),
        (_, ExprKind::Postfix(operand, _)) => choices(scope, operand, found),
        _ => {
            let (count, is_set) = match scope.behind_names(side).map(|expr| (expr, &expr.kind)) {
                Ok((_, ExprKind::Union(parts))) => {
                    let has_costs = parts.iter().any(|part| part.has(is_weighted));
                    (if has_costs { 0 } else { parts.len() }, false)
                }
                Ok((expr, ExprKind::Set(_) | ExprKind::Restrict(..))) => {
                    let set = scope.evaluate(expr).ok().and_then(|value| value.form.as_set());
                    (set.map_or(0, |set| set.len()), true)
                }
                _ => (0, false),
            };
            if count > 1 {
                found.push(Choice { expr: side, count, is_set });
            }
        }
    }
}

fn is_weighted(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Postfix(_, all) if all.iter().any(|o| o.cost().is_some()))
}

/// `[ptk] -> [bdg]` or `$C $C -> $C`, where any member may become any other.
fn set_to_set(scope: &Scope, from: &Expr, to: &Expr) -> Option<Finding> {
    let (mut read, mut written) = (Vec::new(), Vec::new());
    choices(scope, to, &mut written);
    written.first()?;
    choices(scope, from, &mut read);
    let bare = if let ExprKind::Postfix(operand, _) = &to.kind { operand } else { to };
    if matches!(bare.kind, ExprKind::Set(Member::Features(_)))
        && scope.evaluate(from).is_ok_and(|value| {
            value
                .form
                .single_symbols(scope.paths, scope.budget)
                .is_ok_and(|symbols| symbols.is_some())
        })
    {
        // The rule changes features.
        return None;
    }
    let text = |choice: &Choice| scope.source(choice.expr.span);
    let is_like =
        |a: &Choice, b: &Choice| text(a) == text(b) || a.count == b.count || a.is_set && b.is_set;
    let first = written.iter().find(|to| read.iter().any(|from| is_like(from, to)))?;

    let hint = match indices(scope, &read, &written) {
        Some(edits) => {
            let spelling = edited(scope, from.span.to(to.span), edits);
            format!("an index keeps the members in step: `{spelling}`")
        }
        None => {
            "an index keeps two sets of as many members in step, as in `[ptk]@1 -> [bdg]@1`".into()
        }
    };
    let message = format!("this writes any of its {} members, whichever was matched", first.count);
    Some(first.expr.span.finding(Kind::SetToSet, message, hint))
}

/// The edits that tie each choice that is `written` to one that is `read`, if each has one. No
/// place is edited twice.
fn indices(scope: &Scope, read: &[Choice], written: &[Choice]) -> Option<Vec<(Span, String)>> {
    let text = |choice: &Choice| scope.source(choice.expr.span);
    let (mut edits, mut copied) = (Vec::<(Span, String)>::new(), Vec::new());
    let with_index = |choice: &Choice, index: usize| match choice.expr.kind {
        ExprKind::Union(_) | ExprKind::Restrict(..) => {
            (choice.expr.span, format!("({})@{index}", text(choice)))
        }
        _ => (choice.expr.span, format!("{}@{index}", text(choice))),
    };
    for (index, to) in (1..).zip(written) {
        let is_free = |from: &&Choice| edits.iter().all(|(span, _)| *span != from.expr.span);
        let same =
            Vec::from_iter(read.iter().filter(is_free).filter(|from| text(from) == text(to)));
        let kept = written.iter().filter(|other| text(other) == text(to)).count();
        if let [from, twins @ ..] = &same[..] {
            edits.extend([with_index(from, index), (to.expr.span, format!("@{index}"))]);
            copied.push((text(to), index));
            // Two that become one are a geminate.
            if kept == 1 {
                edits.extend(twins.iter().map(|from| (from.expr.span, format!("@{index}"))));
            }
        } else if let Some((_, index)) = copied.iter().find(|(copy, _)| *copy == text(to)) {
            edits.push((to.expr.span, format!("@{index}")));
        } else if let Some(from) = read.iter().filter(is_free).find(|from| from.count == to.count) {
            edits.extend([with_index(from, index), with_index(to, index)]);
        } else {
            return None;
        }
    }
    Some(edits)
}

/// The source at `whole`, with the indices of `edits`.
fn edited(scope: &Scope, whole: Span, mut edits: Vec<(Span, String)>) -> String {
    let mut spelling = scope.source(whole).to_owned();
    edits.sort();
    // Textbooks write an index as a digit, which must not run into ours.
    let digit = |span: &Span| {
        let next = scope.source(Span { start: span.end, ..whole }).chars().next();
        next.filter(|c| c.is_ascii_digit() || ('₀'..='₉').contains(c))
    };
    let are_indices = edits.iter().all(|(span, _)| digit(span).is_some());
    for (span, new) in edits.iter().rev() {
        let (start, end) = (span.start - whole.start, span.end - whole.start);
        match digit(span) {
            Some(c) if are_indices => spelling.replace_range(start..end + c.len_utf8(), new),
            Some(_) => spelling.replace_range(start..end, &format!("{new} ")),
            None => spelling.replace_range(start..end, new),
        }
    }
    spelling
}
