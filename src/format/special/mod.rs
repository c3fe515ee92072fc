//! foma's and HFST's special symbols, which mean nothing to OpenFst. Reading compiles them away,
//! unless it is told to [`Keep`] them.
//!
//! A *named* machine has one table for both sides, in which labels run from 0 without gaps. Its
//! symbols may be flag diacritics, [`IDENTITY`] and [`UNKNOWN`].

mod compose;
mod flags;
mod meaning;
mod named;
mod names;
mod others;
mod resolve;
mod spell;
mod tokens;

pub use compose::compose_with_flags;
pub(crate) use flags::{Flag, Flags, Setting};
pub(crate) use meaning::{Keep, Meaning, has_flags};
pub use named::expand_flags;
pub(crate) use named::{expand_open, is_open, named};
pub(crate) use names::{HFST_EPSILON, IDENTITY, UNKNOWN, is_flag_diacritic, is_ordinary};
pub(crate) use resolve::resolve_named;
pub(super) use resolve::{first_missing, resolve, resolve_hfst, resolve_own};
pub(crate) use spell::{character_table, foreign_text, looks_like_text, spelled};
