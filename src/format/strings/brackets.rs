//! The strings of Pynini and Thrax, with their escapes and the labels that `[name]` generates.

use std::ops::Range;
use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use crate::format::{TextError, nearest};
use crate::fst::{EPSILON, Label, Spelling, SymbolTable};

/// The label of `[BOS]`, the start of the string in a rule.
pub(crate) const BOS: Label = 0xF8FE;
/// The label of `[EOS]`, the end of the string in a rule.
pub(crate) const EOS: Label = 0xF8FF;
/// `[BOS]` and `[EOS]` in the archives of Thrax 1.2.9.
const OLD_EDGES: [(Label, Label); 2] = [(0x10_FFFC, BOS), (0x10_FFFD, EOS)];
/// The start of Unicode's private planes.
const FIRST_GENERATED: Label = 0xF_0000;
/// The first generated label of Thrax 1.2.9.
const OLD_FIRST_GENERATED: Label = 0x10_0000;
const TABLE_NAME: &str = "**Generated symbols";

/// Whose reading of a string counts, where the versions of Thrax differ.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ThraxVersion {
    /// That of Thrax today, and of Pynini.
    #[default]
    Current,
    /// That of Thrax 1.2. A backslash that starts no escape is dropped, `[]` is nothing, one
    /// character in brackets is that character, and the cells of a string file are literal.
    Old,
}

/// What a string may hold besides that which Pynini knows.
#[derive(Clone, Copy, Default)]
pub(crate) struct Syntax {
    /// A backslash before this byte is dropped.
    pub(crate) delimiter: Option<u8>,
    pub(crate) version: ThraxVersion,
}

/// A part of a string that may not mean what its author thinks.
pub(crate) enum Doubt {
    /// A backslash that starts no escape, and so stands for itself.
    UnknownEscape,
    /// Brackets that generate a label without a name.
    EmptyName,
    /// A number in brackets that is as high as the generated labels.
    Number(Label),
}

/// How a string is split into labels.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StringMode {
    /// A label for each byte.
    Byte,
    /// A label for each code point.
    Utf8,
    /// The labels of its words in this table. Brackets are not special.
    Symbols(Shared<SymbolTable>),
}

/// Tables count as the same only if they were read once, which is quick to tell.
impl PartialEq for StringMode {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (StringMode::Symbols(one), StringMode::Symbols(other)) => Shared::ptr_eq(one, other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Eq for StringMode {}

impl std::hash::Hash for StringMode {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
    }
}

/// The labels that `[name]` has generated, numbered from 0xF0000 in order of first use.
///
/// ```
/// use rwfst::format::{GeneratedLabels, StringMode};
///
/// let mut generated = GeneratedLabels::new();
/// assert_eq!(generated.parse(br"a[pl]\[[0x20]", &StringMode::Byte)?, [97, 0xF0000, 91, 32]);
/// assert_eq!(generated.table().symbol(0xF0000), Some("pl"));
/// # Ok::<(), rwfst::format::TextError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GeneratedLabels(SymbolTable);

impl Default for GeneratedLabels {
    fn default() -> Self {
        GeneratedLabels::new()
    }
}

impl GeneratedLabels {
    /// No labels yet.
    pub fn new() -> Self {
        let mut table = SymbolTable::new(TABLE_NAME);
        table.insert("<epsilon>", EPSILON);
        GeneratedLabels(table)
    }

    /// The names of the labels, as an archive holds them. It also names epsilon.
    pub fn table(&self) -> &SymbolTable {
        &self.0
    }

    /// Whether no label has been generated.
    pub fn is_empty(&self) -> bool {
        self.0.len() == 1
    }

    /// The label of `name`, which is generated if it is new.
    pub fn label(&mut self, name: &str) -> Label {
        self.0.label(name).unwrap_or_else(|| {
            let label = FIRST_GENERATED + self.0.len() as Label - 1;
            self.0.insert(name, label);
            label
        })
    }

    /// The label that is here what `label` would be in Thrax 1.2.9, if that is another.
    pub(crate) fn successor_of(&self, label: Label) -> Option<Label> {
        let edge = OLD_EDGES.iter().find(|&&(old, _)| old == label).map(|&(_, new)| new);
        let generated = FIRST_GENERATED + label.checked_sub(OLD_FIRST_GENERATED)?;
        edge.or(self.0.symbol(generated).map(|_| generated))
    }

    /// Takes in the generated labels of an archive, and returns the changes that its machines need.
    pub(crate) fn merge(&mut self, table: Option<&SymbolTable>) -> FxHashMap<Label, Label> {
        let mut changes = FxHashMap::default();
        if table.is_none_or(|table| table.name() != TABLE_NAME) {
            changes.extend(OLD_EDGES);
        }
        let entries = table.into_iter().flat_map(SymbolTable::iter);
        for (theirs, name) in entries.filter(|&(label, _)| label != EPSILON) {
            changes.insert(theirs, self.label(name));
        }
        changes.retain(|theirs, ours| theirs != ours);
        changes
    }

    /// `labels` in quotes, for a message, with the generated ones as a grammar would write them.
    pub(crate) fn quote(&self, labels: &[Label], table: Option<&Shared<SymbolTable>>) -> String {
        let name = |label| match label {
            BOS => Some("BOS"),
            EOS => Some("EOS"),
            _ => self.0.symbol(label),
        };
        let runs = labels.chunk_by(|&a, &b| name(a).is_none() && name(b).is_none());
        let spelled = runs.map(|run| match name(run[0]) {
            Some(name) => format!("[{name}]"),
            None => {
                let quoted = Spelling::quote(run, table);
                quoted[1..quoted.len() - 1].to_owned()
            }
        });
        format!("\"{}\"", spelled.collect::<String>())
    }

    /// The labels of `text`, without epsilons, as Pynini compiles it.
    ///
    /// Among bytes or code points, `\[`, `\]`, `\\`, `\n`, `\r` and `\t` are escapes, and any other
    /// backslash stands for itself. A number in brackets is that label. Otherwise each word in
    /// brackets is one label: its byte, `BOS`, `EOS` or a generated one.
    pub fn parse(&mut self, text: &[u8], mode: &StringMode) -> Result<Vec<Label>, TextError> {
        self.parse_in(text, mode, Syntax::default(), &mut Vec::new())
    }

    /// [`parse`](Self::parse) in another `syntax`, which adds to `doubts`.
    pub(crate) fn parse_in(
        &mut self,
        text: &[u8],
        mode: &StringMode,
        syntax: Syntax,
        doubts: &mut Vec<(Range<usize>, Doubt)>,
    ) -> Result<Vec<Label>, TextError> {
        if let StringMode::Symbols(table) = mode {
            return look_up(text, syntax, table);
        }
        let mut labels = Vec::with_capacity(text.len());
        // The bytes since the last bracket, and where that bracket stands if it is open.
        let (mut run, mut open) = (Vec::new(), None);
        for (at, byte, escaped) in unescape(text, syntax) {
            match (byte, open) {
                (b'[', None) if !escaped => {
                    push_plain(&run, mode, &mut labels)
                        .map_err(|why| TextError::new(0..at, why))?;
                    open = Some(at);
                }
                (b']', Some(start)) if !escaped => {
                    let span = start..at + 1;
                    match self.push_bracketed(&run, mode, syntax.version, &mut labels) {
                        Ok(doubt) => doubts.extend(doubt.map(|doubt| (span, doubt))),
                        Err(why) => return Err(TextError::new(span, why).hint(BRACKET_HINT)),
                    }
                    open = None;
                }
                (b'[' | b']', _) if !escaped => return Err(unmatched(text, open.unwrap_or(at))),
                _ => {
                    if byte == b'\\' && !escaped {
                        doubts.push((at..text.len().min(at + 2), Doubt::UnknownEscape));
                    }
                    run.push(byte);
                    continue;
                }
            }
            run.clear();
        }
        if let Some(start) = open {
            return Err(unmatched(text, start));
        }
        push_plain(&run, mode, &mut labels).map_err(|why| TextError::new(0..text.len(), why))?;
        labels.retain(|&label| label != EPSILON);
        Ok(labels)
    }

    /// A number in brackets is that label; otherwise each word is one label.
    fn push_bracketed(
        &mut self,
        content: &[u8],
        mode: &StringMode,
        version: ThraxVersion,
        labels: &mut Vec<Label>,
    ) -> Result<Option<Doubt>, String> {
        let content = SymbolTable::symbol_from_bytes(content);
        if let Some(number) = integer(&content) {
            let too_large = |_| format!("a label is a number up to {}", i32::MAX);
            let label = i32::try_from(number).map_err(too_large)? as Label;
            labels.push(label);
            return Ok((label >= FIRST_GENERATED).then_some(Doubt::Number(label)));
        }
        let (is_old, mut doubt) = (version == ThraxVersion::Old, None);
        for word in content.split(' ') {
            labels.push(match (word, word.parse::<char>()) {
                ("BOS", _) => BOS,
                ("EOS", _) => EOS,
                ("", _) if is_old => EPSILON,
                ("", _) => {
                    doubt = Some(Doubt::EmptyName);
                    self.label(word)
                }
                (_, Ok(c)) if c.is_ascii() || is_old && *mode == StringMode::Utf8 => c.into(),
                _ => self.label(word),
            });
        }
        Ok(doubt)
    }
}

const BRACKET_HINT: &str = r"brackets enclose a label such as [noun]; the characters are \[ and \]";

fn unmatched(text: &[u8], at: usize) -> TextError {
    TextError::new(at..at + 1, format!("this `{}` has no partner", char::from(text[at])))
        .hint(BRACKET_HINT)
}

/// The bytes that `text` stands for, each with its offset and whether it was escaped.
fn unescape(text: &[u8], syntax: Syntax) -> impl Iterator<Item = (usize, u8, bool)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (at, byte) = (next, *text.get(next)?);
        let escape = text.get(at + 1).filter(|_| byte == b'\\').and_then(|&code| match code {
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'[' | b']' | b'\\' => Some(code),
            _ if Some(code) == syntax.delimiter || syntax.version == ThraxVersion::Old => {
                Some(code)
            }
            _ => None,
        });
        next += 1 + usize::from(escape.is_some());
        Some((at, escape.unwrap_or(byte), escape.is_some()))
    })
}

/// Appends a label for each byte or character of `text`, in which nothing is special.
pub(super) fn push_plain(
    text: &[u8],
    mode: &StringMode,
    labels: &mut Vec<Label>,
) -> Result<(), &'static str> {
    if *mode == StringMode::Utf8 {
        let text = str::from_utf8(text).or(Err("this is not UTF-8, so it has no code points"))?;
        labels.extend(text.chars().map(Label::from));
    } else {
        labels.extend(text.iter().copied().map(Label::from));
    }
    Ok(())
}

/// The labels of the words of `text`.
fn look_up(text: &[u8], syntax: Syntax, table: &SymbolTable) -> Result<Vec<Label>, TextError> {
    let (mut labels, mut at) = (Vec::new(), 0);
    for word in text.split(|byte| matches!(byte, b' ' | b'\t' | b'\n')) {
        let span = at..at + word.len();
        at = span.end + 1;
        if word.is_empty() {
            continue;
        }
        let symbol = SymbolTable::symbol_from_bytes(word);
        let unescaped = || {
            let bytes: Vec<_> = unescape(word, syntax).map(|(_, byte, _)| byte).collect();
            table.label(&SymbolTable::symbol_from_bytes(&bytes))
        };
        let Some(label) = table.label(&symbol).or_else(unescaped) else {
            let hint = match nearest(&symbol, table.iter().map(|(_, symbol)| symbol)) {
                Some(other) => format!("did you mean `{other}`? Spaces separate the symbols"),
                None => "spaces separate the symbols".into(),
            };
            return Err(
                TextError::new(span, format!("`{symbol}` is not in {}", table.name())).hint(hint)
            );
        };
        if label != EPSILON {
            labels.push(label);
        }
    }
    Ok(labels)
}

/// A number as C writes it: decimal, `0x` and hexadecimal, or `0` and octal.
fn integer(text: &str) -> Option<i64> {
    let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
    let (radix, digits) = match digits.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &digits[2..]),
        [b'0', _, ..] => (8, digits),
        _ => (10, digits),
    };
    if !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    Some(sign * i64::from_str_radix(digits, radix).ok()?)
}
