//! Awkward weights, negative cycles and ties, across all operations.

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the tests of composition use the rest")]
#[path = "../compose/random.rs"]
mod random;

mod awkward;
mod cycles;
mod laws;
mod ties;
mod tools;
