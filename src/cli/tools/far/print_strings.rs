//! `rwfar printstrings`: the one string of each machine of an archive.

use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use anyhow::{Context as _, Result, anyhow};

use super::reading::{Archives, FileNames, KeyRange};
use crate::cli::frame::{Context, choices};
use crate::cli::tools::report::save;
use crate::fst::{Label, Spelling, SymbolTable, TokenType, Weight, spell_symbol, with_fst};
use crate::{format, ops};

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    archives: Archives,
    /// Whether each string is a line of the output, or a file named by its key
    #[arg(long, value_name = "TYPE", default_value = "line", value_parser = ["line", "file"])]
    entry_type: String,
    /// What a label stands for
    #[arg(long, value_name = "TYPE", default_value = "symbol", value_parser = choices::token_type())]
    token_type: TokenType,
    /// The table of the symbols [default: the machine's input table, or else numbers]
    #[arg(long, value_name = "FILE")]
    symbols: Option<PathBuf>,
    /// Use the first machine's table for all
    #[arg(long, default_value_t = true)]
    initial_symbols: bool,
    /// Put the key before each line
    #[arg(long)]
    print_key: bool,
    /// Put the weight after each line
    #[arg(long)]
    print_weight: bool,
    /// What separates those from the string
    #[arg(long, value_name = "CHAR", default_value = "\t", hide_default_value = true)]
    far_field_separator: String,
    #[command(flatten)]
    range: KeyRange,
    #[command(flatten)]
    names: FileNames,
}

pub(super) fn run(args: &Args, cx: &Context) -> Result<()> {
    let (archives, options) = (args.archives.open(cx)?, cx.read_options());
    let entries = args.range.entries(&archives);
    let paths = if args.entry_type == "file" { args.names.paths(&entries, 1)? } else { Vec::new() };
    let mut table = cx.read_symbols(args.symbols.as_deref())?;
    let gap =
        cx.flags.fst_field_separator.as_ref().and_then(|all| all.bytes().last()).unwrap_or(b' ');
    let separator = args.far_field_separator.bytes().next().unwrap_or(b'\t');
    let mut text = Vec::new();
    for (place, entry) in entries.iter().enumerate() {
        let fst = entry.load(&options)?.fst;
        let own = with_fst!(&fst, fst => fst.input_symbols());
        if place == 0 && args.initial_symbols && table.is_none() {
            table = own.cloned();
        }
        let string = with_fst!(&fst, fst => {
            ops::only_string(fst).map(|(labels, weight)| (labels, weight.cost()))
        });
        let (labels, cost) = match string {
            Ok(string) => string,
            // OpenFst goes on, so that each machine still has its line.
            Err(error) if cx.original().is_some() => {
                cx.warn(format!("{}: {error}", entry.name()));
                (Vec::new(), f64::INFINITY)
            }
            Err(error) => return Err(error).context(entry.name()),
        };
        if args.print_key && paths.is_empty() {
            text.extend(&*entry.key_bytes());
            text.push(separator);
        }
        let table = table.as_ref().or(own);
        spell(&labels, args.token_type, table, gap, &mut text).with_context(|| entry.name())?;
        if args.print_weight && paths.is_empty() {
            text.push(separator);
            if cost.is_finite() {
                format::push_general(&mut text, cost, 6);
            } else {
                format::push_weight(&mut text, cost);
            }
        }
        if paths.is_empty() || args.token_type == TokenType::Symbol {
            text.push(b'\n');
        }
        if let Some(path) = paths.get(place) {
            save(&std::mem::take(&mut text), path, cx)?;
        }
    }
    save(&text, Path::new("-"), cx)
}

/// OpenFst's way from labels to text. Only symbols show epsilons, and they have a `gap` between them.
fn spell(
    labels: &[Label],
    token_type: TokenType,
    table: Option<&Shared<SymbolTable>>,
    gap: u8,
    text: &mut Vec<u8>,
) -> Result<()> {
    let spelling =
        Spelling::new(table.filter(|_| token_type == TokenType::Symbol), Some(token_type));
    let spelled = match token_type {
        TokenType::Symbol => labels.iter().enumerate().try_for_each(|(place, &label)| {
            text.extend((place > 0).then_some(gap));
            spell_symbol(table.map(|table| &**table), label, text)
        }),
        _ => spelling.spell(labels, text),
    };
    spelled.map_err(|label| anyhow!(spelling.why_unspellable(label)))
}
