//! `rwshortestdistance`: the weight of all paths to or from each state.

use anyhow::{Result, ensure};

use crate::cli::frame::thresholds::{QueueFlag, delta};
use crate::cli::frame::{Context, Files};
use crate::fst::{Fst, StateId, Weight, with_fst};
use crate::{format, ops};

/// Prints the sum of all paths from the start to each state, as fstshortestdistance does
///
/// That is the cost of the cheapest for tropical weights. The highest states are left out if they have
/// no path.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwshortestdistance --reverse lattice.fst | head -1")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Sum the paths from each state to the end instead
    #[arg(long)]
    reverse: bool,
    /// How closely the weights of paths are summed
    #[arg(long, default_value = "1e-6", value_parser = delta)]
    delta: f32,
    /// The state from which the paths begin; -1 is the start
    #[arg(long, value_name = "STATE", default_value_t = -1, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(i32).range(-1..))]
    nstate: i32,
    #[command(flatten)]
    queue: QueueFlag,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.files.input)?, fst => print(fst, &args, cx))
}

fn print<W: Weight>(mut fst: Fst<W>, args: &Args, cx: &Context) -> Result<()> {
    if let Ok(source) = StateId::try_from(args.nstate)
        && !args.reverse
    {
        ensure!(fst.states().contains(&source), "the machine has no state {source}");
        fst.set_start(source);
    }
    let mut distances = ops::shortest_distance_with(&fst, args.reverse, args.delta)?;
    while distances.pop_if(|distance| *distance == W::ZERO).is_some() {}
    Ok(format::write_potentials(&distances, cx.create(&args.files.output)?)?)
}
