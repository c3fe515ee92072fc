//! Hands the oracle's grammars to the compiler, and compares what comes back.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc as Shared;

use rwfst::format::{self, Output, WriteOptions};
use rwfst::fst::{Arc, Builder, Fst, SymbolTable, TokenType, Tropical, Weight};
use rwfst::grammar::{Rules, RulesOptions};

use crate::common::Sandbox;
use crate::oracle::alphabet::{Alphabet, Kind};
use crate::oracle::expr::Machine;
use crate::oracle::print::Source;
use crate::oracle::{Score, Symbol, Word};

pub const KINDS: [Kind; 4] = [Kind::Open, Kind::Closed, Kind::Bytes, Kind::Table];

/// More symbols than any output that the interpreter gives.
pub const LONG: usize = 40;

/// `count` seeds from `first` on. `RWFST_SOAK=50` makes that fifty times as many.
pub fn seeds(first: u64, count: u64) -> Range<u64> {
    let factor = std::env::var("RWFST_SOAK").map_or(1, |text| text.parse().expect("a number"));
    first..first + count * factor
}

/// Writes `source` as g.rules, with its files, and returns the flags that `rwcompile` needs for it.
pub fn install(sandbox: &Sandbox, source: &Source, alphabet: &Alphabet) -> &'static str {
    write_files(sandbox, source, alphabet);
    sandbox.write("g.rules", &source.text);
    match alphabet.kind {
        Kind::Open | Kind::Closed => "",
        Kind::Bytes => "--token_type=byte",
        Kind::Table => {
            let entry =
                |symbol| format!("{} {}\n", alphabet.name(symbol), Alphabet::table_label(symbol));
            sandbox.write(
                "g.syms",
                "<eps> 0\n".to_owned() + &alphabet.all().map(entry).collect::<String>(),
            );
            "--symbols=g.syms"
        }
    }
}

/// The library's counterpart of those flags.
pub fn options(alphabet: &Alphabet) -> RulesOptions {
    let mut options = RulesOptions::default();
    options.token_type = (alphabet.kind == Kind::Bytes).then_some(TokenType::Byte);
    options.symbols = (alphabet.kind == Kind::Table).then(|| table(alphabet));
    options
}

/// Reads a grammar that must be valid.
pub fn parse(
    sandbox: &Sandbox,
    source: &Source,
    alphabet: &Alphabet,
    options: &RulesOptions,
) -> Rules {
    write_files(sandbox, source, alphabet);
    let name = sandbox.path("g.rules");
    Rules::parse(name.to_str().unwrap(), &source.text, options)
        .unwrap_or_else(|error| panic!("{error}\n{source}"))
}

/// Compiles a grammar that names no files.
pub fn compile<W: Weight>(text: &str) -> Fst<W> {
    let rules = Rules::parse("g.rules", text, &RulesOptions::default());
    rules.and_then(|rules| rules.compile()).unwrap_or_else(|error| panic!("{error}"))
}

pub fn read(sandbox: &Sandbox, name: &str) -> Fst {
    format::read(&sandbox.path(name), &Default::default()).unwrap().into_typed().unwrap()
}

fn write_files(sandbox: &Sandbox, source: &Source, alphabet: &Alphabet) {
    for (name, content) in &source.files {
        sandbox.write(name, content);
    }
    for (name, machine) in &source.machines {
        let output = Output::create(&sandbox.path(name)).unwrap();
        format::write(&fst_file(machine, alphabet), output, &WriteOptions::default()).unwrap();
    }
}

fn table(alphabet: &Alphabet) -> Shared<SymbolTable> {
    let mut table = SymbolTable::new("letters");
    table.insert("<eps>", 0);
    for symbol in alphabet.all() {
        table.insert(&alphabet.name(symbol), Alphabet::table_label(symbol));
    }
    table.into()
}

/// `machine` over bytes, or over the labels of a table that it carries.
fn fst_file(machine: &Machine, alphabet: &Alphabet) -> Fst {
    let has_table = matches!(alphabet.kind, Kind::Closed | Kind::Table);
    let labels = |symbol: Option<Symbol>| match symbol {
        Some(symbol) if has_table => vec![Alphabet::table_label(symbol)],
        Some(symbol) => alphabet.labels(symbol).unwrap(),
        None => Vec::new(),
    };
    let mut builder = Builder::new();
    builder.ensure_states(machine.last + 1);
    builder.set_start(0);
    builder.set_final(machine.last as u32, Tropical::new(machine.final_cost));
    for arc in &machine.arcs {
        let (input, output) = (labels(arc.input), labels(arc.output));
        let length = input.len().max(output.len()).max(1);
        let (mut state, mut cost) = (arc.from as u32, arc.cost);
        for i in 0..length {
            let next = if i + 1 == length { arc.to as u32 } else { builder.add_state() };
            let [input, output] = [&input, &output].map(|side| side.get(i).copied().unwrap_or(0));
            builder.add_arc(state, Arc::new(input, output, Tropical::new(cost), next));
            (state, cost) = (next, 0.0);
        }
    }
    let table = has_table.then(|| table(alphabet));
    builder.build().with_symbols(table.clone(), table)
}

/// What two sets of derivations must have in common.
#[derive(Clone, Copy)]
pub enum Measure {
    /// The cheapest, as in the tropical semiring.
    Best,
    /// The sum, as in the log semiring.
    Sum,
}

/// Says how the outputs differ, if they do.
pub fn difference(
    alphabet: &Alphabet,
    measure: Measure,
    wanted: &BTreeMap<Word, Score>,
    got: &BTreeMap<Word, Score>,
) -> Option<String> {
    let cost = |score: &Score| match measure {
        Measure::Best => score.best,
        Measure::Sum => score.total,
    };
    let mut report = String::new();
    for word in wanted.keys().chain(got.keys().filter(|word| !wanted.contains_key(*word))) {
        let (wanted, got) = (wanted.get(word).map(cost), got.get(word).map(cost));
        // Single precision is good for so much, and a cost of 0.0001 must not get lost in it.
        if wanted.zip(got).is_none_or(|(a, b)| (a - b).abs() > 1e-5 + 2e-6 * a.abs()) {
            writeln!(report, "  {:?}: wanted {wanted:?}, got {got:?}", alphabet.spell(word))
                .unwrap();
        }
    }
    (!report.is_empty()).then_some(report)
}

/// Every string of up to `length` of the first `size` symbols.
pub fn all_words(size: Symbol, length: usize) -> Vec<Word> {
    let (mut words, mut next) = (vec![Word::new()], 0);
    while words[next].len() < length {
        let prefix = words[next].clone();
        words.extend((0..size).map(|symbol| [&prefix[..], &[symbol]].concat()));
        next += 1;
    }
    words
}
