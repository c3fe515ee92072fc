//! Running the library without holding the interpreter, in a way that Ctrl-C can stop.

use std::cell::{Cell, RefCell};
use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use rwfst::ops::Budget;

use crate::errors::{Result, failed};

/// Five times the tools' limit, since a program written for Pynini expects none.
static MAX_STATES: AtomicUsize = AtomicUsize::new(50_000_000);

/// Soon enough for a person, and seldom enough that waiting for the interpreter costs little.
const POLL: Duration = Duration::from_millis(100);

thread_local! {
    /// When this thread last looked for signals, if it is doing the work of [`run`].
    static POLLED: Cell<Option<Instant>> = const { Cell::new(None) };
    /// What a signal's handler has raised.
    static INTERRUPT: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Sets the most states that a machine may have, and returns the limit there was. An operation that
/// would go past it raises an exception rather than fill memory.
#[pyfunction]
pub fn set_max_states(states: usize) -> usize {
    MAX_STATES.swap(states, Ordering::Relaxed)
}

/// The budget of work that is too short to be interrupted.
pub fn budget() -> Budget {
    Budget::new(MAX_STATES.load(Ordering::Relaxed))
}

/// Does `work` on this thread, which looks for signals whenever the work checks its budget.
pub fn run<T: Send>(py: Python<'_>, work: impl FnOnce(&Budget) -> Result<T> + Send) -> Result<T> {
    let budget = budget().with_observer(|_| poll());
    // A signal's handler may itself call us.
    let outer = POLLED.replace(Some(Instant::now()));
    let result = py.detach(|| contain(|| work(&budget)));
    POLLED.set(outer);
    INTERRUPT.take().map_or(result, |interrupt| Err(interrupt.into()))
}

fn poll() -> ControlFlow<()> {
    if POLLED.get().is_none_or(|polled| polled.elapsed() < POLL) {
        return ControlFlow::Continue(());
    }
    let outcome = Python::try_attach(|py| py.check_signals());
    POLLED.set(Some(Instant::now()));
    let Some(Err(interrupt)) = outcome else { return ControlFlow::Continue(()) };
    INTERRUPT.set(Some(interrupt));
    ControlFlow::Break(())
}

/// Like [`run`], for work that hands itself on to other threads. Only the thread that Python started
/// with can see signals, so this one does nothing but look for them.
pub fn run_aside<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&Budget) -> Result<T> + Send,
) -> Result<T> {
    run(py, |budget| {
        let (sender, receiver) = channel();
        std::thread::scope(|scope| {
            let worker = std::thread::Builder::new().stack_size(8 << 20);
            worker
                .spawn_scoped(scope, move || _ = sender.send(contain(|| work(budget))))
                .map_err(failed)?;
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(result) => return result,
                    Err(RecvTimeoutError::Disconnected) => return Err(failed("the work was lost")),
                    Err(RecvTimeoutError::Timeout) if poll().is_break() => budget.cancel(),
                    Err(RecvTimeoutError::Timeout) => {}
                }
            }
        })
    })
}

/// Makes an ordinary exception of a panic. PyO3's own passes `except Exception`.
fn contain<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or_default();
        Err(failed(format!("this is a bug in rwfst, and worth reporting: {text}")))
    })
}
