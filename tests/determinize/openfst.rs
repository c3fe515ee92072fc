//! The same random machines through our tools and OpenFst's.

use fastrand::Rng;
use rwfst::format::{self, ReadOptions};
use rwfst::fst::{Fst, Log, Tropical, Weight};
use rwfst::ops::connect;

use crate::checks::{assert_equivalent, first_arcs, inflated};
use crate::common::Sandbox;
use crate::random::{Shape, for_seeds};

/// Runs `fstTOOL` and `rwTOOL`. A result is `None` if the tool refuses.
fn both<W: Weight>(fst: &Fst<W>, tool: &str) -> [Option<Fst<W>>; 2] {
    try_both(fst, tool).expect("OpenFst comes to an end")
}

/// Like [`both`], but gives nothing if we refuse and OpenFst has to be cut off: that is no verdict.
fn try_both<W: Weight>(fst: &Fst<W>, tool: &str) -> Option<[Option<Fst<W>>; 2]> {
    let sandbox = Sandbox::new();
    let output = format::Output::create(&sandbox.path("in")).unwrap();
    format::write(fst, output, &Default::default()).unwrap();
    // OpenFst's result counts only once it has exited well: it may write before it fails.
    sandbox.ok(&format!(
        "command -v fst{0} >/dev/null || fst{0}
         rw{tool} --max_states=3000 in ours || true
         if [ -e ours ]; then limit=60; else limit=0.2; fi
         timeout $limit fst{tool} in theirs || {{ [ $? != 124 ] || touch cut-off; rm -f theirs; }}",
        tool.split(' ').next().unwrap()
    ));
    if sandbox.exists("cut-off") && !sandbox.exists("ours") {
        return None;
    }
    Some(["ours", "theirs"].map(|name| {
        let read = || format::read(&sandbox.path(name), &ReadOptions::default()).unwrap();
        sandbox.exists(name).then(|| read().into_typed().expect("the same arc type"))
    }))
}

/// Whether two machines are the same but for the numbers of their states and noise in their weights.
fn is_isomorphic<W: Weight>(a: &Fst<W>, b: &Fst<W>) -> bool {
    let near = |x: W, y: W| x == y || (x.cost() - y.cost()).abs() < 2e-3;
    let mut partner = vec![None; a.num_states()];
    let mut pending = Vec::from_iter(a.start().zip(b.start()));
    while let Some((p, q)) = pending.pop() {
        match partner[p as usize].replace(q) {
            Some(known) if known == q => continue,
            Some(_) => return false,
            None => {}
        }
        let [ours, theirs] = [a.arcs(p), b.arcs(q)].map(|arcs| {
            let mut arcs = arcs.to_vec();
            arcs.sort_by_key(|arc| (arc.ilabel, arc.olabel));
            arcs
        });
        if !near(a.final_weight(p), b.final_weight(q)) || ours.len() != theirs.len() {
            return false;
        }
        for (x, y) in ours.iter().zip(&theirs) {
            if (x.ilabel, x.olabel) != (y.ilabel, y.olabel) || !near(x.weight, y.weight) {
                return false;
            }
            pending.push((x.nextstate, y.nextstate));
        }
    }
    a.num_states() == b.num_states()
}

fn any_shape(rng: &mut Rng) -> Shape {
    let cyclic = Shape { arcs: 1..3, ..Shape::cyclic() };
    Shape { acceptor: rng.u8(..3) == 0, ..if rng.bool() { cyclic } else { Shape::acyclic() } }
}

fn determinize_agrees<W: Weight>(flags: &str, seeds: u64) {
    let (mut compared, mut undecided) = (0, 0);
    for_seeds(seeds, |rng| {
        let fst: Fst<W> = connect(any_shape(rng).draw(rng));
        let Some(results) = try_both(&fst, &format!("determinize {flags}")) else {
            return undecided += 1;
        };
        match results {
            [Some(ours), Some(theirs)] => {
                // OpenFst may end several final outputs in states of their own.
                if flags.contains("nonfunctional") && ours.num_states() < theirs.num_states() {
                    return assert_equivalent(&ours, &theirs, 5);
                }
                assert!(is_isomorphic(&ours, &theirs), "{ours:?}\n{theirs:?}");
                compared += 1;
            }
            [None, Some(theirs)] => assert!(theirs.num_states() > 3000, "only we refuse"),
            [ours, None] => assert!(ours.is_none(), "only OpenFst refuses"),
        }
    });
    // Where OpenFst never ends, the tests of witnesses check our refusal.
    assert!(compared > seeds / 2, "of {seeds}, {compared} were compared and {undecided} undecided");
}

#[test]
fn functional_determinization_gives_the_same_machine() {
    determinize_agrees::<Tropical>("", 80);
    determinize_agrees::<Log>("", 50);
    determinize_agrees::<Tropical>("--delta=0.5 --subsequential_label=7", 30);
}

#[test]
fn nonfunctional_determinization_gives_the_same_machine() {
    let flags = "--det_type=nonfunctional --subsequential_label=7 --increment_subsequential_label";
    determinize_agrees::<Tropical>(flags, 50);
    determinize_agrees::<Log>(flags, 30);
}

#[test]
fn disambiguation_gives_the_same_machine() {
    determinize_agrees::<Tropical>("--det_type=disambiguate --subsequential_label=7", 60);
}

#[test]
fn pruning_by_weight_keeps_the_same_strings() {
    for_seeds(50, |rng| {
        let shape = Shape { acceptor: rng.bool(), labels: vec![1, 2], ..Shape::acyclic() };
        let fst: Fst = connect(shape.draw(rng));
        let flags = format!("--det_type=disambiguate --weight={}", f64::from(rng.u8(..12)) / 4.0);
        let [ours, theirs] = both(&fst, &format!("determinize {flags}")).map(Option::unwrap);
        assert_equivalent(&ours, &theirs, 8);
    });
}

fn minimize_agrees<W: Weight>() {
    let mut identical = 0;
    for_seeds(90, |rng| {
        let mut shape = Shape { arcs: 1..4, ..any_shape(rng) };
        if rng.u8(..3) > 0 {
            shape.labels.remove(0);
        }
        let fst: Fst<W> = connect(inflated(&first_arcs(&shape.draw(rng)), 3, rng));
        let [ours, theirs] = both(&fst, "minimize").map(Option::unwrap);
        assert_equivalent(&ours, &theirs, 4);
        assert!(ours.num_states() <= theirs.num_states());
        // OpenFst misses some merges, through noise in weights or chains that hide equal futures.
        if ours.num_states() == theirs.num_states() {
            assert!(is_isomorphic(&ours, &theirs), "{ours:?}\n{theirs:?}");
            identical += 1;
        }
    });
    assert!(identical > 60, "{identical}");
}

#[test]
fn minimization_gives_the_same_tropical_machine() {
    minimize_agrees::<Tropical>();
}

#[test]
fn minimization_gives_the_same_log_machine() {
    minimize_agrees::<Log>();
}
