//! Minimization that keeps every path's weight, where OpenFst's rounds each arc's to a grid.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::fst::{Arc, Fst, StateId, Weight};
use crate::ops::distance::costs;
use crate::support::arc_order::sort_by_letter;
use crate::support::cost::{Cost, Sum};
use crate::support::map::filter_map;
use crate::support::partition::merge_equivalent_states;
use crate::support::tolerance::{DISTANCE_DELTA, noise};

/// Minimizes `wide`, a trim equivalent of `original` that is deterministic on pairs of labels, and
/// gives it the same type of weight. `None` if its weights cannot be pushed: there is a negative
/// cycle, or they would lose precision.
pub(super) fn minimize_pairs<W: Weight, Wide: Weight>(
    wide: Fst<Wide>,
    original: &Fst<W>,
) -> Option<Fst<W>> {
    let Some(start) = wide.start() else { return Some(wide.convert()) };
    let mut potentials = costs(&wide, true, Sum::Tropical).ok()?;
    let lowest = potentials.iter().copied().fold(0.0, f64::min);
    if !can_cancel(lowest, original) || is_undercut::<W, _>(&wide, &potentials) {
        return None;
    }
    // What all paths cost goes on the first arcs or, if those lie on a cycle, on the final weights.
    let at_end = if wide.is_entered(start) { potentials[start as usize] } else { 0.0 };
    potentials[start as usize] = at_end;
    let push = |state: StateId, weight: Wide, next: Option<StateId>| {
        let own = potentials[state as usize];
        let ahead = next.map_or(at_end, |next| potentials[next as usize]);
        // In this order, the weight of a loop stays exactly what it was.
        let cost = weight.cost() + (ahead - own);
        Pushed { cost, operand: weight.cost().abs().max(own.abs()) }
    };

    let mut values = Values::default();
    for state in wide.states() {
        for arc in wide.arcs(state) {
            values.add::<W>(push(state, arc.weight, Some(arc.nextstate)));
        }
        if wide.is_final(state) {
            values.add::<W>(push(state, wide.final_weight(state), None));
        }
    }
    if values.overflows {
        return None;
    }
    let stand_ins = values.stand_ins::<W>();
    let round = |pushed: Pushed| stand_ins.get(&W::new(pushed.cost).bits()).map_or(W::ONE, |&w| w);
    let mut fst = filter_map(
        &wide,
        |state, arc| {
            let weight = round(push(state, arc.weight, Some(arc.nextstate)));
            Some(Arc::new(arc.ilabel, arc.olabel, weight, arc.nextstate))
        },
        |state, weight| round(push(state, weight, None)),
    );
    drop(wide);
    sort_by_letter(&mut fst);
    Some(merge_equivalent_states(fst))
}

/// Whether some arc saves more than noise against the `potentials`, as one does on a cycle that is
/// negative by too little to be an error.
fn is_undercut<W: Weight, Wide: Weight>(wide: &Fst<Wide>, potentials: &[f64]) -> bool {
    wide.states().zip(potentials).any(|(state, &own)| {
        let mut ways = wide.arcs(state).iter();
        ways.any(|arc| {
            arc.weight.cost() + potentials[arc.nextstate as usize] < own - noise::<W>(own)
        })
    })
}

/// Whether a path of `original` can be paid the negative cost `lowest` early on, and pay it back
/// later, without harm. The noise of so large a sum falls on a path that never had it.
fn can_cancel<W: Weight>(lowest: f64, original: &Fst<W>) -> bool {
    let finals = original.states().map(|state| original.final_weight(state));
    let weights = original.all_arcs().iter().map(|arc| arc.weight).chain(finals);
    let mut sizes = weights.filter(|w| ![W::ONE, W::ZERO].contains(w)).map(|w| w.cost().abs());
    let (noise, least) = (noise::<W>(lowest), sizes.clone().fold(f64::INFINITY, f64::min));
    // It is negligible in itself, and far below the least weight that can tell two paths apart.
    if noise <= (least / 32.0).min(16.0 * f64::from(DISTANCE_DELTA) * least.max(1.0)) {
        return true;
    }
    // Or there is none, as with integers: all weights are multiples of a power of two above it.
    let grain = (4.0 * noise).log2().ceil().exp2();
    W::IDEMPOTENT && sizes.all(|size| size % grain == 0.0)
}

/// A weight after pushing, and the size of the numbers that it was worked out from.
#[derive(Clone, Copy)]
struct Pushed {
    cost: f64,
    operand: f64,
}

/// The distinct pushed weights of a machine.
#[derive(Default)]
struct Values {
    /// For the bits of each, how far it may be moved.
    leeways: FxHashMap<u64, f64>,
    overflows: bool,
}

impl Values {
    fn add<W: Weight>(&mut self, Pushed { cost, operand }: Pushed) {
        let weight = W::new(cost);
        self.overflows |= !weight.cost().is_finite();
        if weight != W::ONE {
            // The noise of a huge sum must not wipe out the small weights beside it.
            let leeway = noise::<W>(operand).min(DISTANCE_DELTA.into()).max(noise::<W>(cost) / 2.0);
            let known = self.leeways.entry(weight.bits()).or_insert(leeway);
            *known = known.min(leeway);
        }
    }

    /// The weight to put in place of each. Those that differ only by noise, as 0.1 + 0.2 does from
    /// 0.3, become the most precise among them, so that their states can merge. A weight with no
    /// such neighbour stays as it is.
    fn stand_ins<W: Weight>(self) -> FxHashMap<u64, W> {
        let mut weights = Vec::from_iter(self.leeways);
        weights.sort_unstable_by_key(|&(bits, leeway)| (Cost(leeway), bits));
        let mut kept = BTreeSet::from([Cost(0.0)]);
        let stand_in = |(bits, leeway): (u64, f64)| {
            let own = W::from_bits(bits).cost();
            let neighbour = kept.range(Cost(own - leeway)..=Cost(own + leeway)).next().copied();
            let cost = neighbour.unwrap_or(Cost(own));
            kept.insert(cost);
            (bits, W::new(cost.0))
        };
        weights.into_iter().map(stand_in).collect()
    }
}
