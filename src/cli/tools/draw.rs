//! `rwdraw`: a machine as a Graphviz drawing.

use anyhow::Result;

use super::print::NameFlags;
use crate::cli::frame::{Context, Files};
use crate::format::{self, ReadOptions, Style};
use crate::fst::TokenType;

/// Draws a machine for Graphviz's dot
///
/// Parallel arcs become one edge with a class of symbols, an arc that copies shows one symbol, and `@`
/// is any symbol that the machine does not single out.
#[derive(clap::Parser)]
#[command(
    after_help = "Example:\n  rwcompile -e 'N -> m / _ [bmp]' | rwdraw | dot -Tpng >nasal.png"
)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    #[command(flatten)]
    names: NameFlags,
    #[command(flatten)]
    style: Style,
    #[arg(long, hide = true, value_parser = ["dot"])]
    format: Option<String>,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let options = ReadOptions { tolerant: true, ..cx.read_options() };
    let loaded = cx.load(cx.open(&args.files.input)?, &options)?;
    let (fst, states) = (args.names.apply(loaded.fst.convert(), cx)?, args.names.states(cx)?);
    let has_names = fst.input_symbols().or(fst.output_symbols()).or(states.as_ref()).is_some();
    let is_text = || !args.names.numeric && !has_names && format::looks_like_text(&fst);
    let token_type = args.names.token_type().or_else(|| is_text().then_some(TokenType::Byte));
    let dot = format::draw(&fst, token_type, states.as_deref(), &args.style, &cx.budget())?;
    let mut output = cx.create(&args.files.output)?;
    output.write(dot.as_bytes())?;
    Ok(output.commit()?)
}
