//! Equivalence: its verdicts against brute force, and each counterexample run through the machines.

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Log, Tropical, Weight};
use rwfst::ops::{self, Budget, Equivalence};

use crate::brute_force::*;
use crate::random::{Shape, for_seeds, machine};

/// Small, so that the undecidable cases are given up soon.
fn compare<W: Weight>(a: &Fst<W>, b: &Fst<W>) -> Equivalence<W> {
    ops::equivalent(a, b, &Budget::new(3000)).unwrap()
}

/// The same relation, with other epsilons and with weights and outputs in other places.
fn disguise<W: Weight>(fst: &Fst<W>, rng: &mut Rng) -> Fst<W> {
    let potentials: Vec<_> = fst.states().map(|_| W::new(f64::from(rng.u8(..4)) / 4.0)).collect();
    let mut builder = Builder::new();
    builder.ensure_states(fst.num_states());
    let hub = builder.add_state();
    builder.set_start(hub);
    if let Some(start) = fst.start() {
        builder.add_arc(hub, Arc::new(0, 0, potentials[start as usize], start));
    }
    let is_acceptor = fst.states().flat_map(|q| fst.arcs(q)).all(|arc| arc.ilabel == arc.olabel);
    for state in fst.states() {
        builder.set_final(state, fst.final_weight(state).divide(potentials[state as usize]));
        for arc in fst.arcs(state) {
            let weight = arc.weight.times(potentials[arc.nextstate as usize]);
            let weight = weight.divide(potentials[state as usize]);
            let middle = builder.add_state();
            let (early, late) =
                if is_acceptor || rng.bool() { (arc.olabel, 0) } else { (0, arc.olabel) };
            builder.add_arc(state, Arc::new(arc.ilabel, early, weight, middle));
            builder.add_arc(middle, Arc::unweighted(0, late, arc.nextstate));
        }
    }
    builder.build()
}

/// The machine with one arc's weight, label or target changed, which may or may not matter.
fn mutate<W: Weight>(fst: &Fst<W>, is_cyclic: bool, rng: &mut Rng) -> Fst<W> {
    let mut builder = Builder::new();
    builder.ensure_states(fst.num_states());
    fst.start().inspect(|&start| builder.set_start(start));
    let victim = rng.usize(..fst.num_arcs().max(1));
    for state in fst.states() {
        builder.set_final(state, fst.final_weight(state));
        for mut arc in fst.arcs(state).iter().copied() {
            match rng.u8(..3) {
                _ if builder.num_arcs() != victim => {}
                0 if is_cyclic => arc.nextstate = rng.u32(fst.states()),
                1 => (arc.ilabel, arc.olabel) = (1, 1),
                _ => arc.weight = arc.weight.times(W::new(0.5)),
            }
            builder.add_arc(state, arc);
        }
    }
    builder.build()
}

fn check<W: Weight>(rng: &mut Rng, shape: &Shape, verdicts: &mut [u32; 3]) {
    let a = shape.draw::<W>(rng);
    let is_mutated = rng.u8(..3) > 0;
    let b = disguise(&if is_mutated { mutate(&a, shape.cyclic, rng) } else { a.clone() }, rng);
    let length = if shape.cyclic { 3 } else { ALL };
    let (x, y) = (relation(&a, length), relation(&b, length));
    let gap = |strings| Some((x.get(strings)? - y.get(strings)?).abs());
    let differing =
        x.keys().chain(y.keys()).filter(|strings| gap(strings).is_none_or(|gap| gap > 0.02));
    let shortest = differing.map(|(input, _)| input.len()).min();
    match compare(&a, &b) {
        Equivalence::Refuted(example) => {
            verdicts[2] += 1;
            assert!(is_mutated);
            let budget = Budget::default();
            let costs = [&a, &b].map(|fst| {
                let lattice = ops::compose(&Fst::string(&example.input), fst, &budget).unwrap();
                let both = ops::compose(&lattice, &Fst::string(&example.output), &budget).unwrap();
                relation(&both, ALL).into_values().next().unwrap_or(f64::INFINITY)
            });
            assert!((costs[0] - costs[1]).abs() > 5e-4, "{example:?}");
            for (cost, weight) in costs.into_iter().zip(example.weights) {
                assert!(
                    cost == weight.cost() || (cost - weight.cost()).abs() < 1e-3,
                    "{example:?}"
                );
            }
            assert!(shortest.is_none_or(|shortest| example.input.len() <= shortest), "{example:?}");
        }
        verdict => {
            verdicts[usize::from(matches!(verdict, Equivalence::Sampled { .. }))] += 1;
            assert_eq!(shortest, None);
        }
    }
}

/// How often the machines were proved equivalent, only sampled, and refuted.
fn verdicts(shape: Shape, seeds: u64) -> [u32; 3] {
    let mut verdicts = [0; 3];
    for_seeds(seeds, |rng| check::<Tropical>(rng, &shape, &mut verdicts));
    for_seeds(seeds, |rng| check::<Log>(rng, &shape, &mut verdicts));
    assert!(verdicts[0] > 10 && verdicts[2] > 10, "{verdicts:?}");
    verdicts
}

#[test]
fn acyclic_machines_are_always_decided() {
    assert_eq!(verdicts(Shape::acyclic(), 300)[1], 0);
    assert_eq!(verdicts(Shape::acyclic().acceptors(), 300)[1], 0);
}

#[test]
fn cyclic_machines_get_no_wrong_verdict() {
    verdicts(Shape::cyclic().acceptors(), 60);
    verdicts(Shape::cyclic(), 40);
}

#[test]
fn unweighted_acceptors_are_always_decided() {
    for_seeds(200, |rng| {
        let a: Fst = Shape { states: 1..9, ..Shape::cyclic() }.acceptors().unweighted().draw(rng);
        let twice = ops::union([&a, &ops::reverse(&ops::reverse(&a))]);
        assert!(matches!(compare(&a, &twice), Equivalence::Proved));
    });
}

#[test]
fn a_difference_on_a_long_string_is_found() {
    let ring = |n: u32, last: &str| {
        let arcs: String = (0..n).map(|q| format!("{q} {} 1 2; {q}; ", q + 1)).collect();
        machine::<Tropical>(&format!("{arcs} {n} 0 1 {last}; {n}"))
    };
    let Equivalence::Refuted(example) = compare(&ring(0, "2"), &ring(2500, "3")) else { panic!() };
    assert_eq!(example.input.len(), 2501);
}

#[test]
fn rounding_that_adds_up_along_a_path_is_no_difference() {
    let chain = |cost: f64| {
        let arcs: String = (0..50).map(|q| format!("{q} {} 1 1 {cost}; {q}; ", q + 1)).collect();
        machine::<Tropical>(&arcs)
    };
    let rounded = ops::concat([&chain(1.0004), &Fst::string(&[])]);
    assert!(matches!(compare(&chain(1.0), &rounded), Equivalence::Proved));
    assert!(matches!(compare(&chain(1.0), &chain(1.002)), Equivalence::Refuted(_)));
}

/// Each copies a run of 1s as 3s or as 4s according to its last label, one of them a step later.
#[test]
fn functional_transducers_are_decided_though_they_look_ahead_without_bound() {
    let common = "0 1 1 3; 1 1 1 3; 1 3 5 0; 3;";
    let prompt: Fst = machine(&format!("{common} 0 2 1 4; 2 2 1 4; 2 3 6 0; 3 3 7 0; 3 4 8 9; 4"));
    let late: Fst = machine(&format!("{common} 0 2 1 0; 2 2 1 4; 2 3 6 4; 3 3 7 0; 3 4 8 9; 4"));
    assert!(matches!(compare(&prompt, &late), Equivalence::Proved));
}

/// Only their inverses can be run side by side, and inverting leaves the epsilons out of order.
#[test]
fn transducers_are_compared_backwards_if_need_be() {
    let common = "0 1 1 3; 1 1 1 3; 1 3 5 0; 3; 3 3 2 1; 3 3 2 2; 3 4 7 0; 4;";
    let prompt: Fst = machine(&format!("{common} 0 2 1 4; 2 2 1 4; 2 3 6 0"));
    let late: Fst = machine(&format!("{common} 0 2 1 0; 2 2 1 4; 2 3 6 4"));
    assert!(matches!(compare(&prompt, &late), Equivalence::Proved));
}
