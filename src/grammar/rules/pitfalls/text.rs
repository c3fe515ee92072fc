//! Characters that are taken for operators, or for symbols, against their writer's will.

use crate::grammar::rules::problem::Finding;
use crate::grammar::rules::scope::Scope;
use crate::grammar::rules::syntax::{
    Expr, ExprKind, Member, Postfix, Span, Statement, StatementKind, Text,
};
use crate::grammar::rules::unicode::is_invisible;
use crate::grammar::rules::warning::Kind;

/// Characters that look like operators, with those.
const LOOKALIKES: [(&str, &str); 6] =
    [("∗", "*"), ("＊", "*"), ("⁺", "+"), ("∣", "|"), ("｜", "|"), ("∘", ">>")];

/// foma's and XFST's operators, with what to write for them.
const FOREIGN: [(&str, &str); 7] = [
    (".o.", "composition is `x >> y`"),
    (".x.", "a mapping is `x : y`"),
    (".P.", "to prefer x, write `x | ((.* - @input(x)) >> y)`"),
    (".i", "the inverse is `@invert(x)`"),
    (".u", "the input side is `@input(x)`"),
    (".l", "the output side is `@output(x)`"),
    (".r", "the mirror image is `@reverse(x)`"),
];

pub(super) fn check(scope: &Scope, expr: &Expr, findings: &mut Vec<Finding>) {
    match &expr.kind {
        ExprKind::Run(text) => {
            findings.extend(invisible(scope, text, true));
            findings.extend(curly_quotes(scope, &[expr]));
            findings.extend(subscript(None, text));
        }
        ExprKind::Quoted(text) => findings.extend(invisible(scope, text, false)),
        ExprKind::Set(set) => check_members(scope, set, findings),
        ExprKind::Concat(parts) if parts.len() > 1 => {
            let parts = Vec::from_iter(parts);
            let whole = curly_quotes(scope, &parts).or_else(|| dot(scope, &parts));
            findings.extend(whole.or_else(|| dropped_spaces(scope, &parts)));
            findings.extend(parts.windows(2).filter_map(|pair| neighbours(pair[0], pair[1])));
        }
        ExprKind::Cross(input, output) => findings.extend(colon_scope(scope, input, output)),
        ExprKind::Restrict(first, rest) => {
            let (second, source) = (&rest[0].1, scope.source(expr.span));
            if run(first).is_some()
                && run(second).is_some()
                && first.span.end + 1 == second.span.start
            {
                let sign = &source[first.span.end - expr.span.start..][..1];
                findings.push(operator_in_text(
                    expr.span,
                    source,
                    &format!("the `{sign}` in this is an operator"),
                ));
            }
        }
        ExprKind::Postfix(operand, operators) if run(operand).is_some() => {
            let source = scope.source(expr.span);
            if source.ends_with("++")
                && operators.iter().all(|o| matches!(o, Postfix::Repeat { .. }))
            {
                findings.push(operator_in_text(
                    expr.span,
                    source,
                    "each `+` in this is an operator",
                ));
            }
        }
        _ => {}
    }
}

/// Checks the symbols of a statement that has no expressions.
pub(super) fn check_lists(scope: &Scope, statement: &Statement, findings: &mut Vec<Finding>) {
    if let StatementKind::Feature(_, members) = &statement.kind {
        members.iter().for_each(|member| check_members(scope, member, findings));
    }
}

fn check_members(scope: &Scope, set: &Member, findings: &mut Vec<Finding>) {
    set.walk(&mut |member| {
        if let Member::Symbol(text) = member {
            findings.extend(invisible(scope, text, !scope.source(text.span).starts_with('"')));
        }
    });
}

fn run(expr: &Expr) -> Option<&str> {
    if let ExprKind::Run(text) = &expr.kind { Some(&text.value) } else { None }
}

/// A character that shows as nothing or as a space. One that is alone in quotes is meant.
fn invisible(scope: &Scope, text: &Text, is_bare: bool) -> Option<Finding> {
    let source = Some(scope.source(text.span)).filter(|source| !source.is_ascii())?;
    // Persian and Indic words are spelled with joiners.
    let is_spelling = |c| {
        matches!(c, '\u{200c}' | '\u{200d}' | '\u{180e}')
            && source.contains(|c: char| c >= '\u{590}' && !is_invisible(c))
    };
    let is_stray = |c: char| match is_invisible(c) {
        true => !is_spelling(c) && (is_bare || !text.value.chars().all(is_invisible)),
        false => is_bare && c.is_whitespace(),
    };
    let c = source.chars().find(|&c| is_stray(c))?;
    let (what, remedy) =
        if c.is_whitespace() { ("blank", "use a plain space") } else { ("invisible", "remove it") };
    Some(text.span.finding(
        Kind::Invisible,
        format!("the {what} U+{:04X} in this is a symbol", c as u32),
        format!("{remedy}, or write `\\u{{{:x}}}` if it is meant", c as u32),
    ))
}

/// `“x”`, as a word processor writes it.
fn curly_quotes(scope: &Scope, parts: &[&Expr]) -> Option<Finding> {
    let first = parts
        .iter()
        .position(|part| run(part).is_some_and(|text| text.starts_with(['“', '„', '‘', '”'])))?;
    let closes = |part: &&&Expr| run(part).is_some_and(|text| text.ends_with(['”', '“', '’']));
    let last = parts[first..].iter().find(|part| {
        closes(part)
            && (part.span != parts[first].span || scope.source(part.span).chars().count() > 1)
    })?;
    let span = parts[first].span.to(last.span);
    let mut inside = scope.source(span).chars();
    inside.next().and(inside.next_back());
    let hint = format!("text goes between straight quotes: `\"{}\"`", inside.as_str());
    Some(span.finding(Kind::CurlyQuotes, "these curly quotes are symbols", hint))
}

/// A `.` that is written right up against text: `Dr.`, `e.g.` or `.o.`.
fn dot(scope: &Scope, parts: &[&Expr]) -> Option<Finding> {
    for word in parts.chunk_by(|a, b| a.span.touches(b.span)) {
        let Some(at) = word.iter().position(|part| part.is_dot()) else { continue };
        let (last, follows_text) = (word[word.len() - 1], at > 0 && run(word[at - 1]).is_some());
        let (span, from_dot) = (word[0].span.to(last.span), word[at].span.to(last.span));
        let is_foreign = |operator: &str| match operator.ends_with('.') {
            true => {
                scope.source(from_dot).starts_with(operator)
                    && (!follows_text || word.len() > at + 3)
            }
            false => scope.source(from_dot) == operator && at > 0 && !follows_text,
        };
        if let Some((operator, hint)) = FOREIGN.iter().find(|(operator, _)| is_foreign(operator)) {
            let span = Span { end: from_dot.start + operator.len(), ..from_dot };
            let message = format!("`{operator}` is no operator here: each `.` is any symbol");
            return Some(span.finding(Kind::ForeignOperator, message, *hint));
        }
        let precedes_text =
            word.get(at + 1).and_then(|part| run(part)).is_some_and(|text| text.len() > 1);
        if (follows_text || precedes_text)
            && word.iter().all(|part| part.is_dot() || run(part).is_some())
        {
            return Some(operator_in_text(span, scope.source(span), "a `.` in this is any symbol"));
        }
    }
    None
}

fn operator_in_text(span: Span, source: &str, message: &str) -> Finding {
    let hint =
        format!("as text it is `\"{source}\"`; if the operator is meant, put a space before it");
    span.finding(Kind::OperatorInText, message, hint)
}

/// `New York`, in which the space only separates. `k s` and `tʃ aː` are rather symbols.
fn dropped_spaces(scope: &Scope, parts: &[&Expr]) -> Option<Finding> {
    let alphabet = &scope.grammar.alphabet;
    alphabet.symbol(" ")?;
    let length = |part: &Expr| match &part.kind {
        ExprKind::Run(text) if text.value.chars().all(char::is_alphanumeric) => {
            alphabet.split(text).map_or(0, |symbols| symbols.len())
        }
        _ => 0,
    };
    let are_words = |pair: &[&Expr]| {
        let [a, b] = [length(pair[0]), length(pair[1])];
        let is_ascii = pair.iter().all(|part| scope.source(part.span).is_ascii());
        a.min(b) >= 1 && a.max(b) >= 4 || a.min(b) >= 2 && (is_ascii || a.max(b) >= 3)
    };
    let mut phrases = parts.chunk_by(|a, b| run(a).is_some() && run(b).is_some());
    let phrase = phrases.find(|phrase| phrase.windows(2).any(are_words))?;
    let words = Vec::from_iter(phrase.iter().map(|part| scope.source(part.span)));
    Some(phrase[0].span.to(phrase[phrase.len() - 1].span).finding(
        Kind::DroppedSpace,
        format!("a space only separates, so this is `{}`", words.concat()),
        format!("text with spaces goes in quotes: `\"{}\"`", words.join(" ")),
    ))
}

fn neighbours(before: &Expr, after: &Expr) -> Option<Finding> {
    let ExprKind::Run(text) = &after.kind else { return None };
    if let ExprKind::End = before.kind {
        let hint = "a name is `$` and then only ASCII letters and digits";
        return Some(before.span.finding(
            Kind::AfterEnd,
            "nothing can follow `$`, the end of the string",
            hint,
        ));
    }
    if let Some((sign, ours)) = LOOKALIKES.iter().find(|(sign, _)| text.value.starts_with(sign)) {
        let message = format!("`{sign}` is a symbol, and no operator");
        return Some(after.span.finding(
            Kind::ForeignOperator,
            message,
            format!("the operator is `{ours}`"),
        ));
    }
    subscript(Some(before), text)
}

/// Chomsky and Halle's `C₀`, `C₁` and `C₀²`. `H₂O` is text.
fn subscript(before: Option<&Expr>, text: &Text) -> Option<Finding> {
    let is_class = |expr: &Expr| {
        matches!(expr.kind, ExprKind::Name(_) | ExprKind::Set(_) | ExprKind::Concat(_))
    };
    let (name, counts) = match before {
        Some(class) if is_class(class) && class.span.touches(text.span) => (
            if let ExprKind::Name(name) = &class.kind {
                format!("${name}")
            } else {
                "[…]".into()
            },
            &text.value[..],
        ),
        None if text.value.starts_with(|c: char| c.is_ascii_uppercase())
            && text.value[1..].starts_with('₀') =>
        {
            (format!("${}", &text.value[..1]), &text.value[1..])
        }
        _ => return None,
    };
    let mut counts = counts.chars();
    let least = counts.next().and_then(|c| "₀₁₂₃₄₅₆₇₈₉".chars().position(|digit| digit == c))?;
    let operator = match (
        least,
        counts.next().and_then(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == c)),
    ) {
        (least, Some(most)) => format!("{{{least},{most}}}"),
        (0, None) => "*".into(),
        (1, None) => "+".into(),
        (least, None) => format!("{{{least},}}"),
    };
    let index = if least > 0 { format!("; an index is `{name}@{least}`") } else { String::new() };
    let hint = format!("so many repetitions are `{name}{operator}`{index}");
    Some(text.span.finding(Kind::ForeignOperator, "this subscript is a symbol", hint))
}

/// `"$":"" [0-9]`, in which the `:` takes more than the two things that touch it.
fn colon_scope(scope: &Scope, input: &Expr, output: &Expr) -> Option<Finding> {
    // The parts of a side that stand together at the colon, if there are others.
    let near = |side: &Expr, is_input: bool| {
        let ExprKind::Concat(parts) = &side.kind else { return None };
        let words = Vec::from_iter(parts.chunk_by(|a, b| {
            a.span.touches(b.span) && !a.is_empty_string() && !b.is_empty_string()
        }));
        let word = if is_input { words.last()? } else { words.first()? };
        (words.len() > 1)
            .then(|| (word[0].span.to(word[word.len() - 1].span), word[0].is_empty_string()))
    };
    let [from, to] = [near(input, true), near(output, false)];
    let is_tight = input.span.end + 1 == output.span.start;
    [from, to].into_iter().flatten().find(|&(_, is_empty)| is_tight || is_empty)?;
    let (from, to) =
        (from.map_or(input.span, |(span, _)| span), to.map_or(output.span, |(span, _)| span));
    let (whole, pair) = (input.span.to(output.span), from.to(to));
    let before = scope.source(Span { end: pair.start, ..whole });
    let after = scope.source(Span { start: pair.end, ..whole });
    Some(whole.finding(
        Kind::ColonScope,
        format!(
            "this `:` maps all of `{}` to all of `{}`",
            scope.source(input.span),
            scope.source(output.span)
        ),
        format!("to map only what touches it, write `{before}({}){after}`", scope.source(pair)),
    ))
}
