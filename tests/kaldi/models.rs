//! Seeded random backoff models, with the flaws that real ones have.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

/// Words that look like numbers, headings or spaces are words all the same.
pub const WORDS: [&str; 6] = ["a", "<unk>", "-0.5", r"\end\", "日本", "x\u{a0}y"];

/// The log probability and the backoff weight of each n-gram, for each order from 1.
pub struct Model(pub Vec<BTreeMap<Vec<&'static str>, (f64, f64)>>);

impl Model {
    /// If it is to be `flawed`, histories may be missing and marks stand inside sentences.
    pub fn draw(rng: &mut Rng, flawed: bool) -> Self {
        let logs = |rng: &mut Rng| {
            let backoff = if rng.u8(..4) == 0 { 0 } else { rng.i32(-20_000..3000) };
            (f64::from(rng.i32(-40_000..0)) / 1e4, f64::from(backoff) / 1e4)
        };
        let words = [&["<s>", "</s>"], &WORDS[..rng.usize(1..=WORDS.len())]].concat();
        let mut orders = vec![BTreeMap::from_iter(words.iter().map(|&w| (vec![w], logs(rng))))];
        for length in 1..rng.usize(1..=5) {
            let mut longer = BTreeMap::new();
            for _ in 0..rng.usize(..20) {
                let mut ngram = rng.choice(orders[length - 1].keys()).cloned().unwrap_or_default();
                if flawed && rng.u8(..8) == 0 {
                    ngram = (0..length).map(|_| words[rng.usize(..words.len())]).collect();
                }
                ngram.push(words[rng.usize(usize::from(!flawed)..words.len())]);
                if ngram.len() == length + 1 && (flawed || !ngram[..length].contains(&"</s>")) {
                    longer.insert(ngram, logs(rng));
                }
            }
            orders.push(longer);
        }
        Model(orders)
    }

    /// The file, with each section in any order.
    pub fn text(&self, rng: &mut Rng) -> String {
        let mut text = String::from("\n\\data\\\n");
        for (order, ngrams) in (1..).zip(&self.0) {
            writeln!(text, "ngram {order}={}", ngrams.len()).unwrap();
        }
        for (order, ngrams) in (1..).zip(&self.0) {
            writeln!(text, "\n\\{order}-grams:").unwrap();
            let mut ngrams = Vec::from_iter(ngrams);
            rng.shuffle(&mut ngrams);
            for (words, (probability, backoff)) in ngrams {
                write!(text, "{probability}\t{}", words.join(" ")).unwrap();
                if order < self.0.len() && (*backoff != 0.0 || rng.bool()) {
                    write!(text, "\t{backoff}").unwrap();
                }
                text.push('\n');
            }
        }
        text + "\n\\end\\\n"
    }

    /// The log probability of the last of `words` after the others, by the format's definition.
    pub fn score(&self, words: &[&'static str]) -> f64 {
        let words = &words[words.len().saturating_sub(self.0.len())..];
        let find = |words: &[&'static str]| self.0[words.len() - 1].get(words);
        match find(words) {
            Some(&(probability, _)) => probability,
            None => {
                let backoff = find(&words[..words.len() - 1]).map_or(0.0, |&(_, weight)| weight);
                backoff + self.score(&words[1..])
            }
        }
    }
}
