//! The symbol table that is made for a text whose labels are names.

use rustc_hash::FxHashMap;

use super::Dialect;
use super::dialect::EPSILON_NAME;
use crate::format::special::HFST_EPSILON;
use crate::format::{Advice, Diagnostic, Text};
use crate::fst::{EPSILON, Label, SymbolTable, literal_name, symbol_name};

/// The names in a text, labelled in order of first mention.
pub(super) struct Names<'a> {
    pub(super) table: SymbolTable,
    /// The label of each field as it is written.
    labels: FxHashMap<&'a str, Label>,
    /// Where each label was first written.
    pub(super) mentions: Vec<&'a str>,
    dialect: Dialect,
    /// Whether `<space>` is a symbol of its own, rather than our name for a space.
    is_literal: bool,
    /// Of the input side and the output side.
    tallies: [Tally<'a>; 2],
}

/// How many fields of a side are numbers, and how many are not.
#[derive(Clone, Copy, Default)]
struct Tally<'a> {
    numbers: usize,
    names: usize,
    first_name: Option<&'a str>,
}

impl<'a> Names<'a> {
    /// With `strict`, only what the dialect takes for epsilon is epsilon.
    pub(super) fn new(text: &'a str, dialect: Dialect, strict: bool) -> Self {
        let epsilons = [dialect.epsilon(), EPSILON_NAME, HFST_EPSILON, "<eps>", "<epsilon>"];
        let epsilons = &epsilons[..if strict { 3 } else { 5 }];
        let mut table = SymbolTable::new("symbols");
        table.add(if strict && text.contains("<eps>") { EPSILON_NAME } else { "<eps>" });
        let labels = epsilons.iter().map(|&name| (name, EPSILON)).collect();
        // Our own text of a foreign machine has its special symbols, but none of these.
        let signs = [EPSILON_NAME, HFST_EPSILON, "@_SPACE_@", "\t \t", "\t0.000000"];
        let is_literal =
            dialect != Dialect::Openfst && (strict || signs.iter().any(|sign| text.contains(sign)));
        let tallies = Default::default();
        Names { table, labels, mentions: vec![""], dialect, is_literal, tallies }
    }

    pub(super) fn add(&mut self, field: &'a str, side: usize) {
        let tally = &mut self.tallies[side];
        if field.bytes().all(|byte| byte.is_ascii_digit()) {
            tally.numbers += 1;
        } else {
            tally.names += 1;
            tally.first_name.get_or_insert(field);
        }
        self.labels.entry(field).or_insert_with(|| {
            let text = self.dialect.unescape(field);
            let name =
                if self.is_literal { literal_name(&text).into() } else { symbol_name(&text) };
            let label = self.table.add(&name);
            self.mentions.resize(self.table.len(), field);
            label
        });
    }

    /// The label of a field that was added.
    #[inline]
    pub(super) fn label(&self, field: &str) -> Label {
        self.labels[field]
    }

    /// A warning if the labels of `text` were more likely meant as numbers.
    pub(super) fn doubt(&self, text: &Text) -> Option<Diagnostic> {
        let warn = |field| {
            let message = format!("`{field}` is no label number, so all labels are read as names");
            text.error_at(field, message).hint("the numbers are names too, and get other labels")
        };
        let mut names = self.mentions[1..].iter().filter(|name| name.parse::<i64>().is_err());
        if let Some(weight) = names.clone().find(|n| n.contains('.') && n.parse::<f64>().is_ok()) {
            return Some(warn(weight).advise(Advice::ReadAsAcceptor).advise(Advice::GiveSymbols));
        }
        let starts_as_number = |name: &str| name.starts_with(|c: char| c.is_ascii_digit());
        let slip = names.next().filter(|name| starts_as_number(name) && names.next().is_none());
        let outnumbered = self.tallies.iter().filter(|tally| tally.numbers >= tally.names);
        let exception = outnumbered.filter_map(|tally| tally.first_name).min_by_key(|n| n.as_ptr());
        Some(warn(slip.copied().or(exception)?).advise(Advice::GiveSymbols))
    }

    /// A warning if `ε` is a symbol here, but `text` seems to mean epsilon by it.
    pub(super) fn doubt_of_epsilon(&self, text: &Text) -> Option<Diagnostic> {
        let mention = self.mentions[self.table.label("ε")? as usize];
        let is_greek = |name: &&str| *name != "ε" && name.starts_with(|c| ('Α'..='ω').contains(&c));
        let is_lttoolbox = text.contains("000\t\n");
        if !is_lttoolbox && (self.mentions.iter().any(is_greek) || text.contains(EPSILON_NAME)) {
            return None;
        }
        let warning = text.error_at(mention, "`ε` is read as a letter, and not as epsilon");
        Some(
            warning
                .hint("epsilon is written `<eps>` or `@0@`")
                .advise(Advice::Dialect("lttoolbox")),
        )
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
