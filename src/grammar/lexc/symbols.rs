//! A lexicon's symbols, and the splitting of its strings into them.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::format::special::{HFST_EPSILON, Meaning, is_flag_diacritic};
use crate::fst::{EPSILON, Label, SymbolTable, literal_name};

/// Other ways to write `0`.
const EPSILON_NAMES: [&str; 2] = ["@0@", HFST_EPSILON];

/// Characters below this, which are those of most alphabets, find their labels in an array.
const COMMON: usize = 0x2000;

/// A symbol gets its label when it is first used, so one that is only declared has none.
pub(super) struct Symbols {
    pub(super) table: SymbolTable,
    of_character: Vec<Label>,
    /// A trie of the declared symbols over their bytes, with node 0 as its root.
    children: FxHashMap<(u32, u8), u32>,
    nodes: Vec<Node>,
    begins_symbol: [bool; 256],
    /// The first text that looks like a flag diacritic but is not declared, until it is taken.
    pub(super) undeclared_flag: Option<String>,
}

#[derive(Clone, Copy)]
enum Node {
    Prefix,
    Unused,
    Symbol(Label),
}

impl Default for Symbols {
    fn default() -> Self {
        let mut symbols = Symbols {
            table: Meaning::Hfst.table(),
            of_character: vec![EPSILON; COMMON],
            children: FxHashMap::default(),
            nodes: vec![Node::Prefix],
            begins_symbol: [false; 256],
            undeclared_flag: None,
        };
        EPSILON_NAMES.into_iter().for_each(|name| symbols.declare(name));
        symbols
    }
}

impl Symbols {
    /// The label of the symbol that reads `text`.
    pub(super) fn label(&mut self, text: &str) -> Label {
        if EPSILON_NAMES.contains(&text) {
            return EPSILON;
        }
        self.table.add(&literal_name(text))
    }

    /// Makes `text` one symbol wherever a later string has it.
    pub(super) fn declare(&mut self, text: &str) {
        if text.chars().nth(1).is_none() {
            return;
        }
        self.begins_symbol[usize::from(text.as_bytes()[0])] = true;
        let node = text.bytes().fold(0, |node, byte| {
            *self.children.entry((node, byte)).or_insert_with(|| {
                self.nodes.push(Node::Prefix);
                self.nodes.len() as u32 - 1
            })
        });
        if let Node::Prefix = self.nodes[node as usize] {
            self.nodes[node as usize] = Node::Unused;
        }
    }

    /// Fills `labels` with those of the string `written`, by longest match. A `0` stays as an
    /// epsilon, since it holds a place against the other side.
    pub(super) fn split(&mut self, written: &str, labels: &mut Vec<Label>) {
        labels.clear();
        let mut escaped_zeros = Vec::new();
        let text = unescape_with(written, |at| escaped_zeros.push(at));
        let mut at = 0;
        while let Some(character) = text[at..].chars().next() {
            let rest = &text[at..];
            if let Some((node, length)) = self.longest_declared(rest) {
                labels.push(match self.nodes[node] {
                    Node::Symbol(label) => label,
                    _ => {
                        let label = self.label(&rest[..length]);
                        self.nodes[node] = Node::Symbol(label);
                        label
                    }
                });
                at += length;
                continue;
            }
            if character == '@' {
                self.note_flag(rest);
            }
            let is_epsilon = character == '0' && escaped_zeros.binary_search(&at).is_err();
            labels.push(if is_epsilon { EPSILON } else { self.of_character(character) });
            at += character.len_utf8();
        }
    }

    /// The node and the length of the longest declared symbol that `text` starts with.
    #[inline]
    fn longest_declared(&self, text: &str) -> Option<(usize, usize)> {
        if !self.begins_symbol[usize::from(text.as_bytes()[0])] {
            return None;
        }
        let (mut node, mut best) = (0, None);
        for (at, byte) in text.bytes().enumerate() {
            let Some(&child) = self.children.get(&(node, byte)) else { break };
            node = child;
            if !matches!(self.nodes[node as usize], Node::Prefix) {
                best = Some((node as usize, at + 1));
            }
        }
        best
    }

    #[inline]
    fn of_character(&mut self, character: char) -> Label {
        match self.of_character.get(character as usize) {
            Some(&label) if label != EPSILON => label,
            _ => {
                let label = self.label(character.encode_utf8(&mut [0; 4]));
                if let Some(slot) = self.of_character.get_mut(character as usize) {
                    *slot = label;
                }
                label
            }
        }
    }

    fn note_flag(&mut self, text: &str) {
        if let Some(length) = text[1..].find('@')
            && is_flag_diacritic(&text[..length + 2])
        {
            self.undeclared_flag.get_or_insert_with(|| text[..length + 2].into());
        }
    }
}

/// `written` without the `%` before each escaped character.
pub(in crate::grammar) fn unescape(written: &str) -> Cow<'_, str> {
    unescape_with(written, |_| {})
}

/// The same, with a call of `on_zero` for the position in the result of each escaped `0`.
fn unescape_with(written: &str, mut on_zero: impl FnMut(usize)) -> Cow<'_, str> {
    if !written.as_bytes().contains(&b'%') {
        return written.into();
    }
    let (mut text, mut characters) = (String::with_capacity(written.len()), written.chars());
    while let Some(mut character) = characters.next() {
        if character == '%' {
            character = characters.next().unwrap_or('%');
            if character == '0' {
                on_zero(text.len());
            }
        }
        text.push(character);
    }
    text.into()
}
