//! The words by which Python names the library's options.

use rwfst::format::{FarType, FloatFormat, FstType};
use rwfst::fst::{ArcType, Label, TokenType};
use rwfst::ops::{
    ComposeFilter, ComposeOptions, DeterminizeType, Labeling, QueueType, ReweightType, Selection,
    Side, Thresholds,
};
use rwfst::rewrite::{Direction, Mode};

use crate::errors::{Result, bad_argument};

pub fn choose<T: Copy>(what: &str, word: &str, choices: &[(&str, T)]) -> Result<T> {
    let chosen = choices.iter().find(|&&(name, _)| name == word);
    chosen.map(|&(_, value)| value).ok_or_else(|| {
        let names = Vec::from_iter(choices.iter().map(|(name, _)| format!("'{name}'")));
        bad_argument(format!("unknown {what} '{word}': it must be one of {}", names.join(", ")))
    })
}

macro_rules! choices {
    ($($name:ident($what:literal) -> $kind:ident { $($word:literal => $value:ident),* $(,)? })*) => {$(
        pub fn $name(word: &str) -> Result<$kind> {
            choose($what, word, &[$(($word, $kind::$value)),*])
        }
    )*};
}

choices! {
    arc_type("arc type") -> ArcType { "standard" => Standard, "log" => Log, "log64" => Log64 }
    side("side") -> Side { "input" => Input, "output" => Output }
    sort_type("sort type") -> Side { "ilabel" => Input, "olabel" => Output }
    token_type("token type") -> TokenType { "byte" => Byte, "utf8" => Utf8 }
    mode("mode") -> Mode { "obl" => Obligatory, "opt" => Optional }
    direction("direction") -> Direction {
        "ltr" => LeftToRight, "rtl" => RightToLeft, "sim" => Simultaneous
    }
    compose_filter("compose filter") -> ComposeFilter {
        "auto" => Auto, "sequence" => Sequence, "alt_sequence" => AltSequence, "match" => Match,
        "no_match" => NoMatch, "null" => Null, "trivial" => Trivial,
    }
    det_type("determinization type") -> DeterminizeType {
        "functional" => Functional, "nonfunctional" => Nonfunctional, "disambiguate" => Disambiguate
    }
    queue_type("queue type") -> QueueType {
        "auto" => Auto, "fifo" => Fifo, "lifo" => Lifo, "shortest" => Shortest, "state" => State,
        "top" => Top,
    }
    reweight_type("reweight type") -> ReweightType { "to_initial" => ToInitial, "to_final" => ToFinal }
    selection("arc selection") -> Selection {
        "uniform" => Uniform, "log_prob" => LogProb, "fast_log_prob" => LogProb
    }
    labeling("arc labeling") -> Labeling {
        "neither" => Neither, "input" => Input, "output" => Output, "both" => Both
    }
    far_type("archive type") -> FarType { "sttable" => Sttable, "stlist" => Stlist, "fst" => Fst }
    float_format("float format") -> FloatFormat { "e" => Scientific, "f" => Fixed, "g" => General }
    fst_type("FST type") -> FstType {
        "vector" => Vector, "const" => Const, "compact_acceptor" => CompactAcceptor,
        "compact_unweighted" => CompactUnweighted,
        "compact_unweighted_acceptor" => CompactUnweightedAcceptor,
        "compact_string" => CompactString, "compact_weighted_string" => CompactWeightedString,
    }
}

/// Composition as OpenFst does it: labels by number, and arcs in its order.
pub fn composition(filter: &str, connect: bool) -> Result<ComposeOptions> {
    let mut options = ComposeOptions::default();
    options.filter = compose_filter(filter)?;
    options.connect = connect;
    options.match_by_name = false;
    options.openfst_order = true;
    Ok(options)
}

/// An infinite cost and a negative count set no limit.
pub fn thresholds((cost, states): (f64, i64)) -> Thresholds {
    let mut thresholds = Thresholds::default();
    thresholds.weight = Some(cost).filter(|cost| cost.is_finite());
    thresholds.states = usize::try_from(states).ok();
    thresholds
}

/// A tolerance by which weights are divided.
pub fn delta(delta: f32) -> Result<f32> {
    if delta >= 0.0 && delta.is_finite() {
        return Ok(delta);
    }
    Err(bad_argument(format!("delta must be a finite number, and not negative; it is {delta}")))
}

/// OpenFst's labels are signed.
pub fn label(number: i32) -> Label {
    number as Label
}

/// How many random paths, how they choose, how long they may be, and the seed.
pub type Walks = (usize, String, usize, u64);

/// The seed 0 asks for other draws each time.
pub fn seed(seed: u64) -> u64 {
    if seed == 0 { fastrand::u64(..) } else { seed }
}
