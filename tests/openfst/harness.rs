//! Random machines with awkward weights, and running one command line with both toolkits.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;
use rwfst::format::{self, Input, Output, ReadOptions};
use rwfst::fst::{AnyFst, Arc, Builder, Fst, Label, Log, Log64, Tropical, Weight};
use rwfst::ops;

use crate::common::{Outcome, Sandbox, Shape};

/// What kind of machines a tool is tried on.
#[derive(Clone, Copy)]
pub struct Kind {
    pub shape: Shape,
    pub costs: &'static [f64],
    pub tropical: bool,
}

/// Costs for operations that only copy them or do one sum with them.
const WILD: &[f64] =
    &[0.0, -0.0, 0.1, 1.0 / 3.0, -2.5, 1e-7, 88.7, 1e7, -1e-40, 3e30, f64::INFINITY];
/// Costs for sums over paths.
const SIGNED: &[f64] = &[0.0, 0.0, -0.0, 0.1, 1.0 / 3.0, -2.5, 1e-7, 7.3, 88.7, 2.0];
/// Costs under which the cycles of three arcs a state have a finite sum.
const DEAR: &[f64] = &[1.7, 2.1, 7.0 / 3.0, 88.7, 4.0];

const SHAPE: Shape = Shape {
    states: 7,
    arcs: 3,
    labels: 3,
    epsilons: true,
    acceptor: false,
    acyclic: false,
    weighted: true,
};
pub const ANY: Kind = Kind { shape: SHAPE, costs: WILD, tropical: false };
pub const ACYCLIC: Kind = Kind { shape: Shape { acyclic: true, ..SHAPE }, costs: SIGNED, ..ANY };
pub const CYCLIC: Kind = Kind { costs: DEAR, ..ANY };

impl Kind {
    pub fn acceptors(self) -> Self {
        Kind { shape: Shape { acceptor: true, ..self.shape }, ..self }
    }

    pub fn only_tropical(self) -> Self {
        Kind { tropical: true, ..self }
    }

    /// A machine whose start is any state, and which may have useless states.
    pub fn machine(&self, rng: &mut Rng) -> Fst<Log64> {
        let plain = parse(self.shape.text(rng).into_bytes());
        let mut numbers = Vec::from_iter(plain.states());
        rng.shuffle(&mut numbers);
        let mut cost = || Log64(*rng.choice(self.costs).unwrap());
        let mut builder = Builder::new();
        builder.ensure_states(numbers.len());
        builder.set_start(numbers[0]);
        for (state, &number) in plain.states().zip(&numbers) {
            builder.set_final(number, if plain.is_final(state) { cost() } else { Log64::ZERO });
            for arc in plain.arcs(state) {
                let next = numbers[arc.nextstate as usize];
                builder.add_arc(number, Arc::new(arc.ilabel, arc.olabel, cost(), next));
            }
        }
        builder.build()
    }

    /// Writes `fst` with the arc type that is due for `seed`.
    pub fn save(&self, fst: &Fst<Log64>, seed: u64, sandbox: &Sandbox, name: &str) {
        let (output, options) = (Output::create(&sandbox.path(name)).unwrap(), &Default::default());
        match if self.tropical { 0 } else { seed % 3 } {
            0 => format::write(&fst.convert::<Tropical>(), output, options),
            1 => format::write(&fst.convert::<Log>(), output, options),
            _ => format::write(fst, output, options),
        }
        .unwrap();
    }
}

pub fn parse_any(bytes: Vec<u8>) -> AnyFst {
    format::parse(Input::new("machine", bytes), &ReadOptions::default()).unwrap()
}

pub fn parse(bytes: Vec<u8>) -> Fst<Log64> {
    parse_any(bytes).convert()
}

/// Runs one of OpenFst's commands, without a shell.
pub fn theirs(sandbox: &Sandbox, line: &str) -> Outcome {
    let mut words = line.split_whitespace();
    let output = sandbox.command(words.next().unwrap()).args(words).output();
    let output = output.expect("OpenFst is installed: run scripts/test");
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(!stderr.contains("internal error"), "`{line}` panicked: {stderr}");
    Outcome { status: output.status.code().unwrap_or(-1), stdout: output.stdout, stderr }
}

/// Runs our tool under the name of OpenFst's.
pub fn ours(sandbox: &Sandbox, line: &str) -> Outcome {
    theirs(sandbox, &format!("rwfst {line}"))
}

/// Asserts that both toolkits succeed, and print the same bytes.
#[track_caller]
pub fn same_output(sandbox: &Sandbox, line: &str) -> Vec<u8> {
    let [ours, theirs] = [ours(sandbox, line), theirs(sandbox, line)];
    assert_eq!([ours.status, theirs.status], [0, 0], "`{line}`: {}{}", ours.stderr, theirs.stderr);
    assert!(ours.stdout == theirs.stdout, "`{line}`:\n{}\nagainst\n{}", ours.text(), theirs.text());
    ours.stdout
}

/// How alike two results must be.
#[derive(Clone, Copy, PartialEq)]
pub enum Likeness {
    /// The same numbers of states and order of arcs, and weights that differ by no more than this.
    Equal(f64),
    /// Isomorphic, once trimmed.
    Isomorphic,
    /// The same sum of paths for each pair of strings. There are no cycles.
    Meaning,
}

pub const EXACT: Likeness = Likeness::Equal(0.0);
pub const CLOSE: Likeness = Likeness::Equal(2e-3);

pub fn is_near(a: f64, b: f64, delta: f64) -> bool {
    a == b || (a - b).abs() <= delta
}

pub fn listing(fst: &Fst<Log64>) -> String {
    let mut text = format!("start {:?}\n", fst.start());
    for state in fst.states() {
        for Arc { ilabel, olabel, weight, nextstate } in fst.arcs(state) {
            writeln!(text, "{state} {nextstate} {ilabel} {olabel} {}", weight.0).unwrap();
        }
        writeln!(text, "{state} {}", fst.final_weight(state).0).unwrap();
    }
    text
}

/// Each successful path of an acyclic machine: its arcs' labels, epsilons too, and its cost.
pub fn all_paths(fst: &Fst<Log64>) -> Vec<(Vec<[Label; 2]>, f64)> {
    let mut open = Vec::from_iter(fst.start().map(|start| (start, Vec::new(), 0.0)));
    let mut paths = Vec::new();
    while let Some((state, labels, cost)) = open.pop() {
        assert!(labels.len() <= fst.num_states(), "a cycle");
        for arc in fst.arcs(state) {
            let longer = [&labels[..], &[[arc.ilabel, arc.olabel]]].concat();
            open.push((arc.nextstate, longer, cost + arc.weight.0));
        }
        paths.push((labels, cost + fst.final_weight(state).0));
    }
    paths.retain(|path| path.1.is_finite());
    paths
}

fn relation(fst: &Fst<Log64>, tropical: bool) -> BTreeMap<[Vec<Label>; 2], f64> {
    let mut sums = BTreeMap::new();
    for (labels, cost) in all_paths(fst) {
        let side = |side: usize| labels.iter().map(|pair| pair[side]).filter(|&l| l != 0).collect();
        let sum = sums.entry([side(0), side(1)]).or_insert(f64::INFINITY);
        *sum = if tropical { cost.min(*sum) } else { -((-cost).exp() + (-*sum).exp()).ln() };
    }
    sums
}

impl Likeness {
    pub fn holds(self, ours: &AnyFst, theirs: &AnyFst) -> bool {
        let [a, b] = [ours, theirs].map(|fst| fst.clone().convert::<Log64>());
        let tables =
            |fst: &Fst<Log64>| [fst.input_symbols().cloned(), fst.output_symbols().cloned()];
        if ours.arc_type() != theirs.arc_type() || tables(&a) != tables(&b) {
            return false;
        }
        match self {
            Likeness::Equal(delta) => {
                let [a, b] = [&a, &b].map(listing);
                let same = |(a, b): (&str, &str)| {
                    a == b || a.parse().is_ok_and(|a| b.parse().is_ok_and(|b| is_near(a, b, delta)))
                };
                let [a, b] = [&a, &b].map(|text| Vec::from_iter(text.split([' ', '\n'])));
                a.len() == b.len() && a.into_iter().zip(b).all(same)
            }
            Likeness::Isomorphic => {
                let [a, b] = [a, b].map(ops::connect);
                ops::isomorphic(&a, &b, 2e-3, &Default::default()).unwrap().is_ok()
            }
            Likeness::Meaning => {
                let tropical = ours.arc_type().name() == "standard";
                let [a, b] = [&a, &b].map(|fst| relation(fst, tropical));
                a.keys().eq(b.keys())
                    && a.values().zip(b.values()).all(|(&a, &b)| is_near(a, b, 5e-3))
            }
        }
    }
}

/// Asserts that `line` makes both toolkits write machines that are alike, and returns ours.
#[track_caller]
pub fn same_machine(sandbox: &Sandbox, line: &str, likeness: Likeness) -> Fst<Log64> {
    let [ours, theirs] = [ours(sandbox, line), theirs(sandbox, line)].map(|outcome| {
        assert_eq!(outcome.status, 0, "`{line}`: {}\n{}", outcome.stderr, inputs(sandbox));
        parse_any(outcome.stdout)
    });
    let is_alike = likeness.holds(&ours, &theirs);
    let [ours, theirs] = [ours, theirs].map(AnyFst::convert::<Log64>);
    assert!(
        is_alike,
        "`{line}` on\n{}gives\n{}against\n{}",
        inputs(sandbox),
        listing(&ours),
        listing(&theirs)
    );
    ours
}

fn inputs(sandbox: &Sandbox) -> String {
    let present = ["a", "b"].into_iter().filter(|name| sandbox.exists(name));
    let show = |name| {
        let fst = parse_any(sandbox.read(name));
        format!("{name}, {}: {}", fst.arc_type().name(), listing(&fst.convert()))
    };
    present.map(show).collect()
}

/// The seeds of a test: `usual` of them, or that many times `RWFST_SOAK`.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("RWFST_SOAK").map_or(1, |factor| factor.parse().unwrap())
}

/// Calls `check` in a folder with the random machines `a` and `b`, for each of so many seeds.
pub fn each_case(kind: Kind, usual: u64, salt: &str, mut check: impl FnMut(&Sandbox, &mut Rng)) {
    let sandbox = Sandbox::new();
    let salt =
        salt.bytes().fold(0u64, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into()));
    for seed in seeds(usual) {
        let mut rng = Rng::with_seed(seed ^ salt << 16);
        for name in ["a", "b"] {
            kind.save(&kind.machine(&mut rng), seed, &sandbox, name);
        }
        check(&sandbox, &mut rng);
    }
}

/// Compares the toolkits on each of `lines`, which name the random machines `a` and `b`.
#[track_caller]
pub fn agree(kind: Kind, likeness: Likeness, usual: u64, lines: &[&str]) {
    let mut arcs = 0;
    for line in lines {
        each_case(kind, usual, line, |sandbox, _| {
            arcs += same_machine(sandbox, line, likeness).num_arcs()
        });
    }
    assert!(arcs > 0, "all results of {lines:?} are empty");
}
