//! `rwdifference`: the strings of one machine that others lack.

use anyhow::{Context as _, Result};

use super::several::{Joined, ProductFlags};
use crate::cli::frame::Context;
use crate::fst::with_fst;
use crate::ops;

/// Removes from a machine the strings that others accept, as fstdifference does
///
/// The others may be any machines: their weights and outputs do not count. Arcs need not be sorted.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwdifference [OPTIONS] IN1 IN2 [OUT]\n       \
                      rwdifference [OPTIONS] IN1 IN2 IN3... -o OUT",
    after_help = "Example:\n  rwdifference words.fst stop_words.fst content_words.fst"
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
            result = ops::difference_with(&result, &next, &args.product.get(cx), &cx.budget())
                .with_context(|| format!("subtracting {name} from {so_far}"))?;
        }
        args.files.write(&result, cx)
    })
}
