//! Cascades that are too wide to compose for each string, and are searched cheapest first.

use std::collections::BTreeMap;

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Label, Tropical};
use rwfst::ops::Budget;

use crate::machines::rewriter;

const LETTERS: std::ops::Range<Label> = 97..105;

/// Any number of substitutions, insertions and deletions, at these costs.
fn edits([substitution, insertion, deletion]: [f32; 3]) -> Fst {
    let mut builder = Builder::new();
    let state = builder.add_state();
    builder.set_start(state);
    builder.set_final(state, Tropical(0.0));
    for a in LETTERS {
        builder.add_arc(state, Arc::new(0, a, Tropical(insertion), state));
        builder.add_arc(state, Arc::new(a, 0, Tropical(deletion), state));
        for b in LETTERS {
            let cost = if a == b { 0.0 } else { substitution };
            builder.add_arc(state, Arc::new(a, b, Tropical(cost), state));
        }
    }
    builder.build()
}

fn distance(from: &str, to: &str, costs: [f32; 3]) -> f64 {
    let [substitution, insertion, deletion] = costs.map(f64::from);
    let mut row = Vec::from_iter((0..=to.len()).map(|j| j as f64 * insertion));
    for a in from.bytes() {
        let mut next = vec![row[0] + deletion];
        for (j, b) in to.bytes().enumerate() {
            let across = row[j] + if a == b { 0.0 } else { substitution };
            next.push(across.min(row[j + 1] + deletion).min(next[j] + insertion));
        }
        row = next;
    }
    row[to.len()]
}

/// The tree of `words`, with each cost at its end.
fn lexicon(words: &BTreeMap<String, f32>) -> Fst {
    let (mut builder, mut children) = (Builder::new(), BTreeMap::new());
    let root = builder.add_state();
    builder.set_start(root);
    for (word, &cost) in words {
        let end = word.bytes().map(Label::from).fold(root, |state, label| {
            *children.entry((state, label)).or_insert_with(|| {
                let child = builder.add_state();
                builder.add_arc(state, Arc::unweighted(label, label, child));
                child
            })
        });
        builder.set_final(end, Tropical(cost));
    }
    builder.build()
}

fn word(rng: &mut Rng) -> String {
    (0..rng.usize(3..9)).map(|_| rng.u32(LETTERS) as u8 as char).collect()
}

#[test]
fn corrections_are_the_nearest_words_with_ties_in_order() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        // Quarters, so that sums are exact. The costs of words may be negative.
        let costs = if seed < 2 { [1.0; 3] } else { [0; 3].map(|_| f32::from(rng.u8(2..8)) / 4.0) };
        let cost = |rng: &mut Rng| f32::from(rng.i8(-4..8)) / 4.0 * (seed % 2) as f32;
        let words = BTreeMap::from_iter((0..1500).map(|_| (word(&mut rng), cost(&mut rng))));
        let mut cascade = vec![edits(costs), lexicon(&words)];
        if seed % 3 == 2 {
            // The lexicon need not be last. This machine only copies.
            cascade.push(edits([f32::INFINITY; 3]));
        }
        let corrector = rewriter(&cascade, |_| ());
        let mut worker = corrector.worker();
        for _ in 0..12 {
            let (text, count) = (word(&mut rng), rng.usize(2..12));
            let priced = |(word, &cost): (&String, &f32)| {
                (word.clone(), distance(&text, word, costs) + f64::from(cost))
            };
            let mut nearest = Vec::from_iter(words.iter().map(priced));
            nearest.sort_by(|a, b| a.1.total_cmp(&b.1).then(a.0.len().cmp(&b.0.len())));
            assert_eq!(worker.apply(&text).unwrap(), nearest[0].0, "seed {seed}, {text}");
            assert_eq!(
                worker.nbest(&text, count).unwrap(),
                nearest[..count],
                "seed {seed}, {text}"
            );
        }
    }
}

#[test]
fn a_correction_takes_a_small_part_of_the_composition() {
    let mut rng = Rng::with_seed(0);
    let words = BTreeMap::from_iter((0..20_000).map(|_| (word(&mut rng), 0.0)));
    let cascade = [edits([1.0; 3]), lexicon(&words)];
    // A word of eight letters meets each state of the lexicon at nine places.
    let states = cascade[1].num_states() * 9 / 200;
    let corrector = rewriter(&cascade, |options| options.budget = Budget::new(states));
    for right in words.keys().filter(|word| word.len() == 8).step_by(500) {
        assert_eq!(&corrector.apply(right).unwrap(), right);
        let wrong = format!("{}{}", &right[..3], &right[4..]);
        assert!(corrector.worker().nbest(&wrong, 1).unwrap()[0].1 <= 1.0);
        assert!(corrector.worker().all(&wrong).is_err());
    }
}
