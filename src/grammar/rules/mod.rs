//! The `.rules` language.
//!
//! [`sources`] reads a grammar's files and [`parse`]s them. [`alphabet`] and [`sets`] settle what
//! its symbols are, [`evaluate`] turns expressions into machines and [`program`] statements into
//! the steps of a [`cascade`], which is then checked by [`lint`] and [`expectations`].

mod algorithm;
mod alphabet;
mod cascade;
mod evaluate;
mod expectations;
mod files;
mod lint;
mod parse;
mod pitfalls;
mod problem;
mod program;
mod sets;
mod sources;
mod stages;
mod syntax;
mod twolevel;
mod value;

use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use crate::format::{Encoding, Input, Result, Text, TextStream};
use crate::fst::{Fst, SymbolTable, TokenType, Weight};
use crate::ops::Budget;
pub use algorithm::Algorithm;
use alphabet::Alphabet;
pub(crate) use cascade::Cascade;
use sources::Sources;
use syntax::{Statement, StatementKind};

/// How to read and compile a `.rules` grammar. The fields are `rwcompile`'s flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RulesOptions {
    /// The alphabet and its labels, in place of those that the grammar implies.
    pub symbols: Option<Shared<SymbolTable>>,
    /// [`TokenType::Byte`] gives a grammar with an `@alphabet` the labels of one without.
    pub token_type: Option<TokenType>,
    /// The encoding of files that are neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
    /// How each rule becomes a transducer.
    pub algorithm: Algorithm,
    /// How large a machine may grow.
    pub budget: Budget,
}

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
    sources: Sources,
    statements: Vec<Statement>,
    alphabet: Alphabet,
    options: RulesOptions,
}

impl Rules {
    /// Reads the grammar in `path`, or on standard input if that is `-`.
    ///
    /// # Errors
    /// If a file cannot be read, or has a mistake in its syntax or its alphabet.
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
        let mut sources = Sources::new(options.encoding);
        let parts = sources
            .read(path, text)
            .and_then(|statements| Ok((Alphabet::new(&statements, options)?, statements)));
        let (alphabet, statements) = parts.map_err(|problem| sources.locate(problem))?;
        Ok(Rules { sources, statements, alphabet, options: options.clone() })
    }

    /// The transducer of the whole cascade, with its arcs sorted by input label.
    ///
    /// # Errors
    /// If a statement has a mistake, a `@test` fails or a machine outgrows the budget.
    pub fn compile<W: Weight>(&self) -> Result<Fst<W>> {
        Cascade::new(self)?.compose()
    }

    /// Whether a step is of a kind that can leave a string of the alphabet without output.
    pub(crate) fn can_reject(&self) -> bool {
        let mut kinds = self.statements.iter().map(|statement| &statement.kind);
        kinds.any(|kind| matches!(kind, StatementKind::Compose(_) | StatementKind::TwoLevel(_)))
    }

    /// The files that the grammar includes or reads, in order of first mention.
    pub fn files(&self) -> &[PathBuf] {
        self.sources.dependencies()
    }
}

/// Whether `bytes` are more likely rules than AT&T text, by their first line.
pub(crate) fn looks_like_rules(bytes: &[u8], encoding: Option<Encoding>) -> bool {
    let mut lines = Vec::new();
    let head = &bytes[..bytes.len().min(1 << 16)];
    if TextStream::new(head, encoding).read_lines(&mut lines).is_err() {
        return false;
    }
    let text = String::from_utf8_lossy(&lines);
    let Some(line) = text.lines().map(str::trim).find(|line| !line.is_empty()) else {
        return false;
    };
    let is_number = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    let has_arrow = line.contains("->") || line.contains('→');
    let is_arc = line.split_ascii_whitespace().take(2).all(is_number);
    !is_arc && (has_arrow || line.starts_with(['#', '@', '$', '(', '[', '"']))
}
