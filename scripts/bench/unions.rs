//! Checks that building a lexicon by unions in place takes time in proportion to its words.
//! `cargo bench --bench unions` runs it.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use rwfst::fst::{Fst, Label, MutableFst};
use rwfst::ops::paths;

/// Ten times the work may take this many times as long, since it fits in the caches less well.
const ALLOWED: f64 = 15.0;

/// The least time, of several runs, that `count` unions take.
fn time_unions(count: usize) -> Duration {
    let word = |n: usize| Vec::from_iter(format!("w{n:07}").bytes().map(Label::from));
    let words: Vec<Fst> = (0..count).map(|n| Fst::string(&word(n))).collect();
    let run = || {
        let began = Instant::now();
        let mut lexicon = MutableFst::new();
        for word in &words {
            lexicon.union(word);
        }
        let lexicon = Fst::from(lexicon);
        let time = began.elapsed();
        assert_eq!(paths(&lexicon).expect("a word list has no cycle").count(), count);
        time
    };
    (0..7).map(|_| run()).min().unwrap_or_default()
}

fn main() -> ExitCode {
    let (small, large) = (time_unions(10_000), time_unions(100_000));
    let growth = large.div_duration_f64(small);
    println!("unions: 10,000 in {small:.1?}, 100,000 in {large:.1?}: {growth:.1}x of {ALLOWED}x");
    if growth <= ALLOWED { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
