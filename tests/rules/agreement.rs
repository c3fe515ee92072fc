//! Compiled machines against the brute-force interpreter, on seeded random grammars.

use std::ops::Range;

use rwfst::fst::{Fst, Log, Log64, Tropical, Weight};
use rwfst::grammar::{Algorithm, Rules};
use rwfst::ops;

use crate::common::Sandbox;
use crate::harness::{KINDS, LONG, Measure, difference, options, parse, seeds};
use crate::oracle::interpreter::Grammar;
use crate::oracle::random::{Generator, Scope};
use crate::oracle::{Word, print::Source};
use crate::walker::Walker;

const INPUTS: usize = 20;

/// What became of some inputs.
#[derive(Default)]
pub struct Tally {
    inputs: usize,
    /// The interpreter gave up: there were too many derivations.
    skipped: usize,
    /// The grammar did something.
    telling: usize,
    /// An expression made one change in several ways.
    ambiguous: usize,
    /// Several rules multiply the derivations, so more inputs have too many.
    is_cascade: bool,
}

impl Tally {
    #[track_caller]
    pub fn assert_enough(&self) {
        let Tally { inputs, skipped, telling, .. } = *self;
        let most = inputs / if self.is_cascade { 4 } else { 10 };
        assert!(skipped <= most, "{skipped} of {inputs} inputs were skipped");
        assert!(telling > inputs / 8, "rules applied to only {telling} of {inputs} inputs");
    }
}

/// Compares the machine with the interpreter.
pub fn judge<W: Weight>(
    grammar: &Grammar,
    source: &Source,
    fst: &Fst<W>,
    inputs: &[Word],
    tally: &mut Tally,
) {
    let measure = if W::IDEMPOTENT { Measure::Best } else { Measure::Sum };
    let walker = Walker::new(fst, &grammar.alphabet);
    tally.inputs += inputs.len();
    for input in inputs {
        let Some(verdict) = grammar.apply(input) else {
            tally.skipped += 1;
            continue;
        };
        let got = walker.outputs(input, LONG);
        if let Some(report) = difference(&grammar.alphabet, measure, &verdict.outputs, &got) {
            let (input, kind) = (grammar.alphabet.spell(input), grammar.alphabet.kind);
            panic!("{kind:?} alphabet, {:?} arcs, input {input:?}\n{report}{source}", W::ARC_TYPE);
        }
        tally.ambiguous += usize::from(verdict.ambiguous);
        tally.telling += usize::from(verdict.outputs.keys().any(|output| output != input));
    }
}

fn agree<W: Weight>(scope: Scope, algorithm: Algorithm, seeds: Range<u64>) -> Tally {
    let sandbox = Sandbox::new();
    let mut tally = Tally { is_cascade: scope.steps > 1, ..Tally::default() };
    for seed in seeds {
        let mut generator = Generator::new(seed, KINDS[seed as usize % KINDS.len()], scope);
        let grammar = generator.grammar();
        let (source, mut options) = (grammar.source(seed), options(&grammar.alphabet));
        options.algorithm = algorithm;
        let fst = parse(&sandbox, &source, &grammar.alphabet, &options).compile::<W>();
        let fst = fst.unwrap_or_else(|error| panic!("{error}\n{source}"));
        judge(&grammar, &source, &fst, &generator.inputs(INPUTS), &mut tally);
    }
    tally.assert_enough();
    tally
}

fn cascade(scope: Scope) -> Scope {
    Scope { steps: 3, ..scope }
}

#[test]
fn single_rules_in_every_mode() {
    agree::<Tropical>(Scope::PAPER, Algorithm::MohriSproat, seeds(0, 1200));
}

#[test]
fn batches_several_contexts_and_longest_match() {
    agree::<Tropical>(Scope::POOLS, Algorithm::MohriSproat, seeds(1_000_000, 800));
}

#[test]
fn transducers_files_and_feature_changes() {
    agree::<Tropical>(Scope::EVERYTHING, Algorithm::MohriSproat, seeds(2_000_000, 800));
}

#[test]
fn cascades_of_the_papers_rules() {
    agree::<Tropical>(cascade(Scope::PAPER), Algorithm::MohriSproat, seeds(3_000_000, 400));
}

#[test]
fn cascades_of_everything() {
    agree::<Tropical>(cascade(Scope::EVERYTHING), Algorithm::MohriSproat, seeds(4_000_000, 200));
}

#[test]
fn each_derivation_of_a_rule_is_one_path() {
    let tally = agree::<Log64>(Scope::EVERYTHING, Algorithm::MohriSproat, seeds(5_000_000, 800));
    assert!(tally.ambiguous > 100, "only {} inputs met an ambiguous expression", tally.ambiguous);
    agree::<Log>(Scope::EVERYTHING, Algorithm::MohriSproat, seeds(5_500_000, 400));
}

#[test]
fn indices_variables_and_probabilities() {
    agree::<Tropical>(Scope::TEXTBOOK, Algorithm::MohriSproat, seeds(12_000_000, 400));
    agree::<Log64>(Scope::TEXTBOOK, Algorithm::MohriSproat, seeds(13_000_000, 400));
}

#[test]
fn each_derivation_of_a_cascade_is_one_path() {
    agree::<Log64>(cascade(Scope::POOLS), Algorithm::MohriSproat, seeds(6_000_000, 200));
}

#[test]
fn rules_of_a_batch_that_do_the_same_each_count_in_every_direction() {
    for mode in ["", "@rtl", "@sim"] {
        let text = format!("{mode} @batch {{\na -> b <p=0.5>\n[ac] -> b <p=0.25>\n}}");
        let rules = Rules::parse("batch", &text, &Default::default()).unwrap();
        let (input, budget) = (Fst::<Log64>::string(&[b'a'.into()]), Default::default());
        let paths = ops::compose(&input, &rules.compile().unwrap(), &budget).unwrap();
        let total = ops::shortest_distance(&paths, true).unwrap()[paths.start().unwrap() as usize];
        assert!(((-total.cost()).exp() - 0.75).abs() < 1e-6, "{text}: {total:?}");
    }
}

#[test]
fn a_right_to_left_table_of_whole_words_is_as_small_a_task_as_any() {
    let mut rng = fastrand::Rng::with_seed(0);
    let mut word = || String::from_iter((0..8).map(|_| rng.lowercase()));
    let rows = Vec::from_iter((0..3000).map(|_| (word(), word())));
    let table = String::from_iter(rows.iter().map(|(from, to)| format!("{from}\t{to}\n")));
    let (from, to) = &rows[7];
    let sandbox = Sandbox::new();
    sandbox.write("t.tsv", table).write("g.rules", r#"@rtl @table "t.tsv" / (^|" ") _ (" "|$)"#);
    sandbox.ok("rwcompile --max_states=200000 g.rules g.fst");
    let outputs = sandbox.ok(&format!("echo {from} {from}s {from} | rwapply g.fst"));
    assert_eq!(outputs, format!("{to} {from}s {to}\n"));
}

#[test]
fn kaplan_and_kay_give_the_same_relation() {
    agree::<Tropical>(Scope::PLAIN, Algorithm::KaplanKay, seeds(7_000_000, 400));
    agree::<Tropical>(cascade(Scope::PLAIN), Algorithm::KaplanKay, seeds(8_000_000, 60));
}
