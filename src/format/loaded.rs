//! What reading a file gives.

use super::{Diagnostic, Input};
use crate::fst::properties::Properties;
use crate::fst::{AnyFst, SymbolTable};

/// A machine, and what its file says of it.
#[non_exhaustive]
pub struct Loaded {
    /// The machine.
    pub fst: AnyFst,
    /// OpenFst's name for the type of the file; `vector` for text.
    pub fst_type: String,
    /// What is allowed but likely a mistake.
    pub warnings: Vec<Diagnostic>,
    /// The properties in the header, which may be false.
    pub(crate) claims: Properties,
    /// The symbols of a machine of foma's or HFST's, if its arcs for any other made it one over bytes.
    pub(crate) open_alphabet: Option<SymbolTable>,
    /// The file and the key of such a machine, which may have to be read again.
    pub(crate) origin: Option<(Input, Option<String>)>,
}

impl From<AnyFst> for Loaded {
    fn from(fst: AnyFst) -> Self {
        Loaded {
            fst,
            fst_type: "vector".into(),
            warnings: Vec::new(),
            claims: Properties::default(),
            open_alphabet: None,
            origin: None,
        }
    }
}
