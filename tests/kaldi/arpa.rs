//! ARPA files: what their machines mean, untidy files, and broken ones.

use std::f64::consts::LN_10;

use rwfst::format::{ArpaOptions, Input, LanguageModel, parse_arpa};
use rwfst::fst::{Fst, Weight};

use crate::common::{Sandbox, assert_mentions};
use crate::models::Model;
use crate::random::for_seeds;

pub const BIGRAMS: &str = "\\data\\\nngram 1=4\nngram 2=3\n\n\\1-grams:\n-99\t<s>\t-0.25\n-0.5\t</s>\n\
    -0.5\tred\t-0.125\n-0.5\tread\t-0.125\n\n\\2-grams:\n-0.25\t<s> red\n-0.25\tred read\n\
    -0.25\tread </s>\n\n\\end\\\n";

fn parse(text: impl Into<Vec<u8>>) -> Result<LanguageModel, String> {
    let mut options = ArpaOptions::default();
    options.disambig_symbol = Some("#0".into());
    parse_arpa(Input::new("lm.arpa", text), &options).map_err(|error| error.to_string())
}

/// The cost of a sentence, if `g` backs off only where it must.
fn cost(g: &Fst, words: &[&str]) -> f64 {
    let label = |word| g.input_symbols().unwrap().label(word).unwrap();
    let step = |state, word| g.arcs(state).iter().find(|arc| arc.ilabel == label(word));
    let (mut state, mut cost, mut words) = (g.start().unwrap(), 0.0, words);
    while !(words.is_empty() && g.is_final(state)) {
        let own = words.first().and_then(|word| step(state, word));
        words = &words[usize::from(own.is_some())..];
        let arc = own.or(step(state, "#0")).or(step(state, "<eps>")).unwrap();
        (state, cost) = (arc.nextstate, cost + arc.weight.cost());
    }
    cost + g.final_weight(state).cost()
}

#[test]
fn a_sentence_costs_what_the_model_says() {
    for_seeds(300, |rng| {
        let model = Model::draw(rng, false);
        let read = parse(model.text(rng)).unwrap();
        assert_eq!(read.skipped, 0);
        let backs_off = |state| read.fst.arcs(state).iter().all(|arc| arc.olabel == 0);
        for state in read.fst.states().filter(|&state| backs_off(state)) {
            assert!(read.fst.is_final(state) || read.fst.start() == Some(state));
        }
        let words: Vec<_> =
            model.0[0].keys().map(|w| w[0]).filter(|w| !w.ends_with("s>")).collect();
        for _ in 0..20 {
            let sentence: Vec<_> =
                (0..rng.u8(..7)).map(|_| words[rng.usize(..words.len())]).collect();
            let marked = [&["<s>"], &sentence[..], &["</s>"]].concat();
            let log: f64 = (2..=marked.len()).map(|end| model.score(&marked[..end])).sum();
            let found = cost(&read.fst, &sentence);
            assert!((found + log * LN_10).abs() < 1e-3, "{sentence:?}: {found}, {log}");
        }
    });
}

#[test]
fn untidy_files_give_the_same_machine() {
    let wanted = parse(BIGRAMS).unwrap().fst;
    for (kind, text) in [
        ("comments", format!("Made by ngram-count\n# ngram 1=9\n{BIGRAMS}\nthe end\n")),
        ("IRSTLM's header", BIGRAMS.replace("ngram 1=", "ngram  1=     ")),
        ("spaces around =", BIGRAMS.replace('=', " = ")),
        ("no blank lines", BIGRAMS.replace("\n\n", "\n")),
        ("blanks everywhere", BIGRAMS.replace('\t', "  ").replace('\n', " \t\n \n ")),
        ("tabs between words", BIGRAMS.replace(" re", "\tre")),
        ("Windows", format!("\u{feff}{}", BIGRAMS.replace('\n', "\r\n"))),
        ("no last line end", BIGRAMS.trim_end().into()),
        ("KenLM's zeros", BIGRAMS.replace("-99", "0").replace("\t</s>", "\t</s>\t0")),
        ("zero at the highest order", BIGRAMS.replace("red read", "red read\t-0.000")),
        ("an impossible start", BIGRAMS.replace("-99", "-inf")),
        ("exponents", BIGRAMS.replace("-0.25", "-2.5E-01")),
        ("lines dropped by grep", BIGRAMS.replace("2=3", "2=7")),
    ] {
        assert_eq!(
            parse(text).unwrap_or_else(|error| panic!("{kind}: {error}")).fst,
            wanted,
            "{kind}"
        );
    }
    let sandbox = Sandbox::new();
    sandbox.write("lm", BIGRAMS).ok("(head -5 lm | gzip; tail -n +6 lm | gzip) >lm.gz");
    assert_eq!(parse(sandbox.read("lm.gz")).unwrap().fst, wanted);
    let empty_order = BIGRAMS.replace("2=3", "2=3\nngram 3=0");
    let with_section = empty_order.replace("\\end", "\\3-grams:\n\\end");
    assert_eq!(parse(empty_order).unwrap().fst, parse(with_section).unwrap().fst);
}

#[test]
fn a_broken_file_is_refused_with_the_place_and_the_cause() {
    let with = |old, new| BIGRAMS.replace(old, new);
    let cases: [(String, &[&str]); 17] = [
        (String::new(), &["lm.arpa is empty"]),
        ("0 1 a a\n1\n".into(), &["not an ARPA file"]),
        (format!("iARPA\n{BIGRAMS}"), &["intermediate", "compile-lm"]),
        ("mmap lm http://kheafield.com/code format version 5\n\0".into(), &["KenLM"]),
        (with("ngram 1=4\nngram 2=3\n", ""), &["lm.arpa:3:1", "no counts"]),
        (with("2=3", "2=many"), &["lm.arpa:3:1", "`ngram 2=`"]),
        (with("2=3", "99999999999=3"), &["lm.arpa:3:1", "`ngram 2=`"]),
        (with("2=3", "2=2"), &["lm.arpa:14:1", "only 2 2-grams"]),
        (
            with("ngram 2=3\n", "").replace("\t-0.125", "").replace("\t-0.25", ""),
            &["stops at order 1"],
        ),
        (with("\\2-grams", "\\3-grams"), &["lm.arpa:11:1", "`\\2-grams:`"]),
        (with("red read", "red"), &["lm.arpa:13:1", "2 words", "2 fields"]),
        (with("red read", "red read -1"), &["lm.arpa:13:1", "highest order"]),
        (with("-0.125", "-0,125"), &["lm.arpa:8:10", "decimal comma"]),
        (with("-99", "nan"), &["lm.arpa:6:1", "no log probability"]),
        (with("red", "#0"), &["lm.arpa:8:6", "disambiguation symbol"]),
        (with("<s>", "<S>"), &["without the word `<s>`"]),
        (with("</s>", "</S>"), &["without the word `</s>`"]),
    ];
    for (text, parts) in cases {
        assert_mentions(&parse(text).unwrap_err(), parts);
    }
    for length in "\\data\\".len()..BIGRAMS.find("\\end").unwrap() {
        assert_mentions(&parse(&BIGRAMS[..length]).unwrap_err(), &["cut off"]);
    }
}

#[test]
fn no_damage_makes_the_reader_panic() {
    let mut accepted = 0;
    for_seeds(3000, |rng| {
        let mut text = Vec::from(BIGRAMS);
        for _ in 0..rng.u8(1..4) {
            let (place, other) = (rng.usize(..text.len()), rng.usize(..text.len()));
            match rng.u8(..3) {
                0 => drop(text.remove(place)),
                1 => text.insert(place, text[other]),
                _ => text[place] = rng.u8(..),
            }
        }
        accepted += u32::from(parse(text).is_ok());
    });
    assert!((100..2500).contains(&accepted), "{accepted}");
}

#[test]
fn useless_ngrams_are_skipped_with_a_warning() {
    let extra = "-1 <s> <s>\n-1 </s> red\n-1 blue red\n\n\\end";
    let read = parse(BIGRAMS.replace("2=3", "2=6").replace("\n\\end", extra)).unwrap();
    assert_eq!((read.skipped, &read.fst), (3, &parse(BIGRAMS).unwrap().fst));
    let warnings: Vec<_> =
        read.warnings.iter().map(|w| (w.line(), w.column(), w.message())).collect();
    let wanted = [
        (15, 8, "skipped `<s> <s>`: `<s>` is inside a sentence"),
        (16, 4, "skipped `</s> red`: `</s>` is inside a sentence"),
        (17, 4, "skipped `blue red`: the model lacks its history, `blue`"),
    ];
    assert_eq!(warnings, wanted);
}
