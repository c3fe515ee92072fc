//! What labels mean: from one machine to the next, and where no table says.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use crate::fst::{AnyFst, Label, Spelling, SymbolTable, TokenType, with_fst};
use crate::ops::by_name::Namesakes;

/// The names that one side of a machine has for its labels.
#[derive(Clone, Copy, Default)]
pub(super) struct Names<'a> {
    pub(super) table: Option<&'a Shared<SymbolTable>>,
    pub(super) generated: Option<&'a Shared<SymbolTable>>,
}

/// Turns the labels that one machine writes into those of the same name that the next one reads.
#[derive(Debug, Default)]
pub(super) struct Renaming {
    changes: FxHashMap<Label, Option<Label>>,
}

impl Renaming {
    /// Labels match by number unless both sides name them.
    pub(super) fn new(written: Names<'_>, read: Names<'_>) -> Self {
        let is_characters = |table| !matches!(Spelling::new(table, None), Spelling::Joined(..));
        let tables = match written.table.zip(read.table) {
            None if is_characters(written.table) && is_characters(read.table) => {
                written.generated.zip(read.generated)
            }
            tables => tables,
        };
        let changes = match tables {
            Some((from, to)) if from != to => Namesakes::new(from, to).changes(),
            _ => FxHashMap::default(),
        };
        Renaming { changes }
    }

    /// `None` if the next machine has no label of that name.
    #[inline]
    pub(super) fn rename(&self, label: Label) -> Option<Label> {
        self.changes.get(&label).copied().unwrap_or(Some(label))
    }
}

/// The kinds of label that one side of a machine has, as bits.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LabelKinds(u8);

impl LabelKinds {
    /// From 0x80 to 0x9F: common inside UTF-8, but control characters as code points.
    const CONTROL: u8 = 1;
    /// The other bytes that go on with a character in UTF-8.
    const CONTINUATION: u8 = 2;
    /// The bytes that begin one, and the accented letters of Latin-1.
    const LEAD: u8 = 4;
    /// Code points that are no bytes. Those for private use do not count, since Thrax and Pynini
    /// put their own labels there, in byte machines too.
    const WIDE: u8 = 8;

    /// The input side and the output side of `fst`.
    pub(super) fn of(fst: &AnyFst) -> [LabelKinds; 2] {
        let kind = |label: Label| {
            let bit = |range: std::ops::Range<Label>, bit| u8::from(range.contains(&label)) * bit;
            bit(0x80..0xA0, Self::CONTROL)
                | bit(0xA0..0xC0, Self::CONTINUATION)
                | bit(0xC0..0x100, Self::LEAD)
                | bit(0x100..0xD800, Self::WIDE)
                | bit(0xF900..0xF_0000, Self::WIDE)
        };
        let kinds = with_fst!(fst, fst => {
            let arcs = fst.all_arcs().iter();
            arcs.fold([0, 0], |[input, output], arc| [input | kind(arc.ilabel), output | kind(arc.olabel)])
        });
        kinds.map(LabelKinds)
    }

    /// What the labels stand for, if they leave no doubt.
    pub(super) fn token_type(self) -> Option<TokenType> {
        let has = |bits: u8| self.0 & bits != 0;
        match (has(Self::CONTROL | Self::CONTINUATION), has(Self::LEAD)) {
            _ if has(Self::WIDE) => Some(TokenType::Utf8),
            // UTF-8 has both kinds of byte or neither.
            (true, false) | (false, true) => Some(TokenType::Utf8),
            (true, true) if has(Self::CONTROL) => Some(TokenType::Byte),
            _ => None,
        }
    }
}
