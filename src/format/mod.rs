//! Bytes in and out: OpenFst's binary files and archives, AT&T text, symbol tables and dot.
//!
//! ```
//! use rwfst::format::{self, Input, ReadOptions};
//!
//! let text = Input::new("example", "0 1 cat chat 0.5\n1\n");
//! let fst = format::parse(text, &ReadOptions::default())?;
//! assert_eq!(fst.arc_type().name(), "standard");
//! # Ok::<(), format::Error>(())
//! ```

mod att;
mod binary;
mod depfile;
mod diagnostic;
mod dot;
mod error;
mod far;
mod input;
mod load;
mod number;
mod output;
mod paths;
mod relay;
mod rows;
mod special;
mod string_map;
mod symbols;
mod text;

pub use att::{AttOptions, Dialect, PrintOptions, print};
pub use binary::{FstType, WriteOptions, write};
pub use binary::{parse_codex, write_codex};
pub(crate) use depfile::depfile;
pub use diagnostic::Diagnostic;
pub(crate) use diagnostic::nearest;
pub(crate) use dot::{Style, draw};
pub use error::{Error, Result};
pub(crate) use far::GENERATED_SYMBOLS;
pub use far::{Archive, ArchiveWriter, FarType};
pub use input::Input;
pub(crate) use load::{Loaded, Source, is_binary, split_key};
pub use load::{ReadOptions, parse, read};
pub(crate) use number::{parse_float, push_general, push_weight};
pub use output::Output;
pub(crate) use paths::print_paths;
pub(crate) use rows::{Row, list_rows, table_rows};
pub(crate) use special::{character_table, is_ordinary, looks_like_text};
pub(crate) use string_map::StringMap;
pub(crate) use symbols::{SEPARATORS, parse_symbols, symbols_text};
pub use symbols::{read_symbols, write_symbols};
pub use text::Encoding;
pub(crate) use text::{Text, TextStream};
