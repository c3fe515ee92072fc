//! `rwsynchronize`: a machine that reads and writes in step.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Makes each arc read and write a label or neither, until one side ends, as fstsynchronize does
///
/// A machine with a cycle that reads more or fewer labels than it writes is refused.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwsynchronize rule.fst | rwrmepsilon >aligned.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::synchronize(&fst, &cx.budget())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
