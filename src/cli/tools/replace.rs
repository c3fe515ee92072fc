//! `rwreplace`: machines in the place of the arcs that name them.

use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::cli::frame::operands::Operands;
use crate::cli::frame::{Context, OutputFlags, usage};
use crate::fst::{Fst, Label, Weight, with_fst};
use crate::ops::{self, Labeling, ReplaceOptions, Side};

/// Puts machines in the place of the arcs that write their labels, as fstreplace does
///
/// The first machine is the root. A machine that leads back to itself is refused.
#[derive(clap::Parser)]
#[command(
    override_usage = "rwreplace [OPTIONS] ROOT LABEL [PART LABEL]... [OUT]",
    after_help = "Example:\n  rwreplace --epsilon_on_replace G.fst 1000 names.fst 1001 cities.fst 1002 whole.fst"
)]
pub(super) struct Args {
    /// Each machine and the number of its label, and then where to write
    #[arg(value_name = "WORD", required = true, allow_negative_numbers = true)]
    words: Vec<PathBuf>,
    /// Which labels a replaced arc keeps
    #[arg(long, value_name = "SIDES", default_value = "input", value_parser = SIDES)]
    call_arc_labeling: String,
    /// On which sides the arcs back from a machine have --return_label
    #[arg(long, value_name = "SIDES", default_value = "neither", value_parser = SIDES)]
    return_arc_labeling: String,
    /// The label of those arcs
    #[arg(long, value_name = "LABEL", default_value_t = 0, allow_negative_numbers = true)]
    return_label: i32,
    /// The same as `neither` for both kinds of arc
    #[arg(long)]
    epsilon_on_replace: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

const SIDES: [&str; 4] = ["input", "output", "both", "neither"];

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let (pairs, last) = args.words.as_chunks::<2>();
    if pairs.is_empty() {
        return Err(usage("give the number of a label after each machine"));
    }
    let mut labels = Vec::new();
    for [_, label] in pairs {
        let number = label.to_str().and_then(|label| label.parse::<i32>().ok());
        let problem = || usage(format!("`{}` is not the number of a label", label.display()));
        labels.push(number.ok_or_else(problem)? as Label);
    }
    let paths: Vec<PathBuf> = pairs.iter().map(|[path, _]| path.clone()).collect();
    let (root, rest) = Operands::read(&paths, cx)?;
    let output = last.first().cloned().unwrap_or("-".into());
    with_fst!(root, root => {
        cx.write(&replace(&root, rest, &labels, &args, cx)?, &args.output_flags, &output)
    })
}

fn replace<W: Weight>(
    root: &Fst<W>,
    rest: Operands,
    labels: &[Label],
    args: &Args,
    cx: &Context,
) -> Result<Fst<W>> {
    let root_name = rest.first_name.clone();
    let rest: Vec<(String, Fst<W>)> = rest.typed().collect();
    for (name, part) in rest.iter().filter(|_| cx.flags.fst_compat_symbols) {
        let clashes =
            |side: Side| side.symbols(root).zip(side.symbols(part)).is_some_and(|(a, b)| a != b);
        if clashes(Side::Input) || clashes(Side::Output) {
            bail!(
                "{root_name} and {name} have different symbol tables\n\
                 hint: bring them to one with rwrelabel, or give --fst_compat_symbols=false"
            );
        }
    }
    let labeling = |sides: &str| match sides {
        _ if args.epsilon_on_replace => Labeling::Neither,
        "input" => Labeling::Input,
        "output" => Labeling::Output,
        "both" => Labeling::Both,
        _ => Labeling::Neither,
    };
    let options = ReplaceOptions {
        call_arc_labeling: labeling(&args.call_arc_labeling),
        return_arc_labeling: labeling(&args.return_arc_labeling),
        return_label: args.return_label as Label,
    };
    let machines = [root].into_iter().chain(rest.iter().map(|(_, part)| part));
    let parts: Vec<_> = labels.iter().copied().zip(machines).collect();
    Ok(ops::replace(&parts, &options, &cx.budget())?)
}
