//! `rwconnect`: a machine without useless states.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Removes the states that lie on no successful path, as fstconnect does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwcompose --connect=false L.fst G.fst | rwconnect >LG.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let Files { input, output } = &args.files;
    cx.keep_special_for(&args.output_flags, output);
    with_fst!(cx.read(input)?, fst => cx.write(&ops::connect(fst), &args.output_flags, output))
}
