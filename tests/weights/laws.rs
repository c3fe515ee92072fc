//! Operations keep weights that are tiny, huge, negative or inexact.

use rwfst::fst::{Fst, Log, Log64, Tropical, Weight};
use rwfst::ops::{self, Budget, Equivalence, OptimizeOptions};

use crate::awkward::{PALETTES, draw, precision, totals};
use crate::random::{Shape, for_seeds, machine};

/// Asserts that each pair has the same cost, but for a few roundings at the size of its weights and
/// of `floor`.
#[track_caller]
fn assert_keeps<W: Weight>(result: &Fst<W>, fst: &Fst<W>, floor: f64) {
    let (found, wanted) = (totals(result, 3), totals(fst, 3));
    assert!(found.keys().eq(wanted.keys()), "{fst:?}");
    for ((pair, found), wanted) in found.iter().zip(wanted.values()) {
        let allowed = 8.0 * precision::<W>() * (wanted.size + floor);
        assert!(
            (found.cost - wanted.cost).abs() <= allowed,
            "{pair:?} {found:?} {wanted:?} {fst:?}"
        );
    }
}

/// The size at which a pair may be rounded though its own weights are smaller: log sums are
/// rounded as probabilities are, and a modest negative cost may be paid early and paid back.
fn floor<W: Weight>(palette: &[f64]) -> f64 {
    let least =
        palette.iter().map(|cost| cost.abs()).filter(|&size| size > 0.0).fold(1.0, f64::min);
    let lowest = palette.iter().fold(0.0, |lowest, cost| cost.min(lowest));
    let paid_early = (-4.0 * lowest).min(16.0).min(least / precision::<W>() / 100.0);
    paid_early + if W::IDEMPOTENT { 0.0 } else { 2.0 }
}

fn for_machines<W: Weight>(seeds: u64, mut check: impl FnMut(&Fst<W>, &[f64])) {
    for palette in PALETTES {
        for_seeds(seeds, |rng| {
            let mut shape = if rng.bool() { Shape::cyclic() } else { Shape::acyclic() };
            shape.acceptor = rng.bool();
            check(&draw(&shape, palette, rng), palette);
        });
    }
}

fn optimize_keeps_every_weight<W: Weight>() {
    let mut unmoved = OptimizeOptions::default();
    unmoved.push_weights = false;
    for_machines::<W>(250, |fst, palette| {
        let budget = Budget::default();
        assert_keeps(&ops::optimize(fst.clone(), &budget).unwrap(), fst, floor::<W>(palette));
        let result = ops::optimize_with(fst.clone(), &unmoved, &budget).unwrap();
        assert_keeps(&result, fst, floor::<W>(&[]));
        assert_keeps(&ops::rmepsilon(fst.clone(), &budget).unwrap(), fst, floor::<W>(&[]));
    });
}

#[test]
fn optimize_keeps_tropical_weights() {
    optimize_keeps_every_weight::<Tropical>();
}

#[test]
fn optimize_keeps_log_weights() {
    optimize_keeps_every_weight::<Log>();
    optimize_keeps_every_weight::<Log64>();
}

fn rounding_is_no_difference<W: Weight>() {
    let (mut compared, mut proved) = (0, 0);
    for palette in &PALETTES[..4] {
        for_seeds(40, |rng| {
            let (fst, budget) = (draw::<W>(&Shape::acyclic(), palette, rng), Budget::default());
            let result = ops::optimize(fst.clone(), &budget).unwrap();
            let verdict = ops::equivalent(&fst, &result, &budget).unwrap();
            assert!(!matches!(verdict, Equivalence::Refuted(_)), "{verdict:?} {fst:?}");
            proved += usize::from(matches!(verdict, Equivalence::Proved));
            compared += 1;
        });
    }
    assert!(proved * 10 >= compared * 9, "only {proved} of {compared} were proved");
}

#[test]
fn an_optimized_machine_is_equivalent_whatever_the_size_of_its_weights() {
    rounding_is_no_difference::<Tropical>();
    rounding_is_no_difference::<Log>();
    rounding_is_no_difference::<Log64>();
}

#[test]
fn weights_that_differ_only_by_noise_let_states_merge() {
    let text = "0 1 1 1; 0 2 2 2; 1 3 3 3 0.1; 1 3 4 4 0.3; 2 3 3 3 1.1; 2 3 4 4 1.3; 3";
    let states =
        |text| ops::optimize::<Tropical>(machine(text), &Budget::default()).unwrap().num_states();
    assert_eq!(states(text), 3);
    assert_eq!(states(&text.replace("1.3", "1.30001")), 4);
}

#[test]
fn doubles_are_minimized_in_double_precision() {
    let text = "0 1 1 1;0 2 2 2;1 3 3 3 100.1;1 3 4 4 101.1;2 3 3 3 300.3;2 3 4 4 301.3;3";
    let minimal = ops::minimize::<Log64>(machine(text), &Budget::default()).unwrap();
    assert_eq!(minimal.num_states(), 3);
}

#[test]
fn log_sums_over_nearly_certain_cycles_are_kept() {
    for cost in [1e-2, 1e-4, 1e-7] {
        let text = format!("0 1 0 0 {cost}; 1 2 0 0; 2 0 0 0; 0 3 1 1; 3");
        let result = ops::optimize::<Log64>(machine(&text), &Budget::default()).unwrap();
        let total = ops::paths(&result).unwrap().next().unwrap().weight.0;
        assert!((total - (-f64::exp_m1(-cost)).ln()).abs() < 1e-7, "{cost}: {total}");
    }
}

/// Composing with a machine that copies anything at a cost adds that cost to each pair.
fn composition_adds_weights<W: Weight>() {
    for_machines::<W>(60, |fst, palette| {
        let cost = palette[palette.len() / 2];
        let copier = machine::<W>(&format!("0 0 1 1; 0 0 2 2; 0 0 3 3; 0 {cost}"));
        let result = ops::compose(fst, &copier, &Budget::default()).unwrap();
        assert_keeps(&result, &ops::concat([fst, &machine(&format!("0 {cost}"))]), 0.0);
    });
}

#[test]
fn compose_keeps_weights() {
    composition_adds_weights::<Tropical>();
    composition_adds_weights::<Log>();
    composition_adds_weights::<Log64>();
}

/// These two round to a delta, as OpenFst's do, so each of a pair's arcs may be off by as much.
fn determinizing_and_minimizing_stay_within_delta<W: Weight>() {
    let shape = Shape { labels: vec![1, 2], ..Shape::acyclic().acceptors() };
    for palette in PALETTES {
        for_seeds(60, |rng| {
            let (fst, budget) = (draw::<W>(&shape, palette, rng), Budget::default());
            // Pushing may move any weight of the machine on to a pair's path.
            let finite = palette.iter().filter(|cost| cost.is_finite());
            let moved = 4.0 * finite.fold(0.0, |largest, cost| cost.abs().max(largest));
            let deterministic = ops::determinize(&fst, &budget).unwrap();
            assert_keeps(&deterministic, &fst, moved + 0.001 / precision::<W>() / 2.0);
            let minimal = ops::minimize(deterministic.clone(), &budget).unwrap();
            assert_keeps(&minimal, &deterministic, moved + 1e-6 / precision::<W>());
        });
    }
}

#[test]
fn determinize_and_minimize_keep_weights_to_their_deltas() {
    determinizing_and_minimizing_stay_within_delta::<Tropical>();
    determinizing_and_minimizing_stay_within_delta::<Log>();
    determinizing_and_minimizing_stay_within_delta::<Log64>();
}

#[test]
fn the_shortest_path_is_the_cheapest_however_slightly() {
    for palette in PALETTES {
        for_seeds(150, |rng| {
            let fst: Fst = draw(&Shape::acyclic(), palette, rng);
            let best = ops::shortest_path(&fst, 1, false, &Budget::default()).unwrap();
            let cheapest =
                |fst| totals(fst, 99).into_values().min_by(|a, b| a.cost.total_cmp(&b.cost));
            let (found, wanted) = (cheapest(&best), cheapest(&fst));
            assert_eq!(found.is_some(), wanted.is_some(), "{fst:?}");
            if let Some((found, wanted)) = found.zip(wanted) {
                let allowed = 4.0 * precision::<Tropical>() * found.size.max(wanted.size);
                assert!(found.cost - wanted.cost <= allowed, "{found:?} {wanted:?} {fst:?}");
            }
        });
    }
}
