//! Determinization, minimization, `optimize` and the test for functionality.

#[allow(dead_code, reason = "the tests of composition use the rest")]
#[path = "../compose/brute_force.rs"]
mod brute_force;
#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the tests of composition use the rest")]
#[path = "../compose/random.rs"]
mod random;

mod checks;
mod laws;
mod openfst;
mod sizes;
mod tools;
mod witnesses;
