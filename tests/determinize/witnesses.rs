//! Every witness is run through the machine that it accuses.

use std::collections::BTreeMap;

use rwfst::fst::{Arc, Builder, Fst, Label, Log, StateId, Tropical, Weight};
use rwfst::ops::{
    Budget, DeterminizeOptions, DeterminizeType, Error, TwoLoops, TwoOutputs, determinize,
    determinize_with, is_functional,
};

use crate::brute_force::{ALL, relation};
use crate::checks::*;
use crate::random::{Shape, for_seeds, machine};

fn check_outputs<W: Weight>(fst: &Fst<W>, witness: &TwoOutputs) {
    assert_ne!(witness.outputs[0], witness.outputs[1]);
    assert!(
        witness.outputs.iter().all(|output| transduces(fst, &witness.input, output)),
        "{witness}"
    );
}

/// Checks that the machine does what each branch says, and returns its outputs for so many rounds.
fn run_loops<W: Weight>(fst: &Fst<W>, loops: &TwoLoops, rounds: usize) -> [Vec<Label>; 2] {
    loops.branches.each_ref().map(|branch| {
        let input = [&loops.prefix[..], &loops.cycle.repeat(rounds), &branch.suffix].concat();
        let output = [&branch.prefix_output[..], &branch.cycle_output.repeat(rounds)].concat();
        assert!(transduces(fst, &input, &[&output[..], &branch.suffix_output].concat()), "{loops}");
        output
    })
}

fn check_delay<W: Weight>(fst: &Fst<W>, loops: &TwoLoops) {
    let delay = |rounds| {
        let [a, b] = run_loops(fst, loops, rounds);
        a.len() + b.len() - 2 * a.iter().zip(&b).take_while(|(x, y)| x == y).count()
    };
    assert!(delay(0) < delay(40) && delay(40) < delay(80), "{loops}");
}

/// For a machine without input epsilons: the states that the loop reaches drift apart in cost.
fn check_weights<W: Weight>(fst: &Fst<W>, loops: &TwoLoops) {
    let spread = |rounds: usize| {
        let mut costs = BTreeMap::from([(fst.start().unwrap(), W::ONE)]);
        for label in [&loops.prefix[..], &loops.cycle.repeat(rounds)].concat() {
            let mut next = BTreeMap::<StateId, W>::new();
            for (&state, cost) in &costs {
                for arc in fst.arcs(state).iter().filter(|arc| arc.ilabel == label) {
                    let sum = next.entry(arc.nextstate).or_insert(W::ZERO);
                    *sum = sum.plus(cost.times(arc.weight));
                }
            }
            costs = next;
        }
        let costs = || costs.values().map(|weight| weight.cost());
        costs().fold(f64::MIN, f64::max) - costs().fold(f64::MAX, f64::min)
    };
    run_loops(fst, loops, 3);
    assert_ne!(loops.branches[0].cycle_cost, loops.branches[1].cycle_cost);
    assert!(spread(1200) > spread(600) + 0.5, "{loops}");
}

/// Checks the refusals of random machines, and counts them by kind.
fn refusals<W: Weight>(
    shape: &Shape,
    options: &DeterminizeOptions,
) -> BTreeMap<&'static str, usize> {
    let mut counts = BTreeMap::new();
    for_seeds(300, |rng| {
        let fst: Fst<W> = shape.draw(rng);
        let kind = match determinize_with(&fst, options, &Budget::new(300)) {
            Ok(_) => "none",
            Err(Error::NotFunctional(witness) | Error::EndlessOutputs(witness)) => {
                check_outputs(&fst, &witness);
                "outputs"
            }
            Err(Error::UnboundedDelay(loops)) => {
                check_delay(&fst, &loops);
                "delay"
            }
            Err(Error::NotTwins(loops)) => {
                check_weights(&fst, &loops);
                "weights"
            }
            Err(Error::TooManyStates { .. }) => "undecided",
            Err(error) => panic!("{error}"),
        };
        *counts.entry(kind).or_default() += 1;
    });
    counts
}

fn sparse() -> Shape {
    Shape { states: 2..6, arcs: 1..3, labels: vec![1, 2], ..Shape::cyclic() }
}

#[test]
fn unweighted_transducers_are_always_decided() {
    let shape = sparse().unweighted();
    let counts = refusals::<Tropical>(&shape, &DeterminizeOptions::default());
    assert!(counts["outputs"] > 20 && counts["delay"] > 2 && !counts.contains_key("undecided"));
    let counts = refusals::<Tropical>(&shape, &of_type(DeterminizeType::Nonfunctional));
    assert!(counts["delay"] > 20 && !counts.contains_key("undecided"));
    assert!(refusals::<Tropical>(&shape, &of_type(DeterminizeType::Disambiguate))["delay"] > 0);
    let counts =
        refusals::<Tropical>(&Shape { labels: vec![0, 1, 2], ..shape }, &p_subsequential());
    assert!(counts["outputs"] > 20 && counts["delay"] > 5 && !counts.contains_key("undecided"));
}

#[test]
fn loops_of_different_weight_drift_apart() {
    let options = DeterminizeOptions::default();
    assert!(refusals::<Tropical>(&sparse().acceptors(), &options)["weights"] > 5);
    assert!(refusals::<Log>(&sparse().acceptors(), &options)["weights"] > 5);
}

#[test]
fn no_witness_is_given_against_a_machine_that_can_be_determinized() {
    // Each is refused only for its size, which sets off the search for a witness.
    let texts = [
        // A cheap arc from the cheap loop keeps the dear loop's state from falling behind.
        "0 1 1 1; 0 2 1 1; 1 1 1 1 1; 2 2 1 1 2; 1 2 1 1 900; 1 3 2 2; 2 3 3 3; 3",
        // Rounding swallows the difference between the loops.
        "0 1 1 1; 0 2 1 1; 1 1 1 1 1; 2 2 1 1 1.0001; 1 3 2 2; 2 3 3 3; 3",
        // The loops write the same, one of them later.
        "0 1 1 5; 0 2 1 0; 1 1 1 5; 2 2 1 5; 1 3 2 0; 2 3 3 5; 3",
    ];
    for text in texts {
        let fst: Fst = machine(text);
        assert!(matches!(determinize(&fst, &Budget::new(1)), Err(Error::TooManyStates { .. })));
        assert_equivalent(&determinize(&fst, &budget()).unwrap(), &fst, 5);
    }
    // Of two outputs that drift apart, the dearer is dropped at each step.
    let fst: Fst = machine("0 1 1 1; 1 1 1 1; 1 1 1 2 1; 1");
    let options = of_type(DeterminizeType::Disambiguate);
    let refusal = determinize_with(&fst, &options, &Budget::new(1));
    assert!(matches!(refusal, Err(Error::TooManyStates { .. })));
}

#[test]
fn trouble_in_a_dead_end_is_no_reason_to_refuse() {
    for dead_end in ["0 2 2 1; 0 2 2 2", "0 2 2 1; 2 2 2 1; 0 3 2 2; 3 3 2 2"] {
        let fst: Fst = machine(&format!("0 1 1 1; 1; {dead_end}"));
        assert_eq!(determinize(&fst, &Budget::default()).unwrap(), machine("0 1 1 1; 1"));
    }
}

#[test]
fn a_long_loop_behind_a_wide_beginning_is_found() {
    // Two paths that write differently for 40 steps of any of two labels, and then for ever.
    let mut text =
        "0 1 1 3; 0 101 1 4; 90 41 1 3; 190 141 1 4; 41 200 1 1; 141 200 2 2; 200;".to_owned();
    for q in 1..90 {
        let (r, next) = (q + 100, q + 1);
        let label = if q == 41 { 5 } else { 1 };
        text += &format!(
            "{q} {next} {label} 3; {q} {next} 6 5; {r} {0} {label} 4; {r} {0} 6 6;",
            r + 1
        );
    }
    let fst: Fst = machine(&text);
    let Err(Error::UnboundedDelay(loops)) = determinize(&fst, &Budget::default()) else { panic!() };
    check_delay(&fst, &loops);
}

#[test]
fn functionality_agrees_with_brute_force() {
    let mut counts = [0; 2];
    for_seeds(3000, |rng| {
        let cyclic = rng.bool();
        let shape = Shape { states: 0..6, arcs: 1..3, cyclic, ..Shape::cyclic() };
        let fst: Fst = shape.draw(rng);
        let verdict = is_functional(&fst, &budget()).unwrap();
        counts[usize::from(verdict.is_ok())] += 1;
        if let Err(witness) = verdict {
            return check_outputs(&fst, &witness);
        }
        let pairs = relation(&fst, if cyclic { 6 } else { ALL });
        assert!(pairs.keys().zip(pairs.keys().skip(1)).all(|(a, b)| a.0 != b.0));
    });
    assert!(counts.iter().all(|&count| count > 500));
}

#[test]
fn functionality_is_decided_where_subsets_never_end() {
    let look_ahead = "0 1 1 5; 1 1 1 5; 1 3 2 2; 0 2 1 6; 2 2 1 6; 2 3 3 3; 3";
    assert!(is_functional::<Log>(&machine(look_ahead), &budget()).unwrap().is_ok());
    // The two outputs meet only after more steps than the subsets are given.
    let far: String = (3..400).map(|q| format!("{q} {} 4 4;", q + 1)).collect();
    let fst: Fst = machine(&format!("{look_ahead}; {far} 400 401 7 8; 400 401 7 9; 401"));
    check_outputs(&fst, &is_functional(&fst, &budget()).unwrap().unwrap_err());
}

/// A negative label leads to two loops that write differently, and the same long input ends both.
/// The subsets grow too fast to reach that end, so the pairs of paths have to decide.
#[test]
fn pairs_of_paths_follow_negative_labels() {
    let negative = -2_i32 as Label;
    let mut builder = Builder::<Tropical>::new();
    let (start, end) = (builder.add_state(), builder.add_state());
    builder.set_start(start);
    builder.set_final(end, Tropical::ONE);
    for label in 5..8 {
        builder.add_arc(start, Arc::unweighted(label, label, end));
    }
    for written in [8, 9] {
        let mut state = builder.add_state();
        builder.add_arc(start, Arc::unweighted(negative, 0, state));
        builder.add_arc(state, Arc::unweighted(1, written, state));
        for _ in 0..200 {
            let next = builder.add_state();
            builder.add_arc(state, Arc::unweighted(2, 0, next));
            state = next;
        }
        builder.set_final(state, Tropical::ONE);
    }
    let fst = builder.build();
    check_outputs(&fst, &is_functional(&fst, &Budget::default()).unwrap().unwrap_err());
}
