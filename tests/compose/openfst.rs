//! Our tools beside OpenFst's, on the same seeded files with the same flags.

use fastrand::Rng;
use rwfst::fst::{Fst, Log, Tropical, Weight};
use rwfst::{format, ops};

use crate::brute_force::*;
use crate::common::Sandbox;
use crate::random::{Shape, for_seeds, text};

/// Compiles `machines` to a.fst and b.fst with OpenFst.
fn sandbox_with<W: Weight>(machines: &[&Fst<W>]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (fst, name) in machines.iter().zip(["a", "b"]) {
        sandbox.write("text", text(fst));
        sandbox.ok(&format!("fstcompile --arc_type={} text {name}.fst", W::ARC_TYPE.name()));
    }
    sandbox
}

/// What `rw{command}` and `fst{command}` write. OpenFst must find ours sound.
fn both<W: Weight>(sandbox: &Sandbox, command: &str) -> [Fst<W>; 2] {
    sandbox.ok(&format!("rw{command} ours.fst; fst{command} theirs.fst; fstinfo ours.fst"));
    ["ours.fst", "theirs.fst"].map(|name| {
        format::read(&sandbox.path(name), &Default::default()).unwrap().into_typed().unwrap()
    })
}

#[track_caller]
fn assert_alike<W: Weight>([ours, theirs]: &[Fst<W>; 2]) {
    assert_eq!((ours.num_states(), ours.num_arcs()), (theirs.num_states(), theirs.num_arcs()));
    assert_same(&relation(ours, 2), &relation(theirs, 2));
}

fn any_shape(rng: &mut Rng) -> Shape {
    if rng.bool() { Shape::acyclic() } else { Shape { states: 0..7, ..Shape::cyclic() } }
}

fn check_compose<W: Weight>(rng: &mut Rng) {
    let shape = any_shape(rng);
    let [a, b] = [(); 2].map(|()| shape.draw::<W>(rng));
    let sandbox = sandbox_with(&[&ops::arcsort(a, ops::Side::Output), &b]);
    for filter in ["auto", "sequence", "alt_sequence", "match", "no_match", "null", "trivial"] {
        // Untrimmed, OpenFst's match filter keeps arcs into states that have no arcs and are not
        // final, which its other filters drop.
        let flags =
            format!("--compose_filter={filter} --connect={}", filter == "match" || rng.bool());
        assert_alike(&both::<W>(&sandbox, &format!("compose {flags} a.fst b.fst")));
    }
}

/// The number of seeds, which `RWFST_SEEDS` multiplies for a longer run.
fn seeds(count: u64) -> u64 {
    count * std::env::var("RWFST_SEEDS").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn compose_agrees_with_every_filter() {
    for_seeds(seeds(10), check_compose::<Tropical>);
    for_seeds(seeds(10), check_compose::<Log>);
}

fn check_rmepsilon<W: Weight>(rng: &mut Rng) {
    let shape = Shape { labels: vec![0, 0, 0, 1, 2], ..any_shape(rng) };
    let sandbox = sandbox_with(&[&shape.draw::<W>(rng)]);
    assert_alike(&both::<W>(&sandbox, &format!("rmepsilon --connect={} a.fst", rng.bool())));
    if W::IDEMPOTENT {
        assert_alike(&both::<W>(&sandbox, &format!("rmepsilon --weight={} a.fst", rng.u8(..5))));
    }
}

#[test]
fn rmepsilon_agrees() {
    for_seeds(seeds(20), check_rmepsilon::<Tropical>);
    for_seeds(seeds(20), check_rmepsilon::<Log>);
}

#[test]
fn shortestpath_agrees_on_the_costs() {
    for_seeds(seeds(40), |rng| {
        // OpenFst's --unique takes only acceptors, and tells strings apart by their epsilons.
        let (unique, shape) = (rng.bool(), any_shape(rng));
        let shape = if unique { Shape { labels: vec![1, 2], ..shape.acceptors() } } else { shape };
        let sandbox = sandbox_with(&[&shape.draw::<Tropical>(rng)]);
        let (n, weight) = (rng.u8(1..7), ["", "0.1", "2.1"][rng.usize(..3)]);
        let command =
            format!("shortestpath --nshortest={n} --unique={unique} --weight={weight} a.fst");
        let costs = |fst| ops::paths(&fst).unwrap().map(|path| path.weight).collect::<Vec<_>>();
        let [ours, theirs] = both::<Tropical>(&sandbox, &command).map(costs);
        assert_eq!(ours, theirs);
    });
}

fn check_equivalent<W: Weight>(rng: &mut Rng, verdicts: &mut [u32; 3]) {
    let shape = Shape { labels: vec![1, 2], states: 1..4, quarters: 0..2, ..Shape::acyclic() };
    let [a, b] = [(); 2].map(|()| shape.clone().acceptors().draw::<W>(rng));
    let sandbox = sandbox_with(&[&a, &b]);
    let other = if rng.bool() { "fstconnect b.fst" } else { "fstpush --push_weights x.fst" };
    sandbox
        .ok(&format!("fstconnect a.fst | fstdeterminize >x.fst; {other} | fstdeterminize >y.fst"));
    let theirs = sandbox.run("fstequivalent x.fst y.fst").status;
    assert_eq!(sandbox.run("rwequivalent x.fst y.fst").status, theirs);
    verdicts[theirs as usize] += 1;
}

#[test]
fn equivalent_agrees_on_deterministic_acceptors() {
    let mut verdicts = [0; 3];
    for_seeds(seeds(10), |rng| check_equivalent::<Tropical>(rng, &mut verdicts));
    for_seeds(seeds(10), |rng| check_equivalent::<Log>(rng, &mut verdicts));
    assert!(verdicts[0] > 0 && verdicts[2] > 0, "{verdicts:?}");
}
