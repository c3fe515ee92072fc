//! The fast path allocates nothing, and a full cache does not grow.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Tropical, Weight};

use crate::machines::*;

thread_local! {
    static CALLS: Cell<usize> = const { Cell::new(0) };
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: all work is the system allocator's, and the counters themselves never allocate.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        CALLS.set(CALLS.get() + 1);
        HELD.set(HELD.get() + layout.size() as isize);
        PEAK.set(PEAK.get().max(HELD.get()));
        // SAFETY: the caller's promises are passed on.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.set(HELD.get() - layout.size() as isize);
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_warm_worker_allocates_nothing() {
    let mut answered = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let machine = random_machine(&mut rng, Kind { epsilon_cycles: true, negative: false });
        let rewriter = rewriter(&[machine], |_| {});
        let mut worker = rewriter.worker();
        let mut texts: Vec<_> = (0..30).map(|_| random_text(&mut rng, 30)).collect();
        // The second round is the first to take shortcuts, which need a little more room.
        (0..2).for_each(|_| texts.retain(|text| worker.apply(text).is_ok()));
        let before = CALLS.get();
        assert!(texts.iter().all(|text| worker.apply(text).is_ok()));
        assert_eq!(CALLS.get(), before, "seed {seed}");
        answered += texts.len();
    }
    assert!(answered > 2000, "{answered}");
}

/// Copies any text, and at no cost if its 24th letter from the end is `a`. Nearly every position
/// of a random text has a set of states of its own.
fn forgetful() -> Fst {
    let mut builder = Builder::new();
    builder.ensure_states(25);
    builder.set_start(0);
    builder.add_arc(0, Arc::unweighted(97, 97, 1));
    for state in 0..24 {
        let next = if state == 0 { 0 } else { state + 1 };
        [97, 98].into_iter().for_each(|l| builder.add_arc(state, Arc::unweighted(l, l, next)));
    }
    builder.set_final(0, Tropical(1.0));
    builder.set_final(24, Tropical::ONE);
    builder.build()
}

#[test]
fn tables_stay_within_the_cache_over_many_lines_and_within_one() {
    let (mut rng, cache_size) = (Rng::with_seed(1), 1 << 20);
    let mut texts: Vec<_> = (0..1000).map(|_| random_text(&mut rng, 100)).collect();
    texts.push(texts.concat());
    let rewriter = rewriter(&[forgetful()], |options| options.cache_size = cache_size);
    let (mut worker, before) = (rewriter.worker(), HELD.get());
    PEAK.set(before);
    assert!(texts.iter().all(|text| worker.apply(text).unwrap() == text));
    // Without a bound the tables would take 100 MB. A growing vector is held twice for a moment.
    let peak = (PEAK.get() - before) as usize;
    assert!(peak < 4 * cache_size, "{peak}");
}
