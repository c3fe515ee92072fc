//! Shortest distances and paths, and the cycles that have none.

use std::collections::BTreeSet;

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Log, Log64, Tropical, Weight};
use rwfst::ops::{self, Budget, Error};

use crate::brute_force::*;
use crate::random::{Shape, for_seeds, machine};

/// The sums over the paths of up to `rounds` arcs.
fn distances<W: Weight>(fst: &Fst<W>, reverse: bool, rounds: usize) -> Vec<f64> {
    let at_start = |state| if Some(state) == fst.start() { 0.0 } else { f64::INFINITY };
    let initial = |state| if reverse { fst.final_weight(state).cost() } else { at_start(state) };
    (0..=rounds).fold(vec![f64::INFINITY; fst.num_states()], |shorter, _| {
        let mut sums: Vec<f64> = fst.states().map(initial).collect();
        for state in fst.states() {
            for arc in fst.arcs(state) {
                let (from, to) =
                    if reverse { (arc.nextstate, state) } else { (state, arc.nextstate) };
                let cost = shorter[from as usize] + arc.weight.cost();
                sums[to as usize] = plus::<W>(sums[to as usize], cost);
            }
        }
        sums
    })
}

fn check_distances<W: Weight>(fst: &Fst<W>, reverse: bool) {
    let (wanted, later) = (distances(fst, reverse, 150), distances(fst, reverse, 300));
    let is_near = |a: f64, b: f64| a == b || (a - b).abs() < 1e-3;
    let has_settled = wanted.iter().zip(&later).all(|(&a, &b)| is_near(a, b));
    match ops::shortest_distance(fst, reverse) {
        Ok(found) if has_settled => {
            assert!(
                found.iter().zip(&later).all(|(a, &b)| is_near(a.cost(), b)),
                "{found:?} {later:?}"
            );
        }
        // A log sum may converge too slowly to have settled, but it is then still on its way.
        Ok(found) => {
            assert!(!W::IDEMPOTENT && found.iter().zip(later).all(|(a, b)| a.cost() <= b + 1e-3))
        }
        Err(error) => assert!(!has_settled, "{error}"),
    }
}

#[test]
fn distances_are_the_limits_of_sums_over_paths() {
    for_seeds(300, |rng| {
        let shape = Shape { states: 0..12, quarters: rng.i32(-3..3)..12, ..Shape::cyclic() };
        check_distances(&shape.draw::<Tropical>(rng), rng.bool());
        check_distances(&shape.draw::<Log64>(rng), rng.bool());
    });
}

fn check_n_best<W: Weight>(rng: &mut Rng) {
    let (shape, limit) = if rng.bool() { (Shape::cyclic(), 18.0) } else { (Shape::acyclic(), 1e9) };
    let (fst, n, unique) = (shape.draw::<W>(rng), rng.usize(..8), rng.bool());
    let mut all = paths_within(&fst, limit);
    let mut seen = BTreeSet::new();
    all.retain(|(strings, _)| !unique || seen.insert(strings.clone()));

    let best = ops::shortest_path(&fst, n, unique, &Budget::default()).unwrap();
    let found =
        ops::paths(&best).unwrap().map(|path| ((path.input, path.output), path.weight.cost()));
    let found: Vec<_> = found.filter(|(_, cost)| *cost <= limit).collect();
    assert!(found.iter().map(|path| path.1).eq(all.iter().map(|path| path.1).take(n)));
    for path in found {
        all.remove(all.iter().position(|known| *known == path).expect("a path not yet used"));
    }
}

#[test]
fn the_n_best_paths_are_the_first_of_all_paths() {
    for_seeds(600, check_n_best::<Tropical>);
    for_seeds(100, check_n_best::<Log>);
}

#[test]
fn paths_lists_every_path_once() {
    for_seeds(200, |rng| {
        let fst = Shape::acyclic().draw::<Log>(rng);
        let found =
            ops::paths(&fst).unwrap().map(|path| ((path.input, path.output), path.weight.cost()));
        let (mut found, mut wanted) = (found.collect::<Vec<_>>(), paths_within(&fst, 1e9));
        for list in [&mut found, &mut wanted] {
            list.sort_by(|a, b| a.partial_cmp(b).unwrap());
        }
        assert_eq!(found, wanted);
    });
}

#[test]
fn only_a_cycle_on_a_successful_path_is_an_error() {
    let budget = Budget::default();
    let useless: Fst = machine("0 1 1 1; 1 1 0 0 -1; 0 2 2 2; 2");
    assert!(ops::shortest_path(&useless, 2, false, &budget).is_ok());
    assert!(ops::rmepsilon(useless.clone(), &budget).is_ok());
    assert_eq!(ops::paths(&useless).unwrap().count(), 1);

    let useful: Fst = machine("0 1 1 1; 0 2 2 2; 2 2 0 0 -1; 2");
    assert!(matches!(
        ops::shortest_path(&useful, 1, false, &budget),
        Err(Error::NegativeCycle { state: 2, .. })
    ));
    assert!(matches!(
        ops::rmepsilon(useful.clone(), &budget),
        Err(Error::NegativeCycle { state: 2, .. })
    ));
    assert!(matches!(
        ops::rmepsilon(useful.convert::<Log>(), &budget),
        Err(Error::Divergent { state: 2, .. })
    ));
    assert!(matches!(ops::paths(&useful).err(), Some(Error::Cyclic { state: 2, .. })));
}

#[test]
fn rounding_does_not_make_a_free_cycle_negative() {
    let fst: Fst = machine("0 1 1 1 100.1; 1 2 1 1 200.2; 2 0 1 1 -300.30002; 2");
    assert!(fst.states().map(|state| fst.arcs(state)[0].weight.cost()).sum::<f64>() < -1e-6);
    let best = ops::shortest_path(&fst, 3, true, &Budget::default()).unwrap();
    assert_eq!(
        ops::paths(&best).unwrap().map(|path| path.input.len()).collect::<Vec<_>>(),
        [2, 5, 8]
    );
}

#[test]
fn log_sums_over_cycles_are_exact_or_refused() {
    // Going round has probability 0.99, so the expected number of visits is 100.
    let likely: Fst<Log64> = machine(&format!("0 1 0 0 {}; 1 0 0 0; 0", -0.99f64.ln()));
    assert!((ops::shortest_distance(&likely, true).unwrap()[0].0 + 100f64.ln()).abs() < 1e-3);
    for certain in ["0 0 1 1; 0", "0 1 1 1; 1 0 1 1; 0", "0 1 1 1 0.5; 0 1 2 2 0.5; 1 0 1 1; 0"] {
        let result = ops::shortest_distance(&machine::<Log>(certain), false);
        assert!(matches!(result, Err(Error::Divergent { .. })), "{certain}");
    }
}

/// A ring of epsilons, numbered against its arcs so that no sweep in either direction settles it.
#[test]
fn long_machines_need_no_deep_stack_and_no_quadratic_time() {
    const STATES: u32 = 200_000;
    let ring = |last_cost| {
        let mut builder = Builder::new();
        builder.ensure_states(STATES as usize);
        builder.set_start(STATES - 1);
        builder.set_final(0, Tropical::ONE);
        builder.add_arc(0, Arc::new(0, 0, Tropical(last_cost), STATES - 1));
        (1..STATES).for_each(|q| builder.add_arc(q, Arc::new(0, 0, Tropical(1.0), q - 1)));
        builder.build()
    };
    let (fst, budget, cost) = (ring(-5.0), Budget::default(), Tropical((STATES - 1) as f32));
    assert_eq!(ops::connect(fst.clone()), fst);
    assert_eq!(ops::shortest_distance(&fst, true).unwrap().last(), Some(&cost));
    assert_eq!(ops::rmepsilon(fst.clone(), &budget).unwrap().final_weight(0), cost);
    assert_eq!(
        ops::compose(&fst, &Fst::string(&[]), &budget).unwrap().num_states(),
        STATES as usize
    );
    let best = ops::shortest_path(&fst, 2, false, &budget).unwrap();
    assert_eq!(ops::paths(&best).unwrap().next().unwrap().weight, cost);
    let result = ops::shortest_path(&ring(-1e6), 1, false, &budget);
    assert!(matches!(result, Err(Error::NegativeCycle { .. })));
}
