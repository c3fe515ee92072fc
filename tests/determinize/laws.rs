//! What must hold for all machines, tried on random ones against brute force.

use std::collections::BTreeMap;

use rwfst::fst::{Arc, Fst, Log, Log64, Tropical, Weight};
use rwfst::ops::{
    self, Budget, DeterminizeOptions, DeterminizeType, Error, MinimizeOptions, determinize,
    determinize_with, minimize, minimize_with, optimize,
};

use crate::brute_force::{ALL, relation};
use crate::checks::*;
use crate::random::{Shape, for_seeds, machine};

/// Defines a test for each semiring.
macro_rules! in_all_semirings {
    ($($law:ident),* $(,)?) => {$(
        mod $law {
            use super::*;
            #[test]
            fn tropical() { $law::<Tropical>() }
            #[test]
            fn log() { $law::<Log>() }
            #[test]
            fn log64() { $law::<Log64>() }
        }
    )*};
}

in_all_semirings! {
    acyclic_acceptors_become_deterministic,
    nonfunctional_determinization_keeps_the_relation,
    p_subsequential_machines_keep_the_relation_and_minimize,
    minimization_keeps_the_relation_and_undoes_inflation,
    optimize_keeps_the_relation,
}

fn acyclic_acceptors_become_deterministic<W: Weight>() {
    for_seeds(300, |rng| {
        let fst: Fst<W> = Shape::acyclic().acceptors().draw(rng);
        let result = determinize(&fst, &budget()).unwrap();
        assert!(is_deterministic_on(&result, |arc| Some(arc.ilabel)));
        assert_equivalent(&result, &fst, ALL);
        assert_eq!(determinize(&result, &budget()).unwrap(), result);
    });
}

fn nonfunctional_determinization_keeps_the_relation<W: Weight>() {
    for_seeds(300, |rng| {
        // The highest labels are OpenFst's negative ones.
        let shape = Shape { labels: vec![0, 1, u32::MAX - 1], ..Shape::acyclic() };
        let fst: Fst<W> = shape.draw(rng);
        let options = of_type(DeterminizeType::Nonfunctional);
        let result = determinize_with(&fst, &options, &budget()).unwrap();
        assert!(is_deterministic_on(&result, |arc| (arc.ilabel != 0).then_some(arc.ilabel)));
        assert_equivalent(&result, &fst, ALL);
        assert_equivalent(&minimize(result, &budget()).unwrap(), &fst, ALL);
    });
}

fn p_subsequential_machines_keep_the_relation_and_minimize<W: Weight>() {
    let mut cyclic_successes = 0;
    for_seeds(600, |rng| {
        let cyclic = rng.bool();
        let shape = if cyclic { Shape { arcs: 1..3, ..Shape::cyclic() } } else { Shape::acyclic() };
        let fst: Fst<W> = shape.draw(rng);
        let result = match determinize_with(&fst, &p_subsequential(), &Budget::new(200)) {
            Ok(result) => result,
            Err(error) => return assert!(cyclic, "{error}"),
        };
        cyclic_successes += usize::from(cyclic && result.num_states() > 1);
        let minimal = minimize(result.clone(), &budget()).unwrap();
        for machine in [&result, &minimal] {
            assert!(is_p_subsequential(machine));
            assert_equivalent(machine, &fst, if cyclic { 4 } else { ALL });
        }
    });
    assert!(cyclic_successes > 30);
}

fn minimization_keeps_the_relation_and_undoes_inflation<W: Weight>() {
    for_seeds(400, |rng| {
        let shape = Shape { states: 0..7, acceptor: rng.bool(), ..Shape::cyclic() };
        let fst: Fst<W> = first_arcs(&shape.draw(rng));
        let minimal = minimize(fst.clone(), &budget()).unwrap();
        assert_equivalent(&minimal, &fst, 3);
        assert!(is_deterministic_on(&minimal, |arc| Some(arc.ilabel)));
        let again = minimize(inflated(&fst, 4, rng), &budget()).unwrap();
        assert_equivalent(&again, &fst, 3);
        // A start on a cycle and a start before it may differ by one state.
        assert!(again.num_states().abs_diff(minimal.num_states()) <= 1);
    });
}

fn optimize_keeps_the_relation<W: Weight>() {
    for_seeds(500, |rng| {
        let mut shape = if rng.bool() { Shape::cyclic() } else { Shape::acyclic() };
        shape.acceptor = rng.bool();
        if rng.bool() {
            shape.quarters = 8..10;
        }
        let fst: Fst<W> = shape.draw(rng);
        let result = optimize(fst.clone(), &budget()).unwrap();
        assert_equivalent(&result, &fst, if shape.cyclic { 3 } else { ALL });
        assert!(result.states().all(|q| !result.arcs(q).iter().any(Arc::is_epsilon)));
        assert!(result.states().all(|q| result.arcs(q).is_sorted_by_key(|arc| arc.ilabel)));
        assert!(shape.cyclic || is_deterministic_on(&result, |a| Some((a.ilabel, a.olabel))));
    });
}

#[test]
fn optimize_gives_the_minimal_dfa() {
    for_seeds(500, |rng| {
        let shape = Shape { states: 0..9, labels: vec![0, 1, 1, 2, 2], ..Shape::cyclic() };
        let fst: Fst = shape.acceptors().unweighted().draw(rng);
        let result = optimize(inflated(&fst, 2, rng), &budget()).unwrap();
        assert_equivalent(&result, &fst, 6);
        assert!(is_deterministic_on(&result, |arc| Some(arc.ilabel)));
        assert_eq!(ops::connect(result.clone()), result);
        assert_eq!(moore_classes(&result), result.num_states());
    });
}

#[test]
fn minimization_finds_moores_classes() {
    for_seeds(1500, |rng| {
        let labels = (1..rng.u32(2..5)).collect();
        let shape = Shape { states: 1..30, labels, cyclic: rng.u8(..4) > 0, ..Shape::cyclic() };
        let fst: Fst = first_arcs(&shape.acceptors().unweighted().draw(rng));
        let fst = ops::connect(inflated(&fst, rng.u32(1..5), rng));
        let minimal = minimize(fst.clone(), &budget()).unwrap();
        assert_eq!(minimal.num_states(), moore_classes(&fst));
        assert_equivalent(&minimal, &fst, 4);
    });
}

#[test]
fn allow_nondet_merges_bisimilar_states() {
    let mut options = MinimizeOptions::default();
    options.allow_nondet = true;
    for_seeds(600, |rng| {
        let plain = Shape { labels: vec![1, 2], ..Shape::cyclic() }.acceptors().unweighted();
        let fst: Fst = ops::connect(inflated(&plain.draw(rng), 3, rng));
        let minimal = minimize_with(fst.clone(), &options, &budget()).unwrap();
        assert_eq!(minimal.num_states(), moore_classes(&fst));
        assert_equivalent(&minimal, &fst, 4);
        let fst: Fst = Shape::cyclic().draw(rng);
        let minimal = minimize_with(inflated(&fst, 3, rng), &options, &budget()).unwrap();
        assert_equivalent(&minimal, &fst, 3);
    });
}

#[test]
fn the_minimal_p_subsequential_machine_depends_only_on_the_relation() {
    let size = |fst: &Fst| {
        let result = determinize_with(fst, &p_subsequential(), &budget()).unwrap();
        let minimal = minimize(result, &budget()).unwrap();
        (minimal.num_states(), minimal.num_arcs())
    };
    let mut compared = 0;
    for_seeds(400, |rng| {
        let fst: Fst = Shape::acyclic().draw(rng);
        let pairs = relation(&fst, ALL);
        // Without a choice of final outputs, OpenFst's form is kept where that is smaller.
        let mut neighbours = pairs.keys().zip(pairs.keys().skip(1));
        if !neighbours.any(|(a, b)| a.0 == b.0 && !b.1.starts_with(&a.1)) {
            return;
        }
        // The same relation, with each output written only after all of its input is read.
        let late = pairs.iter().map(|((input, output), cost)| {
            let labels = input.iter().map(|&l| (l, 0)).chain(output.iter().map(|&l| (0, l)));
            let arcs = labels.enumerate().map(|(q, (i, o))| format!("{q} {} {i} {o};", q + 1));
            machine(&format!("{} {} {cost}", String::from_iter(arcs), input.len() + output.len()))
        });
        assert_eq!(size(&ops::union(&Vec::from_iter(late))), size(&fst));
        compared += 1;
    });
    assert!(compared > 50);
}

#[test]
fn disambiguation_keeps_a_cheapest_output_of_each_input() {
    for_seeds(400, |rng| {
        let mut options = of_type(DeterminizeType::Disambiguate);
        options.p_subsequential = rng.bool();
        let labels = if options.p_subsequential { vec![0, 1, 2] } else { vec![1, 2] };
        let fst: Fst = Shape { labels, ..Shape::acyclic() }.draw(rng);
        let all = relation(&fst, ALL);
        let mut cheapest = BTreeMap::new();
        for ((input, _), &cost) in &all {
            cheapest
                .entry(input)
                .and_modify(|best: &mut f64| *best = best.min(cost))
                .or_insert(cost);
        }
        let kept = relation(&determinize_with(&fst, &options, &budget()).unwrap(), ALL);
        assert!(kept.keys().map(|(input, _)| input).eq(cheapest.keys().copied()));
        assert!(kept.iter().all(|(pair, cost)| all[pair] == *cost && cheapest[&pair.0] == *cost));
    });
}

#[test]
fn pruning_keeps_the_cheap_strings_at_their_cost() {
    for_seeds(400, |rng| {
        let fst: Fst = Shape { labels: vec![1, 2], ..Shape::cyclic() }.acceptors().draw(rng);
        let (mut options, margin) = (DeterminizeOptions::default(), f64::from(rng.u8(..32)) / 4.0);
        options.weight_threshold = Some(margin);
        let (all, pruned) =
            (relation(&fst, 7), determinize_with(&fst, &options, &budget()).unwrap());
        let (kept, best) = (relation(&pruned, 7), all.values().fold(f64::MAX, |a, &b| a.min(b)));
        assert!(all.iter().all(|(pair, cost)| *cost > best + margin || kept.contains_key(pair)));
        assert!(kept.iter().all(|(pair, cost)| all[pair] == *cost));
        options.state_threshold = Some(3);
        assert!(determinize_with(&fst, &options, &budget()).unwrap().num_states() <= 3);
    });
}

#[test]
fn arcs_of_infinite_cost_are_no_paths() {
    let fst: Fst = machine("0 1 1 1 inf; 0 1 1 2 inf; 0 2 1 3 1; 0 3 2 2; 3 1 1 1 inf; 1; 2");
    let results = [
        determinize(&fst, &budget()),
        determinize_with(&fst, &p_subsequential(), &budget()),
        minimize(fst.clone(), &budget()),
        optimize(fst.clone(), &budget()),
    ];
    for result in results {
        assert_eq!(ops::connect(result.unwrap()), machine("0 1 1 3 1; 1"));
    }
}

#[test]
fn a_negative_cycle_stops_minimize_but_not_optimize() {
    let fst: Fst = machine("0 1 3 3; 0 2 1 1; 2 2 2 2 -1; 2");
    assert!(matches!(minimize(fst.clone(), &budget()), Err(Error::NegativeCycle { state: 2, .. })));
    assert_equivalent(&optimize(fst.clone(), &budget()).unwrap(), &fst, 4);
}

#[test]
fn log_weights_without_a_finite_sum_still_minimize() {
    let fst: Fst<Log> = machine("0 1 1 2; 0 1 2 1 0.25; 1 0 1 2; 1 0 2 1 0.25; 0; 1");
    let minimal = minimize(fst.clone(), &budget()).unwrap();
    assert_eq!(minimal.num_states(), 1);
    assert_equivalent(&minimal, &fst, 4);
}
