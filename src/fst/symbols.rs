//! Symbol tables: the names of labels.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Label;

/// A one-to-one map between symbols and labels.
#[derive(Clone, Debug, Default)]
pub struct SymbolTable {
    name: String,
    /// The symbols end to end, in the order they came.
    text: String,
    entries: Vec<Entry>,
    /// Places in `entries`, with the hashes of their symbols.
    by_symbol: HashTable<(u32, u32)>,
    /// The places of the labels that are not their own place, as they are in most tables.
    by_label: FxHashMap<Label, u32>,
    next_label: Label,
}

#[derive(Clone, Debug)]
struct Entry {
    label: Label,
    symbol: std::ops::Range<usize>,
}

fn hash(symbol: &str) -> u32 {
    FxBuildHasher.hash_one(symbol.as_bytes()) as u32
}

impl SymbolTable {
    /// The names by which Thrax marks a machine's labels as bytes or as code points.
    pub(crate) const BYTES: &str = "**Byte symbols";
    pub(crate) const UTF8: &str = "**UTF8 symbols";

    /// An empty table. Files store its name, which means nothing else.
    pub fn new(name: impl Into<String>) -> Self {
        SymbolTable { name: name.into(), ..Self::default() }
    }

    /// Thrax's table for bytes, in which a visible ASCII character names itself.
    pub(crate) fn bytes() -> Self {
        let mut table = SymbolTable::new(Self::BYTES);
        table.add("<epsilon>");
        for byte in 1..=u8::MAX {
            table.add(&if byte.is_ascii_graphic() {
                char::from(byte).into()
            } else {
                format!("{byte:#04x}")
            });
        }
        table
    }

    /// The table's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The label of `symbol`, which gets one above all others if it is new.
    pub fn add(&mut self, symbol: &str) -> Label {
        self.label(symbol).unwrap_or_else(|| {
            // Only if the highest label of all is taken does the search go on.
            let mut labels = (self.next_label..=Label::MAX).chain(1..);
            let label = labels.find(|&label| self.symbol(label).is_none()).unwrap_or_default();
            self.insert(symbol, label);
            label
        })
    }

    /// Names `label`. Returns false, and changes nothing, if the symbol or the label is taken.
    pub fn insert(&mut self, symbol: &str, label: Label) -> bool {
        if self.symbol(label).is_some() || self.label(symbol).is_some() {
            return false;
        }
        let (place, start, hash) = (self.entries.len() as u32, self.text.len(), hash(symbol));
        self.text.push_str(symbol);
        self.entries.push(Entry { label, symbol: start..self.text.len() });
        self.by_symbol.insert_unique(widen(hash), (place, hash), |&(_, hash)| widen(hash));
        if label != place {
            self.by_label.insert(label, place);
        }
        self.next_label = self.next_label.max(label.saturating_add(1));
        true
    }

    /// The label of `symbol`.
    pub fn label(&self, symbol: &str) -> Option<Label> {
        let hash = hash(symbol);
        let entry = |place: u32| &self.entries[place as usize];
        let is_it = |&(place, other): &_| other == hash && self.text_of(entry(place)) == symbol;
        self.by_symbol.find(widen(hash), is_it).map(|&(place, _)| entry(place).label)
    }

    /// The symbol of `label`.
    #[inline]
    pub fn symbol(&self, label: Label) -> Option<&str> {
        let in_place = self.entries.get(label as usize).filter(|entry| entry.label == label);
        let entry = in_place.or_else(|| Some(&self.entries[*self.by_label.get(&label)? as usize]));
        entry.map(|entry| self.text_of(entry))
    }

    /// All entries, by ascending label.
    pub fn iter(&self) -> impl Iterator<Item = (Label, &str)> {
        let mut entries = Vec::from_iter(self.entries.iter().map(|e| (e.label, self.text_of(e))));
        entries.sort_unstable_by_key(|&(label, _)| label);
        entries.into_iter()
    }

    #[inline]
    fn text_of(&self, entry: &Entry) -> &str {
        &self.text[entry.symbol.clone()]
    }
}

/// Tables are equal if their entries are, whatever their names.
impl PartialEq for SymbolTable {
    fn eq(&self, other: &Self) -> bool {
        let is_in_other = |entry: &Entry| other.symbol(entry.label) == Some(self.text_of(entry));
        self.len() == other.len() && self.entries.iter().all(is_in_other)
    }
}

/// Spreads 32 bits of a hash over 64: a [`HashTable`] takes its bucket from the low bits and its tag
/// from the high ones. Keeping the short hash beside each entry spares rehashing when it grows.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
