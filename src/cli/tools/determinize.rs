//! `rwdeterminize`: an equivalent machine with at most one arc for each state and input label.

use anyhow::{Result, anyhow};

use crate::cli::frame::thresholds::{DELTA, ThresholdFlags, delta};
use crate::cli::frame::{Context, Files, OutputFlags, choices};
use crate::fst::with_fst;
use crate::ops::{self, DeterminizeOptions, DeterminizeType, Error};

/// Determinizes a machine, as fstdeterminize does, or shows why that cannot be done
///
/// Epsilon counts as a label, unless --p_subsequential is given. Output that is still owed when the
/// input ends is written on a chain of arcs that read --subsequential_label.
#[derive(clap::Parser)]
#[command(
    after_help = "Examples:\n  rwcompose L.fst G.fst | rwdeterminize | rwminimize - LG.fst\n  \
                        rwcompile g.rules | rwdeterminize --p_subsequential | rwminimize - g.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// What to do when one input has several outputs
    #[arg(long, value_name = "TYPE", default_value = "functional")]
    #[arg(value_parser = choices::det_type())]
    det_type: DeterminizeType,
    /// Remove input epsilons first, write each output as soon as it is certain, and keep several
    /// final outputs
    #[arg(long)]
    p_subsequential: bool,
    /// Round the weights that are carried from state to state to multiples of this
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    /// What the arcs that write a final output read
    #[arg(long, value_name = "LABEL", default_value_t = 0)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(i32::MAX)))]
    subsequential_label: u32,
    /// Have each further final output of a state start with the next label
    #[arg(long)]
    increment_subsequential_label: bool,
    #[command(flatten)]
    thresholds: ThresholdFlags,
    #[command(flatten)]
    output: OutputFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let thresholds = args.thresholds.get();
    let options = DeterminizeOptions {
        det_type: args.det_type,
        p_subsequential: args.p_subsequential,
        delta: args.delta,
        subsequential_label: args.subsequential_label,
        increment_subsequential_label: args.increment_subsequential_label,
        weight_threshold: thresholds.weight,
        state_threshold: thresholds.states,
        exact_residuals: false,
    };
    with_fst!(cx.read(&args.files.input)?, fst => {
        cx.doing("determinizing");
        let result = ops::determinize_with(&fst, &options, &cx.budget()).map_err(with_hint)?;
        drop(fst);
        cx.write(&result, &args.output, &args.files.output)
    })
}

fn with_hint(error: Error) -> anyhow::Error {
    let hint = match error {
        Error::NotFunctional(_) => {
            "--det_type=disambiguate keeps the cheapest output, and --p_subsequential keeps them all"
        }
        Error::UnboundedDelay(_) | Error::NotTwins(_) | Error::EndlessOutputs(_) => {
            "no --max_states is enough for this; rwoptimize takes any machine, and rwapply \
             needs no determinization"
        }
        Error::NeedsTropical { .. } => "--det_type=nonfunctional keeps all outputs",
        _ => return error.into(),
    };
    anyhow!("{error}\nhint: {hint}")
}
