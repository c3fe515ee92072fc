//! The labels of a model's words.

use super::grammar::Special;
use crate::format::{Error, Result, Text};
use crate::fst::{EPSILON, Label, SymbolTable};

pub(super) struct Vocabulary {
    table: SymbolTable,
    /// Whether a new word gets a label.
    is_open: bool,
    special: Special,
    labels: Vec<Label>,
}

impl Vocabulary {
    /// The words of `given`, or any at all. As in Kaldi, the two `marks` of a sentence are added.
    pub(super) fn new(
        given: Option<&SymbolTable>,
        marks: [&str; 2],
        backoff_symbol: Option<&str>,
    ) -> Result<Self> {
        let mut table = given.cloned().unwrap_or_else(|| SymbolTable::new("words"));
        if given.is_none() {
            for symbol in ["<eps>"].into_iter().chain(backoff_symbol) {
                table.add(symbol);
            }
        }
        let lacks = |symbol| {
            let what = format!("a symbol table without the disambiguation symbol `{symbol}`");
            Error::unsupported(table.name(), what, "add it, with a key of its own")
        };
        let backoff = backoff_symbol.map(|symbol| table.label(symbol).ok_or_else(|| lacks(symbol)));
        let backoff = backoff.transpose()?.unwrap_or(EPSILON);
        let [bos, eos] = marks.map(|mark| table.add(mark));
        if bos == eos || [bos, eos].iter().any(|&mark| mark == EPSILON || mark == backoff) {
            let what = format!("a table in which `{}` or `{}` is taken", marks[0], marks[1]);
            let remedy = "each mark of a sentence needs a label of its own, other than epsilon";
            return Err(Error::unsupported(table.name(), what, remedy));
        }
        let special = Special { bos, eos, backoff };
        Ok(Vocabulary { table, is_open: given.is_none(), special, labels: Vec::new() })
    }

    pub(super) fn special(&self) -> Special {
        self.special
    }

    /// The labels of `words`, which are slices of `text`, or the place of the first that has none.
    #[inline]
    pub(super) fn labels(
        &mut self,
        words: &[&str],
        text: &Text,
    ) -> Result<std::result::Result<&[Label], usize>> {
        self.labels.clear();
        for (place, word) in words.iter().enumerate() {
            let label = match self.table.label(word) {
                Some(label) => label,
                None if self.is_open => self.table.add(word),
                None => return Ok(Err(place)),
            };
            if label == EPSILON || label == self.special.backoff {
                let role = if label == EPSILON { "epsilon" } else { "the disambiguation symbol" };
                let error =
                    text.error_at(word, format!("`{word}` is {role}, and cannot be a word"));
                return Err(error.hint("estimate the model from text without it").into());
            }
            self.labels.push(label);
        }
        Ok(Ok(&self.labels))
    }

    pub(super) fn into_table(self) -> SymbolTable {
        self.table
    }
}
