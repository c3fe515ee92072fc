//! Symbol tables: the names of labels.

use rustc_hash::FxHashMap;
use std::sync::Arc as Shared;

use super::Label;

/// A one-to-one map between symbols and labels.
#[derive(Clone, Debug, Default)]
pub struct SymbolTable {
    name: String,
    labels: FxHashMap<Shared<str>, Label>,
    symbols: FxHashMap<Label, Shared<str>>,
    next_label: Label,
}

impl SymbolTable {
    /// An empty table. Files store its name, which means nothing else.
    pub fn new(name: impl Into<String>) -> Self {
        SymbolTable { name: name.into(), ..Self::default() }
    }

    /// Thrax's table for bytes, in which a visible ASCII character names itself.
    pub(crate) fn bytes() -> Self {
        let mut table = SymbolTable::new("**Byte symbols");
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
        self.symbols.len()
    }

    /// Whether there are no symbols.
    pub fn is_empty(&self) -> bool {
        self.symbols.is_empty()
    }

    /// The label of `symbol`, which gets one above all others if it is new.
    pub fn add(&mut self, symbol: &str) -> Label {
        self.label(symbol).unwrap_or_else(|| {
            let label = self.next_label;
            self.insert(symbol, label);
            label
        })
    }

    /// Names `label`. Returns false, and changes nothing, if the symbol or the label is taken.
    pub fn insert(&mut self, symbol: &str, label: Label) -> bool {
        if self.labels.contains_key(symbol) || self.symbols.contains_key(&label) {
            return false;
        }
        let symbol = Shared::<str>::from(symbol);
        self.labels.insert(symbol.clone(), label);
        self.symbols.insert(label, symbol);
        self.next_label = self.next_label.max(label.saturating_add(1));
        true
    }

    /// The label of `symbol`.
    pub fn label(&self, symbol: &str) -> Option<Label> {
        self.labels.get(symbol).copied()
    }

    /// The symbol of `label`.
    pub fn symbol(&self, label: Label) -> Option<&str> {
        self.symbols.get(&label).map(|symbol| &**symbol)
    }

    /// All entries, by ascending label.
    pub fn iter(&self) -> impl Iterator<Item = (Label, &str)> {
        let mut entries: Vec<_> = self.symbols.iter().map(|(&l, symbol)| (l, &**symbol)).collect();
        entries.sort_unstable();
        entries.into_iter()
    }
}

/// Tables are equal if their entries are, whatever their names.
impl PartialEq for SymbolTable {
    fn eq(&self, other: &Self) -> bool {
        self.symbols == other.symbols
    }
}
