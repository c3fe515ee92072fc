//! `rwrmepsilon`: a machine without epsilon arcs.

use anyhow::Result;

use crate::cli::frame::thresholds::{QueueFlag, ThresholdFlags, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{self, RmEpsilonOptions};

/// Removes the arcs that neither read nor write, as fstrmepsilon does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwrmepsilon lattice.fst | rwdeterminize >small.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Leave out the states that lie on no successful path
    #[arg(long, default_value_t = true)]
    connect: bool,
    /// How closely the weights of epsilon cycles are summed
    #[arg(long, default_value = "1e-6", value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    thresholds: ThresholdFlags,
    #[command(flatten)]
    queue: QueueFlag,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let Args { connect, delta, .. } = args;
    let options = RmEpsilonOptions { connect, delta, thresholds: args.thresholds.get() };
    cx.keep_special_for(&args.output_flags, &args.files.output);
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::rmepsilon_with(fst, &options, &cx.budget())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
