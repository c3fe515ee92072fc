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
    /// Read the file as this kind of source: `att`, `tsv`, `list`, `rules` or `grm`.
    ReadAs(&'static str),
    UseAsSymbols,
    ReadAsLexicon,
    /// Read the text in this dialect.
    Dialect(&'static str),
    RaiseBudget,
    /// Start a Thrax grammar's paths elsewhere: in this folder, if one is known to do.
    Indir(Option<PathBuf>),
    DropSymbols,
    ReadAsOldThrax,
}
