//! Finding the next statement after one that could not be parsed.

use std::iter::{from_fn, once};

use super::tokens::{is_keyword, keyword, sign, skip, word};
use crate::format::TextError;

/// An error of syntax.
pub(super) struct Mistake {
    pub(super) error: TextError,
    /// The names that the text which was given up would have defined.
    pub(super) names: Vec<String>,
}

/// The mistake of the statement at byte `start` of `text`, and the byte at which to go on.
pub(super) fn recover(text: &[u8], start: usize, error: TextError) -> (Mistake, usize) {
    let mut from = error.span.start.clamp(start + 1, text.len());
    let is_function = keyword("func")(&text[start..]).is_ok();
    if is_function {
        // The rules of its body are not the file's.
        let ends_body = |&at: &usize| {
            let rest = &text[at..];
            text[at - 1] == b'}' && (skip(rest).is_empty() || starts_statement(rest))
        };
        from = boundaries(text, from + 1).find(ends_body).unwrap_or(from);
    }
    let next = boundaries(text, from).find(|&at| starts_statement(&text[at..]));
    let end = next.unwrap_or(text.len());
    // A quote that is not closed takes later statements with it.
    let later = boundaries(&text[..end], start + 1).filter(|_| !is_function);
    let names = once(start).chain(later).filter_map(|at| defined_name(&text[at..end])).collect();
    (Mistake { error, names }, end)
}

/// The bytes from `from` on that follow a `;`, a `}` or a line break. Of those in one stretch of
/// blanks and comments only the first is given, or each would be skipped anew.
fn boundaries(text: &[u8], mut from: usize) -> impl Iterator<Item = usize> {
    from_fn(move || {
        let at = (from..=text.len()).find(|&at| matches!(text[at - 1], b';' | b'\n' | b'}'))?;
        from = text.len() - skip(&text[at..]).len() + 1;
        Some(at)
    })
}

fn starts_statement(input: &[u8]) -> bool {
    word(input).is_ok_and(|(rest, word)| {
        matches!(word, b"export" | b"func" | b"import") || sign('=')(rest).is_ok()
    })
}

/// The name of the rule, function or import that `input` begins.
fn defined_name(input: &[u8]) -> Option<String> {
    let (rest, first) = word(input).ok()?;
    let name = match first {
        b"import" => word(&rest[memchr::memmem::find(rest, b" as ")? + 3..]).ok()?.1,
        _ if is_keyword(first) => word(rest).ok()?.1,
        _ => first,
    };
    Some(String::from_utf8_lossy(name).into())
}
