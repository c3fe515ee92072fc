//! `rwrmsymbols`: taking labels out of a machine.

use std::path::PathBuf;

use anyhow::Result;

use super::common::{KaldiFlags, read_labels};
use crate::cli::frame::{Context, Files, OutputFlags, usage};
use crate::fst::with_fst;
use crate::ops::{self, Removal, Side};

/// Turns some input labels into epsilon, as fstrmsymbols does
///
/// It can also remove the arcs that have them, or make those cost more.
#[derive(clap::Parser)]
#[command(
    after_help = "Examples:\n  rwrmsymbols disambig.int LG.fst | rwrmepslocal - plain.fst\n  \
                        rwrmsymbols --remove_arcs --apply_to_output oov.int LG.fst known.fst"
)]
pub(crate) struct Args {
    /// A file with the numbers of the labels
    #[arg(value_name = "LABELS")]
    labels: PathBuf,
    #[command(flatten)]
    files: Files,
    /// Look at output labels instead
    #[arg(long)]
    apply_to_output: bool,
    /// Kaldi's older name for --apply_to_output
    #[arg(long, hide = true)]
    remove_from_output: bool,
    /// Remove the arcs, and trim the machine
    #[arg(long)]
    remove_arcs: bool,
    /// Keep the labels, and add this cost to their arcs
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    penalty: Option<f32>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.files.input, &args.files.output], cx)?;
    // Minus infinity is Kaldi's way to give no penalty.
    let removal = match (args.remove_arcs, args.penalty.filter(|&cost| cost != f32::NEG_INFINITY)) {
        (false, None) => Removal::Label,
        (true, None) => Removal::Arc,
        (false, Some(cost)) if cost.is_nan() => return Err(usage("a penalty is a number")),
        (false, Some(cost)) => Removal::Penalty(cost.into()),
        (true, Some(_)) => return Err(usage("give either --remove_arcs or --penalty")),
    };
    let is_output = args.apply_to_output || args.remove_from_output;
    let side = if is_output { Side::Output } else { Side::Input };
    let labels = read_labels(&args.labels, cx)?;
    with_fst!(cx.read(&args.files.input)?, fst => {
        let result = ops::remove_symbols(fst, &labels, side, removal);
        if removal == Removal::Arc && result.num_states() == 0 {
            cx.warn("no path is left without these labels, so the result is empty");
        }
        cx.write(&result, &args.output, &args.files.output)
    })
}
