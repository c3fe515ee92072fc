//! The symbol table that is made for a text whose labels are names.

use rustc_hash::FxHashMap;

use super::Dialect;
use super::dialect::EPSILON_NAME;
use crate::fst::{EPSILON, Label, SymbolTable, symbol_name};

/// The names in a text, labelled in order of first mention.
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

    pub(super) fn add(&mut self, field: &'a str) {
        self.labels.entry(field).or_insert_with(|| {
            let label = self.table.add(&symbol_name(&self.dialect.unescape(field)));
            self.mentions.resize(self.table.len(), field);
            label
        });
    }

    /// The label of a field that was added.
    #[inline]
    pub(super) fn label(&self, field: &str) -> Label {
        self.labels[field]
    }

    /// A name that is more likely a weight, or a slip among numbers.
    pub(super) fn suspect(&self) -> Option<&'a str> {
        let mut names = self.mentions[1..].iter().filter(|name| name.parse::<i64>().is_err());
        let starts_as_number = |name: &&str| name.starts_with(|c: char| c.is_ascii_digit());
        let fraction = names.clone().find(|name| name.contains('.') && name.parse::<f64>().is_ok());
        fraction
            .or(names.next().filter(|name| starts_as_number(name) && names.next().is_none()))
            .copied()
    }

    /// Whether the fields are numbers after all, if not all fit for labels.
    pub(super) fn are_numbers(&self) -> bool {
        let is_number = |field: &&str| {
            let digits = field.strip_prefix(['-', '+']).unwrap_or(field);
            !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
        };
        self.mentions[1..].iter().all(is_number)
    }
}
