//! Bad and outsized input: the fuzz targets on seeded mutations, cut-off files and limits; terminals.

#[path = "../common/mod.rs"]
mod common;
#[path = "../fuzz/targets.rs"]
mod targets;

mod cut_off;
mod limits;
mod mutations;
mod terminal;
