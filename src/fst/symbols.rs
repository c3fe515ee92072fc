//! Symbol tables: the names of labels.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Label;

/// The names of labels.
///
/// As in OpenFst, each symbol has one 64-bit key, a key may have several symbols, and the table
/// remembers the order of its entries. A key is a [`Label`] if it fits in 32 bits with a sign; no
/// arc can bear any other. Looking up a symbol or a key takes constant time.
///
/// ```
/// use rwfst::fst::SymbolTable;
///
/// let mut table = SymbolTable::new("tokens");
/// table.push("<eps>", 0);
/// table.push("<blk>", 0);
/// assert_eq!(table.add("a"), 1);
/// assert_eq!((table.label("<blk>"), table.symbol(0)), (Some(0), Some("<eps>")));
/// ```
#[derive(Clone, Debug, Default)]
pub struct SymbolTable {
    name: String,
    /// The symbols end to end, in the order they came.
    text: String,
    entries: Vec<Entry>,
    /// Places in `entries`, with the hashes of their symbols.
    by_symbol: HashTable<(u32, u32)>,
    /// So many entries at the start have their place for their key, as all do in most tables.
    dense: usize,
    /// The place of the last symbol of each other key.
    by_key: FxHashMap<i64, u32>,
    next_label: Label,
    next_key: i64,
    has_raw_bytes: bool,
}

#[derive(Clone, Debug)]
struct Entry {
    key: i64,
    symbol: std::ops::Range<usize>,
}

fn hash(symbol: &str) -> u32 {
    FxBuildHasher.hash_one(symbol.as_bytes()) as u32
}

/// Files hold labels with a sign.
#[inline]
fn key_of(label: Label) -> i64 {
    i64::from(label as i32)
}

#[inline]
fn label_of(key: i64) -> Option<Label> {
    i32::try_from(key).ok().map(|label| label as Label)
}

impl SymbolTable {
    /// The names by which Thrax marks a machine's labels as bytes or as code points.
    pub(crate) const BYTES: &str = "**Byte symbols";
    pub(crate) const UTF8: &str = "**UTF8 symbols";
    /// The end of the name of a table whose symbols have spaces between them in text, as phones do.
    pub(crate) const SPACED: &str = " (spaced)";
    /// The name of a table beside whose symbols any other character is a label too.
    pub(crate) const OPEN: &str = "**Open symbols";

    /// An empty table. Files store its name, which means nothing to OpenFst.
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

    /// Gives the table another name.
    pub fn set_name(&mut self, name: impl Into<String>) {
        self.name = name.into();
    }

    /// The number of symbols.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The label of `symbol`, which gets one above all others if it has none.
    pub fn add(&mut self, symbol: &str) -> Label {
        if let Some(label) = self.label(symbol) {
            return label;
        }
        if self.key(symbol).is_some() {
            // Its key is too wide for an arc, so no machine can miss it.
            let old = std::mem::replace(self, SymbolTable::new(self.name.clone()));
            for (key, other) in old.entries().filter(|&(_, other)| other != symbol) {
                self.push(other, key);
            }
        }
        // Only if the highest label of all is taken does the search go on.
        let mut labels = (self.next_label..=Label::MAX).chain(1..);
        let label = labels.find(|&label| self.symbol(label).is_none()).unwrap_or_default();
        self.append(symbol, key_of(label));
        label
    }

    /// Names `label`. Returns false, and changes nothing, if the symbol or the label is taken.
    pub fn insert(&mut self, symbol: &str, label: Label) -> bool {
        let is_free = self.symbol(label).is_none() && self.key(symbol).is_none();
        if is_free {
            self.append(symbol, key_of(label));
        }
        is_free
    }

    /// Gives `symbol` the `key`, even if another symbol has it, as OpenFst's `AddSymbol` does. A
    /// symbol that is there already keeps its key. Returns the key that it then has.
    pub fn push(&mut self, symbol: &str, key: i64) -> i64 {
        self.key(symbol).unwrap_or_else(|| {
            self.append(symbol, key);
            key
        })
    }

    fn append(&mut self, symbol: &str, key: i64) {
        let (place, start, hash) = (self.entries.len(), self.text.len(), hash(symbol));
        self.text.push_str(symbol);
        self.entries.push(Entry { key, symbol: start..self.text.len() });
        self.by_symbol.insert_unique(widen(hash), (place as u32, hash), |&(_, hash)| widen(hash));
        if self.dense == place && key == place as i64 {
            self.dense += 1;
        } else if !(0..self.dense as i64).contains(&key) {
            self.by_key.insert(key, place as u32);
        }
        if let Some(label) = label_of(key) {
            self.next_label = self.next_label.max(label.saturating_add(1));
        }
        self.next_key = self.next_key.max(key.saturating_add(1));
        self.has_raw_bytes |= symbol.bytes().any(|byte| byte == 0);
    }

    /// The label of `symbol`.
    #[inline]
    pub fn label(&self, symbol: &str) -> Option<Label> {
        label_of(self.key(symbol)?)
    }

    /// The key of `symbol`, even if it is too wide for a label.
    pub fn key(&self, symbol: &str) -> Option<i64> {
        let hash = hash(symbol);
        let entry = |place: u32| &self.entries[place as usize];
        let is_it = |&(place, other): &_| other == hash && self.text_of(entry(place)) == symbol;
        self.by_symbol.find(widen(hash), is_it).map(|&(place, _)| entry(place).key)
    }

    /// The symbol of `label`. Of several, it is the one that OpenFst prints: the first if the keys
    /// up to it run 0, 1, 2 and so on, and otherwise the last.
    #[inline]
    pub fn symbol(&self, label: Label) -> Option<&str> {
        self.symbol_of_key(key_of(label))
    }

    /// Like [`symbol`](Self::symbol), for any key.
    #[inline]
    pub fn symbol_of_key(&self, key: i64) -> Option<&str> {
        Some(self.text_of(&self.entries[self.place_of(key)?]))
    }

    #[inline]
    fn place_of(&self, key: i64) -> Option<usize> {
        if (0..self.dense as i64).contains(&key) {
            return Some(key as usize);
        }
        self.by_key.get(&key).map(|&place| place as usize)
    }

    /// One more than the highest key, and at least 0.
    pub fn next_key(&self) -> i64 {
        self.next_key
    }

    /// Each label with its [`symbol`](Self::symbol), by ascending label.
    pub fn iter(&self) -> impl Iterator<Item = (Label, &str)> {
        let dense = self.entries[..self.dense].iter();
        let others = self.by_key.values().map(|&place| &self.entries[place as usize]);
        let named = |entry: &Entry| Some((label_of(entry.key)?, self.text_of(entry)));
        let mut entries = Vec::from_iter(dense.chain(others).filter_map(named));
        entries.sort_unstable_by_key(|&(label, _)| label);
        entries.into_iter()
    }

    /// Every symbol with its key, in the order they came.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (i64, &str)> {
        self.entries.iter().map(|entry| (entry.key, self.text_of(entry)))
    }

    /// Every symbol that has a label, second names included, in the order they came.
    pub(crate) fn all_names(&self) -> impl Iterator<Item = (Label, &str)> {
        self.entries().filter_map(|(key, symbol)| Some((label_of(key)?, symbol)))
    }

    /// Whether some key has several symbols.
    pub(crate) fn has_repeated_keys(&self) -> bool {
        self.dense + self.by_key.len() < self.entries.len()
    }

    /// Whether some symbol is [not UTF-8](Self::symbol_from_bytes).
    pub(crate) fn has_raw_bytes(&self) -> bool {
        self.has_raw_bytes
    }

    /// The bytes that a file has for `symbol`, which is one of this table's.
    #[inline]
    pub(crate) fn bytes_of<'a>(&self, symbol: &'a str) -> Cow<'a, [u8]> {
        if self.has_raw_bytes { Self::symbol_to_bytes(symbol) } else { symbol.as_bytes().into() }
    }

    /// The symbol that a file spells `bytes`. In OpenFst a symbol is any bytes, so each byte that is
    /// not UTF-8 is kept as a NUL, which no text has, and the character of that number. The keys
    /// of archives are kept in the same way.
    pub fn symbol_from_bytes(bytes: &[u8]) -> Cow<'_, str> {
        // After a NUL of its own, a character would be taken for such a byte.
        let has_nul = bytes.contains(&0);
        if !has_nul && let Ok(symbol) = str::from_utf8(bytes) {
            return symbol.into();
        }
        let mut symbol = String::with_capacity(bytes.len());
        let push = |symbol: &mut String, byte: u8| {
            if !byte.is_ascii() {
                symbol.push('\0');
            }
            symbol.push(byte.into());
        };
        for chunk in bytes.utf8_chunks() {
            if has_nul {
                chunk.valid().bytes().for_each(|byte| push(&mut symbol, byte));
            } else {
                symbol.push_str(chunk.valid());
            }
            chunk.invalid().iter().for_each(|&byte| push(&mut symbol, byte));
        }
        symbol.into()
    }

    /// The inverse of [`symbol_from_bytes`](Self::symbol_from_bytes).
    pub fn symbol_to_bytes(symbol: &str) -> Cow<'_, [u8]> {
        let Some((start, rest)) = symbol.split_once('\0') else { return symbol.as_bytes().into() };
        let mut bytes = start.as_bytes().to_vec();
        for part in rest.split('\0') {
            let mut characters = part.chars();
            match characters.next() {
                Some(raw @ '\u{80}'..='\u{ff}') => {
                    bytes.push(raw as u8);
                    bytes.extend(characters.as_str().bytes());
                }
                _ => {
                    bytes.push(0);
                    bytes.extend(part.bytes());
                }
            }
        }
        bytes.into()
    }

    #[inline]
    fn text_of(&self, entry: &Entry) -> &str {
        &self.text[entry.symbol.clone()]
    }
}

/// Tables are equal if their entries are, whatever their names and their order.
impl PartialEq for SymbolTable {
    fn eq(&self, other: &Self) -> bool {
        // Finding a key is the quicker way, and misses only second names.
        let is_in_other = |(key, symbol): (i64, &str)| {
            other.symbol_of_key(key) == Some(symbol) || other.key(symbol) == Some(key)
        };
        self.len() == other.len() && self.entries().all(is_in_other)
    }
}

/// Spreads 32 bits of a hash over 64: a [`HashTable`] takes its bucket from the low bits and its tag
/// from the high ones. Keeping the short hash beside each entry spares rehashing when it grows.
#[inline]
pub(crate) fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}
