//! `rwfst`, the one program that holds every tool.

use std::ffi::OsString;
use std::path::Path;

use super::frame::{self, Program};
use super::tools::TOOLS;

pub(super) fn main(words: Vec<OsString>) -> u8 {
    let name = |index: usize| Path::new(words.get(index)?).file_stem()?.to_str();
    match [0, 1].into_iter().find_map(|index| Some((index, find(name(index)?)?))) {
        Some((index, program)) => frame::run(program, words.into_iter().skip(index + 1)),
        None => 2,
    }
}

/// The tool that goes by `name`: `union`, `rwunion` or `fstunion`.
fn find(name: &str) -> Option<Program> {
    TOOLS.iter().find_map(|tool| {
        let original = tool.originals.iter().copied().find(|&original| original == name);
        let is_own = name.strip_prefix("rw").unwrap_or(name) == tool.name;
        (is_own || original.is_some()).then_some(Program { tool, original })
    })
}
