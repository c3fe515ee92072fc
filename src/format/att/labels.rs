//! From the fields of AT&T text to labels and state numbers.

use rustc_hash::FxHashMap;

use super::Dialect;
use super::dialect::EPSILON_NAME;
use crate::fst::{EPSILON, Label, NO_STATE, StateId, SymbolTable, symbol_name};

/// A table made of the names in a text, in order of first mention.
pub(super) struct Names<'a> {
    pub(super) table: SymbolTable,
    /// The label of each field as it is written.
    labels: FxHashMap<&'a str, Label>,
    /// Where each label was first written.
    pub(super) mentions: Vec<&'a str>,
    dialect: Dialect,
}

impl<'a> Names<'a> {
    /// With `strict`, only what foma and HFST take for epsilon is epsilon.
    pub(super) fn new(text: &'a str, dialect: Dialect, strict: bool) -> Self {
        let epsilons = [EPSILON_NAME, "@_EPSILON_SYMBOL_@", "<eps>", "<epsilon>"];
        let epsilons = &epsilons[..if strict { 2 } else { 4 }];
        let mut table = SymbolTable::new("symbols");
        table.add(if strict && text.contains("<eps>") { EPSILON_NAME } else { "<eps>" });
        let labels = epsilons.iter().map(|&name| (name, EPSILON)).collect();
        Names { table, labels, mentions: vec![""], dialect }
    }

    #[inline]
    pub(super) fn label(&mut self, field: &'a str) -> Label {
        *self.labels.entry(field).or_insert_with(|| {
            let label = self.table.add(&symbol_name(&self.dialect.unescape(field)));
            self.mentions.resize(self.table.len(), field);
            label
        })
    }
}

/// Gives states new numbers in order of first mention.
pub(super) struct Renumbering {
    /// The new number of each old one below `dense_limit`.
    dense: Vec<StateId>,
    /// No text names more states than this, so higher numbers are scattered.
    dense_limit: usize,
    sparse: FxHashMap<u64, StateId>,
    count: StateId,
}

impl Renumbering {
    pub(super) fn new(text_size: usize) -> Self {
        let (dense, sparse) = Default::default();
        Renumbering { dense, dense_limit: text_size / 2, sparse, count: 0 }
    }

    #[inline]
    pub(super) fn number(&mut self, old: u64) -> StateId {
        let slot = if old < self.dense_limit as u64 {
            if old as usize >= self.dense.len() {
                self.dense.resize(old as usize + 1024, NO_STATE);
            }
            &mut self.dense[old as usize]
        } else {
            self.sparse.entry(old).or_insert(NO_STATE)
        };
        if *slot == NO_STATE {
            (*slot, self.count) = (self.count, self.count + 1);
        }
        *slot
    }
}
