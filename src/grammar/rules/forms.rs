//! In which of Unicode's two forms a text has its accented letters.

use std::collections::BTreeSet;

use unicode_normalization::char::{compose, decompose_canonical};

use super::syntax::NormalForm;
use super::unicode::code_points;

/// The accented letters of a grammar, by the form in which it has them. `é` as one character does
/// not match `e` and an accent, although they look the same.
#[derive(Clone, Debug, Default)]
pub struct Forms {
    /// The letters that it has as one character.
    pub(super) composed: BTreeSet<char>,
    /// Those that it has as a letter and then accents, each by the character that these compose to.
    pub(super) decomposed: BTreeSet<char>,
}

impl Forms {
    pub(super) fn of(text: &str) -> Forms {
        let mut forms = Forms::default();
        if text.is_ascii() {
            return forms;
        }
        let mut characters = text.chars().peekable();
        while let Some(first) = characters.next() {
            let mut letter = first;
            while let Some(next) = characters.peek().filter(|next| !next.is_ascii())
                && let Some(joined) = compose(letter, *next)
            {
                letter = joined;
                characters.next();
            }
            if letter != first {
                forms.decomposed.insert(letter);
            } else if !letter.is_ascii() {
                let mut parts = 0;
                decompose_canonical(letter, |_| parts += 1);
                if parts > 1 {
                    forms.composed.insert(letter);
                }
            }
        }
        forms
    }

    /// A sentence about a letter that `text` has in the other form, if there is one.
    pub fn mismatch(&self, text: &str) -> Option<String> {
        if self.is_empty() {
            return None;
        }
        let own = Forms::of(text);
        let apart = own.decomposed.intersection(&self.composed).next();
        let letter = apart.or(own.composed.intersection(&self.decomposed).next())?.to_string();
        let (one, several) =
            (code_points(&letter), code_points(&NormalForm::Decomposed.apply(&letter)));
        let (here, there) = if apart.is_some() { (several, one) } else { (one, several) };
        Some(format!(
            "\"{letter}\" is {here} here, but {there} in the grammar, and the two do not match"
        ))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.composed.is_empty() && self.decomposed.is_empty()
    }
}
