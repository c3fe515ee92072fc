//! `rwminimize`: the smallest machine equivalent to a deterministic one.

use std::path::PathBuf;

use anyhow::{Result, anyhow};

use crate::cli::frame::thresholds::delta;
use crate::cli::frame::{Context, Files, OutputFlags, usage};
use crate::fst::with_fst;
use crate::ops::{self, Error, MinimizeOptions};

/// Minimizes a deterministic machine, as fstminimize does
///
/// Weights and output labels are pushed towards the start. A state may have several final outputs,
/// as rwdeterminize --p_subsequential leaves them.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwdeterminize LG.fst | rwminimize - small.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// If given, OUT writes one new label for each output string, and this machine spells those out
    #[arg(value_name = "OUT2")]
    strings: Option<PathBuf>,
    /// Round weights to multiples of this before comparing them
    #[arg(long, default_value = "1e-6", value_parser = delta)]
    delta: f32,
    /// Accept any machine with tropical weights; the result need not be the smallest
    #[arg(long)]
    allow_nondet: bool,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    if args.strings.as_ref() == Some(&args.files.output) {
        return Err(usage("the two machines cannot both be written to one place"));
    }
    let options = MinimizeOptions { delta: args.delta, allow_nondet: args.allow_nondet };
    with_fst!(cx.read(&args.files.input)?, fst => {
        cx.doing("minimizing");
        let Some(path) = &args.strings else {
            let minimal = ops::minimize_with(fst, &options, &cx.budget()).map_err(with_hint)?;
            return cx.write(&minimal, &args.output, &args.files.output);
        };
        let [minimal, strings] = ops::minimize_factored(fst, &options, &cx.budget()).map_err(with_hint)?;
        // OUT may be the input, and is of no use without OUT2.
        cx.write(&strings, &args.output, path)?;
        cx.write(&minimal, &args.output, &args.files.output)
    })
}

fn with_hint(error: Error) -> anyhow::Error {
    let hint = match error {
        Error::NotDeterministic(_) => "run rwdeterminize first, or give --allow_nondet",
        Error::NeedsTropical { .. } => "run rwdeterminize first, or use rwoptimize",
        Error::NegativeCycle { .. } => {
            "weights cannot be pushed along it; rwoptimize needs no pushing"
        }
        _ => return error.into(),
    };
    anyhow!("{error}\nhint: {hint}")
}
