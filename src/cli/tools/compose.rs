//! `rwcompose`: one machine after another.

use std::path::PathBuf;

use anyhow::{Context as _, Result};

use crate::cli::frame::operands::Operands;
use crate::cli::frame::{Context, OutputFlags, choices, usage};
use crate::fst::{Fst, Weight, with_fst};
use crate::ops::{self, ComposeFilter, ComposeOptions, EmptyKind, EmptyReason};

/// Composes machines: what each writes, the next one reads
///
/// Arcs need not be sorted. Where symbol tables differ, labels are matched by name. An empty result
/// comes with a warning that says why.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwcompose [OPTIONS] IN1 IN2 [OUT]\n       \
                      rwcompose [OPTIONS] IN1 IN2 IN3... -o OUT",
    after_help = "Examples:\n  rwcompose L.fst G.fst LG.fst\n  \
                  rwcompose lower.fst numbers.fst sounds.fst -o all.fst"
)]
pub(super) struct Args {
    /// Two machines and where to write; with -o, any number of machines. `-` is a standard stream
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Where to write, so that every FILE is an input
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How epsilons are paired
    #[arg(long, value_name = "FILTER", default_value = "auto")]
    #[arg(value_parser = choices::compose_filter())]
    compose_filter: ComposeFilter,
    /// Leave out the states that reach no final state
    #[arg(long, default_value_t = true)]
    connect: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

pub(super) fn run(mut args: Args, cx: &Context) -> Result<()> {
    let output = match (args.output.take(), args.files.len()) {
        (_, 1) => return Err(usage("composition takes two machines or more")),
        (Some(output), _) => output,
        (None, 2) => "-".into(),
        (None, 3) => args.files.remove(2),
        (None, _) => return Err(usage("with more than two inputs, name the output with -o OUT")),
    };
    let options = ComposeOptions {
        filter: args.compose_filter,
        connect: args.connect,
        match_by_name: cx.flags.fst_compat_symbols,
        openfst_order: true,
    };
    let (first, rest) = Operands::read_cascade(&args.files, cx)?;
    with_fst!(first, first => {
        cx.write(&compose_all(first, rest, &options, cx)?, &args.output_flags, &output)
    })
}

/// Composes from left to right, and explains the step at which nothing is left.
pub(super) fn compose_all<W: Weight>(
    mut result: Fst<W>,
    rest: Operands,
    options: &ComposeOptions,
    cx: &Context,
) -> Result<Fst<W>> {
    let (mut so_far, mut is_empty) = (rest.first_name.clone(), false);
    for (name, right) in rest.typed() {
        let left = result;
        result = ops::compose_with(&left, &right, options, &cx.budget())
            .with_context(|| format!("composing {so_far} with {name}"))?;
        let has_path = options.connect || ops::useful(&result).contains(&true);
        if !is_empty && (result.start().is_none() || !has_path) {
            is_empty = true;
            let reasons =
                ops::explain_empty(&left, &right, [&so_far, &name], options, &cx.budget());
            let reasons: String = reasons.iter().map(with_advice).collect();
            cx.warn(format!("the composition of {so_far} and {name} is empty{reasons}"));
        }
        so_far = format!("{so_far} ∘ {name}");
    }
    Ok(result)
}

/// A reason on a line of its own, with the flag that bears on it.
fn with_advice(reason: &EmptyReason) -> String {
    let advice = match reason.kind() {
        EmptyKind::Filter => ", so leave out --compose_filter=null",
        EmptyKind::Encoding => "; build both with the same --token_type",
        _ => "",
    };
    format!("\n  {reason}{advice}")
}
