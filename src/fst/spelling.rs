//! Between text and labels: the one place that splits text into labels and spells labels as text.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc as Shared, OnceLock};

use rustc_hash::FxHashMap;

use super::{EPSILON, Label, SymbolTable};

/// What a label stands for. Nothing in an OpenFst file records it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenType {
    /// A byte of UTF-8.
    Byte,
    /// A Unicode code point.
    Utf8,
    /// A symbol of the table; in text, symbols are separated by spaces.
    Symbol,
}

/// A table cannot hold blanks and survive as text, so they go by these names.
const BLANKS: [(&str, &str); 3] = [(" ", "<space>"), ("\t", "<tab>"), ("\n", "<newline>")];

/// The name in a symbol table of the symbol that reads `text`.
pub(crate) fn symbol_name(text: &str) -> Cow<'_, str> {
    if !text.bytes().any(|byte| byte <= b' ') {
        return text.into();
    }
    BLANKS.iter().fold(text.to_owned(), |name, (blank, word)| name.replace(blank, word)).into()
}

/// How a name begins the word for a blank where it means those very characters.
const LITERAL: &str = "<lt>";

/// The name of the tag `<eps>`, which label 0 has taken.
const LITERAL_EPSILON: &str = "<lt>eps>";

/// Like [`symbol_name`], for foma's and HFST's symbols, among which `<space>` and `<eps>` are tags
/// like any other.
pub(crate) fn literal_name(text: &str) -> String {
    if text == "<eps>" {
        return LITERAL_EPSILON.into();
    }
    let mut text = text.to_owned();
    for (_, word) in BLANKS {
        if text.contains(word) {
            text = text.replace(word, &word.replace('<', LITERAL));
        }
    }
    symbol_name(&text).into()
}

/// The inverse of [`symbol_name`] and [`literal_name`].
#[inline]
pub(crate) fn symbol_text(name: &str) -> Cow<'_, str> {
    if !name.bytes().any(|byte| byte == b'<') {
        return name.into();
    }
    if name == LITERAL_EPSILON {
        return "<eps>".into();
    }
    let mut text = Cow::Borrowed(name);
    for (blank, word) in BLANKS {
        if text.contains(word) {
            text = text.replace(word, blank).into();
        }
    }
    if text.contains(LITERAL) {
        for (_, word) in BLANKS {
            text = text.replace(&word.replace('<', LITERAL), word).into();
        }
    }
    text
}

/// Appends the name of `label` in `table`, or without one its number. The error is the label.
#[inline]
pub(crate) fn spell_symbol(
    table: Option<&SymbolTable>,
    label: Label,
    text: &mut Vec<u8>,
) -> Result<(), Label> {
    match table {
        Some(table) => text.extend(&*table.bytes_of(table.symbol(label).ok_or(label)?)),
        None => text.extend(itoa::Buffer::new().format(label as i32).as_bytes()),
    }
    Ok(())
}

/// Text that is no label, as a range of bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unreadable(pub(crate) Range<usize>);

/// How one side of a machine is written as text.
#[derive(Clone, Debug)]
pub(crate) enum Spelling {
    Bytes,
    CodePoints,
    /// Symbols run together, and are told apart by longest match.
    Joined(Shared<SymbolTable>, OnceLock<Trie>),
    /// Symbols with spaces between them; numbers, if there is no table.
    Spaced(Option<Shared<SymbolTable>>),
    /// Bytes or code points, and among them the labels that Thrax generated, as `[name]`.
    Generated(Box<Spelling>, Shared<SymbolTable>),
}

impl Spelling {
    /// The spelling that `token_type` asks for, or else the one that `table` implies.
    pub(crate) fn new(table: Option<&Shared<SymbolTable>>, token_type: Option<TokenType>) -> Self {
        match (token_type, table) {
            (Some(TokenType::Byte), _) | (None, None) => Spelling::Bytes,
            (Some(TokenType::Utf8), Some(table)) if extends_unicode(table) => {
                Self::new(Some(table), None)
            }
            (Some(TokenType::Utf8), _) => Spelling::CodePoints,
            (Some(TokenType::Symbol), _) => Spelling::Spaced(table.cloned()),
            (None, Some(table)) => match table.name() {
                SymbolTable::BYTES => Spelling::Bytes,
                SymbolTable::UTF8 => Spelling::CodePoints,
                name if name.ends_with(SymbolTable::SPACED) => {
                    Spelling::Spaced(Some(table.clone()))
                }
                _ => Spelling::Joined(table.clone(), OnceLock::new()),
            },
        }
    }

    /// The same spelling, with the labels of `generated` as `[name]` unless a table names them.
    pub(crate) fn with_generated(self, generated: Option<&Shared<SymbolTable>>) -> Self {
        match (&self, generated) {
            (Spelling::Bytes | Spelling::CodePoints, Some(table)) => {
                Spelling::Generated(self.into(), table.clone())
            }
            _ => self,
        }
    }

    /// `table` under a name that asks for spaces between its symbols, unless a token type is given.
    pub(crate) fn spaced(table: &SymbolTable) -> Shared<SymbolTable> {
        let (mut spaced, name) = (table.clone(), table.name());
        spaced.set_name(format!(
            "{}{}",
            name.trim_end_matches(SymbolTable::SPACED),
            SymbolTable::SPACED
        ));
        spaced.into()
    }

    /// Whether a table gives the labels their meaning.
    pub(crate) fn is_named(&self) -> bool {
        matches!(self, Spelling::Joined(..) | Spelling::Spaced(Some(_)))
    }

    /// The spelling of all labels but generated ones.
    pub(crate) fn plain(&self) -> &Spelling {
        if let Spelling::Generated(plain, _) = self { plain } else { self }
    }

    /// Whether the labels of `text` are just its bytes.
    #[inline]
    pub(crate) fn is_raw(&self, text: &str) -> bool {
        match self {
            Spelling::Bytes => true,
            Spelling::CodePoints => text.is_ascii(),
            Spelling::Generated(plain, _) => !text.contains('[') && plain.is_raw(text),
            Spelling::Joined(..) | Spelling::Spaced(_) => false,
        }
    }

    /// The bytes of `text` that its label number `index` stands for; past the last, none.
    pub(crate) fn span(&self, text: &str, index: usize) -> Range<usize> {
        let next =
            |at| self.next_label(text, at).map_or_else(|bad| Some(bad.0.end), |next| Some(next?.1));
        let start = (0..index).try_fold(0, |at, _| next(at)).unwrap_or(text.len());
        let Some(end) = next(start) else { return text.len()..text.len() };
        match self {
            Spelling::Spaced(_) => end - text[start..end].trim_ascii_start().len()..end,
            _ => start..end,
        }
    }

    /// Appends the labels of `text`; on an error, those before the unreadable part.
    pub(crate) fn split(&self, text: &str, labels: &mut Vec<Label>) -> Result<(), Unreadable> {
        let mut at = 0;
        while let Some((label, end)) = self.next_label(text, at)? {
            labels.push(label);
            at = end;
        }
        Ok(())
    }

    /// The label at byte `at` of `text` and the byte after it, or `None` at the end.
    #[inline]
    pub(crate) fn next_label(
        &self,
        text: &str,
        mut at: usize,
    ) -> Result<Option<(Label, usize)>, Unreadable> {
        if let Spelling::Spaced(_) = self {
            at = text.len() - text[at..].trim_ascii_start().len();
        }
        if at == text.len() {
            return Ok(None);
        }
        let character = || text[at..].chars().next().unwrap_or_default();
        let (label, length) = match self {
            Spelling::Generated(plain, table) => match generated_label(text, at, table) {
                Some(found) => found,
                None => return plain.next_label(text, at),
            },
            Spelling::Bytes => (text.as_bytes()[at].into(), 1),
            Spelling::CodePoints => (character().into(), character().len_utf8()),
            Spelling::Joined(table, trie) => trie
                .get_or_init(|| Trie::new(table))
                .longest_match(&text[at..])
                .unwrap_or_else(|| {
                    let is_other = table.name() == SymbolTable::OPEN && character() != '\0';
                    let label =
                        if is_other { FIRST_OTHER + Label::from(character()) } else { EPSILON };
                    (label, character().len_utf8())
                }),
            Spelling::Spaced(table) => {
                let word = text[at..].split_ascii_whitespace().next().unwrap_or_default();
                let label = table.as_ref().map_or_else(|| word.parse().ok(), |t| t.label(word));
                (label.unwrap_or(EPSILON), word.len())
            }
        };
        if label == EPSILON {
            Err(Unreadable(at..at + length))
        } else {
            Ok(Some((label, at + length)))
        }
    }

    /// Appends the text of `labels`, less their epsilons. The error is a label that has none.
    #[inline]
    pub(crate) fn spell(&self, labels: &[Label], text: &mut Vec<u8>) -> Result<(), Label> {
        if let Spelling::Bytes = self.plain() {
            // Nearly always they are all bytes, and checking that afterwards needs no branch.
            let (start, mut excess) = (text.len(), 0);
            text.extend(labels.iter().map(|&label| {
                excess |= label | label.wrapping_sub(1);
                label as u8
            }));
            if excess <= 0xFF {
                return Ok(());
            }
            text.truncate(start);
        }
        self.spell_each(labels, text)
    }

    fn spell_each(&self, labels: &[Label], text: &mut Vec<u8>) -> Result<(), Label> {
        for (i, &label) in labels.iter().filter(|&&label| label != EPSILON).enumerate() {
            match self {
                Spelling::Generated(plain, table) => match table.symbol(label) {
                    Some(name) => text.extend([b"[", name.as_bytes(), b"]"].into_iter().flatten()),
                    None => plain.spell_each(&[label], text)?,
                },
                Spelling::Bytes => text.push(u8::try_from(label).or(Err(label))?),
                Spelling::CodePoints => {
                    let character = char::from_u32(label).ok_or(label)?;
                    text.extend(character.encode_utf8(&mut [0; 4]).as_bytes());
                }
                Spelling::Joined(table, _)
                    if label >= FIRST_OTHER && table.name() == SymbolTable::OPEN =>
                {
                    Spelling::CodePoints.spell_each(&[label - FIRST_OTHER], text).or(Err(label))?;
                }
                Spelling::Joined(table, _) => {
                    text.extend(&*table.bytes_of(&symbol_text(table.symbol(label).ok_or(label)?)));
                }
                Spelling::Spaced(table) => {
                    if i > 0 {
                        text.push(b' ');
                    }
                    spell_symbol(table.as_deref(), label, text)?;
                }
            }
        }
        Ok(())
    }

    /// Why [`spell`](Self::spell) stopped at `label`.
    pub(crate) fn why_unspellable(&self, label: Label) -> String {
        let problem = match self.plain() {
            Spelling::Bytes => "is not a byte".into(),
            Spelling::Joined(table, _) | Spelling::Spaced(Some(table)) => {
                format!("has no symbol in its table '{}'", table.name())
            }
            _ => "is not a character".into(),
        };
        format!("the label {} {problem}", label as i32)
    }

    /// `labels` in quotes, for a message. Without a table they are read as bytes or else as code
    /// points if that gives printable text, and otherwise stay numbers.
    pub(crate) fn quote(labels: &[Label], table: Option<&Shared<SymbolTable>>) -> String {
        let is_word = |label: &Label| {
            let symbol = table.and_then(|table| table.symbol(*label)).filter(|_| *label != EPSILON);
            symbol.is_some_and(|symbol| symbol_text(symbol).chars().count() > 1)
        };
        let guesses = match Spelling::new(table, None) {
            Spelling::Bytes => vec![Spelling::Bytes, Spelling::CodePoints],
            Spelling::Joined(..) if labels.iter().any(is_word) => {
                vec![Spelling::Spaced(table.cloned())]
            }
            implied => vec![implied],
        };
        let text = guesses.iter().chain([&Spelling::Spaced(None)]).find_map(|spelling| {
            let mut text = Vec::new();
            spelling.spell(labels, &mut text).ok()?;
            String::from_utf8(text)
                .ok()
                .filter(|text| table.is_some() || !text.contains(char::is_control))
        });
        quote_text(&text.unwrap_or_default())
    }

    /// `labels` as text, come what may: one that has none is written as `[number]`.
    pub(crate) fn show(&self, labels: &[Label]) -> String {
        self.show_with_span(labels, 0).0
    }

    /// Like [`show`](Self::show), with the bytes that stand for the label at `index`.
    pub(crate) fn show_with_span(&self, labels: &[Label], index: usize) -> (String, Range<usize>) {
        let (mut text, mut span) = (Vec::new(), None);
        for (i, &label) in labels.iter().enumerate() {
            if i > 0 && matches!(self, Spelling::Spaced(_)) {
                text.push(b' ');
            }
            let start = text.len();
            if self.spell_each(&[label], &mut text).is_err() {
                text.extend(format!("[{}]", label as i32).bytes());
            }
            if i == index {
                span = Some(start..text.len());
            }
        }
        // Each stray byte becomes one question mark, so that the span stays true.
        let shown = text.utf8_chunks().flat_map(|c| [c.valid(), &"???"[..c.invalid().len()]]);
        (shown.collect(), span.unwrap_or(text.len()..text.len()))
    }
}

/// A character that an [open](SymbolTable::OPEN) table lacks is this label plus its code point.
const FIRST_OTHER: Label = 1 << 30;

/// Symbols of several characters are numbered from here, where Unicode's private planes begin.
pub(crate) const FIRST_LONG_SYMBOL: Label = 0xF0000;

/// Whether `table` has code points and longer symbols, as that of an `@alphabet` may.
fn extends_unicode(table: &SymbolTable) -> bool {
    let is_fit = |(label, name): (Label, &str)| {
        !(1..FIRST_LONG_SYMBOL).contains(&label)
            || symbol_text(name).parse().ok() == char::from_u32(label)
    };
    table.symbol(FIRST_LONG_SYMBOL).is_some() && table.iter().all(is_fit)
}

/// `text` in quotes, for a message.
pub(crate) fn quote_text(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        if character.is_control() || matches!(character, '"' | '\\') {
            quoted.extend(character.escape_default());
        } else {
            quoted.push(character);
        }
    }
    quoted + "\""
}

/// The label and length of the `[name]` at byte `at` of `text`, if `table` has that name.
fn generated_label(text: &str, at: usize, table: &SymbolTable) -> Option<(Label, usize)> {
    let rest = text.get(at..)?.strip_prefix('[')?;
    let end = rest.find(['[', ']']).filter(|&end| rest[end..].starts_with(']'))?;
    Some((table.label(&rest[..end]).filter(|&label| label != EPSILON)?, end + 2))
}

/// The symbols of a table, by their characters. Node 0 is the root.
#[derive(Clone, Debug)]
pub(crate) struct Trie {
    children: FxHashMap<(u32, char), u32>,
    /// The label of the symbol that ends at each node, or epsilon.
    labels: Vec<Label>,
}

impl Trie {
    fn new(table: &SymbolTable) -> Self {
        let mut trie = Trie { children: FxHashMap::default(), labels: vec![EPSILON] };
        trie.children.reserve(table.len());
        for (label, name) in table.all_names().filter(|&(label, _)| label != EPSILON) {
            let node = symbol_text(name).chars().fold(0, |node, character| {
                *trie.children.entry((node, character)).or_insert_with(|| {
                    trie.labels.push(EPSILON);
                    trie.labels.len() as u32 - 1
                })
            });
            trie.labels[node as usize] = label;
        }
        trie
    }

    /// The label and the length in bytes of the longest symbol that `text` starts with.
    fn longest_match(&self, text: &str) -> Option<(Label, usize)> {
        let (mut node, mut best) = (0, None);
        for (at, character) in text.char_indices() {
            let Some(&child) = self.children.get(&(node, character)) else { break };
            node = child;
            if self.labels[node as usize] != EPSILON {
                best = Some((self.labels[node as usize], at + character.len_utf8()));
            }
        }
        best
    }
}
