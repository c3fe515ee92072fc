//! The rule compiler, judged by brute force, by other toolkits and by the examples of its manual.

#[path = "../common/mod.rs"]
mod common;

mod agreement;
mod check;
mod dictionaries;
mod examples;
mod fixtures;
mod foma;
mod harness;
mod hfst;
mod kaplan_kay;
mod large;
mod machines;
mod messages;
mod notation;
mod oracle;
mod peers;
mod recovery;
mod stages;
mod twolevel;
mod walker;
mod warnings;
