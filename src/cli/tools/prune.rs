//! `rwprune`: the paths that are nearly the cheapest.

use anyhow::Result;

use crate::cli::frame::thresholds::{DELTA, ThresholdFlags, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Keeps the states and arcs of the paths that are nearly the cheapest, as fstprune does
///
/// Log weights are read as tropical.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwprune --weight=8 lattice.fst pruned.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    thresholds: ThresholdFlags,
    /// Accepted for OpenFst's sake; the cheapest costs are found exactly
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::prune(fst, args.thresholds.get())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
