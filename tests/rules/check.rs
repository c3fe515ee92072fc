//! `rwcompile --check` against brute force.

use rwfst::fst::Tropical;

use crate::common::Sandbox;
use crate::harness::{KINDS, install, options, parse, seeds};
use crate::oracle::Word;
use crate::oracle::alphabet::Kind;
use crate::oracle::expr::Expr;
use crate::oracle::interpreter::{Change, Grammar, Step};
use crate::oracle::random::{Generator, Scope};

/// The probability of all derivations together.
fn mass(grammar: &Grammar, inputs: &[Word]) -> Option<f64> {
    let of = |input: &Word| {
        Some(grammar.apply(input)?.outputs.values().map(|score| score.probability()).sum::<f64>())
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
    let (sandbox, mut mixed, mut skipped) = (Sandbox::new(), 0, 0);
    for seed in seeds(9_000_000, 300) {
        let scope = Scope { weights: false, ..Scope::POOLS };
        let mut generator = Generator::new(seed, KINDS[seed as usize % KINDS.len()], scope);
        let (mut grammar, inputs) = (generator.grammar(), generator.inputs(12));
        let Step::Pass(_, rules) = &grammar.steps[0] else { unreachable!() };
        let (rules, words) = (rules.len(), inputs.iter().cloned().map(Expr::Text));
        let words = words.reduce(|a, b| Expr::Union(Box::new(a), Box::new(b))).unwrap();
        grammar.steps.insert(0, Step::Compose(words));
        let Some(idle) = idle_rules(&grammar, &inputs, rules) else {
            skipped += 1;
            continue;
        };
        let source = grammar.source(seed);
        let flags = install(&sandbox, &source, &grammar.alphabet);
        let outcome = sandbox.run(&format!("rwcompile --check {flags} g.rules g.fst"));
        let warned = outcome.stderr.matches("can never apply").count();
        assert_eq!((outcome.status, warned), (0, idle), "{source}{}", outcome.stderr);
        mixed += usize::from(0 < idle && idle < rules);
    }
    assert!(skipped < seeds(0, 300).count() / 5, "{skipped} grammars were skipped");
    assert!(mixed > 20, "only {mixed} batches had both kinds of rule");
}

#[test]
fn finds_a_tie_just_where_an_input_has_one() {
    let (sandbox, mut counts, mut skipped) = (Sandbox::new(), [0, 0], 0);
    for seed in seeds(15_000_000, 500) {
        // Longer symbols would let two outputs be one text.
        let mut generator = Generator::new(seed, Kind::Open, Scope::POOLS);
        let (mut grammar, inputs) = (generator.grammar(), generator.inputs(12));
        let words = inputs.iter().cloned().map(Expr::Text);
        let words = words.reduce(|a, b| Expr::Union(Box::new(a), Box::new(b))).unwrap();
        grammar.steps.insert(0, Step::Compose(words));
        let gap = |input: &Word| {
            let mut costs = Vec::from_iter(grammar.apply(input)?.outputs.values().map(|s| s.best));
            costs.sort_by(f64::total_cmp);
            // Beside a huge cost, single precision loses the small ones.
            (costs[0] < 100.0).then(|| costs.get(1).map_or(1.0, |second| second - costs[0]))
        };
        let Some(gaps) = inputs.iter().map(gap).collect::<Option<Vec<_>>>() else {
            skipped += 1;
            continue;
        };
        let (has_tie, source) = (gaps.iter().any(|&gap| gap < 1e-9), grammar.source(seed));
        let rules = parse(&sandbox, &source, &grammar.alphabet, &options(&grammar.alphabet));
        let warnings = rules.cascade::<Tropical>().unwrap().check().unwrap();
        let ties = Vec::from_iter(
            warnings.iter().filter(|w| w.name() == "tie" || w.name() == "overlapping-keys"),
        );
        let is_found = ties.iter().any(|tie| tie.diagnostic().message().contains("gives both"));
        // Overlapping keys are warned of even where the rules above give no such input.
        let is_certain = ties.iter().all(|tie| tie.name() == "tie");
        assert!(is_found == has_tie || is_found && !is_certain, "{source}{ties:?}");
        counts[usize::from(has_tie)] += 1;
    }
    assert!(
        counts[0] > 50 && counts[1] > 30 && skipped < counts[0],
        "{counts:?}, {skipped} skipped"
    );
}
