//! What foma, HFST and lttoolbox write differently from OpenFst.

use std::borrow::Cow;

use crate::format::special::foreign_text;

/// Whose AT&T text it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dialect {
    /// Starts in the state of the first line; labels are numbers or names.
    #[default]
    Openfst,
    /// Starts in state 0; labels are names between tabs, and a space stands for itself.
    Foma,
    /// Starts in state 0; labels are names, with `@_SPACE_@` for a space.
    Hfst,
    /// As `lt-print` writes it: like foma's, but with weights, and with `ε` for epsilon.
    Lttoolbox,
}

pub(super) const EPSILON_NAME: &str = "@0@";
const ESCAPES: [(&str, &str); 3] = [("@_SPACE_@", " "), ("@_TAB_@", "\t"), ("@_COLON_@", ":")];

impl Dialect {
    /// How it writes epsilon, if it has names for labels.
    pub(super) fn epsilon(self) -> &'static str {
        if self == Dialect::Lttoolbox { "ε" } else { EPSILON_NAME }
    }

    /// The text of the symbol that is written `field`.
    pub(super) fn unescape(self, field: &str) -> Cow<'_, str> {
        if self != Dialect::Hfst || !field.contains('@') {
            return field.into();
        }
        ESCAPES.iter().fold(field.to_owned(), |text, (name, c)| text.replace(name, c)).into()
    }

    /// How it writes the symbol that a table calls `name`, if it can.
    pub(super) fn escape(self, name: &str) -> Option<Cow<'_, str>> {
        let mut text = foreign_text(name);
        if self == Dialect::Hfst && text.contains([' ', '\t']) {
            text = ESCAPES[..2].iter().fold(text.into_owned(), |t, (n, c)| t.replace(c, n)).into();
        }
        (!text.contains(['\t', '\n', '\r'])).then_some(text)
    }
}
