//! `rwconcat`: what several machines do, one after another.

use anyhow::Result;

use super::several::Joined;
use crate::cli::frame::Context;
use crate::fst::{MutableFst, with_fst};

/// Makes one machine that does what several do one after another, as fstconcat does
///
/// Where symbol tables differ, they are merged by name.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwconcat [OPTIONS] IN1 IN2 [OUT]\n       \
                      rwconcat [OPTIONS] IN1 IN2 IN3... -o OUT",
    after_help = "Examples:\n  rwconcat stems.fst suffixes.fst words.fst\n  \
                  rwconcat prefixes.fst stems.fst suffixes.fst -o words.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Joined,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let (first, rest) = args.files.read(cx)?;
    with_fst!(first, first => args.files.fold(first, rest, MutableFst::concat, cx))
}
