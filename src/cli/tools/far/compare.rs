//! `rwfar equal` and `rwfar isomorphic`: whether two archives hold the same.

use std::path::PathBuf;

use anyhow::{Result, ensure};

use super::reading::{KeyRange, open};
use crate::cli::frame::Context;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::tools::comparing::{Sameness, differ};

#[derive(clap::Args)]
pub(super) struct Args {
    /// An archive; `-` is standard input
    #[arg(value_name = "IN1")]
    first: PathBuf,
    /// The other archive
    #[arg(value_name = "IN2")]
    second: PathBuf,
    /// By how much two weights may differ
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    range: KeyRange,
}

pub(super) fn run(args: &Args, sameness: Sameness, cx: &Context) -> Result<()> {
    let archives = [[open(&args.first, cx)?], [open(&args.second, cx)?]];
    let [left, right] = archives.each_ref().map(|archive| args.range.entries(archive));
    let (names, options) = ([args.first.display(), args.second.display()], cx.read_options());
    for place in 0..left.len().max(right.len()) {
        let (side, unmatched) = match (left.get(place), right.get(place)) {
            (Some(a), Some(b)) if a.key == b.key => {
                let machines = [a.load(&options)?.fst, b.load(&options)?.fst];
                let [first, second] = machines.each_ref().map(|fst| fst.arc_type().name());
                ensure!(
                    first == second,
                    "{} has {first} arcs but {} has {second} arcs",
                    names[0],
                    names[1]
                );
                match sameness.difference(machines, args.delta, cx)? {
                    Some(mismatch) => {
                        return Err(differ(&format!("{} differs: {mismatch}", a.name()), cx));
                    }
                    None => continue,
                }
            }
            (Some(a), Some(b)) if b.key_bytes() < a.key_bytes() => (1, b),
            (Some(a), _) => (0, a),
            (None, _) => (1, &right[place]),
        };
        return Err(differ(&format!("only {} has {}", names[side], unmatched.name()), cx));
    }
    Ok(())
}
