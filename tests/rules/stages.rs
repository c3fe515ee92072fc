//! `--stages`: the paper's transducers, composed by OpenFst, against the interpreter and against
//! the default compilation, which does not build them.

use std::ops::Range;

use crate::agreement::{Tally, judge};
use crate::common::{Sandbox, assert_mentions};
use crate::harness::{KINDS, LONG, Measure, difference, install, read, seeds};
use crate::oracle::random::{Generator, Scope};
use crate::walker::Walker;

/// Composes every stage in the folder `s`, in the order of their names. Nothing is sorted first.
const COMPOSE: &str = r#"
    set -- s/*.[0-9]*-*.fst
    cp "$1" staged.fst
    for stage in "${@:2}"; do fstcompose staged.fst "$stage" staged.fst; done"#;

fn compose_to_the_grammar(scope: Scope, flags: &str, seeds: Range<u64>) {
    let mut tally = Tally::default();
    for seed in seeds {
        let mut generator = Generator::new(seed, KINDS[seed as usize % KINDS.len()], scope);
        let grammar = generator.grammar();
        let (sandbox, source, alphabet) = (Sandbox::new(), grammar.source(seed), &grammar.alphabet);
        let labels = install(&sandbox, &source, alphabet);
        sandbox.ok(&format!("rwcompile {labels} {flags} --stages=s g.rules g.fst {COMPOSE}"));
        let last = format!("s/{:02}.cascade.fst", grammar.steps.len());
        let [staged, cascade, whole] =
            ["staged.fst", &last, "g.fst"].map(|name| read(&sandbox, name));

        let inputs = generator.inputs(20);
        judge(&grammar, &source, &staged, &inputs, &mut tally);
        judge(&grammar, &source, &cascade, &inputs, &mut tally);
        for input in inputs.iter().filter(|input| grammar.apply(input).is_some()) {
            let [a, b] =
                [&whole, &staged].map(|fst| Walker::new(fst, alphabet).outputs(input, LONG));
            assert_eq!(difference(alphabet, Measure::Best, &a, &b), None, "{source}");
        }
    }
    tally.assert_enough();
}

#[test]
fn openfst_composes_the_stages_of_the_papers_rules() {
    compose_to_the_grammar(Scope::PAPER, "", seeds(10_000_000, 32));
}

#[test]
fn openfst_composes_the_stages_of_any_cascade() {
    compose_to_the_grammar(Scope { steps: 2, ..Scope::EVERYTHING }, "", seeds(11_000_000, 16));
}

#[test]
fn openfst_composes_the_stages_of_rules_with_indices_and_probabilities() {
    compose_to_the_grammar(Scope::TEXTBOOK, "", seeds(14_000_000, 16));
}

#[test]
fn stages_are_numbered_sorted_and_have_named_markers() {
    let sandbox = Sandbox::new();
    sandbox.write("g.rules", "@alphabet [a-d]\na -> b / c _ d\n@rtl b -> c / _ c\n");
    let names = sandbox.ok("rwcompile --stages=s g.rules g.fst; ls s | sed 's/.fst//' | xargs");
    let wanted = "01.1-r 01.2-f 01.3-replace 01.4-l1 01.5-l2 01.cascade \
                  02.1-l 02.2-f 02.3-replace 02.4-r1 02.5-r2 02.cascade\n";
    assert_eq!(names, wanted);
    let sorted = sandbox.ok("for f in s/*; do fstinfo $f | grep -c 'input label sorted  *y'; done");
    assert_eq!(sorted, "1\n".repeat(12));
    assert_mentions(&sandbox.ok("fstprint s/01.2-f.fst"), &["\t>\t>", "<eps>\t<1", "<eps>\t<2"]);

    // The string on its way through the first rule, as in section 3.1 of the paper.
    let after = |stages: &str| {
        sandbox.ok(&format!(
            "echo c a d a d | rwapply --all --token_type=symbol s/01.[{stages}]-* | cut -f2 | sort"
        ))
    };
    assert_eq!(after("1"), "c a > d a > d\n");
    assert_eq!(after("12").lines().count(), 4);
    assert_eq!(after("1-4"), "c <2 a d <2 a d\nc b d <2 a d\n");
    assert_eq!(after("1-5"), "c b d a d\n");
}

#[test]
fn the_stages_of_an_earlier_build_go() {
    let listing = Sandbox::new().write("s/01.notes.fst", "").ok(
        "rwcompile --stages=s -e 'a -> b' -e 'b -> c' out; rwcompile --stages=s -e '@rtl a -> b' out; ls s | xargs",
    );
    let stages = "01.1-l.fst 01.2-f.fst 01.3-replace.fst 01.4-r1.fst 01.5-r2.fst 01.cascade.fst";
    assert_eq!(listing, format!("{stages} 01.notes.fst\n"));
}
