//! What lexc and twolc have in common: their options, and telling their files from others.

use std::path::Path;

use crate::format::{Encoding, Input, TextStream};
use crate::ops::Budget;

/// How to read and compile a [`Lexc`](super::Lexc) or a [`Twolc`](super::Twolc).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MorphologyOptions {
    /// The encoding of files that are neither UTF-8 nor UTF-16.
    pub encoding: Option<Encoding>,
    /// How large a machine may grow.
    pub budget: Budget,
}

/// The languages of Xerox's tools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Xerox {
    Lexc,
    Twolc,
    /// A script for xfst or foma, which is not compiled here.
    Script,
}

/// A file's first statement is sought this far, which is past any licence.
const HEAD: usize = 1 << 16;

impl Xerox {
    pub(crate) fn by_extension(path: &Path) -> Option<Self> {
        let is_packed = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz"));
        let name = if is_packed { Path::new(path.file_stem()?) } else { path };
        match &*name.extension()?.to_str()?.to_ascii_lowercase() {
            "lexc" => Some(Xerox::Lexc),
            "twol" | "twolc" => Some(Xerox::Twolc),
            "xfst" | "xfscript" => Some(Xerox::Script),
            _ => None,
        }
    }

    /// By the first line that is no comment.
    pub(crate) fn by_content(input: &Input, encoding: Option<Encoding>) -> Option<Self> {
        let mut lines = Vec::new();
        let mut stream = TextStream::new(&input[..input.len().min(HEAD)], encoding);
        stream.read_lines(&mut lines).ok()?;
        let text = String::from_utf8_lossy(&lines);
        let mut lines = text.lines().map(|line| line.split('!').next().unwrap_or_default().trim());
        let line = lines.find(|line| !line.is_empty() && !line.starts_with('#'))?;
        match Vec::from_iter(line.split_ascii_whitespace().take(2))[..] {
            [_, "->" | "→"] => None,
            ["Multichar_Symbols" | "MULTICHAR_SYMBOLS" | "Definitions", ..] | ["LEXICON", _] => {
                Some(Xerox::Lexc)
            }
            ["Alphabet", ..] => Some(Xerox::Twolc),
            ["read", "lexc" | "regex"] | ["clear", "stack"] => Some(Xerox::Script),
            ["define" | "def" | "regex", _] if line.ends_with(';') => Some(Xerox::Script),
            _ => None,
        }
    }
}
