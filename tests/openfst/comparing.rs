//! Equality and isomorphism.

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Log64, StateId};
use rwfst::ops;

use crate::common::Shape;
use crate::harness::*;

/// `fst` with its states and arcs in another order.
fn shuffled(fst: &Fst<Log64>, rng: &mut Rng) -> Fst<Log64> {
    let mut numbers = Vec::from_iter(fst.states());
    rng.shuffle(&mut numbers);
    renumbered(fst, &numbers, |arcs| rng.shuffle(arcs))
}

fn renumbered(
    fst: &Fst<Log64>,
    numbers: &[StateId],
    mut edit: impl FnMut(&mut [Arc<Log64>]),
) -> Fst<Log64> {
    let mut builder = Builder::new();
    builder.ensure_states(numbers.len());
    fst.start().into_iter().for_each(|start| builder.set_start(numbers[start as usize]));
    for (state, &number) in fst.states().zip(numbers) {
        builder.set_final(number, fst.final_weight(state));
        let mut arcs = fst.arcs(state).to_vec();
        arcs.iter_mut().for_each(|arc| arc.nextstate = numbers[arc.nextstate as usize]);
        edit(&mut arcs);
        arcs.into_iter().for_each(|arc| builder.add_arc(number, arc));
    }
    builder.build()
}

/// `fst`, perhaps with a label, a weight or a target changed.
fn damaged(fst: &Fst<Log64>, rng: &mut Rng) -> Fst<Log64> {
    let numbers = Vec::from_iter(fst.states());
    renumbered(fst, &numbers, |arcs| {
        let Some(arc) = arcs.first_mut().filter(|_| rng.usize(..numbers.len()) == 0) else {
            return;
        };
        match rng.u8(..4) {
            0 => arc.olabel += 1,
            1 => arc.weight.0 += 0.0005,
            2 => arc.weight.0 += 0.002,
            _ => arc.nextstate = rng.u32(fst.states()),
        }
    })
}

#[test]
fn the_status_is_that_of_openfst() {
    // With many labels, OpenFst seldom meets arcs between which it cannot choose.
    let kind = Kind { shape: Shape { labels: 99, ..ANY.shape }, ..ANY };
    let mut statuses = Vec::new();
    each_case(kind, 36, "", |sandbox, rng| {
        let (a, seed) = (ops::connect(kind.machine(rng)), rng.u64(..));
        let b = damaged(&a, rng);
        let b = if rng.bool() { shuffled(&b, rng) } else { b };
        kind.save(&a, seed, sandbox, "a");
        kind.save(&b, seed, sandbox, "b");
        for tool in ["fstequal", "fstisomorphic"] {
            let [ours, mut theirs] = [ours, theirs].map(|run| run(sandbox, &format!("{tool} a b")));
            if theirs.status == 0 {
                // OpenFst lets several states of its first machine pair with one of the second.
                theirs = crate::harness::theirs(sandbox, &format!("{tool} b a"));
            }
            assert_eq!(
                (ours.status, ours.text()),
                (theirs.status, theirs.text()),
                "{tool}\n{}{}",
                listing(&a),
                listing(&b)
            );
            statuses.push((tool, ours.status));
        }
    });
    statuses.sort();
    statuses.dedup();
    assert_eq!(statuses.len(), 4, "{statuses:?}");
}

/// Tries every numbering.
fn is_isomorphic(a: &Fst<Log64>, b: &Fst<Log64>, numbers: &mut Vec<StateId>) -> bool {
    let sort = |arcs: &mut [Arc<Log64>]| {
        arcs.sort_by_key(|a| (a.ilabel, a.olabel, a.nextstate, a.weight.0.to_bits()))
    };
    if numbers.len() == a.num_states() {
        return renumbered(a, numbers, sort) == renumbered(b, &Vec::from_iter(b.states()), sort);
    }
    a.states().any(|next| {
        if numbers.contains(&next) {
            return false;
        }
        numbers.push(next);
        let is_found = is_isomorphic(a, b, numbers);
        numbers.pop();
        is_found
    })
}

#[test]
fn isomorphism_is_decided_where_arcs_look_alike() {
    let shape = Shape { states: 6, labels: 1, epsilons: false, ..ANY.shape };
    let (kind, mut verdicts) = (Kind { shape, costs: &[0.0], tropical: true }, [0, 0]);
    for seed in seeds(400) {
        let rng = &mut Rng::with_seed(seed);
        let a = ops::connect(kind.machine(rng));
        let b = shuffled(&ops::connect(damaged(&a, rng)), rng);
        let verdict = ops::isomorphic(&a, &b, 0.0, &Default::default()).unwrap().is_ok();
        assert_eq!(
            verdict,
            is_isomorphic(&a, &b, &mut Vec::new()),
            "{}{}",
            listing(&a),
            listing(&b)
        );
        verdicts[usize::from(verdict)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 50), "{verdicts:?}");
}

#[test]
fn rings_that_no_colouring_tells_apart_are_decided_by_trying() {
    // The start has an arc to each state of some rings.
    let rings = |sizes: &[u32]| {
        let (mut text, mut first) = (String::new(), 1);
        for size in sizes {
            for place in 0..*size {
                text +=
                    &format!("0 {0} 1 1\n{0} {1} 2 2\n", first + place, first + (place + 1) % size);
            }
            first += size;
        }
        shuffled(&parse(text.into_bytes()), &mut Rng::with_seed(sizes[0].into()))
    };
    let verdict = |a, b| ops::isomorphic(&rings(a), &rings(b), 0.0, &Default::default()).unwrap();
    assert!(verdict(&[3, 4, 5], &[5, 3, 4]).is_ok());
    assert!(verdict(&[3, 4, 5], &[6, 6]).is_err());
}
