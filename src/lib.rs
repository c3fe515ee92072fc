//! Compiles weighted rewrite rules into finite-state transducers, and trades them with OpenFst.

#![deny(missing_docs)]
#![deny(clippy::undocumented_unsafe_blocks)]

pub mod fst;

pub mod ops;

pub mod format;

mod rewrite;

pub mod apply;

pub mod grammar;

#[doc(hidden)]
pub mod cli;
