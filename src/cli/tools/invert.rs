//! `rwinvert`: a machine that reads what it wrote and writes what it read.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::invert;

/// Swaps the input and the output of a machine, as fstinvert does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwinvert generator.fst analyser.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    form: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let Files { input, output } = &args.files;
    cx.keep_special_for(&args.form, output);
    with_fst!(cx.read(input)?, fst => cx.write(&invert(fst), &args.form, output))
}
