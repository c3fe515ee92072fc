//! Thrax's `.grm` language.
//!
//! A grammar is compiled in two passes. The first [parses](parse) it and its [imports], and
//! [expands](expand) names and functions into a [plan]: a graph of operations. It is sequential,
//! because generated labels are numbered in order of use, and quick, because it builds no machine.
//! The second [schedules](schedule) the plan's nodes on all cores and [builds](build) them.

mod assertions;
mod build;
mod builtins;
mod expand;
mod failure;
mod features;
mod imports;
mod options;
mod parse;
mod plan;
mod recover;
mod replace;
mod schedule;
mod source;
mod state;
mod strings;
mod syntax;
mod tables;
mod tokens;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use crate::format::{self, Diagnostic, GENERATED_SYMBOLS, Input};
use crate::fst::{ArcType, Fst, Log, Log64, Tropical, Weight};
use crate::{ops, threads};
use build::{Built, Evaluator};
pub use options::ThraxOptions;
use plan::NodeId;
use source::Source;
use state::{Expander, ModuleId};

/// A Thrax grammar that has been read with all its imports, and is ready to be compiled.
///
/// ```
/// use rwfst::fst::Tropical;
/// use rwfst::grammar::{Thrax, ThraxOptions};
///
/// let text = r#"export PLURAL = ("cat" | "dog") ("" : "s");"#;
/// let grammar = Thrax::parse("plural.grm", text, &ThraxOptions::default())?;
/// let archive = grammar.compile::<Tropical>()?;
/// assert_eq!(rwfst::ops::paths(&archive["PLURAL"])?.count(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Thrax {
    expander: Expander,
    main: ModuleId,
}

impl Thrax {
    /// Reads the grammar in `path`, or on standard input if that is `-`.
    ///
    /// # Errors
    /// If a file cannot be read, or has a mistake that shows without building a machine. The error
    /// then has [all](Diagnostic::others) such mistakes, and the assertions that fail besides.
    pub fn load(path: &Path, options: &ThraxOptions) -> format::Result<Self> {
        Thrax::read(path, Input::open(path)?, options)
    }

    /// Reads a grammar from `text`, as if that were the contents of the file `name`.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn parse(name: &str, text: &str, options: &ThraxOptions) -> format::Result<Self> {
        Thrax::read(name.as_ref(), Input::new(name, text), options)
    }

    pub(crate) fn read(path: &Path, bytes: Input, options: &ThraxOptions) -> format::Result<Self> {
        let source = Source::new(path, bytes)?;
        let mut grammar = threads::with_large_stack(|| {
            let mut expander = Expander::new(options.clone());
            let main = expander.load(source.clone(), false);
            expander.check_numbers();
            Thrax { expander, main }
        });
        if let Some(errors) = Diagnostic::gather(std::mem::take(&mut grammar.expander.errors.all)) {
            let failed = match options.arc_type {
                ArcType::Standard => grammar.failed_assertions::<Tropical>(),
                ArcType::Log => grammar.failed_assertions::<Log>(),
                ArcType::Log64 => grammar.failed_assertions::<Log64>(),
            };
            return Err(grammar.error([errors].into_iter().chain(failed).collect()));
        }
        let main = &grammar.expander.modules[grammar.main];
        if main.exports.is_empty() && main.functions.is_empty() {
            let message =
                format!("{} exports no rule; write `export` before those to keep", source.name());
            grammar.expander.warnings.add(Diagnostic::about(source.name(), message));
        }
        Ok(grammar)
    }

    /// The other files that the archive is made from: imports, tables, machines and archives.
    pub fn files(&self) -> &[PathBuf] {
        &self.expander.files.read
    }

    /// What is allowed but likely a mistake.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.expander.warnings.all
    }

    /// The names of the grammar's rules, and of those in the functions that it calls, in order.
    pub fn rules(&self) -> &[String] {
        &self.expander.rules
    }

    /// Checks the assertions and builds the entries of the archive: the exported rules, and
    /// `*StringFstSymbolTable`, whose input table names the generated labels, if there are any.
    ///
    /// # Errors
    /// If an assertion fails, an operation is given a machine that it cannot take, or a machine
    /// exceeds the budget. The error has [all](Diagnostic::others) that do not follow from another.
    pub fn compile<W: Weight>(&self) -> format::Result<BTreeMap<String, Fst<W>>> {
        self.compile_watched(&|_| {})
    }

    /// [`compile`](Self::compile), which tells `watcher` each rule that it turns to. The calls come
    /// from whichever threads do the work.
    ///
    /// # Errors
    /// As for [`compile`](Self::compile).
    pub fn compile_watched<W: Weight>(
        &self,
        watcher: &(dyn Fn(&str) + Sync),
    ) -> format::Result<BTreeMap<String, Fst<W>>> {
        let (grammar, main) = (&self.expander, &self.expander.modules[self.main]);
        let wanted: Vec<_> = main.exports.values().copied().collect();
        let built = self.build(&main.checks, &wanted, watcher).map_err(|all| self.error(all))?;
        let finish = |Built { fst, tables: [input, output] }| {
            Shared::unwrap_or_clone(fst).with_symbols(input, output)
        };
        let mut archive: BTreeMap<_, Fst<W>> =
            main.exports.keys().cloned().zip(built.into_iter().map(finish)).collect();
        if !grammar.generated.is_empty() {
            let table = grammar.generated.table().clone();
            archive.insert(
                GENERATED_SYMBOLS.into(),
                Fst::empty().with_symbols(Some(table.into()), None),
            );
        }
        Ok(archive)
    }

    fn build<W: Weight>(
        &self,
        checks: &[NodeId],
        wanted: &[NodeId],
        watcher: &(dyn Fn(&str) + Sync),
    ) -> Result<Vec<Built<W>>, Vec<Diagnostic>> {
        let (grammar, budget) = (&self.expander, &self.expander.options.budget);
        let (nodes, standard) =
            (&grammar.plan.nodes, tables::StandardTables::new(&grammar.generated));
        let evaluator = Evaluator { grammar, standard, budget };
        let work = |node: NodeId, operands| {
            watcher(&nodes[node].origin.rule);
            evaluator.build(&nodes[node], operands)
        };
        schedule::run(nodes, checks, wanted, threads::count(), &work)
    }

    fn failed_assertions<W: Weight>(&self) -> Vec<Diagnostic> {
        let mut checks = self.expander.modules[self.main].checks.clone();
        checks.retain(|&check| self.expander.plan.nodes[check].op.is_assertion());
        self.build::<W>(&checks, &[], &|_| {}).err().unwrap_or_default()
    }

    fn error(&self, problems: Vec<Diagnostic>) -> format::Error {
        match Diagnostic::gather(problems) {
            Some(problems) if !self.expander.options.budget.is_cancelled() => problems.into(),
            _ => ops::Error::Cancelled.into(),
        }
    }
}
