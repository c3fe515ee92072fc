//! The engine against composition and brute force, and `rwapply` as its users meet it.

#[path = "../common/mod.rs"]
mod common;

mod allocation;
mod failures;
mod labels;
mod lines;
mod machines;
mod properties;
mod rules;
mod search;
mod tool;
