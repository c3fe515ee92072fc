//! From text to syntax tree: recursive descent, with nom for the tokens.

mod expression;
mod scanner;
mod sets;
mod statement;

use super::problem::Result;
use super::syntax::{Statement, Text};
use scanner::Parser;

/// The statements of source number `file`, and the lists, tables and machines that they name.
pub(super) fn parse(file: usize, text: &str) -> Result<(Vec<Statement>, Vec<Text>)> {
    let mut parser = Parser::new(file, text);
    let statements = parser.lines(None, Parser::statement)?;
    Ok((statements, parser.files))
}
