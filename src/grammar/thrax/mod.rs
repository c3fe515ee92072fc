//! Thrax's `.grm` language.
//!
//! A grammar is compiled in two passes. The first [parses](parse) it and its [imports], and
//! [expands](expand) names and functions into a [plan]: a graph of operations. It is sequential,
//! because generated labels are numbered in order of use, and quick, because it builds no machine.
//! The second [schedules](schedule) the plan's steps on all cores and [builds](build) them.

mod assertions;
mod build;
mod builtins;
mod compose;
mod expand;
mod features;
mod imports;
mod labels;
mod parse;
mod plan;
mod replace;
mod schedule;
mod source;
mod strings;
mod syntax;
mod tables;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use crate::format::{self, Diagnostic, GENERATED_SYMBOLS, Input};
use crate::fst::{ArcType, Fst, Weight};
use crate::ops::Budget;
use build::{Built, Workshop};
use expand::Expander;
use imports::ModuleId;
use source::Source;

/// How to read a Thrax grammar. The fields are `thraxcompiler`'s flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ThraxOptions {
    /// The folder that the paths in a grammar start from; empty for the working folder.
    pub indir: PathBuf,
    /// Where the archives of imports are looked for, besides next to their grammars.
    pub outdir: PathBuf,
    /// The weights that the grammar will be compiled with. An import's archive must have them.
    pub arc_type: ArcType,
    /// Whether machines keep the symbol tables of their strings.
    pub save_symbols: bool,
    /// Whether every machine that has a name is exported.
    pub always_export: bool,
    /// Whether every exported machine is optimized.
    pub optimize_all_fsts: bool,
    /// How large a machine may grow.
    pub budget: Budget,
}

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
    /// If a file cannot be read, or has a mistake that shows without building a machine.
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
        let mut expander = Expander::new(options.clone());
        let main = expander.load(Source::new(path, bytes)?, false)?;
        Ok(Thrax { expander, main })
    }

    /// The other files that the archive is made from: imports, tables, machines and archives.
    pub fn files(&self) -> &[PathBuf] {
        &self.expander.files.read
    }

    /// What is allowed but likely a mistake.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.expander.warnings
    }

    /// The names of the grammar's rules, and of those in the functions that it calls, in order.
    pub(crate) fn rules(&self) -> &[String] {
        &self.expander.rules
    }

    /// Whether the grammar has nothing to offer: neither an exported rule nor a function.
    pub(crate) fn is_barren(&self) -> bool {
        let main = &self.expander.modules[self.main];
        main.exports.is_empty() && main.functions.is_empty()
    }

    /// Checks the assertions and builds the entries of the archive: the exported rules, and
    /// `*StringFstSymbolTable`, whose input table names the generated labels, if there are any.
    ///
    /// # Errors
    /// If an assertion fails, an operation is given a machine that it cannot take, or a machine
    /// exceeds the budget.
    pub fn compile<W: Weight>(&self) -> format::Result<BTreeMap<String, Fst<W>>> {
        self.compile_watched(&|_| {})
    }

    /// [`compile`](Self::compile), which tells `watcher` each rule that it turns to.
    pub(crate) fn compile_watched<W: Weight>(
        &self,
        watcher: &(dyn Fn(&str) + Sync),
    ) -> format::Result<BTreeMap<String, Fst<W>>> {
        let (grammar, budget) = (&self.expander, &self.expander.options.budget);
        let (steps, main) = (&grammar.plan.steps, &grammar.modules[self.main]);
        let workshop =
            Workshop { grammar, standard: tables::Standard::new(&grammar.generated), budget };
        let work = |step: usize, operands| {
            watcher(&steps[step].origin.rule);
            workshop.build(&steps[step], operands)
        };
        let wanted: Vec<_> = main.exports.values().copied().collect();
        let built = schedule::run(steps, &main.checks, &wanted, crate::threads::count(), &work)?;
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
}
