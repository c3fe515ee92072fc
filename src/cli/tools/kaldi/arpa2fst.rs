//! `rwarpa2fst`: the machine of an n-gram model.

use std::path::PathBuf;

use anyhow::Result;

use super::common::KaldiFlags;
use crate::cli::frame::{Context, OutputFlags, usage};
use crate::format::{self, ArpaOptions, LanguageModel};

/// Makes the machine G of an n-gram model in the ARPA format, as arpa2fst does
///
/// The file may be gzipped. N-grams that no sentence can use are skipped with a warning.
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  \
    rwarpa2fst --disambig_symbol='#0' --read_symbol_table=words.txt lm.arpa.gz G.fst")]
pub(crate) struct Args {
    /// The model; `-` is standard input
    #[arg(value_name = "ARPA", default_value = "-")]
    model: PathBuf,
    /// Where to write; `-` is standard output
    #[arg(value_name = "OUT", default_value = "-")]
    result: PathBuf,
    /// What backoff arcs read, such as #0; no arc then reads the marks of a sentence [default: epsilon]
    #[arg(long, value_name = "SYMBOL")]
    disambig_symbol: Option<String>,
    /// The labels of the words; n-grams with other words are skipped [default: number them all]
    #[arg(long, value_name = "FILE")]
    read_symbol_table: Option<PathBuf>,
    /// Where to write the labels of the words
    #[arg(long, value_name = "FILE")]
    write_symbol_table: Option<PathBuf>,
    /// Store the table in the machine, as it is anyway if none is read or written
    #[arg(long)]
    keep_symbols: bool,
    /// The word that begins a sentence
    #[arg(long, value_name = "SYMBOL", default_value = "<s>")]
    bos_symbol: String,
    /// The word that ends a sentence
    #[arg(long, value_name = "SYMBOL", default_value = "</s>")]
    eos_symbol: String,
    /// Sort arcs by input label
    #[arg(long, default_value_t = true)]
    ilabel_sort: bool,
    /// Leave out the n-grams that are longer than this, as kaldilm can; -1 is no limit
    #[arg(long, value_name = "N", default_value_t = -1, allow_negative_numbers = true)]
    max_order: i64,
    /// Keep the states from which one can only back off, as kaldilm does
    #[arg(long)]
    keep_redundant_states: bool,
    /// Name at most so many skipped n-grams; -1 is no limit
    #[arg(long, value_name = "N", default_value_t = 30, allow_negative_numbers = true)]
    max_arpa_warnings: i64,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    kaldi: KaldiFlags,
}

pub(crate) fn run(args: Args, cx: &Context) -> Result<()> {
    args.kaldi.begin(&[&args.model, &args.result], cx)?;
    if args.max_order == 0 {
        return Err(usage("--max_order is at least 1"));
    }
    if args.write_symbol_table.as_ref() == Some(&args.result) {
        return Err(usage("the machine and its table cannot both be written to one place"));
    }
    let options = ArpaOptions {
        symbols: cx.read_symbols(args.read_symbol_table.as_deref())?,
        bos_symbol: args.bos_symbol,
        eos_symbol: args.eos_symbol,
        disambig_symbol: args.disambig_symbol.filter(|symbol| !symbol.is_empty()),
        max_order: args.max_order.try_into().ok(),
        keep_redundant_states: args.keep_redundant_states,
        ilabel_sort: args.ilabel_sort,
        max_warnings: args.max_arpa_warnings.try_into().unwrap_or(usize::MAX),
        encoding: cx.flags.encoding,
        budget: cx.budget(),
    };
    let LanguageModel { mut fst, skipped, warnings } =
        format::parse_arpa(cx.open(&args.model)?.input, &options)?;
    for warning in &warnings {
        cx.warn(format_args!("{}:{}: {}", warning.file(), warning.line(), warning.message()));
    }
    if skipped > warnings.len() {
        cx.warn(format_args!("{skipped} n-grams were skipped; --max_arpa_warnings=-1 names all"));
    }
    // The table is written out first, and counts only once the machine does.
    let mut table = None;
    if let (Some(path), Some(words)) = (&args.write_symbol_table, fst.input_symbols()) {
        let output = table.insert(cx.create(path)?);
        output.write(&format::symbols_text(words, b'\t'))?;
    }
    if !args.keep_symbols && (options.symbols.is_some() || table.is_some()) {
        fst = fst.with_symbols(None, None);
    }
    cx.write(&fst, &args.output, &args.result)?;
    Ok(table.map_or(Ok(()), |table| table.commit())?)
}
