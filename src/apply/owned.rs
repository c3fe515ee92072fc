//! A worker that borrows nothing.

use std::sync::Arc as Shared;

use super::failure::Failure;
use super::rewriter::Rewriter;
use super::search::{Change, Search};

/// A [`Worker`](super::Worker) that owns its rewriter or a share of it, so that it can be kept in
/// a struct or moved to any thread.
///
/// ```
/// use std::sync::Arc;
///
/// use rwfst::apply::{OwnedWorker, Rewriter};
/// use rwfst::fst::Fst;
///
/// let word: Fst = Fst::string(&[104, 105]);
/// let rewriter = Arc::new(Rewriter::new(word));
/// let mut worker = OwnedWorker::new(rewriter.clone());
/// std::thread::spawn(move || assert_eq!(worker.apply("hi").unwrap(), "hi")).join().unwrap();
/// ```
#[derive(Debug)]
pub struct OwnedWorker {
    rewriter: Shared<Rewriter>,
    search: Search,
}

impl Drop for OwnedWorker {
    fn drop(&mut self) {
        self.rewriter.pool.put_back(&mut self.search);
    }
}

impl OwnedWorker {
    /// A worker for a [`Rewriter`], or for a shared pointer to one.
    pub fn new(rewriter: impl Into<Shared<Rewriter>>) -> Self {
        let rewriter = rewriter.into();
        OwnedWorker { search: rewriter.pool.take(), rewriter }
    }

    /// The rewriter that it applies.
    pub fn rewriter(&self) -> &Shared<Rewriter> {
        &self.rewriter
    }

    /// As [`Worker::apply`](super::Worker::apply).
    pub fn apply(&mut self, text: &str) -> Result<&str, Failure> {
        self.search.apply(&self.rewriter.pool.cascade, text)
    }

    /// As [`Worker::nbest`](super::Worker::nbest).
    pub fn nbest(&mut self, text: &str, n: usize) -> Result<Vec<(String, f64)>, Failure> {
        self.search.list_strings(&self.rewriter.pool.cascade, text, Some(n))
    }

    /// As [`Worker::all`](super::Worker::all).
    pub fn all(&mut self, text: &str) -> Result<Vec<(String, f64)>, Failure> {
        self.search.list_strings(&self.rewriter.pool.cascade, text, None)
    }

    /// As [`Worker::trace`](super::Worker::trace).
    pub fn trace(&mut self, text: &str) -> Result<Vec<Change<'_>>, Failure> {
        self.search.trace(&self.rewriter.pool.cascade, text)
    }
}
