//! `rwsymbols`: a machine's symbol tables, set, cleared or saved.

use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use anyhow::{Context as _, Result, anyhow};

use super::report::save;
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::fst::{SymbolTable, with_fst};
use crate::{format, ops};

/// Sets, clears, renumbers or saves the symbol tables of a machine, as fstsymbols does
///
/// No arc changes.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwsymbols --isymbols=phones.txt --osymbols=words.txt L.fst named.fst"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// The new input table
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// Remove the input table
    #[arg(long)]
    clear_isymbols: bool,
    /// An old input label and its new number on each line; other symbols are dropped
    #[arg(long, value_name = "FILE")]
    relabel_ipairs: Option<PathBuf>,
    /// Write the old input table there
    #[arg(long, value_name = "FILE")]
    save_isymbols: Option<PathBuf>,
    /// The new output table
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Remove the output table
    #[arg(long)]
    clear_osymbols: bool,
    /// An old output label and its new number on each line; other symbols are dropped
    #[arg(long, value_name = "FILE")]
    relabel_opairs: Option<PathBuf>,
    /// Write the old output table there
    #[arg(long, value_name = "FILE")]
    save_osymbols: Option<PathBuf>,
    /// Fail if a label of the result is negative or has no symbol
    #[arg(long)]
    verify: bool,
    #[arg(long, hide = true)]
    allow_negative_labels: bool,
    #[command(flatten)]
    output_flags: OutputFlags,
}

type Table = Option<Shared<SymbolTable>>;

/// The flags for one side.
struct Plan<'a> {
    side: &'static str,
    new: Option<&'a Path>,
    clear: bool,
    pairs: Option<&'a Path>,
    save: Option<&'a Path>,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let input = Plan {
        side: "input",
        new: args.isymbols.as_deref(),
        clear: args.clear_isymbols,
        pairs: args.relabel_ipairs.as_deref(),
        save: args.save_isymbols.as_deref(),
    };
    let output = Plan {
        side: "output",
        new: args.osymbols.as_deref(),
        clear: args.clear_osymbols,
        pairs: args.relabel_opairs.as_deref(),
        save: args.save_osymbols.as_deref(),
    };
    with_fst!(cx.read(&args.files.input)?, fst => {
        let old = [fst.input_symbols().cloned(), fst.output_symbols().cloned()];
        let fst = fst.with_symbols(input.table(&old[0], cx)?, output.table(&old[1], cx)?);
        if args.verify {
            ops::verify(&fst).context("the result is not well formed")?;
        }
        input.save(&old[0], cx)?;
        output.save(&old[1], cx)?;
        cx.write(&fst, &args.output_flags, &args.files.output)
    })
}

impl Plan<'_> {
    fn table(&self, old: &Table, cx: &Context) -> Result<Table> {
        let table = match cx.read_symbols(self.new) {
            Ok(new) => new.or(old.clone().filter(|_| !self.clear)),
            Err(error) => {
                go_on_as_original(error, cx)?;
                None
            }
        };
        let Some(path) = self.pairs else { return Ok(table) };
        let table =
            table.with_context(|| format!("there is no {} table to renumber", self.side))?;
        let pairs = format::parse_label_pairs(cx.open(path)?.input, cx.flags.encoding)?;
        Ok(Some(ops::relabel_symbols(&table, &pairs).into()))
    }

    fn save(&self, old: &Table, cx: &Context) -> Result<()> {
        let Some(path) = self.save else { return Ok(()) };
        let Some(table) = old else {
            return go_on_as_original(
                anyhow!("the machine has no {} table to save", self.side),
                cx,
            );
        };
        save(&format::symbols_text(table, cx.separator()), path, cx)
    }
}

/// fstsymbols succeeds without a table that it cannot read or save, and scripts have come to rely
/// on that.
fn go_on_as_original(error: anyhow::Error, cx: &Context) -> Result<()> {
    if cx.original().is_none() {
        return Err(error);
    }
    cx.warn(format!("{error:#}; like fstsymbols, this goes on without it"));
    Ok(())
}
