//! `rwequivalent`: whether two machines do the same.

use std::io::Write;

use anyhow::Result;

use super::comparing::Pair;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Exit, choices};
use crate::fst::{Fst, Weight, with_fst};
use crate::ops::{self, Equivalence, EquivalenceOptions, Sampling, Selection};

/// Tests whether two machines give the same strings the same weights
///
/// They may be any acceptors or transducers. The exit status is 0 if they are equivalent, 2 if they
/// differ and 1 on an error. A difference is printed with a shortest string that shows it. If no
/// method can decide, the machines are compared on samples, with a warning.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwoptimize big.fst small.fst && rwequivalent big.fst small.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    pair: Pair,
    /// By how much weights may differ, at each step of a path
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    /// Compare random paths, on which --delta bounds the whole difference
    #[arg(long)]
    random: bool,
    /// Random paths to take from each machine, if more than 1000
    #[arg(long, value_name = "N", default_value_t = 1)]
    npath: usize,
    /// The most arcs in a random path
    #[arg(long, value_name = "N", default_value_t = i32::MAX as usize)]
    max_length: usize,
    /// Seed of the random paths
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// How a random path picks its next arc
    #[arg(long, value_name = "HOW", default_value = "uniform", value_parser = choices::selection())]
    select: Selection,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let Args { npath: paths, max_length, seed, select: selection, .. } = args;
    let options = EquivalenceOptions {
        delta: args.delta,
        whole_paths: args.random,
        match_by_name: cx.flags.fst_compat_symbols,
        sampling: Sampling { paths, max_length, seed, selection },
    };
    let (names, [first, second]) = args.pair.read(cx)?;
    with_fst!(first, first => compare(&first, &second.convert(), names, &options, cx))
}

fn compare<W: Weight>(
    first: &Fst<W>,
    second: &Fst<W>,
    [first_name, second_name]: [String; 2],
    options: &EquivalenceOptions,
    cx: &Context,
) -> Result<()> {
    match ops::equivalent_with(first, second, options, &cx.budget())? {
        Equivalence::Proved => {}
        Equivalence::Sampled { .. } if options.whole_paths => {}
        Equivalence::Sampled { samples } => cx.warn(format!(
            "equivalence could not be decided, only sampled: {first_name} and {second_name} agree \
             on their shortest strings and on {samples} random paths"
        )),
        Equivalence::Refuted(example) => {
            cx.hide_progress();
            // The status must say that they differ even if nobody reads the reason.
            let _ =
                writeln!(std::io::stdout(), "{}", example.describe([&first_name, &second_name]));
            return Err(Exit(2).into());
        }
    }
    Ok(())
}
