//! `rwprint`: a machine as text.

use std::path::PathBuf;
use std::sync::Arc as Shared;

use anyhow::{Result, bail};

use crate::cli::frame::advice::if_unwritable;
use crate::cli::frame::names::{NameFlags, OTHER_NAMES};
use crate::cli::frame::{Context, Files, choices};
use crate::format::{self, Dialect, PrintOptions, ReadOptions};
use crate::fst::{Fst, SymbolTable, TokenType, Weight, with_fst};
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
    #[arg(long)]
    paths: bool,
    /// Whose AT&T text is read, since --dialect names the output [default: by its content]
    #[arg(long, value_name = "DIALECT", value_parser = choices::dialect(), hide_possible_values = true)]
    input_dialect: Option<Dialect>,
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

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let mut options = ReadOptions { tolerant: !args.paths, ..cx.read_options() };
    // Paths have no dialect, so there the flag can only mean the input.
    options.att.dialect = args.input_dialect.or(cx.flags.dialect.filter(|_| args.paths));
    let source = cx.open(&args.files.input)?;
    let generated = if args.paths { source.generated_labels()? } else { None };
    with_fst!(cx.load(source, &options)?.fst, fst => print(fst, &generated, &args, cx))
}

fn print<W: Weight>(
    fst: Fst<W>,
    generated: &Option<Shared<SymbolTable>>,
    args: &Args,
    cx: &Context,
) -> Result<()> {
    let fst = args.names.apply(fst, cx)?;
    let token_type =
        if args.names.numeric { Some(TokenType::Symbol) } else { args.names.token_type() };
    let options = PrintOptions {
        acceptor: args.acceptor,
        show_weight_one: args.show_weight_one,
        ssymbols: args.names.states(cx)?,
        missing_symbol: args.missing_symbol.clone().filter(|symbol| !symbol.is_empty()),
        separator: Some(cx.separator()),
        dialect: cx.flags.dialect.unwrap_or_default(),
        token_type,
        budget: cx.budget(),
    };
    // All outputs are started first, so that one that is refused leaves the others as they were.
    let mut tables = Vec::new();
    for (path, table) in
        [(&args.save_isymbols, fst.input_symbols()), (&args.save_osymbols, fst.output_symbols())]
    {
        match (path, table) {
            (Some(path), Some(table)) => tables.push((cx.create(path)?, table)),
            (Some(path), None) => {
                cx.warn(format!("there is no table to save in {}", path.display()))
            }
            (None, _) => {}
        }
    }
    if args.paths {
        let token_types = args.names.token_types().map(|side| side.or(token_type));
        let mut output = cx.create(&args.files.output)?;
        match format::print_paths_by_side(&fst, token_types, generated.as_ref(), &mut output) {
            Err(format::Error::Operation(ops::Error::Cyclic { state })) => bail!(
                "the machine has infinitely many paths, since state {state} lies on a cycle; take the \
                 cheapest first with `rwshortestpath --nshortest=N`"
            ),
            Err(format::Error::Write { cause, .. }) => {
                return Err(format::Error::Write { file: output.name().into(), cause }.into());
            }
            printed => printed.map_err(|error| if_unwritable(error, OTHER_NAMES))?,
        }
        output.commit()?;
    } else {
        if options.dialect == Dialect::Foma && !fst.is_unweighted() {
            cx.warn("foma has no weights, so they are left out");
        }
        let hint = match options.dialect {
            Dialect::Openfst => "print with --numeric, or give a stand-in with --missing_symbol",
            _ => OTHER_NAMES,
        };
        let output = cx.create_machine_text(&args.files.output)?;
        format::print(&fst, output, &options).map_err(|error| if_unwritable(error, hint))?;
    }
    for (mut output, table) in tables {
        output.write(&format::symbols_text(table, cx.separator()))?;
        output.commit()?;
    }
    Ok(())
}
