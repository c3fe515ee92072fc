//! `rwconvert`: a machine in another type of file.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags, choices};
use crate::fst::{ArcType, with_fst};

/// Writes a machine as another type of file, as fstconvert does
#[derive(clap::Parser)]
#[command(after_help = "Examples:
  rwconvert --fst_type=const --fst_align G.fst G.const.fst
  rwconvert grammar.far:NUMBERS numbers.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    form: OutputFlags,
    /// Keep the costs, but make them weights of this type [default: as in the input]
    #[arg(long, value_name = "TYPE", value_parser = choices::arc_type())]
    arc_type: Option<ArcType>,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    cx.keep_special_for(&args.form, &args.files.output);
    let mut options = cx.read_options();
    options.att.arc_type = args.arc_type.unwrap_or_default();
    let fst = cx.load(cx.open(&args.files.input)?, &options)?.fst;
    let arc_type = args.arc_type.unwrap_or(fst.arc_type());
    with_fst!(fst.with_arc_type(arc_type), fst => cx.write(&fst, &args.form, &args.files.output))
}
