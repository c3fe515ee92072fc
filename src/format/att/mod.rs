//! AT&T text: a line for each arc and each final state.

mod dialect;
mod guess;
mod line;
mod names;
mod options;
mod print;
mod read;

pub use dialect::Dialect;
pub use options::AttOptions;
pub(super) use print::unnamed;
pub use print::{PrintOptions, print, print_to};
pub(super) use read::{machines, read, read_part};
