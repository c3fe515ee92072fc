//! How to read a Thrax grammar.

use std::path::PathBuf;

use crate::format::ThraxVersion;
use crate::fst::ArcType;
use crate::ops::Budget;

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
    /// Whose reading of strings and string files counts.
    pub version: ThraxVersion,
    /// How large a machine may grow.
    pub budget: Budget,
}
