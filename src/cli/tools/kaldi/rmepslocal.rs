//! `rwrmepslocal`: removing the epsilons that can go without making a machine larger.

use anyhow::Result;

use super::common::KaldiFlags;
use crate::cli::frame::{Context, Files, OutputFlags, usage};
use crate::fst::{AnyFst, Log, Tropical, with_fst};
use crate::ops::rmepsilon_local;

/// Removes the epsilons that can go without making the machine larger, as fstrmepslocal does
///
/// An arc that only reads and a neighbour that only writes also become one. A stochastic machine
/// stays stochastic.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwrmsymbols disambig.int LG.fst | rwrmepslocal - plain.fst")]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// Keep the sum of each string's paths, and not only its cheapest
    #[arg(long)]
    use_log: bool,
    /// Keep the sum of each state's probabilities; if false, keep the cost of its cheapest way on
    #[arg(long, default_value_t = true)]
    stochastic_in_log: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.files.input, &args.files.output], cx)?;
    if args.use_log && !args.stochastic_in_log {
        return Err(usage("--use_log cannot be combined with --stochastic_in_log=false"));
    }
    let (fst, budget) = (cx.read(&args.files.input)?, cx.budget());
    cx.doing("removing epsilons");
    let result: AnyFst = match fst {
        AnyFst::Standard(fst) if args.use_log => {
            let in_log = rmepsilon_local::<Log, Log>(fst.into_weights(), &budget)?;
            in_log.into_weights::<Tropical>().into()
        }
        fst if args.stochastic_in_log => {
            with_fst!(fst, fst => rmepsilon_local::<Log, _>(fst, &budget)?.into())
        }
        fst => with_fst!(fst, fst => rmepsilon_local::<Tropical, _>(fst, &budget)?.into()),
    };
    with_fst!(result, fst => cx.write(&fst, &args.output, &args.files.output))
}
