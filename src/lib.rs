//! Compiles weighted rewrite rules into finite-state transducers, and trades them with OpenFst.
//!
//! ```
//! use rwfst::apply::Rewriter;
//! use rwfst::fst::Tropical;
//! use rwfst::grammar::Rules;
//!
//! let rules = Rules::parse("nasals", "N -> m <p=0.9> | n <p=0.1> / _ [bmp]", &Default::default())?;
//! let rewriter = Rewriter::new(rules.compile::<Tropical>()?);
//! assert_eq!(rewriter.apply("iNput")?, "imput");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each module uses only those above it:
//!
//! | module | its job |
//! |---|---|
//! | [`threads`] | how many threads the library uses |
//! | [`fst`] | the machine, flat or [changeable](fst::MutableFst): arcs, weights and symbol tables |
//! | [`ops`] | composition, determinization, minimization and the other algorithms |
//! | [`format`](mod@format) | OpenFst's binary files and archives, and AT&T text |
//! | [`rewrite`] | Mohri and Sproat's algorithm: from a rule's machines to its transducer |
//! | [`apply`] | running machines over text |
//! | [`grammar`] | the `.rules` language, Thrax's, lexc and twolc |
//!
//! The library is meant to be a guest in another program. It keeps no thread running between calls,
//! and maps a file into memory only when asked. Long work takes an [`ops::Budget`], which limits its
//! size, reports its progress and can cancel it.
//!
//! The default feature `cli` builds the command-line tools. With `default-features = false`, none of
//! their dependencies is compiled.

#![deny(missing_docs)]
#![deny(clippy::undocumented_unsafe_blocks)]
// Some private helpers serve only the tools. The default build finds what is really dead.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod apply;
mod classes;
pub mod format;
pub mod fst;
pub mod grammar;
pub mod ops;
pub mod rewrite;
mod support;
pub mod threads;

// Public only so that the tools in bin/ can reach it. It is no part of the API.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
