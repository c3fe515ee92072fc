//! Telling which language a file is in, by its name or by how it begins.

use std::path::Path;

use crate::format::{Encoding, Input, TextStream};

/// A file's first statement is sought this far, which is past any licence.
const HEAD: usize = 1 << 16;

/// The first lines of `bytes`, if they can be read as text.
fn head(bytes: &[u8], encoding: Option<Encoding>) -> Option<String> {
    let mut lines = Vec::new();
    TextStream::new(&bytes[..bytes.len().min(HEAD)], encoding).read_lines(&mut lines).ok()?;
    Some(String::from_utf8_lossy(&lines).into_owned())
}

/// Whether `bytes` are more likely rules than AT&T text, by their first line.
pub(crate) fn looks_like_rules(bytes: &[u8], encoding: Option<Encoding>) -> bool {
    let text = head(bytes, encoding).unwrap_or_default();
    let Some(line) = text.lines().map(str::trim).find(|line| !line.is_empty()) else {
        return false;
    };
    let is_number = |field: &str| field.bytes().all(|byte| byte.is_ascii_digit());
    let has_arrow = line.contains("->") || line.contains('→');
    let is_arc = line.split_ascii_whitespace().take(2).all(is_number);
    !is_arc && (has_arrow || line.starts_with(['#', '@', '$', '(', '[', '"']))
}

/// The languages of Xerox's tools.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Xerox {
    Lexc,
    Twolc,
    /// A script for xfst or foma, which is not compiled here.
    Script,
}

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
        let text = head(input, encoding)?;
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
