//! The flags that say which way weights move.

use crate::ops::ReweightType;

// `--reweight_type` is the current spelling, and `--to_final` that of OpenFst 1.7.
#[derive(clap::Args)]
pub(super) struct DirectionFlags {
    /// Towards the start or towards the final states
    #[arg(long, value_name = "WAY", default_value = "to_initial")]
    #[arg(value_parser = ["to_initial", "to_final"])]
    reweight_type: String,
    /// The same as --reweight_type=to_final
    #[arg(long)]
    to_final: bool,
}

impl DirectionFlags {
    pub(super) fn get(&self) -> ReweightType {
        if self.to_final || self.reweight_type == "to_final" {
            ReweightType::ToFinal
        } else {
            ReweightType::ToInitial
        }
    }
}
