//! The types of binary file, and how each lays out its body.

use byteorder::{ByteOrder, LE};

use crate::fst::{ArcType, State, Storage, Weight};

/// What follows the header of a file, once it is read.
pub(super) type Body<W> = (Vec<State<W>>, Storage<W>);

/// The layout of a binary file, by OpenFst's name for it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum FstType {
    /// Each state followed by its arcs.
    #[default]
    Vector,
    /// An array of states and one of arcs, which can be used in place.
    Const,
    /// For acceptors: one label an arc.
    CompactAcceptor,
    /// For machines without weights.
    CompactUnweighted,
    /// For acceptors without weights.
    CompactUnweightedAcceptor,
    /// For one string without weights.
    CompactString,
    /// For one string.
    CompactWeightedString,
    /// Not one of OpenFst's: `Vector` as HFST's tools read it, with a name for every label.
    Hfst,
}

/// What an element of a compact file holds besides its input label.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub(super) olabel: bool,
    pub(super) weight: bool,
    /// Without it, the file is a chain: one element a state, leading to the next state.
    pub(super) nextstate: bool,
}

impl FstType {
    pub(crate) const ALL: [FstType; 7] = [
        FstType::Vector,
        FstType::Const,
        FstType::CompactAcceptor,
        FstType::CompactUnweighted,
        FstType::CompactUnweightedAcceptor,
        FstType::CompactString,
        FstType::CompactWeightedString,
    ];

    /// What OpenFst calls it.
    pub(crate) fn name(self) -> &'static str {
        match self {
            FstType::Vector => "vector",
            FstType::Const => "const",
            FstType::CompactAcceptor => "compact_acceptor",
            FstType::CompactUnweighted => "compact_unweighted",
            FstType::CompactUnweightedAcceptor => "compact_unweighted_acceptor",
            FstType::CompactString => "compact_string",
            FstType::CompactWeightedString => "compact_weighted_string",
            FstType::Hfst => "hfst",
        }
    }

    /// The type called `name`, and the bytes of its counters: `const8` is `const` with one.
    pub(crate) fn parse(name: &str) -> Option<(Self, usize)> {
        let widths = [("", 4), ("8", 1), ("16", 2), ("64", 8)];
        let (family, rest) =
            name.split_at(name.find(|c: char| !c.is_alphabetic()).unwrap_or(name.len()));
        widths.into_iter().find_map(|(bits, width)| {
            let plain = format!("{family}{}", rest.strip_prefix(bits)?);
            Some((FstType::ALL.into_iter().find(|it| it.name() == plain)?, width))
        })
    }

    pub(super) fn element(self) -> Option<Element> {
        let (olabel, weight, nextstate) = match self {
            FstType::Vector | FstType::Const | FstType::Hfst => return None,
            FstType::CompactAcceptor => (false, true, true),
            FstType::CompactUnweighted => (true, false, true),
            FstType::CompactUnweightedAcceptor => (false, false, true),
            FstType::CompactString => (false, false, false),
            FstType::CompactWeightedString => (false, true, false),
        };
        Some(Element { olabel, weight, nextstate })
    }
}

impl Element {
    /// The offset of the weight, that of the next state, and the size, as C lays out nested pairs.
    pub(super) fn layout<W: Weight>(self) -> (usize, usize, usize) {
        let labels = if self.olabel { 8 } else { 4 };
        let (align, weight) = if self.weight { (size_of::<W>(), size_of::<W>()) } else { (4, 0) };
        let weight_at = usize::next_multiple_of(labels, align);
        let end = weight_at + weight + if self.nextstate { 4 } else { 0 };
        (weight_at, weight_at + weight, end.next_multiple_of(align))
    }
}

/// The label, and the next state, of the element that holds a final weight.
pub(super) const NO_LABEL: u32 = u32::MAX;

/// In an aligned file, each array starts at a multiple of this.
pub(super) const ALIGNMENT: usize = 16;

pub(super) const fn is_wide<W: Weight>() -> bool {
    matches!(W::ARC_TYPE, ArcType::Log64)
}

/// The weight that `bytes` start with.
#[inline]
pub(super) fn weight<W: Weight>(bytes: &[u8]) -> W {
    W::from_bits(if is_wide::<W>() { LE::read_u64(bytes) } else { LE::read_u32(bytes).into() })
}
