//! One thread's use of a rewriter.

use std::sync::Mutex;

use super::cascade::Cascade;
use super::failure::Failure;
use super::search::{Change, Search};
use crate::threads::lock;

/// A cascade, and what its workers have learnt, which is kept for the next ones.
#[derive(Debug)]
pub(super) struct Pool {
    pub(super) cascade: Cascade,
    idle: Mutex<Vec<Search>>,
}

impl Pool {
    pub(super) fn new(cascade: Cascade) -> Self {
        Pool { cascade, idle: Mutex::default() }
    }

    pub(super) fn take(&self) -> Search {
        let idle = lock(&self.idle).pop();
        idle.unwrap_or_else(|| Search::new(&self.cascade))
    }

    pub(super) fn put_back(&self, search: &mut Search) {
        // A panic may have left the tables half built.
        if !std::thread::panicking() {
            search.join_lines(&self.cascade, false);
            lock(&self.idle).push(std::mem::take(search));
        }
    }
}

/// Applies a [`Rewriter`](super::Rewriter) on one thread, with tables that it builds as the text
/// calls for them.
///
/// Once they are built, [`apply`](Self::apply) allocates nothing, unless a machine before the
/// last of a cascade has several outputs, or there is a choice to make as OpenFst does.
#[derive(Debug)]
pub struct Worker<'a> {
    pub(super) pool: &'a Pool,
    pub(super) search: Search,
}

impl Drop for Worker<'_> {
    fn drop(&mut self) {
        self.pool.put_back(&mut self.search);
    }
}

impl<'a> Worker<'a> {
    pub(super) fn new(pool: &'a Pool) -> Self {
        Worker { pool, search: pool.take() }
    }

    /// The cheapest output for `text`. By default a [tie](super::Ties) goes to the output with the
    /// fewest labels, and then to the one with the lowest.
    pub fn apply(&mut self, text: &str) -> Result<&str, Failure> {
        self.search.apply(&self.pool.cascade, text)
    }

    /// The `n` cheapest distinct outputs for `text` with their costs, cheapest first.
    pub fn nbest(&mut self, text: &str, n: usize) -> Result<Vec<(String, f64)>, Failure> {
        self.search.list_strings(&self.pool.cascade, text, Some(n))
    }

    /// All outputs for `text` with their costs, cheapest first. An infinite set is a failure.
    pub fn all(&mut self, text: &str) -> Result<Vec<(String, f64)>, Failure> {
        self.search.list_strings(&self.pool.cascade, text, None)
    }

    /// The stages that change `text` on its way to the output that [`apply`](Self::apply) gives.
    pub fn trace(&mut self, text: &str) -> Result<Vec<Change<'a>>, Failure> {
        self.search.trace(&self.pool.cascade, text)
    }
}
