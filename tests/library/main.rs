//! The library as another program uses it, and the program that holds all the tools.

#[path = "../common/mod.rs"]
mod common;

mod examples;
mod guest;
mod loaders;
mod mutable;
mod suite;
