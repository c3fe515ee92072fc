//! The limit that turns a blow-up into an error.

use std::sync::Arc as Shared;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Error, Result};

/// How large a machine an operation may build: the library's `--max_states`.
#[derive(Clone, Debug)]
pub struct Budget {
    max_states: usize,
    /// The size last checked, for a progress display to read.
    progress: Shared<AtomicUsize>,
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new(Budget::DEFAULT_MAX_STATES)
    }
}

impl Budget {
    /// What an operation can reach in 2 GB of memory.
    const DEFAULT_MAX_STATES: usize = 10_000_000;

    /// Allows `max_states` states, and three arcs for each (but never fewer than 2²⁴ in all), since
    /// a dense machine fills memory long before it runs out of states.
    pub fn new(max_states: usize) -> Self {
        Budget { max_states: max_states.min(i32::MAX as usize), progress: Shared::default() }
    }

    /// A budget of at most `max_states`, for an attempt that has an alternative.
    pub(crate) fn at_most(&self, max_states: usize) -> Self {
        self.with_max_states(max_states.min(self.max_states))
    }

    /// Another limit, with the same progress display.
    pub(crate) fn with_max_states(&self, max_states: usize) -> Self {
        Budget { max_states: max_states.min(i32::MAX as usize), progress: self.progress.clone() }
    }

    pub(crate) fn max_states(&self) -> usize {
        self.max_states
    }

    /// The states of the machine that is being built.
    pub(crate) fn progress(&self) -> usize {
        self.progress.load(Ordering::Relaxed)
    }

    /// Fails if a machine of this size is too large. Cheap enough to call for each state.
    #[inline]
    pub(crate) fn check(&self, states: usize, arcs: usize) -> Result<()> {
        // Threads share the counter, so a store for every state would make them contend.
        if states % 256 == 255 {
            self.progress.store(states, Ordering::Relaxed);
        }
        let max_arcs = self.max_states.saturating_mul(3).clamp(1 << 24, i32::MAX as usize);
        if states > self.max_states {
            Err(Error::TooManyStates { limit: self.max_states })
        } else if arcs > max_arcs {
            Err(Error::TooManyArcs { limit: max_arcs })
        } else {
            Ok(())
        }
    }
}
