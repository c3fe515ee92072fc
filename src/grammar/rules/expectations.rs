//! `@test`: what a grammar says of itself.

use super::Rules;
use super::problem::Result;
use super::syntax::{Span, StatementKind, Text};
use crate::classes::ClassFst;
use crate::fst::{Fst, Log64, Weight, quote_text as quote};
use crate::ops;
use crate::rewrite::Machine;

/// How many outputs a message lists.
const SHOWN: usize = 5;

/// Runs every test through `machines`, and a failed one again through `steps`, to show how.
pub(super) fn check<W: Weight>(
    rules: &Rules,
    machines: &[&ClassFst<W>],
    steps: &[(Span, &ClassFst<W>)],
) -> Result<()> {
    for statement in &rules.statements {
        let StatementKind::Test(input, expected) = &statement.kind else { continue };
        for text in [input].into_iter().chain(expected) {
            rules.alphabet.split(text)?;
        }
        let (input, blame) =
            (Fst::string(&rules.alphabet.split(input)?), statement.span.blame("this test"));
        let image = |strings: Machine, machine: &&ClassFst<W>| {
            machine.image(&strings, &rules.options.budget)
        };
        let strings = machines.iter().try_fold(input.clone(), image).map_err(&blame)?;
        let outputs = cheapest(rules, &strings, expected.len() + SHOWN).map_err(&blame)?;
        if let Some(complaint) = judge(&outputs, expected) {
            let derivation = derive(rules, input, steps).map_err(blame)?;
            return Err(statement
                .span
                .problem(format!("this test fails: {complaint}"))
                .hint(derivation));
        }
    }
    Ok(())
}

/// Up to `count` of the cheapest texts among `strings`, cheapest first.
fn cheapest(rules: &Rules, strings: &Machine, count: usize) -> ops::Result<Vec<(String, f64)>> {
    // Two strings of symbols can be one text, so some more are looked at.
    let best =
        ops::shortest_path(&strings.convert::<Log64>(), 2 * count, true, &rules.options.budget)?;
    let paths =
        ops::paths(&best)?.map(|path| (rules.alphabet.spell(&path.output), path.weight.cost()));
    let mut outputs = Vec::from_iter(paths);
    outputs.sort_by(|a, b| a.1.total_cmp(&b.1).then_with(|| a.0.cmp(&b.0)));
    let mut seen = rustc_hash::FxHashSet::default();
    outputs.retain(|(text, _)| seen.insert(text.clone()));
    outputs.truncate(count);
    Ok(outputs)
}

/// What is wrong with `outputs`, if anything is.
fn judge(outputs: &[(String, f64)], expected: &[Text]) -> Option<String> {
    // Sums of the same single-precision costs differ this much with their order. But 0.0001
    // decides, as it does when the machine is run.
    let is_tie = |a: f64, b: f64| (a - b).abs() <= (4e-7 * a.abs()).clamp(4e-7, 5e-5);
    match (outputs, expected) {
        ([], _) => Some("there is no output".into()),
        ([first, second, ..], [_]) if is_tie(first.1, second.1) => Some(format!(
            "{} and {} tie for the cheapest output",
            quote(&first.0),
            quote(&second.0)
        )),
        ([(best, _), ..], [wanted]) => (*best != wanted.value).then(|| {
            format!("the cheapest output is {}, not {}", quote(best), quote(&wanted.value))
        }),
        _ => {
            let extra = outputs
                .iter()
                .find(|(text, _)| expected.iter().all(|wanted| wanted.value != *text));
            let missing = expected
                .iter()
                .find(|wanted| outputs.iter().all(|(text, _)| *text != wanted.value));
            let extra = extra.map(|(text, _)| format!("{} is an output too", quote(text)));
            extra.or(missing.map(|wanted| format!("{} is not an output", quote(&wanted.value))))
        }
    }
}

/// The input, and its outputs after each step that changes them.
fn derive<W: Weight>(
    rules: &Rules,
    mut strings: Machine,
    steps: &[(Span, &ClassFst<W>)],
) -> ops::Result<String> {
    let list = |strings: &Machine| -> ops::Result<String> {
        let outputs = cheapest(rules, strings, SHOWN + 1)?;
        let listed = outputs.iter().enumerate().map(|(i, (text, cost))| match *cost {
            _ if i == SHOWN => "…".into(),
            0.0 => quote(text),
            cost => format!("{} <{}>", quote(text), (cost * 1e4).round() / 1e4),
        });
        Ok(if outputs.is_empty() { "no output".into() } else { Vec::from_iter(listed).join(" | ") })
    };
    let mut before = list(&strings)?;
    let mut lines = vec![format!("the derivation of {before}:")];
    for stages in steps.chunk_by(|a, b| a.0 == b.0) {
        for (_, machine) in stages {
            strings = machine.image(&strings, &rules.options.budget)?;
        }
        let after = list(&strings)?;
        if after != before {
            lines.push(format!("{}\n    gives {after}", rules.sources.describe(stages[0].0)));
        }
        before = after;
    }
    if lines.len() == 1 {
        lines.push("no rule changes it".into());
    }
    Ok(lines.join("\n"))
}
