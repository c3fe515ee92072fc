//! Simple, slow statements of what the results should be like.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Label, StateId, Weight};
use rwfst::ops::{Budget, DeterminizeOptions, DeterminizeType};

use crate::brute_force::{Relation, relation};

/// Small enough for a construction that never ends to fail soon.
pub fn budget() -> Budget {
    Budget::new(2000)
}

pub fn of_type(det_type: DeterminizeType) -> DeterminizeOptions {
    let mut options = DeterminizeOptions::default();
    options.det_type = det_type;
    options
}

pub fn p_subsequential() -> DeterminizeOptions {
    let mut options = DeterminizeOptions::default();
    options.p_subsequential = true;
    options
}

/// Asserts the same pairs of up to `length` labels, at the same costs but for rounded residuals.
#[track_caller]
pub fn assert_equivalent<W: Weight>(found: &Fst<W>, wanted: &Fst<W>, length: usize) {
    assert_near(&relation(found, length), &relation(wanted, length));
}

#[track_caller]
pub fn assert_near(found: &Relation, wanted: &Relation) {
    let near = found.iter().zip(wanted).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 5e-3);
    assert!(near && found.len() == wanted.len(), "found  {found:?}\nwanted {wanted:?}");
}

/// Whether no state has two arcs with the same `key`. Arcs without one do not count.
pub fn is_deterministic_on<W: Weight, K: Ord>(
    fst: &Fst<W>,
    key: impl Fn(&Arc<W>) -> Option<K>,
) -> bool {
    fst.states().all(|state| {
        let keys: Vec<K> = fst.arcs(state).iter().filter_map(&key).collect();
        keys.iter().collect::<BTreeSet<_>>().len() == keys.len()
    })
}

/// Whether no state reads a label twice, and an input epsilon is alone or starts a final output.
pub fn is_p_subsequential<W: Weight>(fst: &Fst<W>) -> bool {
    let ends = |mut state: StateId| loop {
        match fst.arcs(state) {
            [] => return true,
            [arc] if arc.ilabel == 0 && !fst.is_final(state) => state = arc.nextstate,
            _ => return false,
        }
    };
    let is_fit = |state| match fst.arcs(state) {
        [_] if !fst.is_final(state) => true,
        arcs => arcs.iter().all(|arc| arc.ilabel != 0 || ends(arc.nextstate)),
    };
    is_deterministic_on(fst, |arc| (arc.ilabel != 0).then_some(arc.ilabel))
        && fst.states().all(is_fit)
}

/// Whether some path reads `input` and writes `output`.
pub fn transduces<W: Weight>(fst: &Fst<W>, input: &[Label], output: &[Label]) -> bool {
    let mut stack = Vec::from_iter(fst.start().map(|start| (start, 0, 0)));
    let mut seen = BTreeSet::new();
    while let Some((state, i, o)) = stack.pop() {
        if (i, o) == (input.len(), output.len()) && fst.is_final(state) {
            return true;
        }
        let step = |string: &[Label], at: usize, label: Label| match label {
            0 => Some(at),
            _ => (string.get(at) == Some(&label)).then_some(at + 1),
        };
        let next = |arc: &Arc<W>| {
            Some((arc.nextstate, step(input, i, arc.ilabel)?, step(output, o, arc.olabel)?))
        };
        stack.extend(fst.arcs(state).iter().filter_map(next).filter(|&place| seen.insert(place)));
    }
    false
}

/// How many classes of states Moore's algorithm finds, with labels and weights taken as they are.
pub fn moore_classes<W: Weight>(fst: &Fst<W>) -> usize {
    let (mut classes, mut count) = (vec![0; fst.num_states()], 0);
    loop {
        let mut numbers = BTreeMap::new();
        let classify = |state| {
            let bits = |weight: W| (weight.cost() + 0.0).to_bits();
            let arc =
                |a: &Arc<W>| (a.ilabel, a.olabel, bits(a.weight), classes[a.nextstate as usize]);
            let arcs: BTreeSet<_> = fst.arcs(state).iter().map(arc).collect();
            let fresh = numbers.len();
            *numbers.entry((bits(fst.final_weight(state)), arcs)).or_insert(fresh)
        };
        classes = fst.states().map(classify).collect();
        if std::mem::replace(&mut count, numbers.len()) == numbers.len() {
            return count;
        }
    }
}

/// `fst` with only the first arc of each state for each input label.
pub fn first_arcs<W: Weight>(fst: &Fst<W>) -> Fst<W> {
    let mut builder = Builder::new();
    builder.ensure_states(fst.num_states());
    fst.start().inspect(|&start| builder.set_start(start));
    for state in fst.states() {
        builder.set_final(state, fst.final_weight(state));
        let mut seen = BTreeSet::new();
        for arc in fst.arcs(state).iter().filter(|arc| seen.insert(arc.ilabel)) {
            builder.add_arc(state, *arc);
        }
    }
    builder.build()
}

/// An equivalent machine with `copies` of each state, between which weight has been moved at random.
pub fn inflated<W: Weight>(fst: &Fst<W>, copies: u32, rng: &mut Rng) -> Fst<W> {
    let Some(start) = fst.start() else { return fst.clone() };
    let count = fst.num_states() as u32;
    let mut builder = Builder::new();
    builder.ensure_states((count * copies) as usize);
    builder.set_start(start);
    let weighted = fst.states().any(|q| fst.arcs(q).iter().any(|arc| arc.weight != W::ONE));
    let shift =
        |state| if weighted && state != start { f64::from(rng.i8(-4..4)) / 4.0 } else { 0.0 };
    let shifts: Vec<f64> = (0..count * copies).map(shift).collect();
    for (state, own) in (0..).zip(&shifts) {
        builder.set_final(state, W::new(fst.final_weight(state % count).cost() - own));
        for arc in fst.arcs(state % count) {
            let nextstate = arc.nextstate + count * rng.u32(..copies);
            let weight = W::new(arc.weight.cost() + shifts[nextstate as usize] - own);
            builder.add_arc(state, Arc { weight, nextstate, ..*arc });
        }
    }
    builder.build()
}
