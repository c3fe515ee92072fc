//! `rwminimizeencoded`: minimizing without moving a label or a weight.

use anyhow::Result;

use super::common::KaldiFlags;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Minimizes without moving a label or a weight, as fstminimizeencoded does
///
/// Unlike rwminimize it takes any machine, and leaves a stochastic one stochastic.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwdeterminizestar --use_log LG.fst | rwminimizeencoded - small.fst"
)]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// Round weights to multiples of this
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.files.input, &args.files.output], cx)?;
    with_fst!(cx.read(&args.files.input)?, fst => {
        cx.doing("minimizing");
        cx.write(&ops::minimize_encoded(fst, args.delta), &args.output, &args.files.output)
    })
}
