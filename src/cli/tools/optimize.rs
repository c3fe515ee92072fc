//! `rwoptimize`: any machine, without epsilons and as near to minimal as is sure to end.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops;

/// Optimizes any machine, as Pynini's and Thrax's Optimize does
///
/// Removes epsilon arcs, then determinizes and minimizes with the two labels of an arc read as one,
/// and with its weight too where that is needed to be sure of an end. Every pair of strings
/// keeps its weight. The result can be larger: each state takes over the arcs behind its epsilons.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwcompose tagger.fst verbalizer.fst | rwoptimize - both.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    cx.keep_special_for(&args.output, &args.files.output);
    with_fst!(cx.read(&args.files.input)?, fst => {
        cx.doing("optimizing");
        cx.write(&ops::optimize(fst, &cx.budget())?, &args.output, &args.files.output)
    })
}
