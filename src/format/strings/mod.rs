//! Between strings and labels, and from pairs of strings to machines.

mod brackets;
mod file;
mod map;
mod table;
mod tokenizer;
mod tree;

pub(crate) use brackets::{BOS, Doubt, EOS, Syntax};
pub use brackets::{GeneratedLabels, StringMode, ThraxVersion};
pub use file::{StringFile, StringRow};
pub(crate) use file::{invisible_character, undecoded};
pub use map::StringMap;
pub use table::{RowFormat, StringMapOptions, parse_string_map};
pub use tokenizer::Tokenizer;
pub use tree::string_tree;
