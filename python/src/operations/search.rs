//! Finding paths and weights.

use pyo3::prelude::*;
use rwfst::fst::{Fst, MutableFst, Weight};
use rwfst::ops::{self, QueueType};

use super::checks::need_tropical;
use super::operate::{operate, transform};
use crate::choices::{self, Walks};
use crate::edit::among;
use crate::errors::Result;
use crate::machine::Machine;
use crate::value::Known;

#[pymethods]
impl Machine {
    fn prune(&self, py: Python<'_>, limits: (f64, i64)) -> Result<Machine> {
        need_tropical(self.kind, "prune")?;
        transform!(py, budget, self, Acyclic, fst => ops::prune(fst, choices::thresholds(limits))?)
    }

    fn shortestpath(
        &self,
        py: Python<'_>,
        delta: f32,
        n: i64,
        queue: &str,
        unique: bool,
        limits: (f64, i64),
    ) -> Result<Machine> {
        need_tropical(self.kind, "shortestpath")?;
        let mut options = ops::ShortestPathOptions::default();
        options.delta = choices::delta(delta)?;
        options.n = usize::try_from(n).unwrap_or(0);
        options.queue = choices::queue_type(queue)?;
        options.unique = unique;
        options.thresholds = choices::thresholds(limits);
        operate!(py, budget, [value = self] => {
            if options.queue == QueueType::Auto {
                options.queue = value.queue();
            }
            let paths = ops::shortest_path_with(&*value.fst(budget)?, &options, budget)?;
            Machine::of(value.leads_to(paths, Known::Acyclic))
        })
    }

    /// From the start, unless `source` is a state. As in OpenFst, the highest states are left out if
    /// they have no path.
    fn distances(
        &self,
        py: Python<'_>,
        delta: f32,
        source: i64,
        queue: &str,
        reverse: bool,
    ) -> Result<Vec<f64>> {
        choices::queue_type(queue)?;
        let delta = choices::delta(delta)?;
        operate!(py, budget, [value = self] => {
            let mut fst = value.fst(budget)?;
            if source != -1 && !reverse {
                let mut moved = MutableFst::from(Fst::clone(&fst));
                moved.set_start(among(fst.states(), source)?);
                fst = Fst::from(moved).into();
            }
            let mut distances = ops::shortest_distance_with(&fst, reverse, delta)?;
            while distances.pop_if(|distance| *distance == W::ZERO).is_some() {}
            distances.into_iter().map(Weight::cost).collect()
        })
    }

    fn randgen(
        &self,
        py: Python<'_>,
        walks: Walks,
        weighted: bool,
        remove_total_weight: bool,
    ) -> Result<Machine> {
        let (paths, selection, max_length, seed) = walks;
        let mut options = ops::RandgenOptions::default();
        options.paths = paths;
        options.selection = choices::selection(&selection)?;
        options.max_length = max_length;
        options.seed = choices::seed(seed);
        options.weighted = weighted;
        options.remove_total_weight = remove_total_weight;
        operate!(py, budget, [value = self] => {
            Machine::of(value.leads_to(ops::randgen(&*value.fst(budget)?, &options, budget)?, Known::Acyclic))
        })
    }

    fn why_empty(&self, py: Python<'_>) -> Result<Option<String>> {
        operate!(py, budget, [value = self] => value.why_empty(budget))
    }
}
