//! Cutting a file into pieces that are prepared on several threads and finished in order.

use std::ops::Range;

use crate::fst::{Fst, StateId, Weight};
use crate::threads;

/// Finishing is serial, so more threads than this would only wait for their turn.
const MAX_THREADS: usize = 8;

/// Calls `prepare` and then `finish` for each piece from 0 to `count`, until one fails. Pieces are
/// prepared at the same time, but finished one by one and in order. Buffers are used again.
pub(super) fn relay<B: Default + Send, E: Send>(
    count: usize,
    prepare: &(dyn Fn(usize, &mut B) -> Result<(), E> + Sync),
    finish: &mut (dyn FnMut(&mut B) -> Result<(), E> + Send),
) -> Result<(), E> {
    let mut numbers = 0..count;
    // A few pieces are done before another thread has started.
    let threads = if count < 4 { 1 } else { threads::count().min(MAX_THREADS) };
    threads::in_order(
        threads,
        &mut |(number, _)| Ok(numbers.next().map(|next| *number = next).is_some()),
        &|| |(number, buffer): &mut (usize, B)| prepare(*number, buffer),
        &mut |(_, buffer)| finish(buffer),
    )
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
