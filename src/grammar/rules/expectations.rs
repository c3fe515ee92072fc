//! `@test`: what a grammar says of itself.

use unicode_normalization::UnicodeNormalization;

use super::grammar::Grammar;
use super::outputs::{Image, Output};
use super::problem::{self, Result};
use super::syntax::{Span, StatementKind, Text};
use super::unicode::{code_points, is_invisible};
use crate::fst::{Fst, Label, quote_text as quote};
use crate::ops::{self, Side};
use crate::rewrite::Machine;

/// How many outputs a message lists.
const SHOWN: usize = 5;

/// Runs every test through `machines`, and a failed one again through `steps`, to show how. The
/// error has all that fail.
pub(super) fn check(
    grammar: &Grammar,
    machines: &[&dyn Image],
    steps: &[(Span, &dyn Image)],
) -> Result<()> {
    let test = |span: Span, input: &Text, expected: &[Text]| {
        let (symbols, expected) = read(grammar, input, expected)?;
        let blame = span.blame("this test");
        let strings = grammar.run(machines, &symbols).map_err(&blame)?;
        let outputs = grammar.cheapest(&strings, expected.len() + SHOWN).map_err(&blame)?;
        let Some(complaint) = judge(&outputs, &expected) else { return Ok(()) };
        let problem = span.problem(format!("this test fails: {complaint}"));
        let problem = problem.hint(derive(grammar, &symbols, steps).map_err(blame)?);
        let mut pairs =
            outputs.iter().flat_map(|got| expected.iter().map(move |wanted| (got, wanted)));
        Err(match pairs.find_map(|(got, wanted)| unseen_difference(&got.text, wanted)) {
            Some(hint) => problem.hint(hint),
            None => problem,
        })
    };
    let results = grammar.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Test(input, expected) => Some(test(statement.span, input, expected)),
        _ => None,
    });
    problem::all(results).map(drop)
}

/// The symbols of a test's input, and its outputs as the grammar would spell them.
pub(super) fn read(
    grammar: &Grammar,
    input: &Text,
    expected: &[Text],
) -> Result<(Vec<Label>, Vec<String>)> {
    let alphabet = &grammar.alphabet;
    let symbols = |text, side| alphabet.split_as(text, alphabet.is_spaced(side));
    let respelled = |text| Ok(alphabet.spell_for(Side::Output, &symbols(text, Side::Output)?));
    problem::both(symbols(input, Side::Input), problem::all(expected.iter().map(respelled)))
}

/// What is wrong with `outputs`, if anything is.
fn judge(outputs: &[Output], expected: &[String]) -> Option<String> {
    match (outputs, expected) {
        ([], []) => None,
        ([], _) => Some("there is no output".into()),
        ([best, ..], []) => Some(format!("{} is an output", quote(&best.text))),
        ([first, second, ..], [_]) if first.ties_with(second) => Some(format!(
            "{} and {} tie for the cheapest output",
            quote(&first.text),
            quote(&second.text)
        )),
        ([best, ..], [wanted]) => (best.text != *wanted).then(|| {
            format!("the cheapest output is {}, not {}", quote(&best.text), quote(wanted))
        }),
        _ => {
            let extra = outputs.iter().find(|output| !expected.contains(&output.text));
            let missing = expected.iter().find(|&wanted| outputs.iter().all(|o| o.text != *wanted));
            let extra = extra.map(|output| format!("{} is an output too", quote(&output.text)));
            extra.or(missing.map(|wanted| format!("{} is not an output", quote(wanted))))
        }
    }
}

/// How two texts differ, if they look the same.
fn unseen_difference(got: &str, wanted: &str) -> Option<String> {
    let looks = |text: &str| String::from_iter(text.nfkd().filter(|&c| !is_invisible(c)));
    if got == wanted || looks(got) != looks(wanted) {
        return None;
    }
    let [a, b] = [got, wanted].map(|text| Vec::from_iter(text.chars()));
    let start = a.iter().zip(&b).take_while(|(a, b)| a == b).count();
    let end =
        a[start..].iter().rev().zip(b[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let [a, b] = [a, b].map(|text| match &text[start..text.len() - end] {
        [] => "nothing".into(),
        part => code_points(&String::from_iter(part)),
    });
    let remedy =
        if got.nfd().eq(wanted.nfd()) { "; `@normalize nfc` makes them the same" } else { "" };
    Some(format!("the two look alike, but the output has {a} where the test has {b}{remedy}"))
}

/// The input, and its outputs after each step that changes them.
fn derive(grammar: &Grammar, input: &[Label], steps: &[(Span, &dyn Image)]) -> ops::Result<String> {
    let list = |strings: &Machine| -> ops::Result<String> {
        let outputs = grammar.cheapest(strings, SHOWN + 1)?;
        let listed = outputs.iter().enumerate().map(|(i, Output { text, cost })| match *cost {
            _ if i == SHOWN => "…".into(),
            0.0 => quote(text),
            cost => format!("{} <{}>", quote(text), (cost * 1e4).round() / 1e4),
        });
        Ok(if outputs.is_empty() { "no output".into() } else { Vec::from_iter(listed).join(" | ") })
    };
    let mut strings = Fst::string(input);
    let mut before = list(&strings)?;
    let given = quote(&grammar.alphabet.spell_for(Side::Input, input));
    let mut lines = vec![format!("the derivation of {given}:")];
    for &(span, step) in steps {
        strings = step.image(&strings, &grammar.options.budget)?;
        let after = list(&strings)?;
        if after != before {
            lines.push(format!("{}\n    gives {after}", grammar.sources.describe(span)));
        }
        before = after;
    }
    if lines.len() == 1 {
        lines.push("no rule changes it".into());
    }
    Ok(lines.join("\n"))
}
