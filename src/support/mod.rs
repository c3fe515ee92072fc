//! What the operations are built from. Nothing here is an operation that a user would ask for.

pub(crate) mod arc_order;
mod bellman_ford;
mod budget;
pub(crate) mod by_name;
pub(crate) mod chains;
pub(crate) mod components;
pub(crate) mod cost;
pub(crate) mod ends;
mod error;
mod intern;
pub(crate) mod joint_symbols;
pub(crate) mod map;
pub(crate) mod partition;
pub(crate) mod prefetch;
pub(crate) mod reach;
pub(crate) mod shrink;
mod side;
pub(crate) mod strings;
pub(crate) mod subset;
mod subset_numbers;
mod tarjan;
pub(crate) mod tolerance;
pub(crate) mod utf8;
pub(crate) mod witness;

pub(crate) use arc_order::is_deterministic;
pub(crate) use bellman_ford::BellmanFord;
pub use budget::Budget;
pub(crate) use components::Components;
pub(crate) use error::within_budget;
pub use error::{Error, Result};
pub(crate) use intern::Interner;
pub(crate) use map::filter_map;
pub use side::Side;
pub(crate) use subset_numbers::{Origin, SubsetNumbers};
pub(crate) use tarjan::Tarjan;
