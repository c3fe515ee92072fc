//! Composition, epsilon removal, shortest paths, equivalence and the rational operations.

#[path = "../common/mod.rs"]
mod common;

mod brute_force;
mod equivalence;
mod laws;
mod openfst;
mod random;
mod searches;
mod tools;
