//! `rwcompose`: one machine after another.

use std::path::PathBuf;

use anyhow::{Context as _, Result};

use crate::cli::frame::operands::Operands;
use crate::cli::frame::{Context, OutputFlags, choices, usage};
use crate::format;
use crate::format::special::{Keep, has_flags};
use crate::fst::{Fst, Weight, with_fst};
use crate::ops::{self, ComposeFilter, ComposeOptions, EmptyKind, EmptyReason};

/// Composes machines: what each writes, the next one reads
///
/// Arcs need not be sorted. Where symbol tables differ, labels are matched by name. An empty result
/// comes with a warning that says why.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwcompose [OPTIONS] IN1 IN2 [OUT]\n       \
                      rwcompose [OPTIONS] IN1 IN2 IN3... -o OUT\n       \
                      rwcompose [OPTIONS] --intersect LEXICON RULES [OUT]",
    after_help = "Examples:\n  rwcompose L.fst G.fst LG.fst\n  \
                  rwcompose lower.fst numbers.fst sounds.fst -o all.fst\n  \
                  rwcompose --intersect words.lexc spelling.twol generator.fst"
)]
pub(super) struct Args {
    /// Two machines and where to write; with -o, any number of machines. `-` is a standard stream
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Where to write, so that every FILE is an input
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Compose a lexicon with two-level rules, which all hold at once. Each may be source or compiled
    #[arg(long)]
    intersect: bool,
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
    if args.intersect {
        let [lexicon, rules] = &args.files[..] else {
            return Err(usage("--intersect takes one lexicon and one file of rules"));
        };
        return super::compose_intersect::run([lexicon, rules], &args.output_flags, &output, cx);
    }
    cx.keep_special(Keep::Flags, Keep::Flags);
    let options = ComposeOptions {
        filter: args.compose_filter,
        connect: args.connect,
        match_by_name: cx.flags.fst_compat_symbols,
        openfst_order: true,
    };
    let (first, rest) = Operands::read_cascade(&args.files, cx)?;
    with_fst!(first, first => {
        let mut result = compose_all(first, rest, &options, cx)?;
        if has_flags(&result) && !cx.has_read_own_flags() && !args.output_flags.wants_hfst(&output) {
            result = for_openfst(result, cx)?;
        }
        cx.write(&result, &args.output_flags, &output)
    })
}

/// `fst` with its flag diacritics expanded, if that can be done.
fn for_openfst<W: Weight>(fst: Fst<W>, cx: &Context) -> Result<Fst<W>> {
    match format::expand_flags(fst.clone(), &cx.budget()) {
        Err(format::Error::Operation(error)) if error.is_too_large() => {
            cx.warn(format!(
                "the flag diacritics are kept, which OpenFst's tools will take for symbols: without them, {error}\n\
                 hint: --fst_type=hfst keeps them without trying"
            ));
            Ok(fst)
        }
        expanded => Ok(expanded?),
    }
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
        result = format::compose_with_flags(&left, &right, options, &cx.budget())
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
