//! The tokens of two-level rules.

use super::syntax::{Name, Pair, Span};
use crate::format::TextError;
use crate::grammar::lexc::unescape;

pub(super) enum Token {
    /// A pair is one token, since a blank beside its colon changes its meaning.
    Pair(Pair),
    /// The name of a rule.
    Quoted(String),
    /// A keyword or an operator.
    Fixed(&'static str),
    End,
}

const KEYWORDS: [&str; 12] = [
    "Alphabet",
    "Diacritics",
    "Sets",
    "Definitions",
    "Rules",
    "where",
    "in",
    "and",
    "matched",
    "mixed",
    "freely",
    "except",
];

/// Of two that begin alike, the longer comes first. One keyword is here, since no word has a `-`.
const OPERATORS: [&str; 32] = [
    "<==>",
    "/<==",
    "<==",
    "==>",
    "<=>",
    "/<=",
    "<=",
    "=>",
    "<[",
    "]>",
    ".#.",
    "$.",
    "$",
    "~",
    "\\",
    "*",
    "+",
    "^",
    "/",
    "|",
    "&",
    "-",
    "[",
    "]",
    "(",
    ")",
    "{",
    "}",
    "_",
    ";",
    "=",
    "Rule-variables",
];

/// Whether `character` can be part of a symbol without a `%` before it.
fn is_plain(character: char) -> bool {
    !character.is_ascii_whitespace() && !"!\"$&()*+-/:;=?[\\]^_{|}~".contains(character)
}

/// The tokens of `text` with their places. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<(Token, Span)>, TextError> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    loop {
        let rest = text[at..].trim_ascii_start();
        let start = text.len() - rest.len();
        let Some(first) = rest.chars().next() else { break };
        if first == '!' {
            at = start + rest.find('\n').unwrap_or(rest.len());
            continue;
        }
        let token = if let Some(operator) = OPERATORS.into_iter().find(|it| rest.starts_with(it)) {
            at = start + operator.len();
            Token::Fixed(operator)
        } else if first == '"' {
            let Some(length) = quoted_length(rest) else {
                return Err(TextError::new(start..start + 1, "this name does not end on its line")
                    .hint("the quotation mark itself is `%\"`"));
            };
            at = start + length;
            Token::Quoted(rest[1..length - 1].into())
        } else if first == ':' || first == '?' || is_plain(first) {
            at = start;
            pair(text, &mut at)?
        } else {
            return Err(TextError::new(start..start + 1, format!("`{first}` has no meaning here"))
                .hint(format!("the symbol itself is `%{first}`")));
        };
        tokens.push((token, start..at));
    }
    let end = text.trim_ascii_end().len();
    tokens.push((Token::End, end..end));
    Ok(tokens)
}

/// The length of the name in quotation marks at the start of `text`. Names are prose, in which a
/// `%` before the closing mark escapes it only if another mark follows on the line.
fn quoted_length(text: &str) -> Option<usize> {
    let line = text.lines().next()?;
    let mut marks = line.match_indices('"').skip(1).map(|(at, _)| at);
    let first = marks.clone().next()?;
    Some(1 + marks.find(|&at| !line[..at].ends_with('%')).unwrap_or(first))
}

/// The pair, lone name or keyword that starts `at`.
fn pair(text: &str, at: &mut usize) -> Result<Token, TextError> {
    let start = *at;
    let input = name(text, at)?;
    let mut output = None;
    if text[*at..].starts_with(':') {
        *at += 1;
        output = Some(name(text, at)?);
    } else if let Some(keyword) = KEYWORDS.into_iter().find(|&it| it == &text[start..*at]) {
        return Ok(Token::Fixed(keyword));
    }
    Ok(Token::Pair(Pair { input, output, span: start..*at }))
}

/// The side of a pair that starts `at`, which may be empty.
fn name(text: &str, at: &mut usize) -> Result<Name, TextError> {
    if text[*at..].starts_with('?') {
        *at += 1;
        return Ok(Name::Any);
    }
    let (start, mut characters) = (*at, text[*at..].chars());
    while ![".#.", "<=", "<["].iter().any(|operator| characters.as_str().starts_with(operator))
        && let Some(character) = characters.next().filter(|&c| is_plain(c))
    {
        if character == '%' && characters.next().is_none_or(|escaped| escaped == '\n') {
            let error = TextError::new(*at..*at + 1, "this `%` escapes nothing");
            return Err(error.hint("the percent sign itself is `%%`"));
        }
        *at = text.len() - characters.as_str().len();
    }
    Ok(match &text[start..*at] {
        "" => Name::Any,
        "0" | "@0@" => Name::Zero,
        "#" => Name::Hash,
        written => Name::Word(unescape(written).into()),
    })
}
