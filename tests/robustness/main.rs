//! Bad and outsized input: the fuzz targets on seeded mutations, what fuzzing has found, and limits.

#[path = "../common/mod.rs"]
mod common;
#[path = "../fuzz/targets.rs"]
mod targets;

mod limits;
mod mutations;
