//! Algorithms on machines, one to a file.

mod arcsort;
mod budget;
mod components;
mod compose;
mod connect;
mod cross;
mod distance;
mod error;
mod intern;
mod paths;
mod prune;
mod rational;
mod reverse;
mod rmepsilon;
mod shortest_path;
mod side;

pub use arcsort::arcsort;
pub use budget::Budget;
pub(crate) use components::Components;
pub use compose::{ComposeFilter, ComposeOptions, compose, compose_with};
pub use connect::connect;
pub use cross::cross;
pub use distance::shortest_distance;
pub use error::{Error, Result};
pub(crate) use intern::Interner;
pub use paths::{Path, paths};
pub(crate) use prune::{Thresholds, prune};
pub use rational::{closure, concat, union};
pub use reverse::reverse;
pub use rmepsilon::rmepsilon;
pub use shortest_path::shortest_path;
pub use side::{Side, invert, project};
