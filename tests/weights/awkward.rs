//! Weights whose sums are not exact, and what a machine with them means.

use std::collections::BTreeMap;

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Label, Weight};

use crate::random::Shape;

/// The kinds of cost that machines have.
pub const PALETTES: [&[f64]; 7] = [
    // As text normalization grammars rank their readings.
    &[0.0, 0.0, 0.0001, -0.0001, 0.0002, 0.0004, 1.01, 1.1, 100.0],
    &[0.0, 0.1, 0.2, 0.3, 0.7, 1.3],
    &[0.0, 1e-7, 3e-7, -2e-7, 1e-9, 1e-30],
    &[0.0, 0.0001, 0.3, 20000.1, 20000.2, 1e6, 3e30],
    &[0.0, 0.0001, 0.3, -20000.1, 20000.1, -1e6],
    &[0.0, 0.0, 0.0, 20.3, 0.3, -20.6, -0.1],
    &[0.0, 0.0, 0.0, 0.0, 0.0001, f64::INFINITY],
];

/// A machine with costs from `palette`. Its epsilon arcs form no cycle; others may be negative.
pub fn draw<W: Weight>(shape: &Shape, palette: &[f64], rng: &mut Rng) -> Fst<W> {
    let plain: Fst<W> = shape.draw(rng);
    let mut weight = || W::new(palette[rng.usize(..palette.len())]);
    let mut builder = Builder::new();
    builder.ensure_states(plain.num_states());
    plain.start().inspect(|&start| builder.set_start(start));
    for state in plain.states() {
        if plain.is_final(state) {
            builder.set_final(state, weight());
        }
        for arc in plain.arcs(state).iter().filter(|a| !a.is_epsilon() || a.nextstate > state) {
            builder.add_arc(state, Arc { weight: weight(), ..*arc });
        }
    }
    builder.build()
}

/// A pair's cost, and the most that the sizes of the weights on one of its paths add up to.
#[derive(Clone, Copy, Debug)]
pub struct Total {
    pub cost: f64,
    pub size: f64,
}

/// Each pair of at most `length` labels a side, by walking every path.
pub fn totals<W: Weight>(fst: &Fst<W>, length: usize) -> BTreeMap<[Vec<Label>; 2], Total> {
    let extend = |total: Total, weight: W| Total {
        cost: total.cost + weight.cost(),
        size: total.size + weight.cost().abs(),
    };
    let mut totals = BTreeMap::<_, Total>::new();
    let empty = Total { cost: 0.0, size: 0.0 };
    let mut stack = Vec::from_iter(fst.start().map(|start| (start, [vec![], vec![]], empty)));
    while let Some((state, strings, total)) = stack.pop() {
        for arc in fst.arcs(state).iter().filter(|arc| arc.weight != W::ZERO) {
            let mut longer = strings.clone();
            for (string, label) in longer.iter_mut().zip([arc.ilabel, arc.olabel]) {
                string.extend([label].into_iter().filter(|&label| label != 0));
            }
            if longer.iter().all(|string| string.len() <= length) {
                stack.push((arc.nextstate, longer, extend(total, arc.weight)));
            }
        }
        if fst.is_final(state) {
            let new = extend(total, fst.final_weight(state));
            let join = |old: &mut Total| {
                let (low, high) = (old.cost.min(new.cost), old.cost.max(new.cost));
                old.cost = if W::IDEMPOTENT { low } else { low - (low - high).exp().ln_1p() };
                // A path that is dearer by more than any rounding has no part in the cost.
                let margin = 1e-5 * old.size.max(new.size) + if W::IDEMPOTENT { 0.0 } else { 50.0 };
                if high - low <= margin {
                    old.size = old.size.max(new.size);
                } else if new.cost == low {
                    old.size = new.size;
                }
            };
            totals.entry(strings).and_modify(join).or_insert(new);
        }
    }
    totals
}

/// The gap between neighbouring weights of type `W`, near 1.
pub fn precision<W: Weight>() -> f64 {
    if size_of::<W>() == 4 { f32::EPSILON.into() } else { 1e-12 }
}
