//! `rwdraw`: a machine as a Graphviz drawing.

use anyhow::Result;

use super::report::save;
use crate::cli::frame::advice::if_unwritable;
use crate::cli::frame::names::{NameFlags, OTHER_NAMES};
use crate::cli::frame::{Context, Files, choices};
use crate::format::{self, DrawLanguage, DrawOptions, FloatFormat, ReadOptions};
use crate::fst::with_fst;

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
    /// Draw an edge for each arc, with its very labels, as fstdraw does
    #[arg(long)]
    arc_by_arc: Option<bool>,
    /// The language of the drawing; d2 has an edge for each arc
    #[arg(long, value_name = "LANGUAGE", default_value = "dot", value_parser = ["dot", "d2"])]
    format: String,
}

// `fstdraw`'s flags for the look of a drawing.
#[derive(clap::Args, Clone, Debug)]
struct Style {
    /// Where labels are numbers, show one on each arc if the machine is an acceptor
    #[arg(long)]
    acceptor: bool,
    /// Show weights of no cost too
    #[arg(long)]
    show_weight_one: bool,
    /// Caption of the figure
    #[arg(long, value_name = "TEXT", default_value = "", hide_default_value = true)]
    title: String,
    /// Keep the figure upright; false turns it on its side, as fstdraw does [default: true]
    #[arg(long)]
    portrait: Option<bool>,
    /// Draw from bottom to top instead of from left to right
    #[arg(long)]
    vertical: bool,
    /// Greatest width, in inches
    #[arg(long, value_name = "X", default_value_t = 8.5)]
    width: f64,
    /// Greatest height, in inches
    #[arg(long, value_name = "X", default_value_t = 11.0)]
    height: f64,
    /// Size of the type, in points
    #[arg(long, value_name = "N", default_value_t = 14)]
    fontsize: u32,
    /// Least distance between the states of a rank, in inches
    #[arg(long, value_name = "X", default_value_t = 0.25)]
    nodesep: f64,
    /// Least distance between ranks, in inches
    #[arg(long, value_name = "X", default_value_t = 0.4)]
    ranksep: f64,
    /// Digits of a weight
    #[arg(long, value_name = "N", default_value_t = 5)]
    precision: u8,
    /// Notation of a weight, as in C's printf
    #[arg(long, value_name = "LETTER", default_value = "g", value_parser = choices::float_format())]
    float_format: FloatFormat,
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let options = ReadOptions { tolerant: true, ..cx.read_options() };
    let loaded = cx.load(cx.open(&args.files.input)?, &options)?;
    let (style, is_fstdraw) = (args.style, cx.original().is_some());
    let options = DrawOptions {
        acceptor: style.acceptor,
        show_weight_one: style.show_weight_one,
        ssymbols: args.names.states(cx)?,
        title: style.title,
        portrait: style.portrait.unwrap_or(!is_fstdraw),
        vertical: style.vertical,
        width: style.width,
        height: style.height,
        fontsize: style.fontsize,
        nodesep: style.nodesep,
        ranksep: style.ranksep,
        precision: style.precision,
        float_format: style.float_format,
        language: if args.format == "d2" { DrawLanguage::D2 } else { DrawLanguage::Dot },
        arc_by_arc: args.arc_by_arc.unwrap_or(is_fstdraw),
        token_type: args.names.token_type(),
        guesses_text: !args.names.numeric,
        budget: cx.budget(),
    };
    let dot = with_fst!(loaded.fst, fst => format::draw(&args.names.apply(fst, cx)?, &options));
    let dot = dot.map_err(|error| if_unwritable(error, OTHER_NAMES))?;
    save(&dot, &args.files.output, cx)
}
