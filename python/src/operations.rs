//! The operations. Each gives a new machine.

use pyo3::prelude::*;
use rwfst::fst::{ArcType, Fst, MutableFst, Property, Weight};
use rwfst::ops::{self, Budget, Delayed, Equivalence, MapType, QueueType, Side};
use rwfst::rewrite;

use crate::choices::{self, label};
use crate::edit::among;
use crate::errors::{Result, bad_argument, failed};
use crate::machine::{Machine, typed};
use crate::table::Table;
use crate::value::{Known, Value};
use crate::work;

/// Evaluates `$body` without the interpreter, with each `$value` bound to that of its `$machine`.
macro_rules! operate {
    ($py:ident, $budget:ident, [$first:ident = $own:expr $(, $value:ident = $machine:expr)*] => $body:expr) => {
        work::run($py, |$budget| typed!($own.kind, W => {
            let $first = $own.value::<W>()?;
            $(let $value = $machine.value::<W>()?;)*
            Ok($body)
        }))
    };
}

/// The machine that `$body` makes of a copy of `$machine`, which is bound to `$fst`. What is known
/// of it is what was known of the operand, but no more than `$known`.
macro_rules! transform {
    ($py:ident, $budget:ident, $machine:expr, $known:ident, $fst:ident => $body:expr) => {
        operate!($py, $budget, [value = $machine] => {
            let $fst = value.owned($budget)?;
            Machine::of(value.leads_to($body, value.known.min(Known::$known)))
        })
    };
}

/// How many random paths, how they choose, how long they may be, and the seed.
type Walks = (usize, String, usize, u64);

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

    fn prune(&self, py: Python<'_>, limits: (f64, i64)) -> Result<Machine> {
        self.need_tropical("prune")?;
        transform!(py, budget, self, Acyclic, fst => ops::prune(fst, choices::thresholds(limits))?)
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

    fn shortestpath(
        &self,
        py: Python<'_>,
        delta: f32,
        n: i64,
        queue: &str,
        unique: bool,
        limits: (f64, i64),
    ) -> Result<Machine> {
        self.need_tropical("shortestpath")?;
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

    /// From the start, unless `source` is a state.
    fn distances(
        &self,
        py: Python<'_>,
        delta: f32,
        source: i64,
        queue: &str,
        reverse: bool,
    ) -> Result<Vec<f64>> {
        choices::queue_type(queue)?;
        // The sums are always as close as the weights can hold them.
        choices::delta(delta)?;
        operate!(py, budget, [value = self] => {
            let mut fst = value.fst(budget)?;
            if source != -1 && !reverse {
                let mut moved = MutableFst::from(Fst::clone(&fst));
                moved.set_start(among(fst.states(), source)?);
                fst = Fst::from(moved).into();
            }
            ops::shortest_distance(&fst, reverse)?.into_iter().map(Weight::cost).collect()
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

    fn why_empty(&self, py: Python<'_>) -> Result<Option<String>> {
        operate!(py, budget, [value = self] => value.why_empty(budget))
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

impl Machine {
    fn need_tropical(&self, operation: &str) -> Result<()> {
        if self.kind == ArcType::Standard {
            return Ok(());
        }
        Err(failed(format!(
            "{operation} needs tropical weights, and these are log weights; arcmap with map_type='to_std' converts them"
        )))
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

fn need_acceptor<W: Weight>(fst: &Fst<W>, role: &str) -> Result<()> {
    let mut arcs = fst.states().flat_map(|state| fst.arcs(state));
    arcs.find(|arc| arc.ilabel != arc.olabel).map_or(Ok(()), |arc| {
        let (read, written) = (arc.ilabel as i32, arc.olabel as i32);
        Err(failed(format!("{role} must be an acceptor, but an arc reads {read} and writes {written}; project keeps one side")))
    })
}

fn need_unweighted_acceptor<W: Weight>(fst: &Fst<W>, role: &str) -> Result<()> {
    need_acceptor(fst, role)?;
    let weights_of =
        |state| fst.arcs(state).iter().map(|arc| arc.weight).chain([fst.final_weight(state)]);
    let mut weights = fst.states().flat_map(weights_of);
    weights.find(|&weight| weight != W::ONE && weight != W::ZERO).map_or(Ok(()), |weight| {
        let cost = weight.cost() as f32;
        Err(failed(format!("{role} must have no weights, but has the weight {cost}; arcmap with map_type='rmweight' removes them")))
    })
}
