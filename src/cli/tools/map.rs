//! `rwmap`: the same change to every arc or weight.

use anyhow::Result;

use crate::cli::frame::thresholds::{DELTA, delta};
use crate::cli::frame::{Context, Files, OutputFlags};
use crate::format::parse_cost;
use crate::fst::{ArcType, with_fst};
use crate::ops::{self, MapType};

/// Changes every arc or weight in the same way, as fstmap does
#[derive(clap::Parser)]
#[command(after_help = "Examples:\n  rwmap --map_type=rmweight lattice.fst strings.fst\n  \
                  rwmap --map_type=power --power=0.1 G.fst scaled.fst")]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
    /// What to do
    #[arg(long, value_enum, value_name = "TYPE", default_value = "identity")]
    map_type: Kind,
    /// The cost for plus and times [default: one that changes nothing]
    #[arg(long, value_name = "COST", default_value = "", hide_default_value = true)]
    #[arg(value_parser = cost, allow_hyphen_values = true)]
    // With its whole path, clap takes the `Option` for what `cost` gives, and not for a missing flag.
    weight: std::option::Option<f64>,
    /// The factor for power
    #[arg(long, value_name = "X", default_value_t = 1.0, value_parser = factor, allow_hyphen_values = true)]
    power: f64,
    /// The step for quantize
    #[arg(long, default_value = DELTA, value_parser = delta)]
    delta: f32,
    #[command(flatten)]
    output_flags: OutputFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
#[value(rename_all = "snake_case")]
enum Kind {
    /// Add up the arcs of a state that differ only in weight
    ArcSum,
    /// Keep one of the arcs of a state that are equal
    ArcUnique,
    /// Change nothing
    Identity,
    /// Make every input label epsilon
    InputEpsilon,
    /// Negate every cost
    Invert,
    /// Make every output label epsilon
    OutputEpsilon,
    /// Add --weight to every weight, as an alternative
    Plus,
    /// Multiply every cost by --power
    Power,
    /// Round every cost to a multiple of --delta
    Quantize,
    /// Make every cost 0
    Rmweight,
    /// Lead all paths into one new final state
    Superfinal,
    /// Add --weight to every cost
    Times,
    /// Make the arc type log
    ToLog,
    /// Make the arc type log64
    ToLog64,
    /// Make the arc type standard
    #[value(alias = "to_standard")]
    ToStd,
}

/// An empty value is OpenFst's way to give none.
fn cost(text: &str) -> Result<Option<f64>, &'static str> {
    if text.is_empty() {
        return Ok(None);
    }
    parse_cost(text.as_bytes()).map(Some).ok_or("a weight is a number")
}

fn factor(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|factor: &f64| factor.is_finite()).ok_or("a power is a finite number")
}

pub(super) fn run(args: Args, cx: &Context) -> Result<()> {
    let map_type = match args.map_type {
        Kind::ArcSum => MapType::ArcSum,
        Kind::ArcUnique => MapType::ArcUnique,
        Kind::Identity | Kind::ToLog | Kind::ToLog64 | Kind::ToStd => MapType::Identity,
        Kind::InputEpsilon => MapType::InputEpsilon,
        Kind::Invert => MapType::Invert,
        Kind::OutputEpsilon => MapType::OutputEpsilon,
        Kind::Plus => MapType::Plus(args.weight.unwrap_or(f64::INFINITY)),
        Kind::Power => MapType::Power(args.power),
        Kind::Quantize => MapType::Quantize(args.delta),
        Kind::Rmweight => MapType::RmWeight,
        Kind::Superfinal => MapType::Superfinal,
        Kind::Times => MapType::Times(args.weight.unwrap_or(0.0)),
    };
    let fst = cx.read(&args.files.input)?;
    let fst = match args.map_type {
        Kind::ToLog => fst.with_arc_type(ArcType::Log),
        Kind::ToLog64 => fst.with_arc_type(ArcType::Log64),
        Kind::ToStd => fst.with_arc_type(ArcType::Standard),
        _ => fst,
    };
    with_fst!(fst, fst => cx.write(&ops::map(fst, map_type), &args.output_flags, &args.files.output))
}
