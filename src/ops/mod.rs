//! Algorithms on machines, one to a file.

mod arcsort;
mod by_name;
mod compact;
mod compose;
mod connect;
mod cross;
mod determinize;
mod difference;
mod distance;
mod equivalent;
mod in_place;
mod joint_symbols;
mod minimize;
mod optimize;
mod paths;
mod prune;
mod rational;
mod reverse;
mod rmepsilon;
mod shortest_path;
mod side;
mod subset;
pub(crate) mod survey;

pub use arcsort::arcsort;
pub(crate) use compact::{compact, compact_if_it_pays};
pub(crate) use compose::explain_empty;
pub use compose::{ComposeFilter, ComposeOptions, compose, compose_with};
pub use connect::connect;
pub(crate) use connect::useful;
pub use cross::cross;
pub use determinize::{
    DeterminizeOptions, DeterminizeType, determinize, determinize_with, is_functional,
};
pub use difference::difference;
pub(crate) use distance::Cost;
pub use distance::shortest_distance;
pub use equivalent::{Counterexample, Equivalence, equivalent};
pub(crate) use equivalent::{EquivalenceOptions, Sampling, Selection, equivalent_with};
pub(crate) use minimize::minimize_factored;
pub use minimize::{MinimizeOptions, minimize, minimize_with};
pub use optimize::optimize;
pub use paths::{Path, paths};
pub(crate) use prune::{Thresholds, prune};
pub use rational::{closure, concat, union};
pub use reverse::reverse;
pub use rmepsilon::rmepsilon;
pub(crate) use rmepsilon::rmepsilon_with;
pub use shortest_path::shortest_path;
pub(crate) use shortest_path::{PathOptions, shortest_path_with};
pub use side::{Side, invert, project};

pub use crate::support::witness::{Branch, TwoArcs, TwoLoops, TwoOutputs};
pub use crate::support::{Budget, Error, Result};
