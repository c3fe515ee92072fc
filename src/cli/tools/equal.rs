//! `rwequal`: whether two machines are the same, arc for arc.

use anyhow::Result;

use super::comparing::{Compared, Sameness};
use crate::cli::frame::Context;

/// Tests whether two machines have the same states and arcs in the same order, as fstequal does
///
/// The exit status is 0 if they are, 2 if they differ and 1 on an error. The first difference is
/// printed. Symbol tables do not count.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwequal old.fst new.fst && echo unchanged")]
pub(super) struct Args {
    #[command(flatten)]
    compared: Compared,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    args.compared.run(Sameness::Equal, cx)
}
