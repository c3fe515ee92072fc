//! `rwreverse`: a machine that works backwards.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Makes a machine read and write its strings backwards, as fstreverse does
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwreverse suffixes.fst | rwrmepsilon | rwdeterminize >by_ending.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Add a new start state even where the only final state could serve
    #[arg(long, default_value_t = true)]
    require_superinitial: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::reverse_with(&fst, args.require_superinitial);
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
