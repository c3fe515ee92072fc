//! Asking for memory ahead of its use.
//!
//! Work through a queue or a range of states knows what it will read next. On a machine that is
//! larger than the caches, it otherwise spends most of its time waiting.

use crate::fst::{Fst, StateId, Weight};

/// Whether `fst` has too many states to stay in the processor's caches.
#[inline]
pub(crate) fn is_large<W: Weight>(fst: &Fst<W>) -> bool {
    fst.num_states() > 1 << 15
}

/// Starts to load `item` into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(item: &T) {
    #[cfg(target_arch = "x86_64")]
    {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor changes memory.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(item).cast()) }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// Starts to load the first arcs of `state`, four to a line of the cache.
#[inline(always)]
pub(crate) fn prefetch_arcs<W: Weight>(fst: &Fst<W>, state: StateId) {
    fst.arcs(state).iter().step_by(4).take(16).for_each(prefetch);
}

/// For a sweep down the states that has come to `state`: starts to load the arcs well ahead, and
/// what `table` holds for the targets of those a little ahead.
#[inline(always)]
pub(crate) fn prefetch_below<W: Weight, T>(fst: &Fst<W>, state: StateId, table: &[T]) {
    const NEAR: usize = 32;
    const FAR: usize = 256;
    if let Some(ahead) = fst.all_arcs()[..fst.arc_range(state).start].last_chunk::<FAR>() {
        prefetch(&ahead[0]);
        prefetch(&table[ahead[FAR - NEAR].nextstate as usize]);
        prefetch(&table[ahead[FAR - NEAR + 1].nextstate as usize]);
    }
}
