//! Language models of the type `ngram`.

use std::collections::BTreeSet;

use fastrand::Rng;
use rwfst::format::{self, Input, ReadOptions};

use crate::common::Sandbox;
use crate::harness::*;

/// The backoff model of some random sentences, as text. The word 0 stands before each.
fn model(order: usize, rng: &mut Rng) -> String {
    let (mut grams, mut histories) = (BTreeSet::new(), BTreeSet::from([vec![], vec![0]]));
    for _ in 0..rng.u8(1..30) {
        let words = (0..rng.u8(1..7)).map(|_| rng.u32(1..9));
        let sentence = Vec::from_iter([0].into_iter().chain(words));
        for gram in (1..=order).flat_map(|n| sentence.windows(n)).filter(|&gram| gram != [0]) {
            grams.insert(gram.to_vec());
            histories.insert(gram[..gram.len() - 1].to_vec());
        }
    }
    let histories = Vec::from_iter(histories);
    let state = |words: &[u32]| {
        (0..=words.len())
            .find_map(|from| histories.binary_search(&words[from..].to_vec()).ok())
            .unwrap()
    };
    let mut text = "1 9\n0 7.25\n".to_owned();
    for history in &histories[1..] {
        text += &format!("{} {} 0 0 {}\n", state(history), state(&history[1..]), rng.f32() - 0.5);
        if rng.bool() {
            text += &format!("{} {}\n", state(history), rng.f32());
        }
    }
    for gram in &grams {
        let (word, history) = gram.split_last().unwrap();
        text += &format!("{} {} {word} {word} {}\n", state(history), state(gram), rng.f32() * 9.0);
    }
    text
}

/// Debian keeps OpenFst's plug-ins in a folder of their own.
const PLUGINS: &str = "export LD_LIBRARY_PATH=$(dirname /usr/lib/*/fst/*/ngram-fst.so)";

fn write_model(sandbox: &Sandbox, seed: u64) {
    sandbox.write("text", model(2 + seed as usize % 4, &mut Rng::with_seed(seed)));
    let arc_type = if seed.is_multiple_of(3) { "log" } else { "standard" };
    sandbox.ok(&format!(
        "{PLUGINS}; fstcompile --arc_type={arc_type} text | fstarcsort | fstconvert --fst_type=ngram >a"
    ));
}

#[test]
fn a_model_is_read_as_openfst_reads_it() {
    let sandbox = Sandbox::new();
    for seed in seeds(12) {
        write_model(&sandbox, seed);
        assert_eq!(sandbox.ok("rwprint a"), sandbox.ok(&format!("{PLUGINS}; fstprint a")));
    }
    sandbox.ok(&format!("{PLUGINS}; farcreate --far_type=stlist a a two.far"));
    assert_eq!(sandbox.ok("rwfar list two.far"), "a\na\n");
}

#[test]
fn a_damaged_model_is_an_error_or_a_machine() {
    let sandbox = Sandbox::new();
    write_model(&sandbox, 2);
    let (whole, mut rng, mut refused) = (sandbox.read("a"), Rng::with_seed(0), 0);
    let parse = |bytes: Vec<u8>| format::parse(Input::new("a", bytes), &ReadOptions::default());
    for _ in seeds(3000) {
        let mut bytes = whole.clone();
        for _ in 0..rng.u8(1..4) {
            // The counts and the bitmaps come first.
            bytes[rng.usize(60..220)] ^= 1 << rng.u8(..8);
        }
        refused += usize::from(parse(bytes).is_err());
    }
    assert!(refused > 0);
    assert!((1..whole.len()).all(|length| length < 4 || parse(whole[..length].to_vec()).is_err()));
}
