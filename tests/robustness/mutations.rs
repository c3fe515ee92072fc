//! Each fuzz target, on seeded mutations of its seeds.

use fastrand::Rng;

use crate::common::Sandbox;
use crate::targets;

fn mutate(bytes: &mut Vec<u8>, seeds: &[Vec<u8>], rng: &mut Rng) {
    let extremes = [0, 1, u64::MAX, 1 << 31, (1 << 31) - 1, 1 << 40, i64::MAX as u64, 0x7FC0_0000];
    let at = rng.usize(..bytes.len());
    let donor = &seeds[rng.usize(..seeds.len())];
    let piece = donor.iter().skip(rng.usize(..donor.len())).take(rng.usize(1..12)).copied();
    match rng.u8(..5) {
        0 => bytes[at] ^= 1 << rng.u8(..8),
        1 => bytes[at] = donor[rng.usize(..donor.len())],
        2 => _ = bytes.drain(at..bytes.len().min(at + rng.usize(1..4))),
        3 => _ = bytes.splice(at..at, piece),
        _ => {
            let extreme = extremes[rng.usize(..extremes.len())].to_le_bytes();
            let width = [4, 8][rng.usize(..2)];
            bytes[at..].iter_mut().zip(&extreme[..width]).for_each(|(byte, new)| *byte = *new);
        }
    }
}

fn survive(name: &str) {
    const ROUNDS: u64 = 1500;
    let sandbox = Sandbox::new();
    let files =
        sandbox.ok(&format!("'{}/tests/fuzz/seed' .; ls {name}/*", env!("CARGO_MANIFEST_DIR")));
    let seeds = Vec::from_iter(files.lines().map(|file| sandbox.read(file)));
    let (target, mut accepted) = (targets::named(name), 0);
    for round in 0..ROUNDS {
        let rng = &mut Rng::with_seed(round);
        let mut bytes = seeds[round as usize % seeds.len()].clone();
        (0..rng.u8(1..3)).for_each(|_| mutate(&mut bytes, &seeds, rng));
        let outcome = std::panic::catch_unwind(|| target(&bytes));
        accepted += u64::from(outcome.unwrap_or_else(|_| panic!("{}", bytes.escape_ascii())));
    }
    assert!(accepted > ROUNDS / 30, "only {accepted} mutations got past the parser");
}

macro_rules! targets {
    ($($name:ident)*) => {
        $(
            #[test]
            fn $name() {
                survive(stringify!($name));
            }
        )*
    };
}

targets!(analyser arpa att binary far grm lexc rules strings symbols tables twolc);
