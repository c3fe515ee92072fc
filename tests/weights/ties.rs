//! Of equal paths, we keep those that OpenFst and Pynini keep.

use std::fmt::Write;

use fastrand::Rng;
use rwfst::apply::{Options, OwnedWorker, Rewriter, Stage, Ties};
use rwfst::format;
use rwfst::fst::Fst;
use rwfst::ops::{self, Budget, ComposeOptions, Side};

use crate::awkward::draw;
use crate::common::{Sandbox, python};
use crate::random::{Shape, text};

/// Few costs, so that many paths tie: exactly, or but for rounding.
const COSTS: [&[f64]; 4] = [&[0.0], &[0.0, 0.0, 1.0], &[0.1, 0.2, 0.3, 0.0], &[1.0, 2.0, 2.0, 3.0]];

/// A machine with many ties, and perhaps with negative arcs but no negative cycle.
fn tied(shape: &Shape, rng: &mut Rng) -> Fst {
    let fst: Fst = draw(shape, COSTS[rng.usize(..COSTS.len())], rng);
    let heights: Vec<f32> = fst.states().map(|_| f32::from(rng.u8(..3))).collect();
    let arcs = || fst.states().flat_map(|state| fst.arcs(state));
    if rng.u8(..4) > 0 || arcs().any(|arc| arc.weight.0.fract() != 0.0) {
        return fst;
    }
    let mut builder = rwfst::fst::Builder::new();
    builder.ensure_states(fst.num_states());
    fst.start().inspect(|&start| builder.set_start(start));
    for state in fst.states() {
        builder.set_final(state, fst.final_weight(state));
        for mut arc in fst.arcs(state).iter().copied() {
            arc.weight.0 += heights[arc.nextstate as usize] - heights[state as usize];
            builder.add_arc(state, arc);
        }
    }
    builder.build()
}

fn any_shape(rng: &mut Rng) -> Shape {
    Shape { states: 2..rng.u32(4..40), arcs: 1..5, cyclic: rng.u8(..3) > 0, ..Shape::acyclic() }
}

/// An acceptor of which OpenFst can find distinct strings: with a cycle it may never end.
fn plain_shape(rng: &mut Rng) -> Shape {
    Shape { labels: vec![1, 2, 3], cyclic: false, ..any_shape(rng).acceptors() }
}

/// Runs `command` so that a peer that does not end fails the test, and leaves the memory alone.
fn bounded(command: &str) -> String {
    format!("ulimit -v 2000000; timeout 150 {command}")
}

fn read(sandbox: &Sandbox, name: &str) -> Fst {
    format::read(&sandbox.path(name), &Default::default()).unwrap().into_typed().unwrap()
}

fn write(sandbox: &Sandbox, name: &str, fst: &Fst) {
    let output = format::Output::create(&sandbox.path(name)).unwrap();
    format::write(fst, output, &Default::default()).unwrap();
}

#[test]
fn the_tool_writes_the_machine_that_fstshortestpath_writes() {
    const CASES: u64 = 160;
    let (sandbox, mut script) = (Sandbox::new(), String::new());
    for seed in 0..CASES {
        let rng = &mut Rng::with_seed(seed);
        let (n, unique) = ([1, 1, 2, 7][rng.usize(..4)], rng.u8(..4) == 0);
        let shape = if unique { plain_shape(rng) } else { any_shape(rng) };
        sandbox.write(&format!("{seed}.txt"), text(&tied(&shape, rng)));
        let queue = ["auto", "auto", "auto", "auto", "fifo", "lifo", "shortest", "state"];
        let flags =
            format!("--nshortest={n} --unique={unique} --queue_type={}", queue[rng.usize(..8)]);
        // Each of these leaves OpenFst knowing something else about the machine.
        let step = ["cat", "cat", "fstconnect", "fsttopsort", "fstconvert --fst_type=const"];
        let step = step[rng.usize(..5)];
        writeln!(script, "fstcompile {seed}.txt | {step} >{seed}.fst").unwrap();
        for tool in ["rw", "fst"] {
            writeln!(script, "{tool}shortestpath {flags} {seed}.fst {seed}.{tool}.out").unwrap();
        }
    }
    sandbox.write("script", script).ok(&bounded("bash -e script"));
    let mut with_paths = 0;
    for seed in 0..CASES {
        let [ours, theirs] =
            ["rw", "fst"].map(|tool| read(&sandbox, &format!("{seed}.{tool}.out")));
        assert_eq!(ours, theirs, "seed {seed}");
        with_paths += u64::from(ours.num_arcs() > 0);
    }
    assert!(with_paths > CASES / 2, "{with_paths}");
}

#[test]
fn the_library_composes_and_chooses_as_pynini_does() {
    const CASES: u64 = 800;
    let sandbox = Sandbox::new();
    let mut cases = Vec::new();
    for seed in 0..CASES {
        let rng = &mut Rng::with_seed(seed);
        let small = Shape { states: 1..6, cyclic: true, ..any_shape(rng) };
        let left = ops::arcsort(draw(&small, COSTS[1], rng), Side::Output);
        let right = ops::arcsort(draw(&any_shape(rng), COSTS[rng.usize(..4)], rng), Side::Input);
        let plain = if seed % 2 == 1 { plain_shape(rng) } else { any_shape(rng) };
        let machines = [left, right, tied(&plain, rng)];
        for (fst, name) in machines.iter().zip(["left", "right", "plain"]) {
            write(&sandbox, &format!("{seed}.{name}"), fst);
        }
        cases.push(machines);
    }
    let program = format!(
        "import pynini as p
for seed in range({CASES}):
    left, right, plain = (p.Fst.read(f'{{seed}}.{{x}}') for x in ['left', 'right', 'plain'])
    (left @ right).write(f'{{seed}}.both')
    p.shortestpath(plain).write(f'{{seed}}.one')
    p.shortestpath(plain, nshortest=5, unique=seed % 2).write(f'{{seed}}.five')"
    );
    sandbox.write("peer.py", program).ok(&bounded(&format!("{} peer.py", python())));
    let (mut options, budget) = (ComposeOptions::default(), Budget::default());
    options.openfst_order = true;
    for (seed, [left, right, plain]) in cases.iter().enumerate() {
        let ours = [
            ops::compose_with(left, right, &options, &budget),
            ops::shortest_path(plain, 1, false, &budget),
            ops::shortest_path(plain, 5, seed % 2 == 1, &budget),
        ];
        for (ours, name) in ours.into_iter().zip(["both", "one", "five"]) {
            assert_eq!(ours.unwrap(), read(&sandbox, &format!("{seed}.{name}")), "{seed}.{name}");
        }
    }
}

/// All strings of at most three of the letters 1 and 2.
fn short_strings() -> Vec<String> {
    let letter = |bits: u8, at: u8| char::from(1 + (bits >> at & 1));
    let of_length = |length: u8| {
        (0..1u8 << length).map(move |bits| (0..length).map(|at| letter(bits, at)).collect())
    };
    (0..4).flat_map(of_length).collect()
}

#[test]
fn a_rewriter_can_choose_as_pynini_does() {
    const CASES: u64 = 600;
    let sandbox = Sandbox::new();
    let mut options = Options::default();
    options.ties = Ties::OpenFst;
    let names = |seed| (0..1 + u64::from(seed % 3 == 0)).map(move |n| format!("{seed}.{n}.fst"));
    for seed in 0..CASES {
        let rng = &mut Rng::with_seed(seed);
        for name in names(seed) {
            write(&sandbox, &name, &tied(&Shape { states: 2..9, ..any_shape(rng) }, rng));
        }
    }
    // Every other case is sorted topologically if it can be, after which OpenFst knows more of it.
    let program = format!(
        "import functools, itertools, pynini as p
texts = [''.join(reversed(s)) for n in range(4) for s in itertools.product('\\1\\2', repeat=n)]
for seed in range({CASES}):
    names = [f'{{seed}}.{{n}}.fst' for n in range(1 + (seed % 3 == 0))]
    for name in names * (seed % 2):
        fst = p.Fst.read(name)
        if fst.properties(p.ACYCLIC, True) == p.ACYCLIC:
            fst.topsort().write(name)
    for text in texts:
        machines = [p.Fst.read(name) for name in names]
        best = p.shortestpath(functools.reduce(p.compose, machines, p.accep(text)))
        print(best.string() if best.num_states() else '-')"
    );
    let theirs = sandbox.write("peer.py", program).ok(&bounded(&format!("{} peer.py", python())));
    let (mut theirs, mut unlike_default) = (theirs.lines(), 0);
    for seed in 0..CASES {
        let load = |name: String| {
            let source = format::Source::open(&sandbox.path(&name)).unwrap();
            Stage::loaded(name, source.load(&Default::default()).unwrap())
        };
        let stages: Vec<_> = names(seed).map(load).collect();
        let usual = Rewriter::cascade(stages.clone(), &Options::default());
        let mut worker = OwnedWorker::new(Rewriter::cascade(stages, &options));
        for text in short_strings() {
            let wanted = theirs.next().unwrap();
            assert_eq!(worker.apply(&text).unwrap_or("-"), wanted, "seed {seed}, {text:?}");
            let Ok(by_default) = usual.apply(&text) else { continue };
            unlike_default += usize::from(by_default != wanted);
            assert_eq!(worker.nbest(&text, 3).unwrap()[0].0, wanted);
            let changes = worker.trace(&text).unwrap();
            assert_eq!(changes.last().map_or(&text, |change| &change.output), wanted);
        }
    }
    assert!(unlike_default > 300, "{unlike_default}");
}
