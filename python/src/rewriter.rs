//! Applying a machine to text.

use pyo3::prelude::*;
use rwfst::apply::{self, Failure, Stage};
use rwfst::threads;

use crate::choices;
use crate::errors::{Raised, Result, RewriteError};
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::work;

/// So many strings outweigh starting a thread, and still share a batch evenly.
const CHUNK: usize = 128;

#[pyclass(frozen, module = "rwfst._native")]
pub struct Rewriter(apply::Rewriter);

fn refusal(failure: Failure) -> Raised {
    RewriteError::new_err(failure.to_string()).into()
}

#[pymethods]
impl Rewriter {
    #[new]
    fn new(
        py: Python<'_>,
        name: &str,
        machine: &Machine,
        generated: Option<Table>,
        token_type: Option<&str>,
    ) -> Result<Self> {
        let mut options = apply::Options::default();
        options.token_type = token_type.map(choices::token_type).transpose()?;
        options.budget = work::budget();
        work::run(py, |budget| {
            let mut stage =
                typed!(machine.kind, W => Stage::new(name, machine.value::<W>()?.owned(budget)?));
            // Each such table names epsilon.
            if let Some(Table(table)) = generated.filter(|table| table.0.len() > 1) {
                stage = stage.with_generated_labels(table);
            }
            Ok(Rewriter(apply::Rewriter::cascade([stage], &options)))
        })
    }

    fn rewrite(&self, py: Python<'_>, text: &str) -> Result<String> {
        work::run(py, |_| self.0.apply(text).map_err(refusal))
    }

    fn nbest(&self, py: Python<'_>, text: &str, n: usize) -> Result<Vec<(String, f64)>> {
        work::run(py, |_| self.0.worker().nbest(text, n).map_err(refusal))
    }

    /// The output for each of `texts` that has one.
    fn rewrite_batch(
        &self,
        py: Python<'_>,
        texts: Vec<String>,
        most_threads: usize,
    ) -> Result<Vec<Option<String>>> {
        let chunks = Vec::from_iter(texts.chunks(CHUNK));
        work::run_aside(py, |budget| {
            let rewrite = |chunk: &&[String]| {
                let mut worker = self.0.worker();
                let wanted = chunk.iter().take_while(|_| !budget.is_cancelled());
                Vec::from_iter(wanted.map(|text| worker.apply(text).ok().map(String::from)))
            };
            Ok(threads::at_most(most_threads, || threads::map(&chunks, rewrite))
                .into_iter()
                .flatten()
                .collect())
        })
    }
}
