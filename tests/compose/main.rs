//! Composition, epsilon removal, shortest paths, equivalence and the rational operations.

mod brute_force;
mod laws;
mod random;
mod searches;
