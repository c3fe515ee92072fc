//! Whether two machines are the same.

use pyo3::prelude::*;
use rwfst::fst::{Property, Weight};
use rwfst::ops::{self, Budget, Equivalence};

use super::checks::need_acceptor;
use super::operate::operate;
use crate::choices::{self, Walks};
use crate::errors::{Result, failed};
use crate::machine::Machine;
use crate::value::Value;

#[pymethods]
impl Machine {
    fn equal(&self, py: Python<'_>, other: &Machine, delta: f32) -> Result<bool> {
        if self.kind != other.kind {
            return Ok(false);
        }
        operate!(py, budget, [left = self, right = other] => {
            ops::equal(&*left.fst(budget)?, &*right.fst(budget)?, delta).is_ok()
        })
    }

    fn isomorphic(&self, py: Python<'_>, other: &Machine, delta: f32) -> Result<bool> {
        if self.kind != other.kind {
            return Ok(false);
        }
        operate!(py, budget, [left = self, right = other] => {
            ops::isomorphic(&*left.fst(budget)?, &*right.fst(budget)?, delta, budget)?.is_ok()
        })
    }

    fn equivalent(&self, py: Python<'_>, other: &Machine, delta: f32) -> Result<bool> {
        let mut options = ops::EquivalenceOptions::default();
        options.delta = choices::delta(delta)?;
        operate!(py, budget, [left = self, right = other] => {
            for value in [&left, &right] {
                need_acceptor(&*value.fst(budget)?, "each operand of equivalent")?;
                if value.has(Property::Epsilons, budget)? || !value.has(Property::InputDeterministic, budget)? {
                    return Err(failed("equivalent needs deterministic acceptors without epsilons; optimize them first"));
                }
            }
            are_equivalent(&left, &right, &options, budget)?
        })
    }

    fn randequivalent(
        &self,
        py: Python<'_>,
        other: &Machine,
        delta: f32,
        walks: Walks,
    ) -> Result<bool> {
        let (paths, selection, max_length, seed) = walks;
        let mut options = ops::EquivalenceOptions::default();
        options.delta = choices::delta(delta)?;
        options.sampling.paths = paths;
        options.sampling.selection = choices::selection(&selection)?;
        options.sampling.max_length = max_length;
        options.sampling.seed = choices::seed(seed);
        operate!(py, budget, [left = self, right = other] => are_equivalent(&left, &right, &options, budget)?)
    }
}

fn are_equivalent<W: Weight>(
    left: &Value<W>,
    right: &Value<W>,
    options: &ops::EquivalenceOptions,
    budget: &Budget,
) -> Result<bool> {
    left.agrees_on_both_sides(right)?;
    let verdict = ops::equivalent_with(&*left.fst(budget)?, &*right.fst(budget)?, options, budget)?;
    Ok(!matches!(verdict, Equivalence::Refuted(_)))
}
