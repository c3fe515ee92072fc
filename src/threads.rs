//! How the library uses threads.
//!
//! There is no pool. Work that is shared starts its threads, and they have ended when it returns.
//! So a program may fork between calls, and nothing runs behind its back. No result depends on the
//! number of threads.
//!
//! ```
//! use rwfst::threads;
//!
//! let squares = threads::at_most(2, || threads::map(&[1, 2, 3], |n| n * n));
//! assert_eq!(squares, [1, 4, 9]);
//! ```

use std::cell::Cell;
use std::collections::BTreeMap;
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;

/// The stack of each thread that we start. It holds the deepest nesting that a grammar may have
/// several times over, even in a build without optimization. Only the part that is used takes memory.
const STACK: usize = 16 << 20;

thread_local! {
    /// The most threads for work that starts on this one. 0 stands for one on each core.
    static LIMIT: Cell<usize> = const { Cell::new(0) };
    /// Whether this thread is one of ours, and so has [`STACK`].
    static IS_OURS: Cell<bool> = const { Cell::new(false) };
}

/// The number of threads that work would use if it started here: one for each core, unless
/// [`at_most`] says otherwise.
pub fn count() -> usize {
    // Asking the system means reading several files.
    static CORES: AtomicUsize = AtomicUsize::new(0);
    if LIMIT.get() > 0 {
        return LIMIT.get();
    }
    if CORES.load(Ordering::Relaxed) == 0 {
        CORES.store(thread::available_parallelism().map_or(1, usize::from), Ordering::Relaxed);
    }
    CORES.load(Ordering::Relaxed)
}

/// Runs `work`, whose calls to the library then use at most `threads` threads at a time. 0 stands
/// for one on each core.
pub fn at_most<T>(threads: usize, work: impl FnOnce() -> T) -> T {
    struct Restore(usize);
    impl Drop for Restore {
        fn drop(&mut self) {
            LIMIT.set(self.0);
        }
    }
    let _restore = Restore(LIMIT.replace(threads));
    work()
}

/// The result of `work` for each of `items`, in order, computed on [`count`] threads. Starting a
/// thread takes some 50 microseconds, so it pays only for work that takes longer.
pub fn map<'a, T: Sync, R: Send>(items: &'a [T], work: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    let threads = count().min(items.len());
    if threads <= 1 {
        return items.iter().map(work).collect();
    }
    let (next, done) = (AtomicUsize::new(0), Mutex::new(Vec::with_capacity(items.len())));
    together(threads, &|| {
        let mut own = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { break };
            own.push((index, work(item)));
        }
        lock(&done).append(&mut own);
    });
    let mut done = done.into_inner().unwrap_or_else(PoisonError::into_inner);
    done.sort_by_key(|&(index, _)| index);
    done.into_iter().map(|(_, result)| result).collect()
}

/// The results of `first` and `second`, which run at once if there is a thread to spare.
pub(crate) fn both<A: Send, B>(first: impl Fn() -> A + Sync, second: impl FnOnce() -> B) -> (A, B) {
    if count() == 1 {
        return (first(), second());
    }
    thread::scope(|scope| {
        let other = spawn(scope, || at_most(1, &first));
        let second = at_most(count() - 1, second);
        let first = other
            .map_or_else(&first, |other| other.join().unwrap_or_else(|panic| resume_unwind(panic)));
        (first, second)
    })
}

/// Runs `work` on a stack that is large enough for the deepest nesting of a grammar, whatever the
/// caller's stack is. The threads that such work starts have as large a one.
pub(crate) fn with_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    if IS_OURS.get() {
        return work();
    }
    let (limit, mut work) = (LIMIT.get(), Some(work));
    let result = thread::scope(|scope| {
        let thread = spawn(scope, || at_most(limit, || work.take().map(|work| work())))?;
        thread.join().unwrap_or_else(|panic| resume_unwind(panic))
    });
    // If the system has no thread to give, the caller's stack has to do.
    result.or_else(|| work.map(|work| work())).expect("the work ran on one stack or the other")
}

/// Runs `work` on `threads` threads at once, of which this is one. If the system refuses a thread,
/// there are fewer, so any one of them must be able to do it all.
pub(crate) fn together(threads: usize, work: &(dyn Fn() + Sync)) {
    if threads <= 1 {
        return work();
    }
    // All cores are now taken, so whatever `work` calls stays on its thread.
    let work = || at_most(1, work);
    thread::scope(|scope| {
        let others = Vec::from_iter((1..threads).map_while(|_| spawn(scope, work)));
        work();
        for other in others {
            other.join().unwrap_or_else(|panic| resume_unwind(panic));
        }
    });
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope thread::Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> Option<thread::ScopedJoinHandle<'scope, T>> {
    let work = || {
        IS_OURS.set(true);
        work()
    };
    thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).ok()
}

/// How many pieces for each thread may be done before their turn. It bounds the memory.
const LEAD: usize = 4;

/// Takes a sequence of pieces through three stages, until they run out or a stage fails.
///
/// 1. `fill` puts the next piece into a buffer, or returns false at the end. One thread at a time
///    calls it, and it may wait for input.
/// 2. Each of `threads` threads calls `worker` once, and prepares pieces with what that returns.
/// 3. `finish` gets the pieces one by one and in order, each as soon as it is due.
///
/// Buffers are used again. The error is that of the earliest piece, and all before it are finished.
pub(crate) fn in_order<B: Default + Send, E: Send, P: FnMut(&mut B) -> Result<(), E>>(
    threads: usize,
    fill: &mut (dyn FnMut(&mut B) -> Result<bool, E> + Send),
    worker: &(dyn Fn() -> P + Sync),
    finish: &mut (dyn FnMut(&mut B) -> Result<(), E> + Send),
) -> Result<(), E> {
    let source = Mutex::new(Source { fill, next: Some(0) });
    let sink = Sink { finish, due: 0, early: BTreeMap::new(), spare: Vec::new(), outcome: None };
    let (sink, has_advanced) = (Mutex::new(sink), Condvar::new());
    together(threads, &|| {
        let _guard = StopOnPanic { sink: &sink, has_advanced: &has_advanced };
        let (mut prepare, mut buffer) = (worker(), B::default());
        loop {
            let Some((number, filled)) = lock(&source).take(&mut buffer) else { return };
            let piece = filled.and_then(|()| prepare(&mut buffer)).map(|()| buffer);
            let mut held = lock(&sink);
            held.hand_in(number, piece);
            has_advanced.notify_all();
            while held.outcome.is_none() && number > held.due + LEAD * threads {
                held = has_advanced.wait(held).unwrap_or_else(PoisonError::into_inner);
            }
            if held.outcome.is_some() {
                return;
            }
            buffer = held.spare.pop().unwrap_or_default();
        }
    });
    sink.into_inner().unwrap_or_else(PoisonError::into_inner).outcome.unwrap_or(Ok(()))
}

struct Source<'a, B, E> {
    fill: &'a mut (dyn FnMut(&mut B) -> Result<bool, E> + Send),
    /// The number of the next piece, unless there is none.
    next: Option<usize>,
}

impl<B, E> Source<'_, B, E> {
    fn take(&mut self, buffer: &mut B) -> Option<(usize, Result<(), E>)> {
        let number = self.next.take()?;
        match (self.fill)(buffer) {
            Ok(false) => None,
            Ok(true) => {
                self.next = Some(number + 1);
                Some((number, Ok(())))
            }
            Err(error) => Some((number, Err(error))),
        }
    }
}

struct Sink<'a, B, E> {
    finish: &'a mut (dyn FnMut(&mut B) -> Result<(), E> + Send),
    /// The number of the piece to be finished next.
    due: usize,
    early: BTreeMap<usize, Result<B, E>>,
    spare: Vec<B>,
    /// Set if the work has stopped before its end.
    outcome: Option<Result<(), E>>,
}

impl<B, E> Sink<'_, B, E> {
    /// Takes a prepared piece, and finishes all that are due.
    fn hand_in(&mut self, number: usize, piece: Result<B, E>) {
        self.early.insert(number, piece);
        while self.outcome.is_none()
            && let Some(piece) = self.early.remove(&self.due)
        {
            match piece.and_then(|mut buffer| (self.finish)(&mut buffer).map(|()| buffer)) {
                Ok(buffer) => self.spare.push(buffer),
                Err(error) => self.outcome = Some(Err(error)),
            }
            self.due += 1;
        }
    }
}

/// After a panic, the other threads would wait for ever for the piece that it lost.
struct StopOnPanic<'a, 'b, B, E> {
    sink: &'a Mutex<Sink<'b, B, E>>,
    has_advanced: &'a Condvar,
}

impl<B, E> Drop for StopOnPanic<'_, '_, B, E> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.sink).outcome.get_or_insert(Ok(()));
            self.has_advanced.notify_all();
        }
    }
}

/// Locks `mutex` even after a panic, which reaches the caller when its thread is joined.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Squares the numbers below 500 on four threads, and returns those that were finished.
    fn squares(prepare: fn(usize) -> Result<(), usize>) -> (Vec<usize>, Result<(), usize>) {
        let (mut numbers, mut finished) = (0..500, Vec::new());
        let outcome = in_order(
            4,
            &mut |piece: &mut usize| Ok(numbers.next().map(|number| *piece = number).is_some()),
            &|| |piece: &mut usize| prepare(*piece).map(|()| *piece *= *piece),
            &mut |piece| {
                finished.push(*piece);
                Ok(())
            },
        );
        (finished, outcome)
    }

    #[test]
    fn pieces_are_finished_in_order_up_to_the_earliest_error() {
        let expected = |end: usize| Vec::from_iter((0..end).map(|n| n * n));
        assert_eq!(squares(|_| Ok(())), (expected(500), Ok(())));
        assert_eq!(squares(|n| if n >= 300 { Err(n) } else { Ok(()) }), (expected(300), Err(300)));
    }

    #[test]
    #[should_panic = "piece 7"]
    fn a_panic_reaches_the_caller_and_nobody_waits_for_its_piece() {
        _ = squares(|n| if n == 7 { panic!("piece 7") } else { Ok(()) });
    }

    #[test]
    fn a_limit_holds_on_the_large_stack_and_ends_with_its_work() {
        let before = count();
        assert_eq!(at_most(37, || with_large_stack(count)), 37);
        assert_eq!(at_most(3, || map(&[(); 9], |()| count())), [1; 9]);
        assert_eq!(count(), before);
    }
}
