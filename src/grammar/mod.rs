//! The languages that grammars are written in: read, checked and compiled.

mod rules;

pub(crate) use rules::{Cascade, looks_like_rules};
pub use rules::{Options, Rules};
