//! `rwisstochastic`: whether the probabilities that leave each state add up to one.

use std::path::{Path, PathBuf};

use anyhow::Result;

use super::common::KaldiFlags;
use crate::cli::frame::thresholds::delta;
use crate::cli::frame::{Context, Exit};
use crate::cli::tools::report::save;
use crate::format::push_general;
use crate::fst::{Log, Tropical, with_fst};
use crate::ops;

/// Tests whether the probabilities that leave each state add up to one, as fstisstochastic does
///
/// It prints the highest and the lowest cost of a state's total, which are both 0 for a stochastic
/// machine. The exit status is 1 if either is further from 0 than --delta.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwisstochastic LG.fst || echo 'LG is not stochastic'")]
pub(crate) struct Args {
    /// The machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN", default_value = "-")]
    input: PathBuf,
    /// How far from 0 the cost of a state's total may be
    #[arg(long, default_value = "0.01", value_parser = delta)]
    delta: f32,
    /// Add probabilities up; if false, take each state's cheapest way on, and print the lowest first
    #[arg(long, default_value_t = true)]
    test_in_log: bool,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.input], cx)?;
    let (totals, costs) = with_fst!(cx.read(&args.input)?, fst => if args.test_in_log {
        let totals = ops::stochasticity::<Log>(&fst);
        (totals, [totals.highest, totals.lowest])
    } else {
        let totals = ops::stochasticity::<Tropical>(&fst);
        (totals, [totals.lowest, totals.highest])
    });
    let mut line = Vec::new();
    for (cost, end) in costs.into_iter().zip([b' ', b'\n']) {
        if cost == f64::INFINITY {
            line.extend(b"inf");
        } else {
            push_general(&mut line, cost, 6);
        }
        line.push(end);
    }
    save(&line, Path::new("-"), cx)?;
    if totals.is_within(args.delta.into()) {
        return Ok(());
    }
    if let (Some(state), None) = (totals.worst_state, cx.original()) {
        cx.say(format_args!("not stochastic: state {state} is furthest from a total of one"));
    }
    Err(Exit(1).into())
}
