//! `rwpush`: weights or labels as early or as late as they can come.

use anyhow::Result;

use super::direction::DirectionFlags;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{self, PushOptions};

/// Moves weights or output labels towards the start or the final states, as fstpush does
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwpush --push_weights --remove_total_weight lattice.fst normalized.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Push the weights
    #[arg(long)]
    push_weights: bool,
    /// Push the output labels
    #[arg(long)]
    push_labels: bool,
    #[command(flatten)]
    direction: DirectionFlags,
    /// Drop the sum of all paths when pushing weights
    #[arg(long)]
    remove_total_weight: bool,
    /// Drop what all outputs start or end with when pushing labels
    #[arg(long)]
    remove_common_affix: bool,
    /// How closely the weights of paths are summed
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let options = PushOptions {
        weights: args.push_weights,
        labels: args.push_labels,
        towards: args.direction.get(),
        remove_total_weight: args.remove_total_weight,
        remove_common_affix: args.remove_common_affix,
        delta: args.delta,
    };
    if !options.weights && !options.labels {
        cx.warn("nothing is pushed without --push_weights or --push_labels");
    }
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::push(fst, &options, &cx.budget())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
