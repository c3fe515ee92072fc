//! What would help with a problem, where the way to do it depends on who calls the library.

use std::path::PathBuf;

/// A remedy that the tools put into words, since it takes one of their flags.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only the tools read the fields"))]
pub(crate) enum Advice {
    NameEncoding,
    ReadAsAcceptor,
    ReadAsTransducer,
    AllowNegativeLabels,
    NameStates,
    RenumberStates,
    GiveSymbols,
    /// Read the file as this kind of source: `att`, `tsv`, `csv`, `list`, `lexicon`, `rules` or `grm`.
    ReadAs(&'static str),
    /// Join a lexicon and two-level rules without compiling each first.
    Intersect,
    UseAsSymbols,
    /// Read the text in this dialect.
    Dialect(&'static str),
    RaiseBudget,
    /// Start a Thrax grammar's paths elsewhere: in this folder, if one is known to do.
    Indir(Option<PathBuf>),
    DropSymbols,
    ReadAsOldThrax,
    /// Run a grammar's rules one after another.
    RunUncomposed,
    /// Use Mohri and Sproat's algorithm.
    Algorithm,
    /// Compile with tropical weights, or by Mohri and Sproat's algorithm.
    Tropical,
    /// Ask for either a table or bytes as a grammar's labels.
    TableOrBytes,
    /// Give a grammar a table, or let its labels be bytes.
    OpenAlphabet,
    /// Let a grammar's labels be its symbols, and not bytes.
    LongSymbol,
}
