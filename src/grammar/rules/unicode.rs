//! What the language takes from Unicode: categories, scripts, normal forms and case.

use std::borrow::Cow;

use regex_syntax::hir::{Class, HirKind};
use unicode_normalization::char::decompose_canonical;
use unicode_normalization::{UnicodeNormalization, is_nfc, is_nfd};

use super::problem::Result;
use super::syntax::{Case, NormalForm, Text};

/// The characters of the category or script `name`, as ascending ranges with both ends in them.
pub(super) fn property(name: &Text) -> Result<Vec<(char, char)>> {
    let parsed = regex_syntax::parse(&format!("\\p{{{}}}", name.value));
    match parsed.map(|hir| hir.into_kind()) {
        Ok(HirKind::Class(Class::Unicode(class))) => {
            Ok(class.iter().map(|range| (range.start(), range.end())).collect())
        }
        // A class of one character, such as Zl.
        Ok(HirKind::Literal(literal)) => {
            Ok(String::from_utf8_lossy(&literal.0).chars().map(|c| (c, c)).collect())
        }
        _ => Err(name
            .span
            .problem(format!("there is no Unicode category or script `{}`", name.value))
            .hint("some are L, Lu, Ll, M, Nd, P and Z; Latin, Cyrillic, Greek, Arabic and Han")),
    }
}

impl NormalForm {
    pub(super) fn apply(self, text: &str) -> Cow<'_, str> {
        match self {
            _ if text.is_ascii() => text.into(),
            NormalForm::Composed if !is_nfc(text) => text.nfc().collect(),
            NormalForm::Decomposed if !is_nfd(text) => text.nfd().collect(),
            _ => text.into(),
        }
    }

    pub(super) fn other(self) -> NormalForm {
        match self {
            NormalForm::Composed => NormalForm::Decomposed,
            NormalForm::Decomposed => NormalForm::Composed,
        }
    }
}

/// `text` in `form`, or as it is if there is none.
pub(super) fn normal(form: Option<NormalForm>, text: &str) -> Cow<'_, str> {
    form.map_or(text.into(), |form| form.apply(text))
}

impl Case {
    /// Unicode's simple mapping, which always gives one character.
    pub(super) fn of(self, c: char) -> char {
        if self == Case::Lower {
            // Only İ has a longer full mapping, and its simple one is the first of that.
            return c.to_lowercase().next().unwrap_or(c);
        }
        let mut full = c.to_uppercase();
        if full.len() == 1 {
            return full.next().unwrap_or(c);
        }
        // Of the letters with longer full mappings, those with an iota below have simple ones too:
        // the title-case letters that follow them.
        let mut following = (c..=char::MAX).skip(8).take(2);
        following.find(|&title| Case::Lower.of(title) == c).unwrap_or(c)
    }

    /// Each character that the mapping changes, with what it becomes.
    pub(super) fn changes(self) -> impl Iterator<Item = (char, char)> {
        // No later plane has letters with case.
        ('A'..'\u{20000}').map(move |c| (c, self.of(c))).filter(|(from, to)| from != to)
    }
}

/// The code points of `text`, as in `U+0065 U+0301`.
pub(super) fn code_points(text: &str) -> String {
    Vec::from_iter(text.chars().map(|c| format!("U+{:04X}", c as u32))).join(" ")
}

/// Whether `c` shows as nothing: a soft hyphen, a space without width, or a mark of direction.
pub(super) fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}')
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}')
}

/// Whether other notations write `text` for the empty string.
pub(super) fn looks_empty(text: &str) -> bool {
    matches!(text, "0" | "Ø" | "ε" | "ϵ" | "⌀" | "Λ" | "eps" | "NULL")
}

/// The characters that decompose into parts that are `wanted`.
pub(super) fn precomposed(wanted: impl Fn(&[char]) -> bool) -> impl Iterator<Item = char> {
    let mut parts = Vec::new();
    // Above these there are only the duplicates of Han characters.
    ('À'..'\u{20000}').filter(move |&c| {
        parts.clear();
        decompose_canonical(c, |part| parts.push(part));
        parts.len() > 1 && wanted(&parts)
    })
}
