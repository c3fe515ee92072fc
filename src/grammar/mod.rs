//! The languages that grammars are written in: read, checked and compiled.

mod rules;
mod thrax;

pub use rules::{Algorithm, Rules, RulesOptions};
pub(crate) use rules::{Cascade, looks_like_rules};
pub use thrax::{Thrax, ThraxOptions};
