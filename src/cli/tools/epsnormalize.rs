//! `rwepsnormalize`: a machine whose epsilons come last.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{self, Side};

/// Moves the epsilons of one side to the ends of the paths, as fstepsnormalize does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwepsnormalize --eps_norm_type=output rule.fst normal.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The side whose epsilons come last
    #[arg(long, value_name = "SIDE", default_value = "input", value_parser = ["input", "output"])]
    eps_norm_type: String,
    /// The same as --eps_norm_type=output
    #[arg(long)]
    eps_norm_output: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let is_output = args.eps_norm_output || args.eps_norm_type == "output";
    let side = if is_output { Side::Output } else { Side::Input };
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::epsnormalize(fst, side, &cx.budget())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
