//! OpenFst's binary files: a header, symbol tables, and a body whose layout depends on the type.

mod codex;
mod cursor;
mod header;
mod layout;
mod ngram;
mod read;
mod sink;
mod symbols;
mod write;

pub use codex::{parse_codex, write_codex, write_codex_to};
pub(super) use cursor::Cursor;
pub(crate) use header::Header;
pub(super) use header::summary;
pub use layout::FstType;
pub(super) use read::{read, skip};
pub(super) use sink::Sink;
pub use symbols::{parse_binary_symbols, write_binary_symbols};
pub use write::WriteOptions;
pub(super) use write::append;
