//! The flags of the tools that weigh paths against each other.

use crate::ops::{QueueType, Thresholds};

// OpenFst's pruning flags.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct ThresholdFlags {
    /// Keep only paths that cost at most so much more than the cheapest
    #[arg(long, value_name = "COST", value_parser = weight, default_value = "")]
    #[arg(hide_default_value = true, allow_negative_numbers = true)]
    weight: f64,
    /// Keep at most so many states, those of the cheapest paths; -1 is no limit
    #[arg(long, value_name = "N", default_value_t = -1, allow_negative_numbers = true)]
    #[arg(value_parser = clap::value_parser!(i64).range(-1..))]
    nstate: i64,
}

impl ThresholdFlags {
    pub(crate) fn get(&self) -> Thresholds {
        let weight = Some(self.weight).filter(|&weight| weight < f64::INFINITY);
        Thresholds { weight, states: self.nstate.try_into().ok() }
    }
}

fn weight(text: &str) -> Result<f64, &'static str> {
    let weight = if text.is_empty() { Some(f64::INFINITY) } else { text.parse().ok() };
    weight.filter(|weight| !weight.is_nan()).ok_or("a weight is a number")
}

/// OpenFst's default for `--delta`, which is 1/1024.
pub(crate) const DELTA: &str = "0.0009765625";

/// Parses the value of `--delta`.
pub(crate) fn delta(text: &str) -> Result<f32, &'static str> {
    let delta = text.parse().ok().filter(|delta| (0.0..f32::INFINITY).contains(delta));
    delta.ok_or("a tolerance is a number that is not negative")
}

// OpenFst's choice of queue.
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct QueueFlag {
    /// The order in which OpenFst visits states; it can decide a tie, and never a weight
    #[arg(long, value_name = "QUEUE", default_value = "auto")]
    #[arg(value_parser = ["auto", "fifo", "lifo", "shortest", "state", "top"])]
    queue_type: String,
}

impl QueueFlag {
    pub(crate) fn get(&self) -> QueueType {
        match self.queue_type.as_str() {
            "fifo" => QueueType::Fifo,
            "lifo" => QueueType::Lifo,
            "shortest" => QueueType::Shortest,
            "state" => QueueType::State,
            "top" => QueueType::Top,
            _ => QueueType::Auto,
        }
    }
}
