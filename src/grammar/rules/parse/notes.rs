//! What parsing finds beside the statements.

use crate::grammar::rules::problem::Problem;
use crate::grammar::rules::syntax::{Allowance, Text};

#[derive(Default)]
pub(in crate::grammar::rules) struct Notes {
    /// The paths of tables, machines and the like.
    pub(in crate::grammar::rules) files: Vec<Text>,
    pub(in crate::grammar::rules) allowances: Vec<Allowance>,
    /// One for each statement or rule that could not be read, and was left out.
    pub(in crate::grammar::rules) problems: Vec<Problem>,
    /// The names that such statements were to define.
    pub(in crate::grammar::rules) lost_names: Vec<String>,
    /// Whether one of them is of a kind that any other may depend on.
    pub(in crate::grammar::rules) has_lost_declaration: bool,
}
