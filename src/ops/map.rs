//! Changing every arc or weight in the same way.

use rustc_hash::FxHashSet;

use super::Side;
use crate::fst::{Arc, EPSILON, Fst, StateId, Weight};
use crate::support::arc_order::edit_arcs;
use crate::support::ends::add_end;

/// What [`map`] does: OpenFst's `--map_type`. Its `to_log`, `to_log64` and `to_std` change the
/// type of the machine, and are [`Fst::convert`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum MapType {
    /// Sorts each state's arcs, and adds up those that differ only in weight.
    ArcSum,
    /// Sorts each state's arcs, and keeps one of those that are equal.
    ArcUnique,
    /// Changes nothing.
    #[default]
    Identity,
    /// Makes every input label epsilon, and drops the input table.
    InputEpsilon,
    /// Negates every cost.
    Invert,
    /// Makes every output label epsilon, and drops the output table.
    OutputEpsilon,
    /// Adds, with the semiring's [`plus`](Weight::plus), the weight of this cost to every weight.
    Plus(f64),
    /// Multiplies every cost by this number.
    Power(f64),
    /// Rounds every cost to a multiple of this number.
    Quantize(f32),
    /// Makes every cost 0.
    RmWeight,
    /// Adds one final state, to which epsilon arcs carry the final weights.
    Superfinal,
    /// Adds this to every cost.
    Times(f64),
}

/// Applies `map_type` to all arcs and final weights. An infinite cost stays infinite, so no state
/// becomes final. Takes linear time, apart from sorting.
///
/// ```
/// use rwfst::fst::{Fst, Tropical};
/// use rwfst::ops::{MapType, map};
///
/// let taxed: Fst = map(Fst::string(&[1]), MapType::Times(2.0));
/// assert_eq!((taxed.arcs(0)[0].weight, taxed.final_weight(1)), (Tropical(2.0), Tropical(2.0)));
/// ```
pub fn map<W: Weight>(mut fst: Fst<W>, map_type: MapType) -> Fst<W> {
    match map_type {
        MapType::ArcSum => edit_arcs(fst, |_, arcs| sum_arcs(arcs)),
        MapType::ArcUnique => edit_arcs(fst, |_, arcs| keep_unique_arcs(arcs)),
        MapType::Identity => fst,
        MapType::InputEpsilon => {
            fst.all_arcs_mut().iter_mut().for_each(|arc| arc.ilabel = EPSILON);
            Side::Input.with_symbols(fst, None)
        }
        MapType::OutputEpsilon => {
            fst.all_arcs_mut().iter_mut().for_each(|arc| arc.olabel = EPSILON);
            Side::Output.with_symbols(fst, None)
        }
        MapType::Invert => map_weights(fst, |weight| W::ONE.divide(weight)),
        MapType::Plus(cost) => map_weights(fst, |weight| weight.plus(W::new(cost))),
        MapType::Power(power) => map_weights(fst, |weight| W::new(weight.cost() * power + 0.0)),
        MapType::Quantize(delta) => map_weights(fst, |weight| weight.quantize(delta)),
        MapType::RmWeight => map_weights(fst, |_| W::ONE),
        MapType::Superfinal if fst.start().is_none() => fst,
        MapType::Superfinal => add_end(&fst, |state, end| {
            Some(Arc::new(EPSILON, EPSILON, fst.final_weight(state), end))
        }),
        MapType::Times(cost) => map_weights(fst, |weight| weight.times(W::new(cost))),
    }
}

fn map_weights<W: Weight>(mut fst: Fst<W>, change: impl Fn(W) -> W) -> Fst<W> {
    let change = |weight| if weight == W::ZERO { weight } else { change(weight) };
    for arc in fst.all_arcs_mut() {
        arc.weight = change(arc.weight);
    }
    for state in fst.states() {
        fst.set_final(state, change(fst.final_weight(state)));
    }
    fst
}

/// All of an arc but its weight, in OpenFst's order, which puts negative labels first.
fn course<W>(arc: &Arc<W>) -> (i32, i32, StateId) {
    (arc.ilabel as i32, arc.olabel as i32, arc.nextstate)
}

fn sum_arcs<W: Weight>(arcs: &mut Vec<Arc<W>>) {
    arcs.sort_by_key(course);
    arcs.dedup_by(|later, kept| {
        let is_parallel = course(later) == course(kept);
        if is_parallel {
            kept.weight = kept.weight.plus(later.weight);
        }
        is_parallel
    });
}

fn keep_unique_arcs<W: Weight>(arcs: &mut Vec<Arc<W>>) {
    arcs.sort_by_key(course);
    if !arcs.is_sorted_by(|a, b| course(a) < course(b)) {
        let mut seen = FxHashSet::default();
        arcs.retain(|arc| seen.insert((course(arc), arc.weight.bits())));
    }
}
