//! The command-line tools. The programs in `bin/` call these functions.

mod frame;
mod suite;
mod tools;

use std::ffi::OsString;

pub use frame::Allocator;
use frame::Program;

/// Runs the tool that `words` name, and returns its exit status. The first word is the name by
/// which the program was called: `rwfst`, a tool's own name, or one that `rwfst link` makes.
pub fn main(words: impl IntoIterator<Item = OsString>) -> u8 {
    suite::main(words.into_iter().collect())
}

/// Runs `rwapply` on the arguments of this process.
pub fn rwapply() -> u8 {
    frame::run(Program { tool: &tools::APPLY, original: None }, std::env::args_os().skip(1))
}
