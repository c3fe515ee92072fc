//! Kaldi's operations on speech graphs.
//!
//! A decoder prunes best if the probabilities that leave each state add up to about one. A language
//! model starts out so, and these operations keep it so, where OpenFst's would move weights.
//! Determinization lies with [its kind](super::determinize_star).

mod local_epsilons;
mod minimize_encoded;
mod push_special;
mod remove_symbols;
mod self_loops;
mod stochastic;

pub use local_epsilons::rmepsilon_local;
pub use minimize_encoded::minimize_encoded;
pub use push_special::push_special;
pub use remove_symbols::{Removal, remove_symbols};
pub use self_loops::{SelfLoopError, add_self_loops};
pub use stochastic::{Stochasticity, stochasticity};
