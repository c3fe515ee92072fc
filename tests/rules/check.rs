//! `rwcompile --check` against brute force.

use crate::common::Sandbox;
use crate::harness::{KINDS, install, seeds};
use crate::oracle::Word;
use crate::oracle::expr::Expr;
use crate::oracle::interpreter::{Change, Grammar, Step};
use crate::oracle::random::{Generator, Scope};

/// The probability of all derivations together.
fn mass(grammar: &Grammar, inputs: &[Word]) -> Option<f64> {
    let of = |input: &Word| {
        Some(grammar.apply(input)?.outputs.values().map(|score| score.probability).sum::<f64>())
    };
    inputs.iter().map(of).sum()
}

/// How many rules of the last step apply to none of `inputs`: a cost on those changes nothing.
fn idle_rules(grammar: &Grammar, inputs: &[Word], rules: usize) -> Option<usize> {
    let (free, mut idle) = (mass(grammar, inputs)?, 0);
    for index in 0..rules {
        let mut dearer = grammar.clone();
        let Some(Step::Pass(_, rules)) = dearer.steps.last_mut() else { unreachable!() };
        let Change::Arrow(phi, _) = &mut rules[index].change else { unreachable!() };
        *phi = Expr::Cost(Box::new(phi.clone()), 1.0);
        idle += usize::from(mass(&dearer, inputs)? == free);
    }
    Some(idle)
}

#[test]
fn warns_of_just_the_rules_that_apply_to_no_input() {
    let (sandbox, mut mixed) = (Sandbox::new(), 0);
    for seed in seeds(9_000_000, 300) {
        let scope = Scope { weights: false, ..Scope::POOLS };
        let mut generator = Generator::new(seed, KINDS[seed as usize % KINDS.len()], scope);
        let (mut grammar, inputs) = (generator.grammar(), generator.inputs(12));
        let Step::Pass(_, rules) = &grammar.steps[0] else { unreachable!() };
        let (rules, words) = (rules.len(), inputs.iter().cloned().map(Expr::Text));
        let words = words.reduce(|a, b| Expr::Union(Box::new(a), Box::new(b))).unwrap();
        grammar.steps.insert(0, Step::Compose(words));
        let Some(idle) = idle_rules(&grammar, &inputs, rules) else { continue };
        let source = grammar.source(seed);
        let flags = install(&sandbox, &source, &grammar.alphabet);
        let outcome = sandbox.run(&format!("rwcompile --check {flags} g.rules g.fst"));
        let warned = outcome.stderr.matches("can never apply").count();
        assert_eq!((outcome.status, warned), (0, idle), "{source}{}", outcome.stderr);
        mixed += usize::from(0 < idle && idle < rules);
    }
    assert!(mixed > 20, "only {mixed} batches had both kinds of rule");
}
