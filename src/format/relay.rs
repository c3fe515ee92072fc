//! Preparing the pieces of a file on several threads, and finishing them in order.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::fst::{Fst, StateId, Weight};

/// Finishing is serial, so more threads than this would only wait for their turn.
const MAX_THREADS: usize = 8;

/// Calls `prepare` and then `finish` for each piece from 0 to `count`, until one fails. Pieces are
/// prepared at the same time, but finished one by one and in order.
///
/// Each thread finishes what it prepared, in one buffer that it reuses, which thus stays in its cache.
pub(super) fn relay<B: Default, E: Send>(
    count: usize,
    prepare: &(dyn Fn(usize, &mut B) -> Result<(), E> + Sync),
    finish: &mut (dyn FnMut(&mut B) -> Result<(), E> + Send),
) -> Result<(), E> {
    let (next, turn_changed) = (AtomicUsize::new(0), Condvar::new());
    // The piece to be finished next, or the first error.
    let baton = Mutex::new((Ok(0), finish));
    let is_abandoned = AtomicBool::new(false);
    let run = || {
        let mut buffer = B::default();
        loop {
            let piece = next.fetch_add(1, Ordering::Relaxed);
            if piece >= count {
                return;
            }
            let prepared = prepare(piece, &mut buffer);
            let held = baton.lock().unwrap_or_else(PoisonError::into_inner);
            let held = turn_changed.wait_while(held, |(turn, _)| {
                matches!(turn, Ok(t) if *t < piece) && !is_abandoned.load(Ordering::Relaxed)
            });
            let mut held = held.unwrap_or_else(PoisonError::into_inner);
            let is_wanted = !is_abandoned.load(Ordering::Relaxed);
            let ((turn @ Ok(_), finish), true) = (&mut *held, is_wanted) else { return };
            *turn = prepared.and_then(|()| finish(&mut buffer)).map(|()| piece + 1);
            drop(held);
            turn_changed.notify_all();
        }
    };
    // After a panic, the others would wait for ever for the turn of its piece.
    let work = || {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(run)) {
            is_abandoned.store(true, Ordering::Relaxed);
            drop(baton.lock());
            turn_changed.notify_all();
            resume_unwind(panic);
        }
    };
    let threads = if count < 4 { 1 } else { rayon::current_num_threads().min(MAX_THREADS) };
    std::thread::scope(|scope| {
        for _ in 1..threads {
            // If the system has no thread to give, the others do its share.
            let _ = std::thread::Builder::new().spawn_scoped(scope, work);
        }
        work();
    });
    baton.into_inner().unwrap_or_else(PoisonError::into_inner).0.map(drop)
}

/// Cuts the states of `fst` into runs of about `size` states and arcs together.
pub(super) fn runs<W: Weight>(fst: &Fst<W>, size: usize) -> Vec<Range<StateId>> {
    let (mut runs, mut start, end) = (Vec::new(), 0, fst.num_states() as StateId);
    let offset = |state: StateId| fst.arc_range(state).start + state as usize;
    while start < end {
        let (mut low, mut high) = (start + 1, end);
        while low < high {
            let middle = low.midpoint(high);
            if offset(middle) - offset(start) < size { low = middle + 1 } else { high = middle }
        }
        runs.push(start..low);
        start = low;
    }
    runs
}
