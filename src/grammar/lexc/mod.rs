//! lexc, the language of Xerox's, HFST's and foma's lexicons.
//!
//! [`parse`] turns the files into [entries](syntax), whose strings [`symbols`] splits into labels and
//! whose regular expressions [`regex`] reads and [`evaluate`] compiles. [`check`] looks at how the
//! lexicons lead to each other, and [`build`] joins them into one machine.

mod build;
mod check;
mod evaluate;
mod parse;
mod regex;
mod symbols;
mod syntax;

use std::path::Path;

pub(super) use self::symbols::unescape;
use self::syntax::Source;
use super::MorphologyOptions;
use crate::format::{Diagnostic, Input, Result, Text};
use crate::fst::Fst;
use crate::ops::Budget;

/// A lexicon in the language of `hfst-lexc` and foma.
///
/// ```
/// use rwfst::apply::Rewriter;
/// use rwfst::grammar::Lexc;
///
/// let text = "Multichar_Symbols +Pl
///     LEXICON Root
///     cat Number ;
///     LEXICON Number
///     +Pl:s # ;";
/// let lexicon = Lexc::parse("nouns.lexc", text, &Default::default())?;
/// assert_eq!(Rewriter::new(lexicon.compile()?).apply("cat+Pl")?, "cats");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Lexc {
    files: Vec<Text>,
    source: Source,
    warnings: Vec<Diagnostic>,
    budget: Budget,
}

impl Lexc {
    /// Reads the lexicon that the files `paths` make together. `-` is standard input.
    ///
    /// # Errors
    /// If a file cannot be read, or has a mistake in its syntax.
    pub fn load(paths: &[impl AsRef<Path>], options: &MorphologyOptions) -> Result<Self> {
        let files = paths.iter().map(|path| Text::open(path.as_ref(), options.encoding));
        Lexc::read(files.collect::<Result<_>>()?, &options.budget)
    }

    /// Reads a lexicon from `text`, as if that were the contents of the file `name`.
    ///
    /// # Errors
    /// If it has a mistake in its syntax.
    pub fn parse(name: &str, text: &str, options: &MorphologyOptions) -> Result<Self> {
        Lexc::read(vec![Text::decode(Input::new(name, text), None)?], &options.budget)
    }

    pub(crate) fn read(files: Vec<Text>, budget: &Budget) -> Result<Self> {
        let (source, mut warnings) = parse::parse(&files)?;
        warnings.extend(check::continuations(&source, &files));
        Ok(Lexc { files, source, warnings, budget: budget.clone() })
    }

    /// What is allowed but likely a mistake, such as a lexicon that is missing or never reached.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The transducer from the upper side to the lower, with its flag diacritics kept as symbols.
    ///
    /// Sorting the entries takes O(n log n) time. The lexicons are then determinized together,
    /// unless that would multiply their states.
    ///
    /// # Errors
    /// If a regular expression has no meaning, or the machine outgrows the budget.
    pub fn compile(&self) -> Result<Fst> {
        build::transducer(&self.source, &self.files, &self.budget)
    }
}
