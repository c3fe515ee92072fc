//! `rwisomorphic`: whether two machines differ only in the order of states and arcs.

use anyhow::Result;

use super::comparing::{Compared, Sameness};
use crate::cli::frame::Context;

/// Tests whether two machines are equal but for the order of states and arcs, as fstisomorphic does
///
/// The exit status is 0 if they are, 2 if they differ and 1 on an error. The first difference is
/// printed. Symbol tables do not count.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwisomorphic old.fst new.fst && echo unchanged")]
pub(super) struct Args {
    #[command(flatten)]
    compared: Compared,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    args.compared.run(Sameness::Isomorphic, cx)
}
