//! The limit that turns a blow-up into an error, and the way to watch and stop long work.

use std::cell::Cell;
use std::fmt;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc as Shared;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::{Error, Result};

/// How large a machine an operation may build, and the way to watch and to stop that operation.
///
/// Clones share their progress, and cancelling one cancels them all.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, Error, closure};
///
/// let budget = Budget::default();
/// let handle = budget.clone(); // for another thread
/// handle.cancel();
/// let word: Fst = Fst::string(&[1]);
/// assert!(matches!(closure(&word, 0, None, &budget), Err(Error::Cancelled)));
/// ```
#[derive(Clone)]
pub struct Budget {
    max_states: usize,
    watch: Shared<Watch>,
}

type Observer = dyn Fn(usize) -> ControlFlow<()> + Send + Sync;

#[derive(Default)]
struct Watch {
    /// The size last reported.
    states: AtomicUsize,
    is_cancelled: AtomicBool,
    /// We hold nothing across a call of it that its panic could leave broken.
    observer: Option<AssertUnwindSafe<Box<Observer>>>,
}

impl Default for Budget {
    fn default() -> Self {
        Budget::new(Budget::DEFAULT_MAX_STATES)
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("max_states", &self.max_states).finish_non_exhaustive()
    }
}

impl Budget {
    /// What an operation can reach in 2 GB of memory.
    const DEFAULT_MAX_STATES: usize = 10_000_000;

    /// Threads share the progress counter, so a report at every check would make them contend.
    const CHECKS_PER_REPORT: u32 = 256;

    /// Allows `max_states` states, and three arcs for each (but never fewer than 2²⁴ in all), since
    /// a dense machine fills memory long before it runs out of states.
    pub fn new(max_states: usize) -> Self {
        Budget { max_states: max_states.min(i32::MAX as usize), watch: Shared::default() }
    }

    /// A new budget of the same size, which calls `observer` with its [`progress`](Self::progress)
    /// every few hundred states. If that returns `Break`, the budget is cancelled.
    ///
    /// The calls come from whichever threads do the work, and so often that they must be quick.
    #[must_use]
    pub fn with_observer(
        self,
        observer: impl Fn(usize) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        let observer: Box<Observer> = Box::new(observer);
        let watch = Watch { observer: Some(AssertUnwindSafe(observer)), ..Watch::default() };
        Budget { watch: Shared::new(watch), ..self }
    }

    /// A budget of at most `max_states`, for an attempt that has an alternative.
    pub(crate) fn at_most(&self, max_states: usize) -> Self {
        self.with_max_states(max_states.min(self.max_states))
    }

    /// Another limit, which is watched and cancelled together with this one.
    #[must_use]
    pub fn with_max_states(&self, max_states: usize) -> Self {
        Budget { max_states: max_states.min(i32::MAX as usize), watch: self.watch.clone() }
    }

    /// The most states that a machine may have.
    pub fn max_states(&self) -> usize {
        self.max_states
    }

    /// About how many states the machine has that is being built. Work that builds several
    /// machines starts again from 0 for each.
    pub fn progress(&self) -> usize {
        self.watch.states.load(Ordering::Relaxed)
    }

    /// Makes all work under this budget fail with [`Error::Cancelled`], now and from now on.
    pub fn cancel(&self) {
        self.watch.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether the budget has been cancelled.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.watch.is_cancelled.load(Ordering::Relaxed)
    }

    /// Fails if a machine of this size is too large, or the work is cancelled. Cheap enough to call
    /// for each state.
    #[inline]
    pub(crate) fn check(&self, states: usize, arcs: usize) -> Result<()> {
        thread_local!(static CHECKS: Cell<u32> = const { Cell::new(0) });
        CHECKS.set(CHECKS.get().wrapping_add(1));
        if CHECKS.get().is_multiple_of(Self::CHECKS_PER_REPORT) {
            self.report(states);
        }
        let max_arcs = self.max_states.saturating_mul(3).clamp(1 << 24, i32::MAX as usize);
        if self.is_cancelled() {
            Err(Error::Cancelled)
        } else if states > self.max_states {
            Err(Error::TooManyStates { limit: self.max_states })
        } else if arcs > max_arcs {
            Err(Error::TooManyArcs { limit: max_arcs })
        } else {
            Ok(())
        }
    }

    #[cold]
    fn report(&self, states: usize) {
        self.watch.states.store(states, Ordering::Relaxed);
        if self.watch.observer.as_ref().is_some_and(|observer| observer(states).is_break()) {
            self.cancel();
        }
    }
}
