//! `rwclosure`: a machine repeated.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::{MutableFst, with_fst};

/// Makes a machine repeat any number of times, as fstclosure does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwclosure --closure_type=plus word.fst sentence.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// `star` also allows no repetition at all, and `plus` does not
    #[arg(long, value_name = "TYPE", default_value = "star", value_parser = ["star", "plus"])]
    closure_type: String,
    /// The same as --closure_type=plus
    #[arg(long)]
    closure_plus: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.files.input)?, fst => {
        let mut fst = MutableFst::from(fst);
        if args.closure_plus || args.closure_type == "plus" {
            fst.closure_plus();
        } else {
            fst.closure_star();
        }
        cx.write(&fst.into(), &args.output_flags, &args.files.output)
    })
}
