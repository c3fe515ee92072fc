//! From text to syntax tree: recursive descent, with nom for the tokens.

mod expression;
mod foreign;
mod lines;
mod scanner;
mod sets;
mod statement;

use super::problem::Problem;
use super::syntax::{Allowance, Statement, Text};
use scanner::Parser;
pub(super) use scanner::SLASHES;

/// What parsing finds beside the statements.
#[derive(Default)]
pub(super) struct Notes {
    /// The paths of tables, machines and the like.
    pub(super) files: Vec<Text>,
    pub(super) allowances: Vec<Allowance>,
    /// One for each statement or rule that could not be read, and was left out.
    pub(super) problems: Vec<Problem>,
    /// The names that such statements were to define.
    pub(super) lost_names: Vec<String>,
    /// Whether one of them is of a kind that any other may depend on.
    pub(super) has_lost_declaration: bool,
}

/// The statements of source number `file` that can be read.
pub(super) fn parse(file: usize, text: &str, notes: &mut Notes) -> Vec<Statement> {
    Parser::new(file, text, notes).lines(None, Parser::statement)
}
