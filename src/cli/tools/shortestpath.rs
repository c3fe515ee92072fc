//! `rwshortestpath`: the cheapest paths of a machine.

use anyhow::Result;

use crate::cli::frame::thresholds::{QueueFlag, ThresholdFlags, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::properties::{Properties, Property};
use crate::fst::with_fst;
use crate::ops::{self, QueueType, ShortestPathOptions};

/// Keeps the cheapest paths, as fstshortestpath does
///
/// Of equal paths it keeps those that OpenFst keeps. Log weights are read as tropical. As in OpenFst,
/// --weight and --nstate apply only if --nshortest is more than 1.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwshortestpath --nshortest=5 --unique lattice.fst | rwprint --paths"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// How many paths to keep
    #[arg(long, value_name = "N", default_value_t = 1)]
    nshortest: usize,
    /// Count paths that read and write the same strings only once
    #[arg(long)]
    unique: bool,
    /// How far below zero the cost of a cycle may be, through rounding, without being an error
    #[arg(long, default_value = "1e-6", value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    thresholds: ThresholdFlags,
    #[command(flatten)]
    queue: QueueFlag,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let Args { nshortest: n, unique, delta, .. } = args;
    let loaded = cx.load(cx.open(&args.files.input)?, &cx.read_options())?;
    let queue = match args.queue.get() {
        QueueType::Auto => queue_for(loaded.claims),
        given => given,
    };
    let options =
        ShortestPathOptions { n, unique, delta, thresholds: args.thresholds.get(), queue };
    with_fst!(loaded.fst, fst => {
        let best = ops::shortest_path_with(&fst, &options, &cx.budget())?;
        cx.write(&best, &args.output_flags, &args.files.output)
    })
}

/// The queue that OpenFst chooses, given what the header of a file `claims`. Text claims nothing.
fn queue_for(claims: Properties) -> QueueType {
    if claims == Properties::default() || claims.get(Property::TopSorted) == Some(true) {
        QueueType::Auto
    } else if claims.get(Property::Cyclic) == Some(false) {
        QueueType::Top
    } else {
        QueueType::Components
    }
}
