//! `rwencode`: labels and weights as one label, and back.

use std::path::PathBuf;

use anyhow::{Context as _, Result};

use crate::cli::frame::{Context, OutputFlags, off_screen};
use crate::format;
use crate::fst::{AnyFst, ArcType, with_fst};
use crate::ops::{self, Codex};

/// Makes one label of each arc's labels or weight, or undoes that, as fstencode does
///
/// Operations on acceptors, or on machines without weights, then apply to any machine.
#[derive(clap::Parser)]
#[command(
    after_help = "Examples:\n  rwencode --encode_labels T.fst codex | rwdeterminize | rwminimize >encoded.fst\n  \
                  rwencode --decode encoded.fst codex small.fst"
)]
pub(super) struct Args {
    /// The machine: binary, AT&T text or ARCHIVE.far:NAME; `-` is standard input
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    coding: Coding,
    #[command(flatten)]
    output_flags: OutputFlags,
}

// What `rwencode` and `rwfar encode` take after their input.
#[derive(clap::Args)]
pub(super) struct Coding {
    /// The file that says what the labels stand for: written by encoding, and read by decoding
    #[arg(value_name = "CODEX")]
    codex: PathBuf,
    /// Where to write; `-` is standard output
    #[arg(value_name = "OUT", default_value = "-")]
    pub(super) output: PathBuf,
    /// Encode the output labels, which gives an acceptor
    #[arg(long)]
    encode_labels: bool,
    /// Encode the weights, which gives a machine without any
    #[arg(long)]
    encode_weights: bool,
    /// Encode with the CODEX that is there, which is not changed
    #[arg(long)]
    encode_reuse: bool,
    /// Decode
    #[arg(long)]
    decode: bool,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let fst = cx.read(&args.input)?;
    let mut coder = Coder::new(&args.coding, fst.arc_type(), cx)?;
    let fst = coder.apply(fst)?;
    // The codex comes first, since the next tool of a pipe may want it as soon as the machine ends.
    coder.finish(cx)?;
    with_fst!(fst, fst => cx.write(&fst, &args.output_flags, &args.coding.output))
}

/// A codex in use, for one machine or for those of an archive.
pub(super) struct Coder<'a> {
    coding: &'a Coding,
    codex: Codex,
    /// How many labels its file has, if it was read.
    stored: Option<usize>,
}

impl<'a> Coder<'a> {
    pub(super) fn new(coding: &'a Coding, arc_type: ArcType, cx: &Context) -> Result<Self> {
        if !coding.decode && !coding.encode_reuse {
            let codex = Codex::new(arc_type, coding.encode_labels, coding.encode_weights);
            return Ok(Coder { coding, codex, stored: None });
        }
        let codex = format::parse_codex(&cx.open(&coding.codex)?.input)?;
        Ok(Coder { coding, stored: Some(codex.len()), codex })
    }

    pub(super) fn apply(&mut self, fst: AnyFst) -> Result<AnyFst> {
        if !self.coding.decode {
            return Ok(with_fst!(fst, fst => ops::encode(fst, &mut self.codex).into()));
        }
        let decoded = with_fst!(fst, fst => ops::decode(fst, &self.codex).map(AnyFst::from));
        decoded.with_context(|| format!("decoding with {}", self.coding.codex.display()))
    }

    /// Writes a new codex.
    pub(super) fn finish(self, cx: &Context) -> Result<()> {
        match self.stored {
            None => {
                let output = off_screen(cx.create(&self.coding.codex)?, "a codex")?;
                format::write_codex(&self.codex, output)?;
            }
            Some(stored) if stored < self.codex.len() => cx.warn(format!(
                "the labels above {stored} are new, so {} cannot decode the arcs that have them",
                self.coding.codex.display()
            )),
            Some(_) => {}
        }
        Ok(())
    }
}
