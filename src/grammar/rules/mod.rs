//! The `.rules` language.
//!
//! | step | files |
//! |---|---|
//! | reading: from files to statements | `sources`, `parse`, `resolve` |
//! | settling what the symbols are | `inventory`, `matrix`, `alphabet`; the result is a `grammar` |
//! | evaluating expressions | `scope`, `features`, `sets`, `files`, `morphology`, `evaluate`; the result is a `value` |
//! | evaluating statements | `members`, `instances`, `change`, `twolevel`, `large_block`, `lexicons`, `normalize`; the result is a `program` |
//! | compiling and composing | `step`, `compiled`, `cascade`, `stages`, `runnable` |
//! | checking | `pitfalls`, `lint`, `reach`, `ties`, `expectations`, `outputs` |
//! | reporting | `problem`, `warning`, `progress` |
//!
//! Only reading and evaluating recurse, and they run on a stack of their own.

mod algorithm;
mod alphabet;
mod cascade;
mod change;
mod compiled;
mod evaluate;
mod expectations;
mod features;
mod files;
mod forms;
mod grammar;
mod instances;
mod inventory;
mod large_block;
mod lexicons;
mod lint;
mod matrix;
mod members;
mod morphology;
mod normalize;
mod options;
mod outputs;
mod parse;
mod pitfalls;
mod problem;
mod program;
mod progress;
mod reach;
mod resolve;
mod runnable;
mod scope;
mod sets;
mod sources;
mod stages;
mod step;
mod syntax;
mod ties;
mod twolevel;
mod unicode;
mod value;
mod walk;
mod warning;

use std::path::{Path, PathBuf};

pub use cascade::{Cascade, RuleSize};
pub use forms::Forms;
use grammar::Grammar;
pub use options::{Algorithm, RulesOptions};
use problem::Problem;
use program::Program;
pub use progress::Progress;
pub use runnable::Runnable;
pub use warning::Warning;

use crate::format::{Input, Result, Text};
use crate::fst::{Fst, Weight};
use crate::rewrite::Paths;
use crate::threads::with_large_stack;

/// A grammar of rewrite rules that has been read with all it includes.
///
/// ```
/// use rwfst::fst::{Fst, Tropical};
/// use rwfst::grammar::{RulesOptions, Rules};
/// use rwfst::ops::{self, Budget};
///
/// let rules = Rules::parse("devoicing", "d -> t / _ $", &RulesOptions::default())?;
/// let fst: Fst<Tropical> = rules.compile()?;
///
/// let labels = |text: &str| Vec::from_iter(text.bytes().map(u32::from));
/// let outputs = ops::compose(&Fst::string(&labels("rad")), &fst, &Budget::default())?;
/// assert_eq!(ops::paths(&outputs)?.next().unwrap().output, labels("rat"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Rules {
    grammar: Grammar,
}

impl Rules {
    /// Reads the grammar in `path`, or on standard input if that is `-`.
    ///
    /// # Errors
    /// If a file cannot be read, or has a mistake in its syntax or its alphabet. The error then
    /// shows the grammar's other mistakes too.
    pub fn load(path: &Path, options: &RulesOptions) -> Result<Self> {
        Rules::read(path, Text::open(path, options.encoding)?, options)
    }

    /// Reads a grammar from `text`, as if that were the contents of the file `name`.
    ///
    /// # Errors
    /// As for [`load`](Self::load).
    pub fn parse(name: &str, text: &str, options: &RulesOptions) -> Result<Self> {
        Rules::read(name.as_ref(), Text::decode(Input::new(name, text), None)?, options)
    }

    pub(crate) fn read(path: &Path, text: Text, options: &RulesOptions) -> Result<Self> {
        with_large_stack(|| {
            let (grammar, mut problems) = Grammar::read(path, text, options)?;
            if problems.is_empty() {
                return Ok(Rules { grammar });
            }
            problems.extend(Program::new(&grammar, Paths::Cheapest).err());
            Err(grammar.sources.error(Problem::Several(problems)))
        })
    }

    /// The transducer of the whole cascade, with its arcs sorted by input label.
    ///
    /// # Errors
    /// If statements have mistakes, tests fail or a machine outgrows the budget.
    pub fn compile<W: Weight>(&self) -> Result<Fst<W>> {
        self.cascade()?.compose()
    }

    /// The rules compiled one by one: the way to the grammar's warnings, sizes and stages.
    ///
    /// # Errors
    /// If statements have mistakes, or a rule outgrows the budget.
    pub fn cascade<W: Weight>(&self) -> Result<Cascade<'_, W>> {
        self.cascade_with_progress(&|_| ())
    }

    /// The same, and `report` is told of each rule as it is compiled, checked or composed. The calls
    /// come from whichever threads do the work.
    ///
    /// # Errors
    /// As for [`cascade`](Self::cascade).
    pub fn cascade_with_progress<'a, W: Weight>(
        &'a self,
        report: &'a (dyn Fn(&Progress<'_>) + Sync),
    ) -> Result<Cascade<'a, W>> {
        with_large_stack(|| Cascade::new(&self.grammar, report))
            .map_err(|problem| self.grammar.sources.error(problem))
    }

    /// The grammar as one stage if that is quick to build, and otherwise as several. A rule that is
    /// large is expanded only as strings go through it, so this never takes longer than compiling.
    ///
    /// # Errors
    /// If statements have mistakes, or tests fail.
    pub fn runnable(&self) -> Result<Runnable> {
        with_large_stack(|| runnable::prepare(&self.grammar, false))
            .map_err(|problem| self.grammar.sources.error(problem))
    }

    /// The grammar as a stage for each rule, so that a trace shows what each does.
    ///
    /// # Errors
    /// As for [`runnable`](Self::runnable), except that failed tests are only listed.
    pub fn rule_by_rule(&self) -> Result<Runnable> {
        with_large_stack(|| runnable::prepare(&self.grammar, true))
            .map_err(|problem| self.grammar.sources.error(problem))
    }

    /// The files that the grammar includes or reads, in order of first mention.
    pub fn files(&self) -> &[PathBuf] {
        self.grammar.sources.dependencies()
    }
}
