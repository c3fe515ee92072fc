//! What the files of a lexicon say.

use std::ops::Range;

use super::regex::Regex;
use super::symbols::Symbols;
use crate::format::{Diagnostic, Text};
use crate::fst::Label;

/// Some bytes of one of the files.
#[derive(Clone, Debug)]
pub(super) struct Place {
    pub(super) file: usize,
    pub(super) bytes: Range<usize>,
}

/// What the files say.
#[derive(Default)]
pub(super) struct Source {
    pub(super) symbols: Symbols,
    /// In order of first mention.
    pub(super) lexicons: Vec<Lexicon>,
    /// The label pairs of all strings, end to end.
    pub(super) pairs: Vec<(Label, Label)>,
    /// The definitions and the entries that are regular expressions, in order.
    pub(super) expressions: Vec<(Regex, Place)>,
    /// Where words begin: `Root`, or else the first lexicon.
    pub(super) root: u32,
}

pub(super) struct Lexicon {
    pub(super) name: String,
    /// Its `LEXICON` line or, if it has none, the first entry that leads to it.
    pub(super) place: Place,
    pub(super) is_defined: bool,
    pub(super) entries: Vec<Entry>,
}

pub(super) struct Entry {
    pub(super) form: Form,
    /// The lexicon that follows, or [`END`].
    pub(super) next: u32,
    pub(super) weight: f32,
}

pub(super) enum Form {
    /// A part of [`Source::pairs`].
    String(Range<u32>),
    /// One of [`Source::expressions`].
    Regex(u32),
}

/// The continuation `#`, which ends a word.
pub(super) const END: u32 = u32::MAX;

impl Place {
    pub(super) fn problem(&self, files: &[Text], message: impl Into<String>) -> Diagnostic {
        files[self.file].error(self.bytes.clone(), message)
    }
}
