//! What happens around every tool: flags, files, messages, progress and the exit status.

pub(crate) mod advice;
pub(crate) mod choices;
mod context;
mod crash;
mod flags;
pub(crate) mod manual;
mod memory;
pub(crate) mod names;
pub(crate) mod operands;
mod progress;
mod run;
mod sources;
mod special;
mod status;
pub(crate) mod thresholds;
mod tool;

pub(crate) use context::{Context, off_screen};
pub(crate) use flags::{Files, OutputFlags};
pub use memory::Allocator;
pub(crate) use run::{command, run};
pub(crate) use status::{Exit, has_no_reader, say, usage};
pub(crate) use tool::{Program, Purpose, Tool};
