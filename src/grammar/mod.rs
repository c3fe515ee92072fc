//! The languages that grammars are written in: read, checked and compiled.

mod rules;

pub use rules::{Algorithm, Options, Rules};
pub(crate) use rules::{Cascade, looks_like_rules};
