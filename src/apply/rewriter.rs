//! A cascade of machines, loaded once and shared between threads.

use super::cascade::Cascade;
use super::failure::Failure;
use super::options::Options;
use super::stage::Stage;
use super::worker::{Pool, Worker};
use crate::fst::AnyFst;

/// Applies a machine, or a cascade of them, to strings.
///
/// A cascade gives what the composition of its machines would, without building it. Costs add up
/// in `f64`, and log weights are read as tropical: the cheapest path wins.
///
/// A string takes time in proportion to its length times the arcs that are live at once, and a
/// constant for each symbol where only one path is.
#[derive(Debug)]
pub struct Rewriter {
    pub(super) pool: Pool,
}

impl Rewriter {
    /// The rewriter for one machine, with the default options.
    pub fn new(fst: impl Into<AnyFst>) -> Self {
        Rewriter::cascade([Stage::new("the machine", fst)], &Options::default())
    }

    /// The rewriter that applies `stages` in turn. Without any, it accepts nothing.
    pub fn cascade(stages: impl IntoIterator<Item = Stage>, options: &Options) -> Self {
        Rewriter { pool: Pool::new(Cascade::new(stages.into_iter().collect(), options)) }
    }

    /// The cheapest output for `text`. For many strings in a row, a [`Worker`] is faster.
    pub fn apply(&self, text: &str) -> Result<String, Failure> {
        self.worker().apply(text).map(String::from)
    }

    /// A worker for one thread. Its tables go back to the rewriter when it is dropped.
    pub fn worker(&self) -> Worker<'_> {
        Worker::new(&self.pool)
    }
}
