//! `rwtopsort`: states in the order of the paths.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Renumbers the states so that every arc leads to a higher one, as fsttopsort does
///
/// A machine with a cycle is written as it is, with a warning.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwshortestpath lattice.fst | rwtopsort | rwprint")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = match ops::topsort(&fst) {
            Err(ops::Error::Cyclic { state }) => {
                cx.warn(format!("state {state} lies on a cycle, so the states keep their order"));
                fst
            }
            sorted => sorted?,
        };
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
