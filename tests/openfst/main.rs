//! The tools that stand in for OpenFst's, each against its namesake.

#[path = "../common/mod.rs"]
mod common;

mod archives;
mod comparing;
mod harness;
mod info;
mod large;
mod messages;
mod ngram;
mod operations;
mod sampling;
mod tables;
