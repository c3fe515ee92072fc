//! From text to syntax tree: recursive descent, with nom for the tokens.

mod expression;
mod foreign;
mod lines;
mod notes;
mod scanner;
mod sets;
mod statement;

use super::syntax::Statement;
pub(super) use notes::Notes;
use scanner::Parser;
pub(super) use scanner::SLASHES;

/// The statements of source number `file` that can be read.
pub(super) fn parse(file: usize, text: &str, notes: &mut Notes) -> Vec<Statement> {
    Parser::new(file, text, notes).lines(None, Parser::statement)
}
