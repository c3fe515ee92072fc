//! Output strings as numbers, for the operations that move output labels along paths.

use rustc_hash::FxHashMap;

use crate::fst::{EPSILON, Label};

/// A string of labels. Equal strings have equal numbers. Epsilon is the empty string and a label
/// below 2³¹ is the string of just itself, so the usual strings never touch the table.
pub(crate) type StringId = u32;

/// The number of the first string in the table.
const TABLED: StringId = 1 << 31;
const UNKNOWN: StringId = StringId::MAX;

#[derive(Clone, Copy)]
struct Node {
    /// The string without its last label.
    front: StringId,
    last: Label,
    first: Label,
    /// The string without its first label, once that has been asked for.
    rest: StringId,
}

/// A trie of strings, which grow at the back and shrink at the front.
#[derive(Default)]
pub(crate) struct Strings {
    nodes: Vec<Node>,
    children: FxHashMap<(StringId, Label), StringId>,
}

impl Strings {
    /// How many strings take up room.
    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    fn node(&self, string: StringId) -> Node {
        match string.checked_sub(TABLED) {
            Some(index) => self.nodes[index as usize],
            None => Node { front: EPSILON, last: string, first: string, rest: EPSILON },
        }
    }

    /// `string` followed by `label`, which may be epsilon.
    #[inline]
    pub(crate) fn push(&mut self, string: StringId, label: Label) -> StringId {
        if (string == EPSILON && label < TABLED) || label == EPSILON {
            return string | label;
        }
        self.child(string, label)
    }

    fn child(&mut self, front: StringId, last: Label) -> StringId {
        let (first, rest) =
            if front == EPSILON { (last, EPSILON) } else { (self.first(front), UNKNOWN) };
        *self.children.entry((front, last)).or_insert_with(|| {
            self.nodes.push(Node { front, last, first, rest });
            TABLED + self.nodes.len() as u32 - 1
        })
    }

    /// `string` followed by `labels`.
    pub(crate) fn extend(&mut self, string: StringId, labels: &[Label]) -> StringId {
        labels.iter().fold(string, |string, &label| self.push(string, label))
    }

    /// The first label, or epsilon if there is none.
    #[inline]
    pub(crate) fn first(&self, string: StringId) -> Label {
        self.node(string).first
    }

    /// `string` without its first label.
    #[inline]
    pub(crate) fn rest(&mut self, string: StringId) -> StringId {
        match self.node(string).rest {
            UNKNOWN => self.find_rest(string),
            rest => rest,
        }
    }

    fn find_rest(&mut self, mut string: StringId) -> StringId {
        let mut waiting = Vec::new();
        while self.node(string).rest == UNKNOWN {
            waiting.push((string - TABLED) as usize);
            string = self.node(string).front;
        }
        waiting.into_iter().rev().fold(self.node(string).rest, |rest, index| {
            self.nodes[index].rest = self.push(rest, self.nodes[index].last);
            self.nodes[index].rest
        })
    }

    /// The last label, or epsilon if there is none, and what comes before it.
    #[inline]
    pub(crate) fn pop(&self, string: StringId) -> (Label, StringId) {
        let node = self.node(string);
        (node.last, node.front)
    }

    /// The labels of `string`, from the last to the first.
    pub(crate) fn backwards(&self, mut string: StringId) -> impl Iterator<Item = Label> {
        std::iter::from_fn(move || {
            let last;
            (last, string) = self.pop(string);
            (last != EPSILON).then_some(last)
        })
    }

    /// The labels of `string`.
    pub(crate) fn labels(&self, string: StringId) -> Vec<Label> {
        let mut labels: Vec<_> = self.backwards(string).collect();
        labels.reverse();
        labels
    }
}

/// Strings that grow and shrink at the front, and so share their ends: [`Strings`] backwards.
#[derive(Default)]
pub(crate) struct Lists(Strings);

impl Lists {
    /// How many lists take up room.
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    /// `label`, which may be epsilon, followed by `list`.
    #[inline]
    pub(crate) fn cons(&mut self, label: Label, list: StringId) -> StringId {
        self.0.push(list, label)
    }

    /// The first label, or epsilon if there is none, and the rest.
    #[inline]
    pub(crate) fn split(&self, list: StringId) -> (Label, StringId) {
        self.0.pop(list)
    }

    pub(crate) fn labels(&self, list: StringId) -> impl Iterator<Item = Label> {
        self.0.backwards(list)
    }

    /// The first `length` labels of `front`, followed by `back`.
    pub(crate) fn prepend(&mut self, front: StringId, length: usize, back: StringId) -> StringId {
        let labels: Vec<_> = self.labels(front).take(length).collect();
        labels.into_iter().rfold(back, |list, label| self.cons(label, list))
    }

    /// `front` followed by `back`.
    #[inline]
    pub(crate) fn concat(&mut self, front: StringId, back: StringId) -> StringId {
        match self.split(front) {
            _ if back == EPSILON => front,
            (label, EPSILON) => self.cons(label, back),
            _ => self.prepend(front, usize::MAX, back),
        }
    }
}
