//! The report on a machine.

use fastrand::Rng;
use rwfst::ops;

use crate::common::{Sandbox, Shape, assert_mentions};
use crate::harness::*;

#[test]
fn under_its_name_the_report_is_that_of_fstinfo() {
    let crowded = Kind { shape: Shape { arcs: 30, labels: 20, ..ANY.shape }, ..ANY };
    for kind in [ANY, ACYCLIC, crowded] {
        each_case(kind, 9, "", |sandbox, rng| {
            let filter =
                rng.choice(["any", "any", "any", "epsilon", "iepsilon", "oepsilon"]).unwrap();
            same_output(sandbox, &format!("fstinfo --arc_filter={filter} a"));
        });
    }
}

fn functional(sandbox: &Sandbox, line: &str) -> String {
    let report = ours(sandbox, line).text();
    report.lines().find_map(|line| line.strip_prefix("functional")).unwrap().trim().into()
}

#[test]
fn the_quick_test_for_functionality_agrees_with_the_full_one() {
    let mut verdicts = [0, 0];
    for kind in [ANY, ACYCLIC] {
        let kind = Kind { shape: Shape { labels: 2, arcs: 2, ..kind.shape }, ..kind };
        each_case(kind, 40, "", |sandbox, _| {
            let full = ops::is_functional(&parse(sandbox.read("a")), &Default::default()).unwrap();
            assert_eq!(functional(sandbox, "info a"), if full.is_ok() { "y" } else { "n" });
            verdicts[usize::from(full.is_ok())] += 1;
        });
    }
    assert!(verdicts.iter().all(|&count| count > 10), "{verdicts:?}");
}

/// A lexicon that is too large for the full test. A word ends with `mark` of its number, and
/// silence may follow.
fn lexicon(mark: fn(u32) -> u32) -> String {
    let (mut rng, mut text, mut last) =
        (Rng::with_seed(1), String::from("0 1 0 0\n2 1 41 0\n1\n"), 2);
    for word in 1..20_000 {
        text += &format!("1 {} {} {word}\n", last + 1, rng.u32(1..40));
        for _ in 0..rng.u8(1..8) {
            last += 1;
            text += &format!("{last} {} {} 0\n", last + 1, rng.u32(1..40));
        }
        last += 1;
        text += &format!("{last} 1 {0} 0\n{last} 2 {0} 0\n", mark(word));
    }
    text
}

#[test]
fn a_large_lexicon_still_gets_its_verdict() {
    let sandbox = Sandbox::new();
    sandbox.write("marked", lexicon(|word| 100 + word)).write("homophones", lexicon(|_| 100));
    assert_eq!(functional(&sandbox, "info marked"), "y");
    assert_eq!(functional(&sandbox, "info homophones"), "n");
    // The output of this start depends on the last label, which no subset can wait for.
    let endless = "0 900000 50 1\n0 900001 50 2\n900000 900000 50 1\n900001 900001 50 2\n\
                   900000 900002 51 0\n900001 900002 52 0\n900002\n";
    sandbox.write("endless", lexicon(|word| 100 + word) + endless);
    assert_eq!(functional(&sandbox, "info endless"), "?");
}

#[test]
fn the_header_alone_is_reported_from_a_file_that_is_cut_off() {
    let sandbox = Sandbox::new();
    sandbox.ok("printf '0 1 1 1\n1\n' | fstcompile --fst_type=const >whole; head -c 70 whole >a");
    let line = |name: &str, value| format!("{name:50}{value}\n");
    let lines = [("fst type", "const"), ("version", "2"), ("# of arcs", "1"), ("string", "y")];
    for (name, value) in lines {
        assert_mentions(&sandbox.ok("rwinfo --info_type=fast a"), &[&line(name, value)]);
    }
}
