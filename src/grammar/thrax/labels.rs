//! From the text of a string to labels, and the labels that `[name]` generates.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::source::Flaw;
use crate::format::nearest;
use crate::fst::{EPSILON, Label, Spelling, SymbolTable};

const BOS: Label = crate::rewrite::BOS;
const EOS: Label = crate::rewrite::EOS;
/// `[BOS]` and `[EOS]` in the archives of Thrax 1.2.9.
const OLD_EDGES: [(Label, Label); 2] = [(0x10_FFFC, BOS), (0x10_FFFD, EOS)];
const FIRST_GENERATED: Label = 0xF_0000;
const TABLE_NAME: &str = "**Generated symbols";

/// How a string is split into labels.
#[derive(Clone, Debug)]
pub(super) enum Mode {
    Byte,
    Utf8,
    Symbols(Shared<SymbolTable>),
}

/// Tables count as the same only if they were read once, which is quick to tell.
impl PartialEq for Mode {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Mode::Symbols(one), Mode::Symbols(other)) => Shared::ptr_eq(one, other),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl Eq for Mode {}

impl std::hash::Hash for Mode {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
    }
}

/// The generated labels, numbered in order of first use.
pub(super) struct Generated(SymbolTable);

impl Default for Generated {
    fn default() -> Self {
        let mut table = SymbolTable::new(TABLE_NAME);
        table.insert("<epsilon>", EPSILON);
        Generated(table)
    }
}

impl Generated {
    /// The table that an archive holds. It also names epsilon.
    pub(super) fn table(&self) -> &SymbolTable {
        &self.0
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.len() == 1
    }

    pub(super) fn label(&mut self, name: &str) -> Label {
        self.0.label(name).unwrap_or_else(|| {
            let label = FIRST_GENERATED + self.0.len() as Label - 1;
            self.0.insert(name, label);
            label
        })
    }

    /// Takes in the generated labels of an archive, and returns the changes that its machines need.
    pub(super) fn merge(&mut self, table: Option<&SymbolTable>) -> FxHashMap<Label, Label> {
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
    pub(super) fn quote(&self, labels: &[Label], table: Option<&Shared<SymbolTable>>) -> String {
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

    /// The labels of `text`, without epsilons. A backslash before `delimiter` is dropped.
    pub(super) fn split(
        &mut self,
        text: &[u8],
        delimiter: u8,
        mode: &Mode,
    ) -> Result<Vec<Label>, Flaw> {
        if let Mode::Symbols(table) = mode {
            return look_up(text, delimiter, table);
        }
        let mut labels = Vec::with_capacity(text.len());
        // The bytes since the last bracket, and where that bracket stands if it is open.
        let (mut run, mut open) = (Vec::new(), None);
        for (at, byte, escaped) in unescape(text, delimiter) {
            match (byte, open) {
                (b'[', None) if !escaped => {
                    push_plain(&run, mode, &mut labels).map_err(|why| Flaw::new(0..at, why))?;
                    open = Some(at);
                }
                (b']', Some(start)) if !escaped => {
                    let pushed = self.push_bracketed(&String::from_utf8_lossy(&run), &mut labels);
                    pushed.map_err(|why| Flaw::new(start..at + 1, why).hint(BRACKET_HINT))?;
                    open = None;
                }
                (b'[' | b']', _) if !escaped => return Err(unmatched(text, open.unwrap_or(at))),
                _ => {
                    run.push(byte);
                    continue;
                }
            }
            run.clear();
        }
        if let Some(start) = open {
            return Err(unmatched(text, start));
        }
        push_plain(&run, mode, &mut labels).map_err(|why| Flaw::new(0..text.len(), why))?;
        labels.retain(|&label| label != EPSILON);
        Ok(labels)
    }

    /// A number in brackets is that label; otherwise each word is one label.
    fn push_bracketed(&mut self, content: &str, labels: &mut Vec<Label>) -> Result<(), String> {
        if let Some(number) = integer(content) {
            let label = i32::try_from(number).ok().and_then(|label| Label::try_from(label).ok());
            labels.push(label.ok_or(format!("a label is a number from 0 to {}", i32::MAX))?);
            return Ok(());
        }
        if content.trim_matches(' ').is_empty() {
            return Err("these brackets hold no label".into());
        }
        labels.extend(content.split(' ').filter(|word| !word.is_empty()).map(|word| match word {
            "BOS" => BOS,
            "EOS" => EOS,
            _ if word.len() == 1 => word.as_bytes()[0].into(),
            _ => self.label(word),
        }));
        Ok(())
    }
}

const BRACKET_HINT: &str = r"brackets enclose a label such as [noun]; the characters are \[ and \]";

fn unmatched(text: &[u8], at: usize) -> Flaw {
    Flaw::new(at..at + 1, format!("this `{}` has no partner", char::from(text[at])))
        .hint(BRACKET_HINT)
}

/// The bytes that `text` stands for, each with its offset and whether it was escaped. A backslash
/// that starts no escape stands for itself.
fn unescape(text: &[u8], delimiter: u8) -> impl Iterator<Item = (usize, u8, bool)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let (at, byte) = (next, *text.get(next)?);
        let escape = text.get(at + 1).filter(|_| byte == b'\\').and_then(|&code| match code {
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'[' | b']' | b'\\' => Some(code),
            _ => (code == delimiter).then_some(code),
        });
        next += 1 + usize::from(escape.is_some());
        Some((at, escape.unwrap_or(byte), escape.is_some()))
    })
}

/// Appends a label for each byte or character of `text`, in which nothing is special.
pub(super) fn push_plain(
    text: &[u8],
    mode: &Mode,
    labels: &mut Vec<Label>,
) -> Result<(), &'static str> {
    if *mode == Mode::Utf8 {
        let text = str::from_utf8(text).or(Err("this is not UTF-8, so it has no code points"))?;
        labels.extend(text.chars().map(Label::from));
    } else {
        labels.extend(text.iter().copied().map(Label::from));
    }
    Ok(())
}

/// The labels of the words of `text`.
fn look_up(text: &[u8], delimiter: u8, table: &SymbolTable) -> Result<Vec<Label>, Flaw> {
    let (mut labels, mut at) = (Vec::new(), 0);
    for word in text.split(|byte| matches!(byte, b' ' | b'\t' | b'\n')) {
        let span = at..at + word.len();
        at = span.end + 1;
        if word.is_empty() {
            continue;
        }
        let symbol = String::from_utf8_lossy(word);
        let unescaped = || {
            let bytes: Vec<_> = unescape(word, delimiter).map(|(_, byte, _)| byte).collect();
            table.label(&String::from_utf8_lossy(&bytes))
        };
        let Some(label) = table.label(&symbol).or_else(unescaped) else {
            let hint = match nearest(&symbol, table.iter().map(|(_, symbol)| symbol)) {
                Some(other) => format!("did you mean `{other}`? Spaces separate the symbols"),
                None => "spaces separate the symbols".into(),
            };
            return Err(
                Flaw::new(span, format!("`{symbol}` is not in {}", table.name())).hint(hint)
            );
        };
        labels.extend((label != EPSILON).then_some(label));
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
    digits.chars().all(|digit| digit.is_digit(radix)).then_some(())?;
    Some(sign * i64::from_str_radix(digits, radix).ok()?)
}
