//! `rwreweight`: weights moved across states.

use std::path::PathBuf;

use anyhow::Result;

use super::direction::DirectionFlags;
use crate::cli::frame::{Context, OutputFlags};
use crate::fst::with_fst;
use crate::{format, ops};

/// Shifts weights along paths by a potential for each state, as fstreweight does
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwshortestdistance --reverse G.fst | rwreweight G.fst - pushed.fst"
)]
pub(super) struct Args {
    /// The machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// A state and its weight on each line, as rwshortestdistance prints them
    #[arg(value_name = "POTENTIALS")]
    potentials: PathBuf,
    /// Where to write; `-` is standard output
    #[arg(value_name = "OUT", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    direction: DirectionFlags,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    with_fst!(cx.read(&args.input)?, fst => {
        let input = cx.open(&args.potentials)?.input;
        let potentials = format::parse_potentials(input, cx.flags.encoding, fst.num_states())?;
        let fst = ops::reweight(fst, &potentials, args.direction.get());
        cx.write(&fst, &args.output_flags, &args.output)
    })
}
