//! `rwprint`: a machine as text.

use std::path::PathBuf;

use anyhow::Result;

use super::{Context, Files};
use crate::format::{self, Output, PrintOptions, ReadOptions};
use crate::fst::{Fst, Weight, with_fst};

/// Prints a machine as AT&T text, as fstprint does
#[derive(clap::Parser)]
#[command(after_help = "Example:\n  rwprint --acceptor --isymbols=words.syms G.fst G.txt")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// Print one label on each arc, if the machine is an acceptor
    #[arg(long)]
    acceptor: bool,
    /// Names of input labels, in place of the machine's own table
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// Names of output labels, in place of the machine's own table
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Names of states
    #[arg(long, value_name = "FILE")]
    ssymbols: Option<PathBuf>,
    /// Print numbers, whatever tables there are
    #[arg(long)]
    numeric: bool,
    /// Also write the input table to a file
    #[arg(long, value_name = "FILE")]
    save_isymbols: Option<PathBuf>,
    /// Also write the output table to a file
    #[arg(long, value_name = "FILE")]
    save_osymbols: Option<PathBuf>,
    /// Print weights of no cost too
    #[arg(long)]
    show_weight_one: bool,
    /// What to print for a label that is not in its table, instead of failing
    #[arg(long, value_name = "TEXT")]
    missing_symbol: Option<String>,
    #[arg(long, hide = true)]
    allow_negative_labels: bool,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let options = ReadOptions { tolerant: true, ..cx.read_options() };
    let loaded = cx.load(cx.open(&args.files.input)?, &options)?;
    with_fst!(loaded.fst, fst => print(fst, &args, cx))
}

fn print<W: Weight>(fst: Fst<W>, args: &Args, cx: &Context) -> Result<()> {
    let table = |path: &Option<PathBuf>, own: Option<&_>| -> Result<_> {
        Ok(if args.numeric { None } else { cx.read_symbols(path.as_deref())?.or(own.cloned()) })
    };
    let isymbols = table(&args.isymbols, fst.input_symbols())?;
    let osymbols = table(&args.osymbols, fst.output_symbols())?;
    let options = PrintOptions {
        acceptor: args.acceptor,
        show_weight_one: args.show_weight_one,
        ssymbols: table(&args.ssymbols, None)?,
        missing_symbol: args.missing_symbol.clone().filter(|symbol| !symbol.is_empty()),
        separator: Some(cx.separator()),
        dialect: Default::default(),
    };
    let fst = fst.with_symbols(isymbols.clone(), osymbols.clone());
    format::print(&fst, cx.create(&args.files.output)?, &options)?;
    for (path, table) in [(&args.save_isymbols, isymbols), (&args.save_osymbols, osymbols)] {
        match (path, table) {
            (Some(path), Some(table)) => {
                Output::save(path, format::symbols_text(&table, cx.separator().into()).as_bytes())?;
            }
            (Some(path), None) => {
                cx.warn(format!("there is no table to save in {}", path.display()))
            }
            (None, _) => {}
        }
    }
    Ok(())
}
