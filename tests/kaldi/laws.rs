//! Each operation against brute force, on small random machines.

use std::collections::BTreeSet;

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Log, Log64, Tropical, Weight};
use rwfst::ops::{self, Budget, DeterminizeStarOptions, Error, Removal, Side};

use crate::brute_force::{ALL, Relation, assert_same, relation, total};
use crate::random::{Shape, for_seeds, machine};

/// The cost of the total probability that leaves each state.
pub fn totals<W: Weight>(fst: &Fst<W>) -> Vec<f64> {
    let total = |state| {
        let weights = fst.arcs(state).iter().map(|arc| arc.weight).chain([fst.final_weight(state)]);
        -weights.map(|weight| (-weight.cost()).exp()).sum::<f64>().ln()
    };
    fst.states().map(total).collect()
}

fn rebuilt<W: Weight>(fst: &Fst<W>, change: impl Fn(u32, Arc<W>) -> Option<Arc<W>>) -> Builder<W> {
    let mut builder = Builder::new();
    builder.ensure_states(fst.num_states());
    fst.start().inspect(|&start| builder.set_start(start));
    for state in fst.states() {
        builder.set_final(state, fst.final_weight(state));
        for arc in fst.arcs(state).iter().filter_map(|&arc| change(state, arc)) {
            builder.add_arc(state, arc);
        }
    }
    builder
}

/// A trim machine whose states each give out a probability of one.
fn stochastic(shape: &Shape, rng: &mut Rng) -> Fst {
    let fst: Fst = ops::connect(shape.draw(rng));
    let totals = totals(&fst);
    let share =
        |state: u32, weight: Tropical| Tropical::new(weight.cost() - totals[state as usize]);
    let mut builder = rebuilt(&fst, |q, arc| Some(Arc { weight: share(q, arc.weight), ..arc }));
    fst.states().for_each(|q| builder.set_final(q, share(q, fst.final_weight(q))));
    builder.build()
}

#[track_caller]
fn assert_stochastic(fst: &Fst, within: f64) {
    assert!(totals(fst).iter().all(|total| total.abs() < within), "{:?}", totals(fst));
}

pub fn star<W: Weight>(fst: &Fst<W>, use_log: bool) -> Result<Fst<W>, Error> {
    let mut options = DeterminizeStarOptions::default();
    options.use_log = use_log;
    ops::determinize_star(fst.clone(), &options, &Budget::new(2000))
}

pub fn is_function(pairs: &Relation) -> bool {
    pairs.keys().map(|(input, _)| input).collect::<BTreeSet<_>>().len() == pairs.len()
}

/// Checks that `result` does what `fst` does, with paths added in the semiring `S`.
fn check_star<S: Weight, W: Weight>(fst: &Fst<W>, result: &Fst<W>, length: usize) {
    assert_same(&relation(&result.convert::<S>(), length), &relation(&fst.convert::<S>(), length));
    for state in result.states() {
        let arcs = result.arcs(state);
        let labels: BTreeSet<_> = arcs.iter().map(|arc| arc.ilabel).collect();
        assert_eq!(labels.len(), arcs.len());
        assert!(!arcs.iter().any(Arc::is_epsilon));
    }
}

#[test]
fn determinize_star_succeeds_just_on_functions() {
    fn check<S: Weight, W: Weight>(rng: &mut Rng, use_log: bool) -> bool {
        let labels = vec![0, 0, 1, 2, 3, i32::MAX as u32];
        let fst: Fst<W> = Shape { labels, arcs: 1..3, states: 0..9, ..Shape::acyclic() }.draw(rng);
        let pairs = relation(&fst, ALL);
        match star(&fst, use_log) {
            Ok(result) => check_star::<S, W>(&fst, &result, ALL),
            Err(Error::NotFunctional(witness)) => {
                assert_ne!(witness.outputs[0], witness.outputs[1]);
                for output in witness.outputs {
                    assert!(pairs.contains_key(&(witness.input.clone(), output)));
                }
            }
            Err(error) => panic!("{error}"),
        }
        assert_eq!(star(&fst, use_log).is_ok(), is_function(&pairs));
        is_function(&pairs)
    }
    let mut functions = 0;
    for_seeds(1000, |rng| {
        functions += u32::from(check::<Tropical, Tropical>(rng, false));
        functions += u32::from(check::<Log, Tropical>(rng, true));
        functions += u32::from(check::<Log64, Log64>(rng, false));
    });
    assert!((1000..2900).contains(&functions), "{functions}");
}

#[test]
fn determinize_star_follows_cycles_or_says_why_not() {
    let mut done = 0;
    for_seeds(600, |rng| {
        let shape = Shape { arcs: 1..3, ..Shape::cyclic() };
        let fst: Fst = if rng.bool() { shape.acceptors() } else { shape }.draw(rng);
        match star(&fst, false) {
            Ok(result) => {
                check_star::<Tropical, _>(&fst, &result, 4);
                done += 1;
            }
            Err(Error::NotFunctional(witness) | Error::EndlessOutputs(witness)) => {
                let longest = witness.outputs.iter().chain([&witness.input]).map(Vec::len).max();
                let pairs = relation(&fst, longest.unwrap());
                assert_ne!(witness.outputs[0], witness.outputs[1]);
                for output in witness.outputs {
                    assert!(pairs.contains_key(&(witness.input.clone(), output)));
                }
            }
            Err(Error::UnboundedDelay(_) | Error::NotTwins(_)) => {}
            Err(error) => assert!(error.is_too_large(), "{error}"),
        }
    });
    assert!(done > 350, "{done}");
}

#[test]
fn a_stochastic_machine_stays_so() {
    let (budget, mut done) = (Budget::default(), 0);
    for_seeds(1500, |rng| {
        let shape = Shape { states: 2..9, ..Shape::acyclic() };
        let fst = stochastic(&if rng.bool() { shape.acceptors() } else { shape }, rng);
        assert_stochastic(
            &ops::rmepsilon_local::<Log, _>(fst.convert::<Log>(), &budget).unwrap().convert(),
            1e-5,
        );
        if let Ok(deterministic) = star(&fst, true) {
            assert_stochastic(&deterministic, 1e-5);
            assert_stochastic(&ops::minimize_encoded(deterministic, 1.0 / 1024.0), 5e-4);
            done += 1;
        }
    });
    assert!(done > 800, "{done}");
}

#[test]
fn minimize_encoded_keeps_the_meaning_and_leaves_no_two_states_alike() {
    for_seeds(1000, |rng| {
        let shape = Shape { states: 0..9, labels: vec![0, 1], quarters: 12..14, ..Shape::cyclic() };
        let fst: Fst = Shape { cyclic: rng.bool(), ..shape }.draw(rng);
        let small = ops::minimize_encoded(fst.clone(), 1.0 / 1024.0);
        assert_same(&relation(&small, 3), &relation(&fst, 3));
        // Classes are split until the states of each have the same arcs into the same classes.
        let mut classes = vec![0; small.num_states()];
        for _ in small.states() {
            let look = |state| {
                let letter = |a: &Arc<Tropical>| {
                    (a.ilabel, a.olabel, a.weight.0.to_bits(), classes[a.nextstate as usize])
                };
                let arcs: BTreeSet<_> = small.arcs(state).iter().map(letter).collect();
                (small.final_weight(state).0.to_bits(), arcs)
            };
            let looks: Vec<_> = small.states().map(look).collect();
            classes = looks.iter().map(|a| looks.iter().position(|b| a == b).unwrap()).collect();
        }
        assert!(classes.into_iter().eq(0..small.num_states()));
        let in_log = fst.convert::<Log>();
        let small = ops::minimize_encoded(in_log.clone(), 0.0);
        assert_same(&relation(&small, 3), &relation(&in_log, 3));
    });
}

#[test]
fn minimize_encoded_rounds_weights_and_moves_none() {
    let fst: Fst = machine("0 1 1 1; 0 2 2 2; 1 3 3 3 1.1; 2 3 3 3 0.9; 3 2.2");
    let wanted: Fst = machine("0 1 1 1; 0 1 2 2; 1 2 3 3 1; 2 2");
    assert_eq!(ops::minimize_encoded(fst, 0.5), wanted);
}

#[test]
fn rmepsilon_local_keeps_the_meaning_and_never_adds() {
    fn check<W: Weight>(rng: &mut Rng) -> usize {
        let shape = Shape { states: 0..9, arcs: 1..3, labels: vec![0, 0, 1, 2], ..Shape::cyclic() };
        let fst: Fst<W> = Shape { cyclic: rng.bool(), ..shape }.draw(rng);
        let result = ops::rmepsilon_local::<Log, W>(fst.clone(), &Budget::default()).unwrap();
        assert_same(&relation(&result, 3), &relation(&fst, 3));
        let trim = ops::connect(fst);
        assert!(result.num_states() <= trim.num_states() && result.num_arcs() <= trim.num_arcs());
        trim.num_arcs() - result.num_arcs()
    }
    let mut removed = 0;
    for_seeds(1500, |rng| removed += check::<Tropical>(rng) + check::<Log>(rng));
    assert!(removed > 800, "{removed}");
}

#[test]
fn rmepsilon_local_takes_both_kinds_of_shortcut() {
    let local =
        |text| ops::rmepsilon_local::<Tropical, Tropical>(machine(text), &Budget::default());
    for (given, wanted) in [
        ("0 1 1 0 1; 0 1 2 0; 1 2 0 3 2; 2", "0 1 1 3 3; 0 1 2 3 2; 1"),
        ("0 1 0 3; 1 2 1 0 1; 1 2 2 4 2; 2", "0 1 0 3 1; 0 2 1 3 1; 1 2 2 4 1; 2"),
        // Kaldi's own never leaves this cycle.
        ("0 1 1 1; 1 2 0 0; 2 1 0 0; 0", "0"),
    ] {
        assert_eq!(local(given).unwrap(), machine(wanted), "{given}");
    }
}

#[test]
fn push_special_evens_out_the_totals() {
    let mut even = 0;
    for_seeds(500, |rng| {
        let shape = Shape { labels: vec![1, 2], quarters: -4..8, ..Shape::cyclic() };
        let mut fst: Fst = Shape { cyclic: rng.bool(), ..shape }.draw(rng);
        if rng.u8(..4) > 0 {
            fst = ops::connect(fst);
        }
        let (pushed, spread) = ops::push_special(fst.clone(), 1e-3, &Budget::default()).unwrap();
        assert_same(&relation(&pushed, 4), &relation(&fst, 4));
        let totals = totals(&pushed);
        if spread <= 1e-3 {
            assert!(totals.iter().all(|&a| totals.iter().all(|&b| a == b || a - b < 1.1e-3)));
            even += 1;
        }
    });
    assert!(even > 400, "{even}");
}

#[test]
fn push_special_survives_extreme_weights() {
    for text in ["0 1 1 1 -500; 1 2 2 2 900; 2", "0 1 1 1 inf; 0 1 2 2; 1 1e6"] {
        let fst: Fst<Log64> = machine(text);
        let (pushed, spread) = ops::push_special(fst.clone(), 1e-3, &Budget::default()).unwrap();
        let costs = |fst: &Fst<Log64>| relation(&fst.convert::<Tropical>(), ALL);
        let (found, wanted) = (costs(&pushed), costs(&fst));
        assert!(found.keys().eq(wanted.keys()) && spread > 1e-3, "{text}");
        assert!(found.values().zip(wanted.values()).all(|(a, b)| (a - b).abs() < 0.2), "{text}");
    }
}

#[test]
fn stochasticity_is_the_range_of_the_totals() {
    for_seeds(300, |rng| {
        let fst: Fst = Shape { states: 1..7, ..Shape::acyclic() }.draw(rng);
        let (found, mut totals) = (ops::stochasticity::<Log>(&fst), totals(&fst));
        let is_near = |a: f64, b: f64| a == b || (a - b).abs() < 1e-5;
        let worst = found.worst_state.map_or(0.0, |state| totals[state as usize].abs());
        totals.sort_by(f64::total_cmp);
        let (lowest, highest) = (totals[0], totals[totals.len() - 1]);
        assert!(is_near(found.lowest, lowest) && is_near(found.highest, highest));
        assert!(is_near(worst, highest.max(-lowest)));
    });
}

#[test]
fn remove_symbols_erases_forbids_or_charges() {
    for_seeds(300, |rng| {
        let fst: Fst = Shape::acyclic().draw(rng);
        let side = if rng.bool() { Side::Input } else { Side::Output };
        let after =
            |removal| relation(&ops::remove_symbols(fst.clone(), &[2, 9], side, removal), ALL);
        let erased = relation(&fst, ALL).into_iter().map(|(pair, cost)| {
            let mut short = pair.clone();
            let string = if side == Side::Input { &mut short.0 } else { &mut short.1 };
            let length = string.len();
            string.retain(|&label| label != 2);
            let count = (length - string.len()) as f64;
            (pair, short, count, cost)
        });
        let all: Vec<_> = erased.collect();
        let shorter = all.iter().map(|(_, short, _, cost)| (short.clone(), *cost));
        assert_same(&after(Removal::Label), &total::<Tropical, _>(shorter));
        let dearer = all.iter().map(|(pair, _, count, cost)| (pair.clone(), cost + 1.5 * count));
        assert_same(&after(Removal::Penalty(1.5)), &dearer.collect());
        let fewer = all.into_iter().filter(|&(_, _, count, _)| count == 0.0);
        assert_same(&after(Removal::Arc), &fewer.map(|(pair, .., cost)| (pair, cost)).collect());
    });
}

#[test]
fn the_long_operations_can_be_cancelled() {
    let (fst, budget) = (machine::<Tropical>("0 1 1 0; 1 2 0 2; 2"), Budget::default());
    budget.cancel();
    let outcomes = [
        ops::determinize_star(fst.clone(), &Default::default(), &budget).err(),
        ops::rmepsilon_local::<Log, _>(fst.clone(), &budget).err(),
        ops::push_special(fst, 1e-3, &budget).err(),
    ];
    assert!(outcomes.iter().all(|outcome| matches!(outcome, Some(Error::Cancelled))));
}
