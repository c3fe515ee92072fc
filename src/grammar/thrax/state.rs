//! What is known of a grammar while it is read, and once it has been.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;
use std::time::SystemTime;

use rustc_hash::{FxHashMap, FxHashSet};

use super::options::ThraxOptions;
use super::plan::{Modes, NodeId, Plan, Term};
use super::source::{Place, Result, Source};
use super::syntax::File;
use crate::format::{Archive, Diagnostic, GeneratedLabels, StringMode};
use crate::fst::{Fst, Label, SymbolTable, Weight};
use crate::grammar::reports::Reports;

/// What an expression stands for.
#[derive(Clone)]
pub(super) enum Value {
    Machine(Term),
    Text(Shared<str>),
    Table(Shared<SymbolTable>),
}

impl Value {
    /// The machine, or else an error at `place`.
    pub(super) fn machine(self, place: &Place) -> Result<Term> {
        match self {
            Value::Machine(term) => Ok(term),
            Value::Text(_) => Err(place
                .error("this must be a machine, but it is a text")
                .hint("double quotes make a machine; single ones are for paths and modes")),
            Value::Table(_) => Err(place.error("this must be a machine, but it is a symbol table")),
        }
    }

    /// How the value splits a string, or else an error at `place`.
    pub(super) fn mode(&self, place: &Place) -> Result<StringMode> {
        match self {
            Value::Text(text) if &**text == "byte" => Ok(StringMode::Byte),
            Value::Text(text) if &**text == "utf8" => Ok(StringMode::Utf8),
            Value::Table(table) => Ok(StringMode::Symbols(table.clone())),
            _ => Err(place.error("this must be `byte`, `utf8` or a symbol table")),
        }
    }
}

/// Reads grammars into a plan.
#[derive(Default)]
pub(super) struct Expander {
    pub(super) options: ThraxOptions,
    pub(super) plan: Plan,
    pub(super) generated: GeneratedLabels,
    pub(super) modules: Vec<Module>,
    pub(super) files: Files,
    pub(super) tables: FxHashMap<PathBuf, Shared<SymbolTable>>,
    /// What `StringFile` has read, by its arguments.
    pub(super) string_files: FxHashMap<(PathBuf, StringMode, Option<StringMode>), Term>,
    /// One place is met again in every call of its function, and every use of a name that could not
    /// be defined repeats the error of its definition.
    pub(super) errors: Reports,
    pub(super) warnings: Reports,
    /// Where a string has a number in brackets that could be meant as a generated label.
    pub(super) numbers: Vec<(Label, Place)>,
    /// The names of the rules, in the order they were met.
    pub(super) rules: Vec<String>,
    /// In a survey, nothing is planned or read: it only finds out what a grammar needs.
    pub(super) survey: Option<Survey>,
    /// The functions being expanded.
    pub(super) calls: Vec<(ModuleId, usize)>,
    pub(super) depth: usize,
    pub(super) expansions: usize,
}

/// What decides whether an import's archive can stand for its source.
#[derive(Clone, Copy, Default)]
pub(super) struct Survey {
    /// The source cannot be compiled here, for want of a file or of pushdown machines.
    pub(super) needs_archive: bool,
    /// The versions of Thrax read one of its strings differently.
    pub(super) is_ambiguous: bool,
}

impl Expander {
    /// What every machine is in a survey.
    pub(super) const UNKNOWN: Value = Value::Machine(Term::Node(usize::MAX));

    pub(super) fn new(options: ThraxOptions) -> Self {
        Expander { options, ..Expander::default() }
    }

    /// The tables that a machine keeps, if its strings were split in these ways.
    pub(super) fn modes(&self, input: &StringMode, output: &StringMode) -> Modes {
        self.options.save_symbols.then(|| [input.clone(), output.clone()])
    }
}

pub(super) type ModuleId = usize;

/// A `.grm` file.
pub(super) struct Module {
    pub(super) source: Shared<Source>,
    pub(super) syntax: Shared<File>,
    /// By alias.
    pub(super) imports: BTreeMap<String, ModuleId>,
    /// The position of each in `syntax`.
    pub(super) functions: FxHashMap<String, usize>,
    pub(super) exports: BTreeMap<String, NodeId>,
    /// The rules, functions and aliases that could not be defined, and why not.
    pub(super) broken: FxHashMap<String, Diagnostic>,
    /// Its own checks and those of its imports. An archive has passed them already.
    pub(super) checks: Vec<NodeId>,
    /// When the last of the files that it is made from was changed.
    pub(super) newest: Option<SystemTime>,
    /// As in [`Survey`], for it or any of its imports.
    pub(super) is_ambiguous: bool,
}

/// An archive, and the new labels that its generated labels have here.
pub(super) struct Library {
    pub(super) archive: Archive,
    pub(super) relabelling: FxHashMap<Label, Label>,
    pub(super) keeps_tables: bool,
}

impl Library {
    /// A machine of the archive, as this grammar would have made it.
    pub(super) fn adapt<W: Weight>(&self, mut fst: Fst<W>) -> Fst<W> {
        let lowest = self.relabelling.keys().copied().min().unwrap_or(Label::MAX);
        let labels =
            fst.all_arcs_mut().iter_mut().flat_map(|arc| [&mut arc.ilabel, &mut arc.olabel]);
        for label in labels.filter(|label| **label >= lowest) {
            *label = self.relabelling.get(label).copied().unwrap_or(*label);
        }
        if self.keeps_tables { fst } else { fst.with_symbols(None, None) }
    }
}

#[derive(Default)]
pub(super) struct Files {
    /// All that a build depends on, in the order they were met.
    pub(super) read: Vec<PathBuf>,
    seen: FxHashSet<PathBuf>,
    pub(super) libraries: Vec<Library>,
    /// The positions of those that `LoadFstFromFar` has read.
    pub(super) loaded: FxHashMap<PathBuf, usize>,
    /// The modules by their canonical paths; `None` while a module's imports are being read.
    pub(super) modules: FxHashMap<PathBuf, Option<ModuleId>>,
    /// The names of the files whose imports are being read.
    pub(super) importers: Vec<String>,
    /// [`Module::newest`] so far, for the module at hand.
    pub(super) newest: Option<SystemTime>,
}

impl Files {
    pub(super) fn record(&mut self, path: &Path) {
        if self.seen.insert(path.into()) {
            self.read.push(path.into());
        }
    }
}
