//! What labels mean: from one machine to the next, and where no table says.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use crate::fst::{AnyFst, Label, Spelling, SymbolTable, TokenType, with_fst};
use crate::support::by_name::Namesakes;

/// The names that one side of a machine has for its labels.
#[derive(Clone, Copy, Default)]
pub(super) struct Names<'a> {
    pub(super) table: Option<&'a Shared<SymbolTable>>,
    pub(super) generated: Option<&'a Shared<SymbolTable>>,
}

/// Turns the labels that one machine writes into those of the same name that the next one reads.
#[derive(Clone, Debug, Default)]
pub(super) struct Renaming {
    changes: FxHashMap<Label, Option<Label>>,
}

impl Renaming {
    /// Labels match by number unless both sides name them.
    pub(super) fn new(written: Names<'_>, read: Names<'_>) -> Self {
        let is_characters = |table| !Spelling::new(table, None).is_named();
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

/// What the control characters in an output are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Controls {
    /// There are none, or the caller has said that the labels are text.
    Meant,
    /// Text, if the input has them too.
    Copied,
    /// Keys of a symbol table, like all other labels that the machine writes.
    Keys,
}

/// The labels below 32 that text does not have, as bits: all but epsilon and the blanks.
const UNPRINTABLE: u32 = !(1 | 0b11111 << 9);

/// Whether `byte` is a control character of ASCII, and no blank.
pub(super) fn is_unprintable(byte: u8) -> bool {
    byte < 32 && UNPRINTABLE >> byte & 1 == 1
}

/// The kinds of label that one side of a machine has.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct LabelKinds {
    kinds: u8,
    /// A bit for each label below 32.
    low: u32,
}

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
        let with = |LabelKinds { kinds, low }, label| LabelKinds {
            kinds: kinds | kind(label),
            low: low | 1u32.checked_shl(label).unwrap_or(0),
        };
        with_fst!(fst, fst => {
            fst.all_arcs().iter().fold(Default::default(), |[input, output]: [_; 2], arc| {
                [with(input, arc.ilabel), with(output, arc.olabel)]
            })
        })
    }

    /// What the control characters of a side are that writes these, where the other side has `read`.
    pub(super) fn controls(self, read: LabelKinds) -> Controls {
        // A machine for text may use a few as marks of its own, but a table numbers from 1 up.
        const MARKS: u32 = 3;
        match self.low & UNPRINTABLE {
            0 => Controls::Meant,
            written if (written & !read.low).count_ones() > MARKS => Controls::Keys,
            _ => Controls::Copied,
        }
    }

    /// What the labels stand for, if they leave no doubt.
    pub(super) fn token_type(self) -> Option<TokenType> {
        let has = |bits: u8| self.kinds & bits != 0;
        match (has(Self::CONTROL | Self::CONTINUATION), has(Self::LEAD)) {
            _ if has(Self::WIDE) => Some(TokenType::Utf8),
            // UTF-8 has both kinds of byte or neither.
            (true, false) | (false, true) => Some(TokenType::Utf8),
            (true, true) if has(Self::CONTROL) => Some(TokenType::Byte),
            _ => None,
        }
    }
}
