//! `rwdeterminizestar`: removing input epsilons and determinizing in one step.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::{Result, anyhow};

use super::common::KaldiFlags;
use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::{Fst, Label, SymbolTable, Tropical, with_fst};
use crate::ops::{self, DeterminizeStarOptions, Error};
use crate::support::witness::Names;

/// Removes input epsilons and determinizes, as fstdeterminizestar does, or shows why it cannot
///
/// Each output is written as soon as it is certain. With --use_log, a stochastic machine stays
/// stochastic.
#[derive(clap::Parser)]
#[command(after_help = "Examples:\n  \
    rwtablecompose L.fst G.fst | rwdeterminizestar --use_log | rwminimizeencoded - LG.fst\n  \
    rwdeterminizestar --isymbols=phones.txt --osymbols=words.txt L.fst det.fst")]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// Add the probabilities of paths with the same input, instead of keeping the cheapest
    #[arg(long)]
    use_log: bool,
    /// Take two sets of states for one if their weights round to the same multiples of this
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    /// The names of the input labels, for the message if it fails
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// The names of the output labels, likewise
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

/// The names of the input and output labels, where they are known.
type Tables = [Option<Shared<SymbolTable>>; 2];

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.files.input, &args.files.output], cx)?;
    let options = DeterminizeStarOptions { use_log: args.use_log, delta: args.delta };
    let isymbols = cx.read_symbols(args.isymbols.as_deref())?;
    let osymbols = cx.read_symbols(args.osymbols.as_deref())?;
    with_fst!(cx.read(&args.files.input)?, fst => {
        cx.doing("determinizing");
        let tables =
            [isymbols.or(fst.input_symbols().cloned()), osymbols.or(fst.output_symbols().cloned())];
        let result = ops::determinize_star(fst, &options, &cx.budget());
        cx.write(&result.map_err(|error| explain(error, tables))?, &args.output, &args.files.output)
    })
}

/// The `error` in the terms of a speech graph, whose labels are phones and words but never bytes.
fn explain(mut error: Error, tables: Tables) -> anyhow::Error {
    let (names, labels) = match &mut error {
        Error::NotFunctional(witness) | Error::EndlessOutputs(witness) => {
            (&mut witness.names, [witness.input.clone(), witness.outputs.concat()])
        }
        Error::UnboundedDelay(loops) | Error::NotTwins(loops) => {
            let mut labels = [[&loops.prefix[..], &loops.cycle].concat(), Vec::new()];
            for branch in &loops.branches {
                labels[0].extend(&branch.suffix);
                labels[1].extend(branch.prefix_output.iter().chain(&branch.cycle_output));
            }
            (&mut loops.names, labels)
        }
        _ => return error.into(),
    };
    let [inputs, outputs] = [0, 1].map(|side| Some(named(&labels[side], tables[side].as_deref())));
    *names = Names::of(&Fst::<Tropical>::empty().with_symbols(inputs, outputs));
    let hint = match error {
        Error::NotTwins(_) => "a language model needs a disambiguation symbol on its backoff arcs",
        Error::EndlessOutputs(_) => "a word of the lexicon may have an empty pronunciation",
        _ => {
            "a pronunciation that is also another word's, or begins one, needs a disambiguation \
             symbol (#1, #2, ...) at its end; Kaldi's L_disambig.fst has them, and L.fst does not"
        }
    };
    let mut message = format!("{error}\nhint: {hint}");
    if tables.iter().any(Option::is_none) {
        message += "\nhint: --isymbols=phones.txt --osymbols=words.txt shows names for the numbers";
    }
    anyhow!(message)
}

/// A table for `labels`, in which those without a name in `known` go by their numbers.
fn named(labels: &[Label], known: Option<&SymbolTable>) -> Shared<SymbolTable> {
    let mut table = SymbolTable::new("labels");
    for &label in labels {
        match known.and_then(|known| known.symbol(label)) {
            Some(name) => table.insert(name, label),
            None => table.insert(&format!("[{}]", label as i32), label),
        };
    }
    table.into()
}
