//! Longest match and two-level rules against HFST, on random cases.
//!
//! `RWFST_SOAK` leaves these seeds alone, since HFST misjudges a few rare rules: its `->@` can keep
//! a shorter match beside the longest, and `hfst-twolc` can insert outside the edges.

use fastrand::Rng;
use rwfst::fst::{Arc, Builder, Fst, Tropical, Weight};

use crate::common::Sandbox;
use crate::harness::{Measure, all_words, compile, difference};
use crate::oracle::alphabet::{Alphabet, Kind};
use crate::oracle::twolevel::Block;
use crate::walker::Walker;

/// The machines that `hfst-fst2txt` printed, with bytes as labels.
fn machines(text: &str) -> Vec<Fst> {
    let label = |symbol: &str| match symbol.as_bytes() {
        b"@0@" => 0,
        &[letter] => letter.into(),
        _ => panic!("HFST left the symbol {symbol}"),
    };
    let machine = |text: &str| {
        let mut builder = Builder::new();
        let start = builder.add_state();
        builder.set_start(start);
        for line in text.lines() {
            let fields: Vec<_> = line.split('\t').collect();
            let mut state = |field: usize| {
                let state: u32 = fields[field].parse().unwrap();
                builder.ensure_states(state as usize + 1);
                state
            };
            let source = state(0);
            if fields.len() > 2 {
                let arc = Arc::unweighted(label(fields[2]), label(fields[3]), state(1));
                builder.add_arc(source, arc);
            } else {
                builder.set_final(source, Tropical::ONE);
            }
        }
        builder.build()
    };
    text.split("--\n").map(machine).collect()
}

/// Compares the outputs of up to `limit` symbols for all short inputs. Says whether any differs
/// from its input.
fn assert_same(grammar: &str, theirs: &Fst, length: usize, limit: usize) -> bool {
    let (alphabet, ours) = (Alphabet::plain(Kind::Open), compile::<Tropical>(grammar));
    let (ours, theirs) = (Walker::new(&ours, &alphabet), Walker::new(theirs, &alphabet));
    let mut changes = false;
    for input in all_words(4, length) {
        let wanted = theirs.outputs(&input, limit);
        if let Some(report) =
            difference(&alphabet, Measure::Best, &wanted, &ours.outputs(&input, limit))
        {
            panic!("HFST differs on {:?}\n{report}{grammar}", alphabet.text(&input));
        }
        changes |= wanted.keys().any(|output| *output != input);
    }
    changes
}

/// An expression that does not match the empty string. `⟨⟩` group, so that it suits both tools.
fn expression(rng: &mut Rng, depth: usize) -> String {
    let choice = if depth == 0 { 7 } else { rng.u8(..8) };
    let mut part = || expression(rng, depth - 1);
    match choice {
        0 | 1 => format!("{} {}", part(), part()),
        2 | 3 => format!("⟨{} | {}⟩", part(), part()),
        4 => format!("⟨{}⟩+", part()),
        5 => format!("{} ⟨{}⟩*", part(), part()),
        _ => rng.char('a'..='c').into(),
    }
}

#[test]
fn longest_match_agrees_with_hfst() {
    let (mut grammars, mut regexps) = (Vec::new(), String::new());
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let modes = [("@sim", "@->", "||"), ("", "@->", "//"), ("@rtl", "->@", "\\\\")];
        let (mode, arrow, slash) = modes[seed as usize % modes.len()];
        // Where one of two outputs feeds the next match, HFST drops the one that does not.
        let psis = &["d", "a", "b d", "⟨c | d⟩"][..if mode == "@sim" { 4 } else { 3 }];
        let (phi, psi) = (expression(rng, 2), psis[rng.usize(..psis.len())]);
        let mut side = |edge: &str| match rng.u8(..6) {
            0..=2 => String::new(),
            3 => format!("⟨{edge} | {}⟩", expression(rng, 0)),
            _ => expression(rng, 1),
        };
        let context = format!("{} _ {}", side("^"), side("$"));
        let grammar = format!("{mode} @longest {phi} -> {psi} / {context}");
        grammars.push(grammar.replace('⟨', "(").replace('⟩', ")"));
        let regexp = format!("[a|b|c|d]* .o. [{phi} {arrow} {psi} {slash} {context}]\n");
        regexps += &regexp.replace('⟨', "[").replace('⟩', "]").replace(['^', '$'], ".#.");
    }
    let printed = Sandbox::new().write("rules", regexps).ok("hfst-regexp2fst rules | hfst-fst2txt");
    let theirs = machines(&printed);
    assert_eq!(theirs.len(), grammars.len());
    let changing =
        grammars.iter().zip(&theirs).filter(|(ours, theirs)| assert_same(ours, theirs, 4, 10));
    assert!(changing.count() > grammars.len() / 2);
}

#[test]
fn two_level_rules_agree_with_hfst_twolc() {
    let sandbox = Sandbox::new();
    sandbox.ok("echo '[a|b|c|d]*' | hfst-regexp2fst >words.hfst");
    let seeds = 0..40;
    let (cases, mut changing) = (seeds.clone().count(), 0);
    for seed in seeds {
        let block = Block::random(&mut Rng::with_seed(seed), Alphabet::plain(Kind::Open));
        let printed = sandbox.write("g.twolc", block.twolc()).ok(
            "hfst-twolc -q g.twolc -o g.hfst; hfst-compose-intersect -1 words.hfst -2 g.hfst | hfst-fst2txt",
        );
        changing +=
            usize::from(assert_same(&block.source(seed).text, &machines(&printed)[0], 4, 6));
    }
    assert!(changing > cases / 2);
}
