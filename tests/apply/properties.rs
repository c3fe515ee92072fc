//! Random machines and strings.

use fastrand::Rng;
use rwfst::apply::{FailureKind, Options, Rewriter, Stage};
use rwfst::fst::{AnyFst, Arc, Builder, Fst, Log, Log64, Tropical, Weight};
use rwfst::ops::{self, Budget};

use crate::machines::*;

const FINITE: Kind = Kind { epsilon_cycles: false, negative: true };
const CYCLIC: Kind = Kind { epsilon_cycles: true, negative: false };
const ANY: Kind = Kind { epsilon_cycles: true, negative: true };

fn compose(text: &str, cascade: &[Fst]) -> Fst {
    let step = |left: Fst, right| ops::compose(&left, right, &Budget::default()).unwrap();
    cascade.iter().fold(acceptor(text), step)
}

/// The cost of the shortest path: infinite without one, and `None` if there is a negative cycle.
fn shortest(fst: &Fst) -> Option<f64> {
    match ops::shortest_path(fst, 1, false, &Budget::default()) {
        Ok(path) => {
            Some(ops::paths(&path).unwrap().next().map_or(f64::INFINITY, |p| p.weight.cost()))
        }
        Err(ops::Error::NegativeCycle { .. }) => None,
        Err(error) => panic!("{error}"),
    }
}

fn cost_of(lattice: &Fst, output: &str) -> f64 {
    shortest(&ops::compose(lattice, &acceptor(output), &Budget::default()).unwrap()).unwrap()
}

#[test]
fn the_output_is_as_cheap_as_composition_and_shortest_path_give() {
    let [mut answered, mut rejected, mut negative] = [0; 3];
    for seed in 0..2500 {
        let mut rng = Rng::with_seed(seed);
        let cascade = random_cascade(&mut rng, [FINITE, CYCLIC, ANY][seed as usize % 3]);
        let rewriters = [64 << 20, 3000, 0].map(|size| rewriter(&cascade, |o| o.cache_size = size));
        for _ in 0..6 {
            let text = random_text(&mut rng, 12);
            let lattice = compose(&text, &cascade);
            let [answer, small, none] =
                rewriters.each_ref().map(|r| r.apply(&text).map_err(|f| (f.kind(), f.to_string())));
            assert_eq!([&answer, &answer], [&small, &none], "seed {seed}: the cache changed it");
            match (shortest(&lattice), answer) {
                (None, Err((FailureKind::NegativeCycle, _))) => negative += 1,
                (Some(f64::INFINITY), Err((FailureKind::Rejected, _))) => rejected += 1,
                (Some(cost), Ok(output)) if cost.is_finite() => {
                    assert_eq!(cost_of(&lattice, &output), cost, "seed {seed}, {text}");
                    assert_eq!(rewriters[0].worker().nbest(&text, 1).unwrap(), [(output, cost)]);
                    answered += 1;
                }
                (cost, answer) => {
                    panic!("seed {seed}, {text}: {answer:?}, but the cost is {cost:?}")
                }
            }
        }
    }
    assert!(
        answered > 5000 && rejected > 1000 && negative > 100,
        "{answered} {rejected} {negative}"
    );
}

#[test]
fn a_cascade_breaks_ties_as_its_composition_does() {
    let mut ties = 0;
    for seed in 0..700 {
        let mut rng = Rng::with_seed(seed);
        let cascade = random_cascade(&mut rng, [FINITE, CYCLIC][seed as usize % 2]);
        let step = |left: Fst, right: Fst| ops::compose(&left, &right, &Budget::default()).unwrap();
        let composed = Rewriter::new(cascade.iter().cloned().reduce(step).unwrap());
        let rewriter = rewriter(&cascade, |_| {});
        for longest in [5, 5, 300] {
            let text = random_text(&mut rng, longest);
            let best = composed.worker().nbest(&text, 4).unwrap_or_default();
            assert_eq!(rewriter.worker().nbest(&text, 4).unwrap_or_default(), best, "seed {seed}");
            assert_eq!(
                rewriter.apply(&text).ok().as_ref(),
                best.first().map(|b| &b.0),
                "seed {seed}"
            );
            ties += usize::from(best.len() > 1 && best[0].1 == best[1].1);
        }
    }
    assert!(ties > 100, "{ties}");
}

#[test]
fn long_lines_are_as_cheap_and_the_same_with_any_cache() {
    let mut answered = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let cascade = [random_machine(&mut rng, CYCLIC)];
        let text = random_text(&mut rng, 12_000);
        let [large, small] = [64 << 20, 5000]
            .map(|size| rewriter(&cascade, |o| o.cache_size = size).worker().nbest(&text, 1).ok());
        assert_eq!(large, small, "seed {seed}");
        let cost = large.as_ref().map_or(f64::INFINITY, |best| best[0].1);
        assert_eq!(shortest(&compose(&text, &cascade)), Some(cost), "seed {seed}");
        answered += usize::from(large.is_some());
    }
    assert!(answered > 15, "{answered}");
}

/// Two paths run side by side to the start of the line, and only its first letter chooses.
#[test]
fn a_choice_that_stays_open_all_along_a_line_loses_no_output() {
    let mut builder = Builder::new();
    builder.ensure_states(3);
    builder.set_start(0);
    for (state, output) in [(1, 120), (2, 121)] {
        builder.set_final(state, Tropical::ONE);
        for (input, cost) in [(97, state), (98, 3 - state)] {
            builder.add_arc(0, Arc::new(input, 0, Tropical(cost as f32), state));
        }
        builder.add_arc(state, Arc::new(97, 63, Tropical(1.0), state));
        builder.add_arc(state, Arc::new(97, output, Tropical::ONE, state));
        builder.add_arc(state, Arc::new(98, 98, Tropical::ONE, state));
    }
    let rewriter = Rewriter::new(builder.build());
    let tail = random_text(&mut Rng::with_seed(0), 10) + &"aab".repeat(30_000);
    assert_eq!(rewriter.apply(&format!("a{tail}")).unwrap(), tail.replace('a', "x"));
    assert_eq!(rewriter.apply(&format!("b{tail}")).unwrap(), tail.replace('a', "y"));
}

#[test]
fn lists_equal_a_brute_force_enumeration() {
    let mut long_lists = 0;
    for seed in 0..6000 {
        let mut rng = Rng::with_seed(seed);
        let cascade = random_cascade(&mut rng, FINITE);
        let rewriter = rewriter(&cascade, |o| o.cache_size = [64 << 20, 0][seed as usize % 2]);
        let mut worker = rewriter.worker();
        for _ in 0..4 {
            let text = random_text(&mut rng, 6 - cascade.len());
            let Some(all) =
                cascade.iter().try_fold(Outputs::from([(text.clone(), 0.0)]), |inputs, fst| {
                    let is_small = inputs.len() < 100 && inputs.keys().all(|input| input.len() < 7);
                    is_small.then(|| brute_force(fst, &inputs, usize::MAX))
                })
            else {
                continue;
            };
            let mut wanted = Vec::from_iter(all.clone());
            wanted.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.len().cmp(&b.0.len())));
            assert_eq!(worker.all(&text).unwrap_or_default(), wanted, "seed {seed}, {text}");

            let n = rng.usize(..6);
            let best = worker.nbest(&text, n).unwrap_or_default();
            assert_eq!(best, wanted[..n.min(wanted.len())], "seed {seed}, {text}");
            long_lists += usize::from(wanted.len() > 5);
        }
    }
    assert!(long_lists > 500, "{long_lists}");
}

#[test]
fn lists_from_infinite_sets_miss_no_cheaper_output() {
    let mut infinite = 0;
    for seed in 0..1200 {
        let mut rng = Rng::with_seed(seed);
        let (cascade, text) = (random_cascade(&mut rng, CYCLIC), random_text(&mut rng, 4));
        let (rewriter, lattice) = (rewriter(&cascade, |_| {}), compose(&text, &cascade));
        let Ok(best) = rewriter.worker().nbest(&text, 8) else {
            assert_eq!(shortest(&lattice), Some(f64::INFINITY), "seed {seed}");
            continue;
        };
        assert!(best.is_sorted_by(|a, b| a.1 <= b.1), "seed {seed}");
        assert!(
            best.iter().all(|(output, cost)| cost_of(&lattice, output) == *cost),
            "seed {seed}"
        );
        let listed = Outputs::from_iter(best.clone());
        assert_eq!(listed.len(), best.len(), "seed {seed}");
        let bar = best.get(7).map_or(f64::INFINITY, |last| last.1);
        for (output, cost) in brute_force(&lattice, &[(text.clone(), 0.0)].into(), 5) {
            assert!(cost >= bar || listed.contains_key(&output), "seed {seed}: no {output}");
        }

        let outputs = ops::project(lattice, ops::Side::Output);
        let outputs = ops::rmepsilon(outputs, &Budget::default()).unwrap();
        if ops::paths(&outputs).is_err() {
            assert_eq!(rewriter.worker().all(&text).unwrap_err().kind(), FailureKind::Infinite);
            assert_eq!(best.len(), 8, "seed {seed}");
            infinite += 1;
        } else if best.len() < 8 {
            assert_eq!(rewriter.worker().all(&text).unwrap(), best, "seed {seed}");
        }
    }
    assert!(infinite > 150, "{infinite}");
}

#[test]
fn a_trace_is_a_cheapest_derivation() {
    let mut changes_seen = 0;
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let cascade = random_cascade(&mut rng, [FINITE, CYCLIC][seed as usize % 2]);
        let (rewriter, text) = (rewriter(&cascade, |_| {}), random_text(&mut rng, 6));
        let Ok(best) = rewriter.worker().nbest(&text, 1) else { continue };
        let changes = rewriter.worker().trace(&text).unwrap();
        let (mut string, mut total) = (text, 0.0);
        for (number, fst) in cascade.iter().enumerate() {
            let change = changes.iter().find(|change| change.stage == number.to_string());
            assert!(change.is_none_or(|change| change.output != string), "seed {seed}");
            let output = change.map_or(string.clone(), |change| change.output.clone());
            total += cost_of(&compose(&string, std::slice::from_ref(fst)), &output);
            string = output;
        }
        assert_eq!([(string, total)], best[..], "seed {seed}");
        changes_seen += changes.len();
    }
    assert!(changes_seen > 800, "{changes_seen}");
}

#[test]
fn the_inverse_and_other_arc_types_give_the_same_lists() {
    let mut answered = 0;
    for seed in 0..600 {
        let mut rng = Rng::with_seed(seed);
        let (cascade, text) = (random_cascade(&mut rng, FINITE), random_text(&mut rng, 4));
        let list = |rewriter: Rewriter| rewriter.worker().nbest(&text, 5).ok();
        let wanted = list(rewriter(&cascade, |_| {}));
        answered += usize::from(wanted.is_some());

        let stage = |fst: &Fst| match rng.bool() {
            true => Stage::new("", AnyFst::from(fst.convert::<Log>())),
            false => Stage::new("", fst.convert::<Log64>()),
        };
        assert_eq!(list(Rewriter::cascade(cascade.iter().map(stage), &Options::default())), wanted);
        let backwards: Vec<_> = cascade.iter().rev().cloned().map(ops::invert).collect();
        assert_eq!(list(rewriter(&backwards, |o| o.inverse = true)), wanted, "seed {seed}");
    }
    assert!(answered > 200, "{answered}");
}

#[test]
fn threads_that_share_a_rewriter_agree() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..20 {
        let cascade = random_cascade(&mut rng, CYCLIC);
        let texts: Vec<_> = (0..100).map(|_| random_text(&mut rng, 10)).collect();
        let alone = |text: &String| rewriter(&cascade, |_| {}).apply(text).ok();
        let wanted: Vec<_> = texts.iter().map(alone).collect();
        let shared = rewriter(&cascade, |_| {});
        let check = || assert!(texts.iter().map(|text| shared.apply(text).ok()).eq(wanted.clone()));
        std::thread::scope(|scope| (0..3).for_each(|_| _ = scope.spawn(check)));
    }
}

/// Sixty optional rules have 2⁶⁰ derivations for each letter, and the line has 2¹⁰⁰ outputs.
#[test]
fn many_ambiguous_machines_and_many_ties_stay_small() {
    let optional = |number: u32| {
        let mut builder = Builder::<Tropical>::new();
        builder.ensure_states(2);
        builder.set_start(0);
        for state in 0..2 {
            builder.set_final(state, Tropical::ONE);
            builder.add_arc(state, Arc::unweighted(97, 97, 0));
            builder.add_arc(state, Arc::unweighted(98, 98, 1));
            builder.add_arc(state, Arc::unweighted(97 + number % 2, 98 - number % 2, state));
        }
        builder.build()
    };
    let cascade: Vec<_> = (0..60).map(optional).collect();
    let rewriter = rewriter(&cascade, |o| o.budget = Budget::new(20_000));
    let text = "ab".repeat(50);
    assert_eq!(Outputs::from_iter(rewriter.worker().nbest(&text, 10).unwrap()).len(), 10);
    assert_eq!(rewriter.worker().all(&text).unwrap_err().kind(), FailureKind::TooLarge);
}
