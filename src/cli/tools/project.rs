//! `rwproject`: the acceptor of one side of a machine.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{Side, project};

/// Keeps one side of a machine as an acceptor, as fstproject does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwproject --project_type=output lexicon.fst | rwprint --paths")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Which side to keep
    #[arg(long, value_name = "SIDE", default_value = "input", value_parser = ["input", "output"])]
    project_type: String,
    /// The older spelling of --project_type=output
    #[arg(long, conflicts_with = "project_type")]
    project_output: bool,
    #[command(flatten)]
    form: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let is_output = args.project_output || args.project_type == "output";
    let side = if is_output { Side::Output } else { Side::Input };
    let Files { input, output } = &args.files;
    with_fst!(cx.read(input)?, fst => cx.write(&project(fst, side), &args.form, output))
}
