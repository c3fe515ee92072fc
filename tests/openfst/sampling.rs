//! Random paths. No two generators draw the same, so they are compared in what they estimate.

use std::collections::BTreeMap;

use crate::common::Sandbox;
use crate::harness::*;

const WALKS: f64 = 4000.0;

/// For each sequence of labels, the sum of the probabilities of its paths, divided by `whole`.
fn shares(machine: Vec<u8>, whole: f64) -> BTreeMap<Vec<[u32; 2]>, f64> {
    let mut shares = BTreeMap::new();
    for (labels, cost) in all_paths(&parse(machine)) {
        *shares.entry(labels).or_default() += (-cost).exp() / whole;
    }
    // Walks without an arc all end in the start, and count once unless they are weighted.
    shares.remove(&Vec::new());
    shares
}

#[test]
fn paths_come_as_often_as_in_openfst() {
    let all = [
        ("", WALKS),
        ("--select=log_prob --weighted", WALKS),
        ("--select=fast_log_prob --weighted --remove_total_weight --max_length=3", 1.0),
    ];
    let mut compared = 0;
    for (flags, whole) in all {
        each_case(ACYCLIC, 6, flags, |sandbox, _| {
            let line = format!("fstrandgen --seed=1 --npath={WALKS} {flags} a");
            let [ours, theirs] =
                [ours, theirs].map(|run| shares(run(sandbox, &line).stdout, whole));
            for path in ours.keys().chain(theirs.keys()) {
                let [a, b] = [&ours, &theirs].map(|all| all.get(path).copied().unwrap_or(0.0));
                assert!(is_near(a, b, 0.06), "{line}: {path:?} has the share {a} against {b}");
                compared += 1;
            }
        });
    }
    assert!(compared > 40, "{compared}");
}

#[test]
fn a_seed_repeats_and_a_cycle_without_an_exit_does_not_hang() {
    let sandbox = Sandbox::new();
    sandbox.write("a", "0 0 1 1\n0 0 2 2\n0 1 3 3\n1 1 4 4\n0 2 5 5 Infinity\n0\n2\n");
    let draw = |flags: &str| sandbox.ok(&format!("rwrandgen --npath=200 {flags} a | rwprint"));
    assert_eq!(draw("--seed=-7"), draw("--seed=-7"));
    assert_ne!(draw("--seed=7"), draw("--seed=8"));
    assert_ne!(draw(""), draw(""));
    let labels = |text: String| {
        Vec::from_iter(text.lines().filter_map(|line| line.split('\t').nth(2).map(String::from)))
    };
    assert!(labels(draw("--seed=1")).iter().all(|label| label == "1" || label == "2"));
}
