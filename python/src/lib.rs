//! `rwfst._native`: the library's public API, in the shape that the Python package builds on.
//!
//! The package gives things their names and defaults. This crate checks arguments, lets go of the
//! interpreter while it works, and turns errors into exceptions. `_native.pyi` lists what it offers.

mod choices;
mod codes;
mod edit;
mod errors;
mod files;
mod grammars;
mod machine;
mod operations;
mod rewriter;
mod strings;
mod table;
mod value;
mod work;

use pyo3::prelude::*;

/// Runs the command-line tool that `words` name, and returns its exit status.
#[pyfunction]
fn run_tool(py: Python<'_>, words: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| rwfst::cli::main(words))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{
        codes::Codes,
        files::{Archive, ArchiveWriter, compile_text, from_bytes, layout, read},
        grammars::{compile_rules, compile_thrax, load},
        machine::{Machine, nearest_weight, plus},
        operations::replace,
        rewriter::Rewriter,
        run_tool,
        strings::{Paths, accep, generated_symbols, spell, string_file, string_map},
        table::Table,
        work::set_max_states,
    };

    #[pymodule_export]
    #[allow(non_upper_case_globals)]
    const __version__: &str = env!("CARGO_PKG_VERSION");
}
