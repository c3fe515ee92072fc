//! `rwcompose`: one machine after another.

mod intersect;

use anyhow::{Context as _, Result};

use super::several::{Joined, ProductFlags};
use crate::cli::frame::operands::Operands;
use crate::cli::frame::{Context, usage};
use crate::format;
use crate::format::special::{Keep, has_flags};
use crate::fst::{Fst, Weight, with_fst};
use crate::ops::{self, ComposeOptions, EmptyKind, EmptyReason};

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
    #[command(flatten)]
    files: Joined,
    /// Compose a lexicon with two-level rules, which all hold at once. Each may be source or compiled
    #[arg(long)]
    intersect: bool,
    #[command(flatten)]
    product: ProductFlags,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let ((inputs, output), form) = (args.files.parts()?, &args.files.output_flags);
    if inputs.len() < 2 {
        return Err(usage("composition takes two machines or more"));
    }
    if args.intersect {
        let [lexicon, rules] = inputs else {
            return Err(usage("--intersect takes one lexicon and one file of rules"));
        };
        return intersect::run([lexicon, rules], form, &output, cx);
    }
    cx.keep_special(Keep::Flags, Keep::Flags);
    let (first, rest) = Operands::read_cascade(inputs, cx)?;
    with_fst!(first, first => {
        let mut result = compose_all(first, rest, &args.product.get(cx), cx)?;
        if has_flags(&result) && !cx.has_read_own_flags() && !form.wants_hfst(&output) {
            result = for_openfst(result, cx)?;
        }
        cx.write(&result, form, &output)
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
