//! Thrax grammars: each construct and built-in, imports and archives, errors, and make.
//!
//! Where a case shows what Thrax makes of a corner, the outputs are those of Thrax 1.2.9.

#[path = "../common/mod.rs"]
mod common;

mod archives;
mod builtins;
mod cdrewrite;
mod errors;
mod make;
mod reports;
mod syntax;
mod versions;

use std::collections::BTreeMap;

use rwfst::fst::{Fst, Label, Weight};
use rwfst::grammar::{Thrax, ThraxOptions};
use rwfst::ops::{self, Budget};

fn try_compile<W: Weight>(grammar: &str) -> Result<BTreeMap<String, Fst<W>>, String> {
    compile_within(grammar, 100_000)
}

/// Fails if any machine on the way has more than `states`.
fn compile_within<W: Weight>(
    grammar: &str,
    states: usize,
) -> Result<BTreeMap<String, Fst<W>>, String> {
    let mut options = ThraxOptions::default();
    options.budget = Budget::new(states);
    let grammar = Thrax::parse("g.grm", grammar, &options);
    grammar.and_then(|grammar| grammar.compile()).map_err(|error| error.to_string())
}

/// The machine of `expression`, which may follow other statements.
#[track_caller]
fn machine(expression: &str) -> Fst {
    let (before, expression) = expression
        .rsplit_once(";\n")
        .map_or((String::new(), expression), |(a, b)| (format!("{a};"), b));
    let archive = try_compile(&format!("{before}\nexport X = {expression};"));
    archive.unwrap_or_else(|error| panic!("{error}")).remove("X").unwrap()
}

/// ASCII as it is, and any other label as its number in hexadecimal.
fn spell(labels: &[Label]) -> String {
    let spell = |&label: &Label| match label {
        ..0x80 => char::from(label as u8).into(),
        _ => format!("<{label:x}>"),
    };
    labels.iter().map(spell).collect()
}

/// Each pair of an acyclic machine as `input:output/cost`, without what goes without saying.
fn listing(fst: &Fst, with_input: bool) -> String {
    let mut pairs = BTreeMap::new();
    for path in ops::paths(fst).expect("the machine has no cycle") {
        let cost = pairs.entry((spell(&path.input), spell(&path.output))).or_insert(f32::INFINITY);
        *cost = cost.min(path.weight.0);
    }
    let show = |((input, output), cost)| {
        let pair = if with_input && input != output { format!("{input}:{output}") } else { output };
        if cost == 0.0 { pair } else { format!("{pair}/{cost}") }
    };
    let pairs: Vec<_> = pairs.into_iter().map(show).collect();
    if pairs.is_empty() { "nothing".into() } else { pairs.join("|") }
}

/// Asserts the whole relation of each expression.
#[track_caller]
fn assert_relations(cases: &[(&str, &str)]) {
    for (expression, wanted) in cases {
        assert_eq!(listing(&machine(expression), true), *wanted, "{expression}");
    }
}

/// The outputs of `fst` for the bytes of `input`.
fn outputs(fst: &Fst, input: &str) -> String {
    let input = Fst::string(&input.bytes().map(Label::from).collect::<Vec<_>>());
    let lattice = ops::compose(&input, fst, &Budget::default()).unwrap();
    listing(&ops::rmepsilon(lattice, &Budget::default()).unwrap(), false)
}
