//! Algorithms on machines, one to a file.

mod budget;
mod error;
mod intern;

pub use budget::Budget;
pub use error::{Error, Result};
pub(crate) use intern::Interner;
