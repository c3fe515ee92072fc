//! Algorithms on machines, one to a file.

mod arcsort;
mod compact;
mod compose;
mod connect;
mod cross;
mod delayed;
mod determinize;
mod difference;
mod disambiguate;
mod distance;
mod encode;
mod epsnormalize;
mod equal;
mod equivalent;
mod ignore;
mod in_place;
mod intersect;
mod isomorphic;
mod kaldi;
mod lenient;
mod lookup;
mod map;
mod minimize;
mod optimize;
mod paths;
mod prune;
mod push;
mod randgen;
mod rational;
mod relabel;
mod replace;
mod reverse;
mod reweight;
mod rmepsilon;
mod shortest_path;
mod side;
mod survey;
mod synchronize;
mod topsort;
mod verify;

pub use arcsort::arcsort;
pub(crate) use compact::{compact, compact_if_it_pays};
pub use compose::{
    ComposeFilter, ComposeOptions, EmptyKind, EmptyReason, compose, compose_with, explain_empty,
};
pub use connect::connect;
pub(crate) use connect::useful;
pub use cross::cross;
pub use delayed::Delayed;
pub use determinize::{
    DeterminizeOptions, DeterminizeStarOptions, DeterminizeType, determinize, determinize_star,
    determinize_with, is_functional, is_functional_within,
};
pub use difference::{difference, difference_with};
pub use disambiguate::{DisambiguateOptions, disambiguate};
pub(crate) use distance::costs;
pub use distance::{shortest_distance, shortest_distance_with};
pub(crate) use encode::CodexEntry;
pub use encode::{Codex, decode, encode};
pub use epsnormalize::epsnormalize;
pub use equal::{Mismatch, equal};
pub use equivalent::{
    Counterexample, Equivalence, EquivalenceOptions, Sampling, equivalent, equivalent_with,
};
pub(crate) use ignore::ignore;
pub use intersect::intersect;
pub use isomorphic::isomorphic;
pub use kaldi::{
    Removal, SelfLoopError, Stochasticity, add_self_loops, minimize_encoded, push_special,
    remove_symbols, rmepsilon_local, stochasticity,
};
pub use lenient::leniently_compose;
pub use lookup::{Lookup, sorted};
pub use map::{MapType, map};
pub use minimize::{MinimizeOptions, minimize, minimize_factored, minimize_with};
pub use optimize::{OptimizeOptions, optimize, optimize_with};
pub use paths::{NotOneString, Path, Paths, only_string, paths};
pub use prune::{Thresholds, prune};
pub use push::{PushOptions, push};
pub use randgen::{RandgenOptions, Selection, randgen};
pub use rational::{closure, concat, union};
pub use relabel::{relabel, relabel_by_name, relabel_symbols};
pub use replace::{Labeling, ReplaceOptions, replace};
pub use reverse::{reverse, reverse_with};
pub use reweight::{ReweightType, reweight};
pub use rmepsilon::{RmEpsilonOptions, rmepsilon, rmepsilon_with};
pub use shortest_path::{QueueType, ShortestPathOptions, shortest_path, shortest_path_with};
pub use side::{invert, project};
pub use survey::{Connectivity, Survey, connectivity, survey};
pub use synchronize::synchronize;
pub use topsort::topsort;
pub use verify::{Flaw, verify};

pub use crate::support::witness::{Branch, TwoArcs, TwoLoops, TwoOutputs};
pub use crate::support::{Budget, Error, Result, Side};
