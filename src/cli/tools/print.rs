//! `rwprint`: a machine as text.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::{Result, bail};

use crate::cli::frame::{Context, Files, choices};
use crate::format::{self, Dialect, Output, PrintOptions, ReadOptions};
use crate::fst::{Fst, Spelling, SymbolTable, TokenType, Weight, with_fst};
use crate::ops;

/// Prints a machine as AT&T text, as fstprint does, or lists its paths
#[derive(clap::Parser)]
#[command(after_help = "Examples:
  rwprint --acceptor --isymbols=words.syms G.fst G.txt
  rwprint --paths lexicon.fst
  rwprint --dialect=hfst grammar.fst | hfst-txt2fst -o grammar.hfst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// List each path as `input TAB output TAB weight`; there must be no cycle
    #[arg(long, conflicts_with = "dialect")]
    paths: bool,
    /// For whom the text is
    #[arg(long, default_value = "openfst", value_parser = choices::dialect())]
    dialect: Dialect,
    /// Print one label on each arc, if the machine is an acceptor
    #[arg(long)]
    acceptor: bool,
    #[command(flatten)]
    names: NameFlags,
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
}

// How rwprint and rwdraw name labels and states.
#[derive(clap::Args)]
pub(super) struct NameFlags {
    /// Names of input labels, in place of the machine's own table
    #[arg(long, value_name = "FILE")]
    isymbols: Option<PathBuf>,
    /// Names of output labels, in place of the machine's own table
    #[arg(long, value_name = "FILE")]
    osymbols: Option<PathBuf>,
    /// Names of states
    #[arg(long, value_name = "FILE")]
    ssymbols: Option<PathBuf>,
    /// Show numbers, whatever tables there are
    #[arg(long)]
    pub(super) numeric: bool,
    /// What a label stands for: byte and utf8 show labels as characters
    #[arg(long, value_name = "TYPE", value_parser = choices::token_type())]
    token_type: Option<TokenType>,
    #[arg(long, hide = true)]
    allow_negative_labels: bool,
}

type Table = Option<Shared<SymbolTable>>;

impl NameFlags {
    /// `fst` with the tables that the flags choose.
    pub(super) fn apply<W: Weight>(&self, fst: Fst<W>, cx: &Context) -> Result<Fst<W>> {
        let isymbols = self.table(&self.isymbols, fst.input_symbols(), cx)?;
        let osymbols = self.table(&self.osymbols, fst.output_symbols(), cx)?;
        Ok(fst.with_symbols(isymbols, osymbols))
    }

    pub(super) fn states(&self, cx: &Context) -> Result<Table> {
        self.table(&self.ssymbols, None, cx)
    }

    pub(super) fn token_type(&self) -> Option<TokenType> {
        self.token_type.filter(|_| !self.numeric)
    }

    fn table(
        &self,
        path: &Option<PathBuf>,
        own: Option<&Shared<SymbolTable>>,
        cx: &Context,
    ) -> Result<Table> {
        Ok(if self.numeric { None } else { cx.read_symbols(path.as_deref())?.or(own.cloned()) })
    }
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let options = ReadOptions { tolerant: !args.paths, ..cx.read_options() };
    let source = cx.open(&args.files.input)?;
    let generated = match args.paths.then(|| source.archive()).transpose()?.flatten() {
        Some(archive) => archive.generated_labels()?,
        None => None,
    };
    with_fst!(cx.load(source, &options)?.fst, fst => print(fst, &generated, &args, cx))
}

fn print<W: Weight>(fst: Fst<W>, generated: &Table, args: &Args, cx: &Context) -> Result<()> {
    let fst = args.names.apply(fst, cx)?;
    let token_type =
        if args.names.numeric { Some(TokenType::Symbol) } else { args.names.token_type };
    let options = PrintOptions {
        acceptor: args.acceptor,
        show_weight_one: args.show_weight_one,
        ssymbols: args.names.states(cx)?,
        missing_symbol: args.missing_symbol.clone().filter(|symbol| !symbol.is_empty()),
        separator: Some(cx.separator()),
        dialect: args.dialect,
        token_type,
        budget: cx.budget(),
    };
    if args.dialect == Dialect::Foma && !fst.is_unweighted() {
        cx.warn("foma has no weights, so they are left out");
    }
    let spellings = [fst.input_symbols(), fst.output_symbols()]
        .map(|table| Spelling::new(table, token_type).with_generated(generated.as_ref()));
    let output = cx.create(&args.files.output)?;
    match args.paths {
        false => format::print(&fst, output, &options)?,
        true => match format::print_paths(&fst.convert(), W::ARC_TYPE, &spellings, output) {
            Err(format::Error::Operation(ops::Error::Cyclic { state })) => bail!(
                "the machine has infinitely many paths, since state {state} lies on a cycle; take the \
                 cheapest first with `rwshortestpath --nshortest=N`"
            ),
            printed => printed?,
        },
    }
    let saved =
        [(&args.save_isymbols, fst.input_symbols()), (&args.save_osymbols, fst.output_symbols())];
    for (path, table) in saved {
        match (path, table) {
            (Some(path), Some(table)) => {
                Output::save(path, &format::symbols_text(table, cx.separator()))?;
            }
            (Some(path), None) => {
                cx.warn(format!("there is no table to save in {}", path.display()))
            }
            (None, _) => {}
        }
    }
    Ok(())
}
