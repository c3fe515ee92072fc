//! One named member of a cascade.

use std::sync::Arc as Shared;

use super::labels::{LabelKinds, Names};
use super::unbuilt::Unbuilt;
use crate::format::Loaded;
use crate::fst::properties::Properties;
use crate::fst::{AnyFst, Spelling, SymbolTable, symbol_name, with_fst};
use crate::ops::{self, Side};
use crate::rewrite::TwoLevelRules;

/// A machine in a cascade, with the name that failures and traces give it.
#[derive(Clone, Debug)]
pub struct Stage {
    pub(super) name: String,
    /// More than one for a model with clusters, and for an unbuilt rule whose labels are respelled.
    pub(super) parts: Vec<Part>,
    generated: Option<Shared<SymbolTable>>,
    /// Whether the labels may be code points although no table says so.
    pub(super) is_foreign: bool,
    /// What the header of its file said of it.
    pub(super) claims: Properties,
    /// Two-level rules, for which the one part only stands in.
    pub(super) rules: Option<Shared<TwoLevelRules>>,
}

/// A machine, or a rule in place of one.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    /// For a rule, the machine that copies the strings of its alphabet: that has its labels and
    /// their names, and shows where a string has a symbol that the rule lacks.
    pub(crate) fst: AnyFst,
    pub(crate) rule: Option<Unbuilt>,
}

impl<F: Into<AnyFst>> From<F> for Part {
    fn from(fst: F) -> Self {
        Part { fst: fst.into(), rule: None }
    }
}

impl Stage {
    /// The stage that applies `fst`.
    pub fn new(name: impl Into<String>, fst: impl Into<AnyFst>) -> Self {
        Stage { is_foreign: true, ..Stage::compiled(name.into(), vec![Part::from(fst)]) }
    }

    /// The stage that applies a machine from a file. OpenFst breaks some ties by what the file's
    /// header says, so this is the one to use for [`Ties::OpenFst`](super::Ties::OpenFst).
    pub fn loaded(name: impl Into<String>, loaded: Loaded) -> Self {
        Stage { claims: loaded.claims, ..Stage::new(name, loaded.fst) }
    }

    /// A stage that this crate compiled, as one or more machines to be applied in turn.
    pub(crate) fn compiled(name: String, parts: Vec<Part>) -> Self {
        assert!(!parts.is_empty());
        Stage {
            name,
            parts,
            generated: None,
            is_foreign: false,
            claims: Properties::default(),
            rules: None,
        }
    }

    /// Names the labels that Thrax generated, which text then spells `[name]`. The table comes
    /// from [`Archive::generated_labels`](crate::format::Archive::generated_labels).
    #[must_use]
    pub fn with_generated_labels(self, table: Shared<SymbolTable>) -> Self {
        Stage { generated: Some(table), ..self }
    }

    /// Names the labels of one `side`, for a machine that carries no tables, as Kaldi's do not.
    ///
    /// If most of its symbols have several characters and none is the space, they are taken for
    /// words or phones, and text has spaces between them.
    #[must_use]
    pub fn with_symbols(mut self, side: Side, table: Shared<SymbolTable>) -> Self {
        let table = Some(if has_words(&table) { Spelling::spaced(&table) } else { table });
        let at = if side == Side::Input { 0 } else { self.parts.len() - 1 };
        let Part { fst, rule } = self.parts.remove(at);
        let fst = with_fst!(fst, fst => {
            let [input, output] = [fst.input_symbols(), fst.output_symbols()].map(|t| t.cloned());
            match side {
                Side::Input => fst.with_symbols(table, output).into(),
                Side::Output => fst.with_symbols(input, table).into(),
            }
        });
        self.parts.insert(at, Part { fst, rule });
        self
    }

    pub(super) fn invert(&mut self) {
        let invert = |Part { fst, rule }| Part {
            fst: with_fst!(fst, fst => ops::invert(fst).into()),
            rule: rule.map(Unbuilt::inverted),
        };
        self.parts = self.parts.drain(..).rev().map(invert).collect();
    }

    /// The names on the input side and on the output side.
    pub(super) fn names(&self) -> [Names<'_>; 2] {
        let input = with_fst!(&self.parts[0].fst, fst => fst.input_symbols());
        let output = with_fst!(&self.parts[self.parts.len() - 1].fst, fst => fst.output_symbols());
        [input, output].map(|table| Names { table, generated: self.generated.as_ref() })
    }

    /// The kinds of label on the two sides, if they have to tell what the labels are.
    pub(super) fn label_kinds(&self) -> Option<[LabelKinds; 2]> {
        let is_open = self.names().iter().any(|names| names.table.is_none());
        (self.is_foreign && is_open).then(|| match &self.parts[..] {
            [first, .., last] => [LabelKinds::of(&first.fst)[0], LabelKinds::of(&last.fst)[1]],
            only => LabelKinds::of(&only[0].fst),
        })
    }
}

/// Whether `table` is one of words or phones: it has no space, and most symbols are longer than one
/// character. Kaldi's `#1` and `<unk>` say nothing of that.
fn has_words(table: &SymbolTable) -> bool {
    let ordinary =
        || table.iter().map(|(_, name)| name).filter(|name| !name.starts_with(['<', '#']));
    let long = ordinary().filter(|name| name.chars().nth(1).is_some()).count();
    2 * long > ordinary().count() && table.label(&symbol_name(" ")).is_none()
}
