//! Errors that come from the habits of another notation.

use crate::grammar::rules::problem::Problem;
use crate::grammar::rules::syntax::Span;

/// What stands for an arrow elsewhere, longest first where one has another in it.
const ARROWS: [&str; 19] = [
    "-->", "==>", "=>", "–>", "—>", "−>", "- >", "⟶", "⇒", "⟹", "➔", "➜", "➝", "➞", "⇾", "↦", "⇨",
    "🡒", "\u{f0e0}",
];

/// The spellings of foma and its kin, with ours.
const FOMA: [(&str, &str); 8] = [
    ("(->)", "an optional rule is `@optional a -> b`"),
    ("@->", "a rule that takes the longest match is `@longest a -> b`"),
    ("||", "the context comes after `/`; foma's `||` is `@sim a -> b / c _ d`"),
    (".#.", "the start of the string is `^`, and its end `$`"),
    ("[..]", "an insertion is `∅ -> x`"),
    (".o.", "rules compose by standing on lines of their own, and expressions by `>>`"),
    (",,", "rules that apply at once go in `@batch { … }`, one to a line"),
    ("<-", "a rule is written from input to output: `a -> b`"),
];

const COMMENT: &str = "a comment starts with `#`";

/// A better account of `problem`, if the item that starts at byte `start` of `text` has one.
pub(super) fn explain(problem: Problem, text: &str, start: usize) -> Problem {
    let Problem::At { span, .. } = problem else { return problem };
    if span.start < start {
        return problem;
    }
    let begin = text[start..span.start].rfind('\n').map_or(start, |newline| start + newline + 1);
    let line = without_strings(text[begin..].lines().next().unwrap_or_default());
    match habit(&line, (span.start - begin).min(line.len())) {
        Some(Habit { at, mark, message, hint }) => {
            let span = Span { file: span.file, start: begin + at, end: begin + at + mark.len() };
            span.problem(format!("`{mark}` {message}")).hint(hint)
        }
        None => problem,
    }
}

struct Habit {
    at: usize,
    mark: &'static str,
    message: &'static str,
    hint: &'static str,
}

/// What in `line` led the parser astray by its byte `failed`.
fn habit(line: &str, failed: usize) -> Option<Habit> {
    let habit = |at, mark, message, hint| Some(Habit { at, mark, message, hint });
    let reached = |mark: &str| line.find(mark).filter(|&at| at <= failed);
    let is_arrow = |text: &str| text.contains("->") || text.contains('→');
    if let Some(mark) = ["%", "//", "/*", "!", ";", "--"].into_iter().find(|m| line.starts_with(m))
        && (!is_arrow(line) || line[mark.len()..].starts_with(' '))
        && !line[mark.len()..].trim_start().starts_with(['-', '→'])
    {
        return habit(0, mark, "does not start a comment", COMMENT);
    }
    if let Some(mark) = ["define", "regex"].into_iter().find(|m| line.starts_with(&format!("{m} ")))
    {
        let hint = "a definition is `$Name = …`, and a rule stands alone on its line";
        return habit(0, mark, "is foma's word", hint);
    }
    if let Some(mark) = ["@lowercase", "@uppercase"].into_iter().find(|m| line.starts_with(m)) {
        let hint = "a mapping becomes a rule with `@rewrite`, as in `@rewrite @uppercase / ^ _`";
        return habit(0, mark, "is not a rule by itself", hint);
    }
    if let Some((at, &(mark, hint))) =
        FOMA.iter().filter_map(|entry| Some((reached(entry.0)?, entry))).min()
    {
        return habit(at, mark, "is not an operator here", hint);
    }
    let is_two_level = line.contains(':') && line.contains('_');
    if !is_two_level && (!is_arrow(line) || line.contains("-->")) {
        let angle = || Some((reached(" > ")? + 1, ">"));
        if let Some((at, mark)) = ARROWS.iter().find_map(|&m| Some((reached(m)?, m))).or_else(angle)
        {
            return habit(at, mark, "is not the arrow of a rule", "write `->` or `→`");
        }
    }

    let rest = line[failed..].split('#').next().unwrap_or_default().trim_end();
    if rest == ";" && !line[..failed].trim_end().ends_with(['>', '→']) {
        let hint = "a statement ends with its line, so leave it out; the character is `\";\"`";
        return habit(failed, ";", "does not end a statement", hint);
    }
    for mark in ["%", "!", "//", "/*"] {
        let at = reached(&format!(" {mark}")).map(|at| at + 1);
        let words = |at: usize| &line[at + mark.len()..];
        let is_prose = |at: usize| words(at).trim().len() > 2 && !words(at).contains('_');
        if let Some(at) = at.filter(|&at| at <= failed && is_prose(at) && !is_arrow(words(at))) {
            return habit(at, mark, "does not start a comment", COMMENT);
        }
    }
    if let Some(at) = reached(" // ") {
        return habit(at + 1, "//", "is not an operator here", "the context comes after one `/`");
    }
    let separators = line.match_indices([',', ';']).map(|(at, _)| at);
    let between_rules =
        |&at: &usize| at <= failed && is_arrow(&line[..at]) && is_arrow(&line[at..]);
    let at = separators.rev().find(between_rules)?;
    let hint = "give each its own line; rules that apply at once go in `@batch { … }`";
    habit(at, if line[at..].starts_with(',') { "," } else { ";" }, "does not join two rules", hint)
}

/// `line` with an `x` for each byte between quotes.
pub(super) fn without_strings(line: &str) -> String {
    let (mut code, mut is_inside, mut is_escaped) = (String::new(), false, false);
    for c in line.chars() {
        let is_quote = c == '"' && !is_escaped;
        if is_inside && !is_quote {
            code.extend(std::iter::repeat_n('x', c.len_utf8()));
        } else {
            code.push(c);
        }
        is_inside ^= is_quote;
        is_escaped = c == '\\' && !is_escaped;
    }
    code
}
