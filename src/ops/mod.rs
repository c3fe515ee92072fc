//! Algorithms on machines, one to a file.

mod arcsort;
mod budget;
mod components;
mod connect;
mod distance;
mod error;
mod intern;
mod paths;
mod rational;
mod reverse;
mod rmepsilon;
mod side;

pub use arcsort::arcsort;
pub use budget::Budget;
pub(crate) use components::Components;
pub use connect::connect;
pub use distance::shortest_distance;
pub use error::{Error, Result};
pub(crate) use intern::Interner;
pub use paths::{Path, paths};
pub use rational::{closure, concat, union};
pub use reverse::reverse;
pub use rmepsilon::rmepsilon;
pub use side::{Side, invert, project};
