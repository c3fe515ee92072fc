//! `rwtablecompose`: composition with Kaldi's flags. Ours looks arcs up in tables anyway.

use std::path::PathBuf;

use anyhow::Result;

use super::common::KaldiFlags;
use crate::cli::frame::operands::Operands;
use crate::cli::frame::{Context, OutputFlags, choices};
use crate::cli::tools::compose::compose_all;
use crate::fst::with_fst;
use crate::ops::{ComposeFilter, ComposeOptions};

/// Composes two machines, as fsttablecompose does
///
/// It is rwcompose with Kaldi's flags. Arcs need not be sorted, and an empty result comes with a
/// warning that says why.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwtablecompose L.fst G.fst | rwdeterminizestar --use_log - LG.fst"
)]
pub(crate) struct Args {
    /// The machine whose output the other reads; `-` is standard input
    #[arg(value_name = "IN1")]
    left: PathBuf,
    /// The other
    #[arg(value_name = "IN2")]
    right: PathBuf,
    /// Where to write; `-` is standard output
    #[arg(value_name = "OUT", default_value = "-")]
    result: PathBuf,
    /// How epsilons are paired
    #[arg(long, value_name = "FILTER", default_value = "sequence")]
    #[arg(value_parser = choices::compose_filter())]
    compose_filter: ComposeFilter,
    /// Leave out the states that reach no final state
    #[arg(long, default_value_t = true)]
    connect: bool,
    /// Accepted for Kaldi's sake; the side with more arcs gets the table, state by state
    #[arg(long, value_name = "SIDE", default_value = "left", value_parser = ["left", "right"])]
    match_side: String,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.left, &args.right, &args.result], cx)?;
    let options = ComposeOptions {
        filter: args.compose_filter,
        connect: args.connect,
        match_by_name: cx.flags.fst_compat_symbols,
        ..Default::default()
    };
    let (first, rest) = Operands::read(&[args.left, args.right], cx)?;
    with_fst!(first, first => {
        cx.write(&compose_all(first, rest, &options, cx)?, &args.output, &args.result)
    })
}
