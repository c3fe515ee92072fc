//! Kaldi's operations and tools, and ARPA files.

#[allow(dead_code, reason = "the tests of composition use the rest")]
#[path = "../compose/brute_force.rs"]
mod brute_force;
#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the tests of composition use the rest")]
#[path = "../compose/random.rs"]
mod random;

mod arpa;
mod laws;
mod models;
mod peers;
mod tools;
