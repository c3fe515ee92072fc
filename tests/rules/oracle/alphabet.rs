//! The symbols of one random case, and the kind of alphabet that the grammar declares.

use fastrand::Rng;

use super::{Symbol, Word};

/// Rules name only the first symbols of an alphabet. The others are there to be copied.
pub const NAMED: Symbol = 4;

/// Between them the features tell the named symbols apart, and leave the others without values.
pub const FEATURES: [(&str, &[Symbol]); 3] =
    [("voice", &[0, 1]), ("round", &[0, 2]), ("segment", &[0, 1, 2, 3])];

/// Four symbols to name, then strangers. Many share leading or trailing bytes in UTF-8.
const LETTERS: [[&str; 7]; 6] = [
    ["a", "b", "c", "d", "z", "é", "𝄞"],
    ["a", "é", "ñ", "b", "è", "©", "日"],
    ["日", "旧", "本", "a", "旦", "å", "z"],
    ["𝄞", "𝄟", "é", "0", "𝄠", "😀", "\u{7f}"],
    [" ", "-", "\"", "#", "\\", "a", "\u{80}"],
    ["e", "\u{301}", "$", "_", "\u{300}", "\u{7ff}", "\u{800}"],
];

/// Alphabets with longer symbols, whose parts are symbols too.
const DIGRAPHS: [[&str; 7]; 3] = [
    ["t", "s", "ts", "a", "tsh", "h", "é"],
    ["ch", "é", "t͡ʃ", "c", "h", "t", "日"],
    ["+N", "a", "a a", " ", "+", "N", "ñ"],
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// No `@alphabet`.
    Open,
    /// `@alphabet`, with code points as labels.
    Closed,
    /// `@alphabet` and `--token_type=byte`.
    Bytes,
    /// `--symbols`.
    Table,
}

#[derive(Clone, Debug)]
pub struct Alphabet {
    pub kind: Kind,
    pub symbols: &'static [&'static str],
}

impl Alphabet {
    pub fn random(rng: &mut Rng, kind: Kind) -> Alphabet {
        let symbols = if matches!(kind, Kind::Closed | Kind::Table) && rng.bool() {
            &DIGRAPHS[rng.usize(..DIGRAPHS.len())]
        } else {
            &LETTERS[rng.usize(..LETTERS.len())]
        };
        Alphabet { kind, symbols }
    }

    /// `a` to `e`, for tools that want plain letters.
    pub fn plain(kind: Kind) -> Alphabet {
        Alphabet { kind, symbols: &["a", "b", "c", "d", "e"] }
    }

    pub fn all(&self) -> std::ops::Range<Symbol> {
        0..self.symbols.len() as Symbol
    }

    pub fn spell(&self, word: &[Symbol]) -> Vec<&str> {
        word.iter().map(|&symbol| self.symbols[symbol as usize]).collect()
    }

    pub fn text(&self, word: &[Symbol]) -> String {
        self.spell(word).concat()
    }

    /// The symbols that the text of `word` is read as, by longest match.
    pub fn resplit(&self, word: &[Symbol]) -> Word {
        let text = self.text(word);
        let (mut rest, mut symbols) = (text.as_str(), Word::new());
        while !rest.is_empty() {
            let fitting = self.all().filter(|&s| rest.starts_with(self.symbols[s as usize]));
            let longest = fitting.max_by_key(|&s| self.symbols[s as usize].len()).unwrap();
            rest = &rest[self.symbols[longest as usize].len()..];
            symbols.push(longest);
        }
        symbols
    }

    /// The name of `symbol` in a symbol table.
    pub fn name(&self, symbol: Symbol) -> String {
        self.symbols[symbol as usize].replace(' ', "<space>")
    }

    /// The label that the `--symbols` table gives `symbol`: out of order, and with gaps.
    pub fn table_label(symbol: Symbol) -> u32 {
        (u32::from(symbol) * 5 + 3) % 7 * 11 + 1
    }

    /// The labels of `symbol` in a file. `None` for a longer symbol that the compiler numbers.
    pub fn labels(&self, symbol: Symbol) -> Option<Vec<u32>> {
        let text = self.symbols[symbol as usize];
        match self.kind {
            Kind::Open | Kind::Bytes => Some(text.bytes().map(u32::from).collect()),
            Kind::Closed => text.parse::<char>().ok().map(|character| vec![character.into()]),
            Kind::Table => Some(vec![Self::table_label(symbol)]),
        }
    }
}

/// Whether `symbol` has a feature: `None` if it is listed for none at all.
pub fn feature_value(symbol: Symbol, feature: usize) -> Option<bool> {
    let is_listed = FEATURES.iter().any(|(_, members)| members.contains(&symbol));
    is_listed.then(|| FEATURES[feature].1.contains(&symbol))
}
