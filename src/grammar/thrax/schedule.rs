//! Running the steps of a plan on several threads.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Condvar, Mutex, PoisonError};

use super::plan::{Step, StepId};
use crate::threads::{lock, together};

/// Runs `work` on each step that `checks` and `wanted` need, and returns the results of `wanted`.
///
/// The earliest step that is ready runs first, and a result is dropped with its last use, so memory
/// stays near that of going through the grammar line by line. The error is that of the earliest
/// step that fails, whatever the number of `threads`.
pub(super) fn run<T: Clone + Send, E: Send>(
    steps: &[Step],
    checks: &[StepId],
    wanted: &[StepId],
    threads: usize,
    work: &(dyn Fn(StepId, Vec<T>) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    let shared = (Mutex::new(Board::new(steps, checks, wanted)), Condvar::new());
    let (board, changed) = &shared;
    let worker = || {
        let mut state = lock(board);
        loop {
            if let Some((step, operands)) = state.take(steps) {
                drop(state);
                let running = Running(&shared);
                let result = work(step, operands);
                state = lock(board);
                state.finish(step, result);
                std::mem::forget(running);
                if state.ready.len() > 1 || state.running == 0 && state.ready.is_empty() {
                    changed.notify_all();
                }
            } else if state.running == 0 {
                return changed.notify_all();
            } else {
                state = changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            }
        }
    };
    together(threads, &worker);
    let mut state = lock(board);
    match state.failure.take() {
        Some((_, error)) => Err(error),
        None => Ok(wanted.iter().map(|&step| state.claim(step)).collect()),
    }
}

/// Is dropped only if a step panics, and then keeps the other threads from waiting for it.
struct Running<'a, T, E>(&'a (Mutex<Board<T, E>>, Condvar));

impl<T, E> Drop for Running<'_, T, E> {
    fn drop(&mut self) {
        lock(&self.0.0).running -= 1;
        self.0.1.notify_all();
    }
}

struct Board<T, E> {
    results: Vec<Option<T>>,
    /// For each step, how often its result will yet be claimed.
    claims: Vec<usize>,
    /// For each step, the steps that use it, once for each use.
    users: Vec<Vec<StepId>>,
    /// For each step, the number of its operands that are not done.
    missing: Vec<usize>,
    ready: BinaryHeap<Reverse<StepId>>,
    running: usize,
    failure: Option<(StepId, E)>,
}

impl<T: Clone, E> Board<T, E> {
    fn new(steps: &[Step], checks: &[StepId], wanted: &[StepId]) -> Self {
        let mut board = Board {
            results: vec![None; steps.len()],
            claims: vec![0; steps.len()],
            users: vec![Vec::new(); steps.len()],
            missing: steps.iter().map(|step| step.operands.len()).collect(),
            ready: BinaryHeap::new(),
            running: 0,
            failure: None,
        };
        let mut is_needed = vec![false; steps.len()];
        checks.iter().for_each(|&step| is_needed[step] = true);
        wanted.iter().for_each(|&step| board.claims[step] += 1);
        for (id, step) in steps.iter().enumerate().rev() {
            if is_needed[id] || board.claims[id] > 0 {
                board.ready.extend(step.operands.is_empty().then_some(Reverse(id)));
                for &operand in &step.operands {
                    board.claims[operand] += 1;
                    board.users[operand].push(id);
                }
            }
        }
        board
    }

    /// The next step to run, with its operands.
    fn take(&mut self, steps: &[Step]) -> Option<(StepId, Vec<T>)> {
        let Reverse(step) = self.ready.pop()?;
        if self.failure.as_ref().is_some_and(|&(failed, _)| failed < step) {
            self.ready.clear();
            return None;
        }
        self.running += 1;
        Some((step, steps[step].operands.iter().map(|&operand| self.claim(operand)).collect()))
    }

    fn claim(&mut self, step: StepId) -> T {
        self.claims[step] -= 1;
        let result = &mut self.results[step];
        let result = if self.claims[step] == 0 { result.take() } else { result.clone() };
        result.expect("a step is done before it is claimed")
    }

    fn finish(&mut self, step: StepId, result: Result<T, E>) {
        self.running -= 1;
        match result {
            Ok(result) => {
                self.results[step] = Some(result).filter(|_| self.claims[step] > 0);
                for &user in &self.users[step] {
                    self.missing[user] -= 1;
                    self.ready.extend((self.missing[user] == 0).then_some(Reverse(user)));
                }
            }
            Err(_) if self.failure.as_ref().is_some_and(|&(failed, _)| failed < step) => {}
            Err(error) => self.failure = Some((step, error)),
        }
    }
}
