//! `rwunion`: what any of several machines does.

use anyhow::Result;

use super::several::Joined;
use crate::cli::frame::Context;
use crate::fst::{MutableFst, with_fst};

/// Makes one machine that does what any of several does, as fstunion does
///
/// Where symbol tables differ, they are merged by name.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwunion [OPTIONS] IN1 IN2 [OUT]\n       \
                      rwunion [OPTIONS] IN1 IN2 IN3... -o OUT",
    after_help = "Examples:\n  rwunion nouns.fst verbs.fst words.fst\n  \
                  rwunion *.fst -o all.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Joined,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let (first, rest) = args.files.read(cx)?;
    with_fst!(first, first => args.files.fold(first, rest, MutableFst::union, cx))
}
