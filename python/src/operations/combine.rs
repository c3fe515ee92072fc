//! One machine from several.

use pyo3::prelude::*;
use rwfst::ops::{self, Delayed, Side};
use rwfst::rewrite;

use super::checks::{need_acceptor, need_unweighted_acceptor};
use super::operate::operate;
use crate::choices::{self, label};
use crate::errors::{Result, bad_argument};
use crate::machine::{Machine, typed};
use crate::value::{Known, Value};
use crate::work;

#[pymethods]
impl Machine {
    fn concat(&self, other: &Machine) -> Result<Machine> {
        typed!(self.kind, W => {
            let (left, right) = (self.value::<W>()?, other.value::<W>()?);
            left.agrees_on_both_sides(&right)?;
            Ok(Machine::of(Value::new(left.delayed.concat(&right.delayed), left.known_with(&right))))
        })
    }

    fn union(&self, others: Vec<Bound<'_, Machine>>) -> Result<Machine> {
        typed!(self.kind, W => {
            let first = self.value::<W>()?;
            let (mut delayed, mut known) = (first.delayed.clone(), first.known);
            for other in &others {
                let other = other.get().value::<W>()?;
                first.agrees_on_both_sides(&other)?;
                delayed = delayed.union(&other.delayed);
                known = known.min(first.known_with(&other));
            }
            Ok(Machine::of(Value::new(delayed, known)))
        })
    }

    fn repeat(&self, min: usize, max: Option<usize>) -> Result<Machine> {
        typed!(self.kind, W => {
            let value = self.value::<W>()?;
            let known = if max.is_some() { value.known_with(&value) } else { Known::Nothing };
            Ok(Machine::of(Value::new(value.delayed.closure(min, max, &work::budget())?, known)))
        })
    }

    fn cross(&self, py: Python<'_>, other: &Machine) -> Result<Machine> {
        operate!(py, budget, [left = self, right = other] => {
            let fst = ops::cross(&*left.fst(budget)?, &*right.fst(budget)?, budget)?;
            Machine::of(Value::new(Delayed::with_unknown_start(fst), left.known_with(&right)))
        })
    }

    fn compose(
        &self,
        py: Python<'_>,
        other: &Machine,
        filter: &str,
        connect: bool,
    ) -> Result<Machine> {
        let options = choices::composition(filter, connect)?;
        operate!(py, budget, [left = self, right = other] => Machine::of(left.compose(&right, &options, budget)?))
    }

    fn intersect(
        &self,
        py: Python<'_>,
        other: &Machine,
        filter: &str,
        connect: bool,
    ) -> Result<Machine> {
        let options = choices::composition(filter, connect)?;
        operate!(py, budget, [left = self, right = other] => {
            need_acceptor(&*left.fst(budget)?, "the first operand of intersect")?;
            need_acceptor(&*right.fst(budget)?, "the second operand of intersect")?;
            Machine::of(left.compose(&right, &options, budget)?)
        })
    }

    fn difference(
        &self,
        py: Python<'_>,
        other: &Machine,
        filter: &str,
        connect: bool,
    ) -> Result<Machine> {
        let options = choices::composition(filter, connect)?;
        operate!(py, budget, [left = self, right = other] => {
            left.agrees_on_both_sides(&right)?;
            let (fst, unwanted) = (left.fst(budget)?, right.fst(budget)?);
            need_acceptor(&fst, "the first operand of difference")?;
            need_unweighted_acceptor(&unwanted, "the second operand of difference")?;
            Machine::of_fst(ops::difference_with(&fst, &unwanted, &options, budget)?)
        })
    }

    fn leniently_compose(
        &self,
        py: Python<'_>,
        other: &Machine,
        sigma_star: &Machine,
        filter: &str,
        connect: bool,
    ) -> Result<Machine> {
        let options = choices::composition(filter, connect)?;
        operate!(py, budget, [left = self, right = other, sigma_star = sigma_star] => {
            left.agrees(Side::Output, &right, Side::Input)?;
            let (left, right, sigma_star) = (left.fst(budget)?, right.fst(budget)?, sigma_star.fst(budget)?);
            need_unweighted_acceptor(&sigma_star, "sigma_star")?;
            Machine::of_fst(ops::leniently_compose(&left, &right, &sigma_star, &options, budget)?)
        })
    }

    fn cdrewrite(
        &self,
        py: Python<'_>,
        left: &Machine,
        right: &Machine,
        sigma_star: &Machine,
        direction: &str,
        mode: &str,
    ) -> Result<Machine> {
        let mut options = rewrite::Options::default();
        options.direction = choices::direction(direction)?;
        options.mode = choices::mode(mode)?;
        operate!(py, budget, [tau = self, left = left, right = right, sigma_star = sigma_star] => {
            let (tau, sigma_star) = (tau.fst(budget)?, sigma_star.fst(budget)?);
            let (left, right) = (left.fst(budget)?, right.fst(budget)?);
            Machine::of_fst(rewrite::cdrewrite(&tau, &left, &right, &sigma_star, &options, budget)?)
        })
    }
}

#[pyfunction]
pub fn replace(
    py: Python<'_>,
    parts: Vec<(i32, Py<Machine>)>,
    call: &str,
    back: &str,
    return_label: i32,
) -> Result<Machine> {
    let (_, root) =
        parts.first().ok_or_else(|| bad_argument("replace needs at least one machine"))?;
    let mut options = ops::ReplaceOptions::default();
    options.call_arc_labeling = choices::labeling(call)?;
    options.return_arc_labeling = choices::labeling(back)?;
    options.return_label = label(return_label);
    work::run(py, |budget| {
        typed!(root.get().kind, W => {
            let fsts = parts.iter().map(|(_, part)| part.get().value::<W>()?.fst(budget));
            let fsts: Vec<_> = fsts.collect::<Result<_>>()?;
            let parts = Vec::from_iter(parts.iter().zip(&fsts).map(|(part, fst)| (label(part.0), &**fst)));
            Ok(Machine::of_fst(ops::replace(&parts, &options, budget)?))
        })
    })
}
