//! `rwdisambiguate`: one path for each input.

use anyhow::Result;

use crate::cli::frame::thresholds::{DELTA, ThresholdFlags, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{self, DisambiguateOptions};

/// Leaves one path for each input, with the weight of all, as fstdisambiguate does
///
/// Epsilon counts as a label. A transducer that gives an input two outputs is refused, with that
/// input.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwrmepsilon lattice.fst | rwdisambiguate >unambiguous.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Weights that are carried from state to state are rounded to multiples of this
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    thresholds: ThresholdFlags,
    /// Accepted for OpenFst's sake; no output is ever left over for such an arc
    #[arg(long, value_name = "LABEL", default_value_t = 0, allow_negative_numbers = true)]
    subsequential_label: i32,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let thresholds = args.thresholds.get();
    let options = DisambiguateOptions {
        delta: args.delta,
        weight_threshold: thresholds.weight,
        state_threshold: thresholds.states,
    };
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::disambiguate(fst, &options, &cx.budget())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
