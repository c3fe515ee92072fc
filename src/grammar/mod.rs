//! The languages that grammars are written in: read, checked and compiled.

mod detect;
mod lexc;
mod morphology;
mod reports;
mod rules;
mod thrax;
mod twolc;

pub(crate) use detect::{Xerox, looks_like_rules};
pub use lexc::Lexc;
pub use morphology::MorphologyOptions;
pub use rules::{
    Algorithm, Cascade, Forms, Progress, RuleSize, Rules, RulesOptions, Runnable, Warning,
};
pub use thrax::{Thrax, ThraxOptions};
pub use twolc::Twolc;
