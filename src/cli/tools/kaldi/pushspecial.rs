//! `rwpushspecial`: giving every state the same total probability.

use anyhow::Result;

use super::common::KaldiFlags;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Moves weights until all states give out the same total probability, as fstpushspecial does
///
/// Every path keeps its weight. Unlike true pushing, this works even if the probabilities of all
/// paths have no finite sum, as with many backoff models.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwminimizeencoded det.fst | rwpushspecial - LG.fst")]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// Stop once the costs of the states' totals differ by no more than this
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
        cx.doing("pushing");
        let (even, spread) = ops::push_special(fst, args.delta, &cx.budget())?;
        if spread > f64::from(args.delta) {
            let mut message = format!(
                "the result is equivalent, but the costs of its states' totals still differ by {spread:.4}"
            );
            if ops::useful(&even).contains(&false) {
                message += "\nhint: some states lie on no path; trim the machine with rwconnect first";
            }
            cx.warn(message);
        }
        cx.write(&even, &args.output, &args.files.output)
    })
}
