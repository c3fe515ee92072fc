//! `rwintersect`: the strings that several acceptors share.

use anyhow::{Context as _, Result};

use super::several::{Joined, ProductFlags};
use crate::cli::frame::Context;
use crate::fst::with_fst;
use crate::ops;

/// Keeps the strings that each of several acceptors accepts, as fstintersect does
///
/// Arcs need not be sorted. Where symbol tables differ, labels are matched by name.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwintersect [OPTIONS] IN1 IN2 [OUT]\n       \
                      rwintersect [OPTIONS] IN1 IN2 IN3... -o OUT",
    after_help = "Example:\n  rwintersect words.fst short.fst short_words.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Joined,
    #[command(flatten)]
    product: ProductFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let (first, rest) = args.files.read(cx)?;
    let so_far = rest.first_name.clone();
    with_fst!(first, mut result => {
        for (name, next) in rest.typed() {
            result = ops::intersect(&result, &next, &args.product.get(cx), &cx.budget())
                .with_context(|| format!("intersecting {so_far} with {name}"))?;
        }
        args.files.write(&result, cx)
    })
}
