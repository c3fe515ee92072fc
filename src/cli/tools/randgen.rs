//! `rwrandgen`: random paths of a machine.

use anyhow::Result;

use crate::cli::frame::{Context, Files, OutputFlags, choices};
use crate::fst::with_fst;
use crate::ops::{self, RandgenOptions, Selection};

/// Draws random paths from a machine, as fstrandgen does
///
/// A walk that meets a dead end or grows too long is dropped.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwrandgen --npath=10 --select=log_prob G.fst | rwprint --paths"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// How many walks to take
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    npath: u32,
    /// A walk is dropped once it has so many arcs
    #[arg(long, value_name = "N", default_value_t = i32::MAX as usize)]
    max_length: usize,
    /// The same seed draws the same paths [default: a new one each time]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    seed: Option<i128>,
    /// How a walk picks its next arc
    #[arg(long, value_name = "HOW", default_value = "uniform", value_parser = choices::selection())]
    select: Selection,
    /// Write a tree in which each path has its count as its probability
    #[arg(long)]
    weighted: bool,
    /// With --weighted, divide the counts by --npath
    #[arg(long)]
    remove_total_weight: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let options = RandgenOptions {
        paths: args.npath as usize,
        max_length: args.max_length,
        seed: args.seed.map_or_else(|| fastrand::u64(..), |seed| seed as u64),
        selection: args.select,
        weighted: args.weighted,
        remove_total_weight: args.remove_total_weight,
    };
    with_fst!(cx.read(&args.files.input)?, fst => {
        let fst = ops::randgen(&fst, &options, &cx.budget())?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}
