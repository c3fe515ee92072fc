//! The languages that grammars are written in: read, checked and compiled.

mod rules;
mod thrax;

pub(crate) use rules::looks_like_rules;
pub use rules::{
    Algorithm, Cascade, Forms, Progress, RuleSize, Rules, RulesOptions, Runnable, Warning,
};
pub use thrax::{Thrax, ThraxOptions};
