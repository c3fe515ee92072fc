//! Bytes in and out: OpenFst's binary files and archives, AT&T text, symbol tables, strings and dot.
//!
//! ```
//! use rwfst::format::{self, Input, ReadOptions, WriteOptions};
//! use rwfst::fst::Tropical;
//!
//! let text = Input::new("example", "0 1 cat chat 0.5\n1\n");
//! let fst = format::parse(text, &ReadOptions::default())?.convert::<Tropical>();
//! let mut bytes = Vec::new();
//! format::write_to(&fst, &mut bytes, &WriteOptions::default())?;
//! let again = format::parse(Input::new("copy", bytes), &ReadOptions::default())?;
//! assert_eq!(again.convert::<Tropical>(), fst);
//! # Ok::<(), format::Error>(())
//! ```
//!
//! Whatever reads a machine or a text also reads it gzipped. Reading and writing take time in
//! proportion to the size of the file.

mod advice;
mod arpa;
mod att;
mod binary;
mod columns;
mod depfile;
mod diagnostic;
mod dot;
mod error;
mod far;
mod input;
mod keys;
mod kind;
mod lexicon;
mod load;
mod loaded;
mod morphology;
mod number;
mod options;
mod output;
mod paths;
mod relay;
mod rows;
mod save;
pub(crate) mod special;
mod stream;
mod strings;
mod symbols;
mod text;

pub(crate) use advice::Advice;
pub use arpa::{ArpaOptions, LanguageModel, parse_arpa, read_arpa};
pub use att::{AttOptions, Dialect, PrintOptions, print, print_to};
pub(crate) use binary::Header;
pub use binary::{FstType, WriteOptions, parse_codex, write_codex};
pub use binary::{parse_binary_symbols, write_binary_symbols, write_codex_to};
pub use columns::{
    parse_label_pairs, parse_labels, parse_potentials, write_potentials, write_potentials_to,
};
pub use depfile::write_depfile;
pub(crate) use diagnostic::nearest;
pub use diagnostic::{Diagnostic, TextError};
pub use dot::{DrawLanguage, DrawOptions, FloatFormat, draw};
pub use error::{Error, Result};
pub use far::{Archive, ArchiveWriter, FarType};
pub use input::Input;
pub use keys::GENERATED_SYMBOLS;
pub(crate) use keys::split_key;
pub(crate) use kind::{FST_MAGIC, is_binary};
pub(crate) use lexicon::lexicon_rows;
pub use lexicon::{BadEntry, LexiconFormat};
pub use load::{Source, parse, read, share_alphabets};
pub(crate) use load::{first_table, named_machines};
pub use loaded::Loaded;
pub(crate) use morphology::write_hfst;
pub(crate) use number::{parse_cost, push_general, push_weight};
pub use options::ReadOptions;
pub use output::Output;
pub use paths::{print_paths, print_paths_by_side};
pub(crate) use rows::{list_rows, records, stray_space, table_rows, unquote};
pub use save::{write, write_to};
pub(crate) use special::{character_table, is_ordinary, looks_like_text};
pub use special::{compose_with_flags, expand_flags};
pub(crate) use stream::TextStream;
pub use strings::string_tree;
pub(crate) use strings::{BOS, Doubt, EOS, Syntax, invisible_character, undecoded};
pub use strings::{
    GeneratedLabels, RowFormat, StringFile, StringMap, StringMapOptions, StringMode, StringRow,
    ThraxVersion, Tokenizer, parse_string_map,
};
pub(crate) use symbols::symbols_text;
pub use symbols::{parse_symbols, read_symbols, write_symbols, write_symbols_to};
pub use text::Encoding;
pub(crate) use text::{NOT_TEXT, Text};
