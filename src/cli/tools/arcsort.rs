//! `rwarcsort`: each state's arcs in order of their labels.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{Side, arcsort};

/// Sorts the arcs of each state, as fstarcsort does
///
/// OpenFst's composition needs sorted arcs; the rw tools do not.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwarcsort --sort_type=olabel L.fst | fstcompose - G.fst LG.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Which label to sort by; ties go by the other
    #[arg(long, value_name = "LABEL", default_value = "ilabel", value_parser = ["ilabel", "olabel"])]
    sort_type: String,
    #[command(flatten)]
    form: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let side = if args.sort_type == "olabel" { Side::Output } else { Side::Input };
    let Files { input, output } = &args.files;
    cx.keep_special_for(&args.form, output);
    with_fst!(cx.read(input)?, fst => cx.write(&arcsort(fst, side), &args.form, output))
}
