//! One named member of a cascade.

use std::sync::Arc as Shared;

use super::labels::{LabelKinds, Names};
use crate::format::Loaded;
use crate::fst::properties::Properties;
use crate::fst::{AnyFst, SymbolTable, TokenType, with_fst};
use crate::ops;

/// A machine in a cascade, with the name that failures and traces give it.
#[derive(Clone, Debug)]
pub struct Stage {
    pub(super) name: String,
    /// More than one only for a rule that is kept as its five transducers.
    pub(super) parts: Vec<AnyFst>,
    generated: Option<Shared<SymbolTable>>,
    /// Whether the labels may be code points although no table says so.
    pub(super) is_foreign: bool,
    /// What the header of its file said of it.
    pub(super) claims: Properties,
}

impl Stage {
    /// The stage that applies `fst`.
    pub fn new(name: impl Into<String>, fst: impl Into<AnyFst>) -> Self {
        Stage { is_foreign: true, ..Stage::compiled(name.into(), vec![fst.into()]) }
    }

    /// The stage that applies a machine from a file. OpenFst breaks some ties by what the file's
    /// header says, so this is the one to use for [`Ties::OpenFst`](super::Ties::OpenFst).
    pub fn loaded(name: impl Into<String>, loaded: Loaded) -> Self {
        Stage { claims: loaded.claims, ..Stage::new(name, loaded.fst) }
    }

    /// A stage that this crate compiled, as one or more machines to be applied in turn.
    pub(crate) fn compiled(name: String, parts: Vec<AnyFst>) -> Self {
        assert!(!parts.is_empty());
        Stage { name, parts, generated: None, is_foreign: false, claims: Properties::default() }
    }

    /// Names the labels that Thrax generated, which text then spells `[name]`. The table comes
    /// from [`Archive::generated_labels`](crate::format::Archive::generated_labels).
    #[must_use]
    pub fn with_generated_labels(self, table: Shared<SymbolTable>) -> Self {
        Stage { generated: Some(table), ..self }
    }

    pub(super) fn invert(&mut self) {
        let parts = self.parts.drain(..).rev();
        self.parts = parts.map(|part| with_fst!(part, fst => ops::invert(fst).into())).collect();
    }

    /// The names on the input side and on the output side.
    pub(super) fn names(&self) -> [Names<'_>; 2] {
        let input = with_fst!(&self.parts[0], fst => fst.input_symbols());
        let output = with_fst!(&self.parts[self.parts.len() - 1], fst => fst.output_symbols());
        [input, output].map(|table| Names { table, generated: self.generated.as_ref() })
    }

    /// What the labels on the two sides show themselves to be, where nothing else says.
    pub(super) fn evident_token_types(&self) -> [Option<TokenType>; 2] {
        let is_open = self.names().map(|names| names.table.is_none());
        let evident = match is_open {
            [false, false] => [None, None],
            _ if self.is_foreign => LabelKinds::of(&self.parts[0]).map(LabelKinds::token_type),
            _ => [Some(TokenType::Byte); 2],
        };
        [0, 1].map(|side| evident[side].filter(|_| is_open[side]))
    }
}
