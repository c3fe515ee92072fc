//! `rwaddselfloops`: letting disambiguation symbols pass through a lexicon.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail};

use super::common::{KaldiFlags, read_labels};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::with_fst;
use crate::ops::{self, SelfLoopError};

/// Adds loops that pass disambiguation symbols through a lexicon, as fstaddselfloops does
///
/// Each state that is final, or has an arc that writes something, gets a loop for each pair of labels.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwaddselfloops <(echo 44) <(echo 20001) plain.fst | rwarcsort --sort_type=olabel - L.fst"
)]
pub(crate) struct Args {
    /// A file with the numbers of the labels that the loops read
    #[arg(value_name = "INPUT_LABELS")]
    ilabels: PathBuf,
    /// A file with as many that they write
    #[arg(value_name = "OUTPUT_LABELS")]
    olabels: PathBuf,
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.files.input, &args.files.output], cx)?;
    let (ilabels, olabels) = (read_labels(&args.ilabels, cx)?, read_labels(&args.olabels, cx)?);
    if ilabels.len() != olabels.len() {
        bail!(
            "each loop needs a label from both lists, but {} has {} and {} has {}",
            args.ilabels.display(),
            ilabels.len(),
            args.olabels.display(),
            olabels.len()
        );
    }
    let loops: Vec<_> = ilabels.into_iter().zip(olabels).collect();
    with_fst!(cx.read(&args.files.input)?, fst => {
        let looped = ops::add_self_loops(&fst, &loops).map_err(with_hint)?;
        cx.write(&looped, &args.output, &args.files.output)
    })
}

fn with_hint(error: SelfLoopError) -> anyhow::Error {
    match error {
        SelfLoopError::InUse { .. } => {
            anyhow!("{error}\nhint: the loops may be there already, or the two lists swapped")
        }
        _ => error.into(),
    }
}
