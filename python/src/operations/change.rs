//! One machine from another.

use pyo3::prelude::*;
use rwfst::fst::{ArcType, Weight};
use rwfst::ops::{self, MapType, Side};

use super::operate::{operate, transform};
use crate::choices::{self, label};
use crate::errors::{Result, bad_argument, failed};
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::value::{Known, Value};

#[pymethods]
impl Machine {
    fn optimize(&self, py: Python<'_>, compute_props: bool) -> Result<Machine> {
        operate!(py, budget, [value = self] => Machine::of::<W>(value.optimize(compute_props, budget)?))
    }

    fn arcsort(&self, py: Python<'_>, sort_type: &str) -> Result<Machine> {
        let side = choices::sort_type(sort_type)?;
        transform!(py, budget, self, EachArc, fst => ops::arcsort(fst, side))
    }

    fn connect(&self, py: Python<'_>) -> Result<Machine> {
        transform!(py, budget, self, EachArc, fst => ops::connect(fst))
    }

    fn invert(&self, py: Python<'_>) -> Result<Machine> {
        transform!(py, budget, self, EachArc, fst => ops::invert(fst))
    }

    fn project(&self, py: Python<'_>, side: &str) -> Result<Machine> {
        let side = choices::side(side)?;
        transform!(py, budget, self, EachArc, fst => ops::project(fst, side))
    }

    fn reverse(&self, py: Python<'_>, require_superinitial: bool) -> Result<Machine> {
        transform!(py, budget, self, Acyclic, fst => ops::reverse_with(&fst, require_superinitial))
    }

    fn synchronize(&self, py: Python<'_>) -> Result<Machine> {
        transform!(py, budget, self, Acyclic, fst => ops::synchronize(&fst, budget)?)
    }

    fn epsnormalize(&self, py: Python<'_>, side: &str) -> Result<Machine> {
        let side = choices::side(side)?;
        transform!(py, budget, self, Nothing, fst => ops::epsnormalize(fst, side, budget)?)
    }

    /// `None` if the machine has a cycle.
    fn topsort(&self, py: Python<'_>) -> Result<Option<Machine>> {
        operate!(py, budget, [value = self] => {
            ops::topsort(&*value.fst(budget)?).ok().map(|fst| Machine::of(value.leads_to(fst, Known::EachArc)))
        })
    }

    fn rmepsilon(
        &self,
        py: Python<'_>,
        queue: &str,
        connect: bool,
        limits: (f64, i64),
        delta: f32,
    ) -> Result<Machine> {
        choices::queue_type(queue)?;
        let mut options = ops::RmEpsilonOptions::default();
        options.connect = connect;
        options.thresholds = choices::thresholds(limits);
        options.delta = choices::delta(delta)?;
        transform!(py, budget, self, Nothing, fst => ops::rmepsilon_with(fst, &options, budget)?)
    }

    fn minimize(&self, py: Python<'_>, delta: f32, allow_nondet: bool) -> Result<Machine> {
        let mut options = ops::MinimizeOptions::default();
        options.delta = choices::delta(delta)?;
        options.allow_nondet = allow_nondet;
        transform!(py, budget, self, Nothing, fst => ops::minimize_with(fst, &options, budget)?)
    }

    fn determinize(
        &self,
        py: Python<'_>,
        delta: f32,
        det_type: &str,
        limits: (f64, i64),
        final_label: i32,
        increments: bool,
    ) -> Result<Machine> {
        let (mut options, limits) =
            (ops::DeterminizeOptions::default(), choices::thresholds(limits));
        options.delta = choices::delta(delta)?;
        options.det_type = choices::det_type(det_type)?;
        options.weight_threshold = limits.weight;
        options.state_threshold = limits.states;
        options.subsequential_label = label(final_label);
        options.increment_subsequential_label = increments;
        transform!(py, budget, self, Acyclic, fst => ops::determinize_with(&fst, &options, budget)?)
    }

    fn disambiguate(&self, py: Python<'_>, delta: f32, limits: (f64, i64)) -> Result<Machine> {
        let (mut options, limits) =
            (ops::DisambiguateOptions::default(), choices::thresholds(limits));
        options.delta = choices::delta(delta)?;
        options.weight_threshold = limits.weight;
        options.state_threshold = limits.states;
        transform!(py, budget, self, Nothing, fst => ops::disambiguate(fst, &options, budget)?)
    }

    /// `weights` and `labels` each say whether to push, and whether to drop what all paths share.
    fn push(
        &self,
        py: Python<'_>,
        delta: f32,
        weights: (bool, bool),
        labels: (bool, bool),
        towards: &str,
    ) -> Result<Machine> {
        let mut options = ops::PushOptions::default();
        options.delta = choices::delta(delta)?;
        (options.weights, options.remove_total_weight) = weights;
        (options.labels, options.remove_common_affix) = labels;
        options.towards = choices::reweight_type(towards)?;
        transform!(py, budget, self, Acyclic, fst => ops::push(fst, &options, budget)?)
    }

    fn reweight(&self, py: Python<'_>, costs: Vec<f64>, towards: &str) -> Result<Machine> {
        let towards = choices::reweight_type(towards)?;
        transform!(py, budget, self, Acyclic, fst => {
            ops::reweight(fst, &Vec::from_iter(costs.iter().map(|&cost| W::new(cost))), towards)
        })
    }

    fn map(
        &self,
        py: Python<'_>,
        map_type: &str,
        delta: f32,
        power: f64,
        cost: f64,
    ) -> Result<Machine> {
        if map_type == "power" && !power.is_finite() {
            return Err(bad_argument(format!("power must be a finite number; it is {power}")));
        }
        let same = |map_type| (map_type, self.kind);
        let to = |arc_type| (MapType::Identity, arc_type);
        let maps = [
            ("arc_sum", same(MapType::ArcSum)),
            ("arc_unique", same(MapType::ArcUnique)),
            ("identity", same(MapType::Identity)),
            ("input_epsilon", same(MapType::InputEpsilon)),
            ("invert", same(MapType::Invert)),
            ("output_epsilon", same(MapType::OutputEpsilon)),
            ("plus", same(MapType::Plus(cost))),
            ("power", same(MapType::Power(power))),
            ("quantize", same(MapType::Quantize(choices::delta(delta)?))),
            ("rmweight", same(MapType::RmWeight)),
            ("superfinal", same(MapType::Superfinal)),
            ("times", same(MapType::Times(cost))),
            ("to_log", to(ArcType::Log)),
            ("to_log64", to(ArcType::Log64)),
            ("to_standard", to(ArcType::Standard)),
            ("to_std", to(ArcType::Standard)),
        ];
        let (map_type, arc_type) = choices::choose("map type", map_type, &maps)?;
        operate!(py, budget, [value = self] => {
            let fst = ops::map(value.owned(budget)?, map_type);
            typed!(arc_type, V => Machine::of(Value::new(fst.convert::<V>(), value.known)))
        })
    }

    fn relabel_pairs(
        &self,
        py: Python<'_>,
        inputs: Vec<(i32, i32)>,
        outputs: Vec<(i32, i32)>,
    ) -> Result<Machine> {
        if inputs.iter().chain(&outputs).any(|&(_, new)| new == -1) {
            return Err(failed("no label can become NO_LABEL"));
        }
        let [inputs, outputs] = [inputs, outputs].map(|pairs| {
            Vec::from_iter(pairs.into_iter().map(|(old, new)| (label(old), label(new))))
        });
        transform!(py, budget, self, EachArc, fst => {
            ops::relabel(ops::relabel(fst, Side::Input, &inputs), Side::Output, &outputs)
        })
    }

    fn relabel_table(
        &self,
        py: Python<'_>,
        side: &str,
        old: Option<Table>,
        new: Table,
        unknown: &str,
        attach: bool,
    ) -> Result<Machine> {
        let side = choices::side(side)?;
        transform!(py, budget, self, EachArc, fst => {
            let mut tables = [fst.input_symbols().cloned(), fst.output_symbols().cloned()];
            let own = &mut tables[usize::from(side == Side::Output)];
            // As in OpenFst, a side without an old table is left alone.
            match old.as_ref().map(|old| old.0.clone()).or(own.clone()) {
                None => fst,
                Some(old) => {
                    let fst = ops::relabel_by_name(fst, side, &old, &new.0, new.0.label(unknown))?;
                    if attach {
                        *own = Some(new.0.clone());
                    }
                    let [isymbols, osymbols] = tables;
                    fst.with_symbols(isymbols, osymbols)
                }
            }
        })
    }
}
