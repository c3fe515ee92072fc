//! Why a composition is empty.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc as Shared;

use super::{ComposeFilter, ComposeOptions, compose_with};
use crate::fst::{Arc, EPSILON, Fst, Label, Spelling, StateId, SymbolTable, Weight};
use crate::ops::side::language;
use crate::ops::{Budget, Side, connect};
use crate::support::by_name::{joint_table, renumber};
use crate::support::utf8::{utf8_encoded, whole_characters};
use crate::support::{Components, filter_map};

/// An explanation is not worth a long wait, so its experiments stop at this size.
const MAX_STATES: usize = 2_000_000;

/// One reason why a composition is empty. It prints as a sentence.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{text}")]
pub struct EmptyReason {
    kind: EmptyKind,
    text: String,
}

impl EmptyReason {
    /// What kind of reason it is.
    pub fn kind(&self) -> EmptyKind {
        self.kind
    }
}

/// The kinds of [`EmptyReason`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EmptyKind {
    /// One of the machines accepts nothing.
    Operand,
    /// The [null filter](ComposeFilter::Null) leaves nothing where the default one would.
    Filter,
    /// One side is in bytes and the other in code points.
    Encoding,
    /// The left machine writes labels that the right one never reads.
    UnreadLabels,
    /// The strings of the two part after some prefix.
    Prefix,
    /// Only one of the machines has a symbol table.
    OneTable,
    /// The machines compose in the other order.
    Order,
}

impl EmptyKind {
    fn because(self, text: String) -> EmptyReason {
        EmptyReason { kind: self, text }
    }
}

/// Why `left` and `right` compose to nothing under `options`. The reasons call them by `names`.
///
/// It takes a few compositions, and leaves out a reason rather than exceed the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::explain_empty;
///
/// let (left, right): (Fst, Fst) = (Fst::string(&[97, 98]), Fst::string(&[97, 99]));
/// let reasons = explain_empty(&left, &right, ["L", "R"], &Default::default(), &Default::default());
/// assert_eq!(reasons[0].to_string(), r#"L writes "b" (label 98), which R never reads"#);
/// ```
pub fn explain_empty<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    names: [&str; 2],
    options: &ComposeOptions,
    budget: &Budget,
) -> Vec<EmptyReason> {
    let [left_name, right_name] = names;
    let written = connect(language(left, Side::Output));
    let read = connect(language(right, Side::Input));
    let operands = [(left, &written, left_name), (right, &read, right_name)];
    let empty = operands.iter().filter(|(_, language, _)| language.start().is_none());
    let void = empty.map(|(fst, _, name)| format!("{name} accepts nothing: {}", why_void(fst)));
    let reasons: Vec<_> = void.map(|text| EmptyKind::Operand.because(text)).collect();
    if !reasons.is_empty() {
        return reasons;
    }

    let budget = budget.at_most(MAX_STATES);
    let match_by_name = options.match_by_name;
    let plain = ComposeOptions { match_by_name, ..ComposeOptions::default() };
    if options.filter == ComposeFilter::Null && meet(&written, &read, &plain, &budget) {
        let text = "the null filter pairs an epsilon only with an epsilon; the default filter gives \
                    a result";
        return vec![EmptyKind::Filter.because(text.into())];
    }
    let mut reasons = Vec::new();
    if let Some(text) = encodings_differ(&written, &read, names, &budget) {
        reasons.push(EmptyKind::Encoding.because(text));
    }

    let tables = [left.output_symbols(), right.input_symbols()];
    let read = renumber(Cow::Borrowed(&read), Side::Input, tables[0].filter(|_| match_by_name));
    let table = joint_table(tables[0], &read, Side::Input);
    let speller = Speller(table.as_ref());
    let unread: Vec<_> = alphabet(&written).difference(&alphabet(&read)).copied().collect();
    if !unread.is_empty() {
        let unread = speller.list(&unread, "and");
        let text = format!("{left_name} writes {unread}, which {right_name} never reads");
        reasons.push(EmptyKind::UnreadLabels.because(text));
    }
    if let Some(text) = where_paths_part(&written, &read, names, speller, &budget) {
        reasons.push(EmptyKind::Prefix.because(text));
    }
    if let [Some(_), None] | [None, Some(_)] = tables {
        let name = if tables[0].is_some() { left_name } else { right_name };
        let text = format!("only {name} has a symbol table, so labels were matched by number");
        reasons.push(EmptyKind::OneTable.because(text));
    }
    if meet(right, left, &plain, &budget) {
        let text = format!("the other order, {right_name} before {left_name}, gives a result");
        reasons.push(EmptyKind::Order.because(text));
    }
    reasons
}

fn why_void<W: Weight>(fst: &Fst<W>) -> &'static str {
    if fst.num_states() == 0 {
        "it has no states"
    } else if fst.start().is_none() {
        "it has no start state"
    } else if !fst.states().any(|state| fst.is_final(state)) {
        "it has no final state"
    } else {
        "no path leads from its start to a final state"
    }
}

fn meet<W: Weight>(a: &Fst<W>, b: &Fst<W>, options: &ComposeOptions, budget: &Budget) -> bool {
    compose_with(a, b, options, budget).is_ok_and(|result| result.start().is_some())
}

fn by_number() -> ComposeOptions {
    ComposeOptions { match_by_name: false, ..ComposeOptions::default() }
}

fn alphabet(language: &Fst) -> BTreeSet<Label> {
    language.all_arcs().iter().map(|arc| arc.ilabel).filter(|&label| label != EPSILON).collect()
}

/// Says so if one language is in UTF-8 bytes and the other in code points.
fn encodings_differ(
    written: &Fst,
    read: &Fst,
    names: [&str; 2],
    budget: &Budget,
) -> Option<String> {
    let is_text = |fst: &Fst| {
        matches!(Spelling::new(fst.input_symbols(), None), Spelling::Bytes | Spelling::CodePoints)
    };
    let highest = |fst: &Fst| fst.all_arcs().iter().map(|arc| arc.ilabel).max().unwrap_or(0);
    let (bytes, code_points) = ("UTF-8 bytes", "code points");
    let guesses = [(written, read, [bytes, code_points]), (read, written, [code_points, bytes])];
    let guesses = guesses.into_iter().filter(|&(bytes, code_points, _)| {
        is_text(bytes)
            && is_text(code_points)
            && has_multibyte(bytes)
            && highest(code_points) > 0x7f
    });
    let mut guesses = guesses.filter_map(|(bytes, code_points, units)| {
        let is_proved = meet(bytes, &to_utf8(code_points), &by_number(), budget);
        (is_proved || highest(code_points) > 0xff).then_some((is_proved, units))
    });
    let (is_proved, units) = guesses.next()?;
    let (writes, reads) =
        if is_proved { ("writes", "reads") } else { ("seems to write", "to read") };
    Some(format!("{} {writes} {} but {} {reads} {}", names[0], units[0], names[1], units[1]))
}

/// Whether a lead byte of UTF-8 is somewhere followed by a continuation byte or an epsilon.
fn has_multibyte(language: &Fst) -> bool {
    let leads = language.all_arcs().iter().filter(|arc| (0xc2..=0xf4).contains(&arc.ilabel));
    let targets: BTreeSet<_> = leads.map(|arc| arc.nextstate).collect();
    let mut following = targets.iter().flat_map(|&state| language.arcs(state));
    following.any(|arc| matches!(arc.ilabel, EPSILON | 0x80..=0xbf))
}

/// The language with each code point spelled out in UTF-8.
fn to_utf8(language: &Fst) -> Fst {
    let if_character = |_, arc: &Arc<_>| char::from_u32(arc.ilabel).map(|_| *arc);
    utf8_encoded(filter_map(language, if_character, |_, weight| weight))
}

/// The longest prefix that both languages have, and how each goes on from it.
fn where_paths_part(
    written: &Fst,
    read: &Fst,
    [left_name, right_name]: [&str; 2],
    speller: Speller<'_>,
    budget: &Budget,
) -> Option<String> {
    let untrimmed = ComposeOptions { connect: false, ..by_number() };
    let (prefix, is_longest) =
        deepest_string(&compose_with(written, read, &untrimmed, budget).ok()?);
    let (writes, reads) = (continuations(written, &prefix), continuations(read, &prefix));
    let prefix_text = speller.string(&prefix);
    if !is_longest {
        let mut text =
            "prefixes of any length survive, but none can end in both machines".to_owned();
        for (name, verb, own, other) in
            [(left_name, "writes", &writes, &reads), (right_name, "reads", &reads, &writes)]
        {
            let own: Vec<_> = own.difference(other).copied().collect();
            if !own.is_empty() {
                text +=
                    &format!("; after {prefix_text}, only {name} {}", speller.choices(verb, &own));
            }
        }
        return Some(text);
    }
    let lead = match prefix.is_empty() {
        true => "no prefix survives: at the start".into(),
        false => format!("the longest prefix that survives is {prefix_text}: after it"),
    };
    let writes = speller.choices("writes", &Vec::from_iter(writes));
    let reads = speller.choices("reads", &Vec::from_iter(reads));
    Some(format!("{lead}, {left_name} {writes}, but {right_name} {reads}"))
}

/// The labels of a longest path from state 0 that never turns back, and whether no cycle would
/// make it longer. Every state must be reachable from there.
fn deepest_string(fst: &Fst) -> (Vec<Label>, bool) {
    let components = Components::new(fst);
    let mut passed = vec![false; fst.num_states()];
    // For each state, the most labels on a path to it, and the last step of that path.
    let mut best: Vec<(u32, Option<(StateId, Label)>)> = vec![(0, None); fst.num_states()];
    let mut is_longest = true;
    for &state in components.order() {
        passed[state as usize] = true;
        for arc in fst.arcs(state) {
            is_longest &= arc.ilabel == EPSILON || !components.is_on_cycle(state, arc);
            let depth = best[state as usize].0 + u32::from(arc.ilabel != EPSILON);
            let next = arc.nextstate as usize;
            if !passed[next] && (depth > best[next].0 || best[next].1.is_none()) {
                best[next] = (depth, Some((state, arc.ilabel)));
            }
        }
    }
    let last = best.iter().max_by_key(|(depth, _)| depth).and_then(|&(_, step)| step);
    let steps = std::iter::successors(last, |&(state, _)| best[state as usize].1);
    let mut labels: Vec<_> = steps.map(|(_, label)| label).filter(|&l| l != EPSILON).collect();
    labels.reverse();
    (labels, is_longest)
}

/// The labels that can follow `prefix` in `language`; epsilon stands for the end.
fn continuations(language: &Fst, prefix: &[Label]) -> BTreeSet<Label> {
    let mut last_seen = vec![usize::MAX; language.num_states()];
    let mut stack = Vec::from_iter(language.start());
    let mut labels = BTreeSet::new();
    for position in 0..=prefix.len() {
        let mut next = Vec::new();
        while let Some(state) = stack.pop() {
            if std::mem::replace(&mut last_seen[state as usize], position) == position {
                continue;
            }
            for arc in language.arcs(state) {
                match prefix.get(position) {
                    _ if arc.ilabel == EPSILON => stack.push(arc.nextstate),
                    Some(&label) if arc.ilabel == label => next.push(arc.nextstate),
                    Some(_) => {}
                    None => _ = labels.insert(arc.ilabel),
                }
            }
            if position == prefix.len() && language.is_final(state) {
                labels.insert(EPSILON);
            }
        }
        stack = next;
    }
    labels
}

/// Puts labels into a sentence.
#[derive(Clone, Copy)]
struct Speller<'a>(Option<&'a Shared<SymbolTable>>);

impl Speller<'_> {
    /// A label by its name, or else by its number and the character that it may be.
    fn label(self, label: Label) -> String {
        let is_named = self.0.is_some_and(|table| table.symbol(label).is_some());
        let quoted = Spelling::quote(&[label], self.0);
        match char::from_u32(label) {
            _ if is_named => quoted,
            Some(' '..='~' | '\u{100}'..) if self.0.is_none() => {
                format!("{quoted} (label {label})")
            }
            _ => format!("label {}", label as i32),
        }
    }

    fn list(self, labels: &[Label], conjunction: &str) -> String {
        const SHOWN: usize = 8;
        let shown = if labels.len() > SHOWN + 1 { SHOWN } else { labels.len() };
        let mut items: Vec<_> = labels[..shown].iter().map(|&label| self.label(label)).collect();
        if shown < labels.len() {
            items.push(format!("{} others", labels.len() - shown));
        }
        let last = items.pop().unwrap_or_default();
        if items.is_empty() { last } else { format!("{} {conjunction} {last}", items.join(", ")) }
    }

    /// What a machine does next, given its [`continuations`].
    fn choices(self, verb: &str, labels: &[Label]) -> String {
        match labels {
            [EPSILON] => "ends".into(),
            [EPSILON, labels @ ..] => format!("ends or {verb} {}", self.list(labels, "or")),
            _ => format!("{verb} {}", self.list(labels, "or")),
        }
    }

    /// A string, or its end if it is long.
    fn string(self, labels: &[Label]) -> String {
        const SHOWN: usize = 80;
        let mut shown = &labels[labels.len().saturating_sub(SHOWN)..];
        let mut lone_bytes = &[][..];
        // Bytes that are cut in the middle of a character would be spelled as Latin-1.
        if self.0.is_none() && labels.iter().all(|&label| label <= 0xff) {
            let bytes: Vec<u8> = labels.iter().map(|&label| label as u8).collect();
            let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            if std::str::from_utf8(&bytes).err().is_none_or(|error| error.error_len().is_none()) {
                let cut = valid.len().saturating_sub(SHOWN);
                let first = whole_characters(valid, cut..cut).start;
                (shown, lone_bytes) = labels[first..].split_at(valid.len() - first);
            }
        }
        let mut text = Spelling::quote(shown, self.0);
        if shown.len() + lone_bytes.len() < labels.len() {
            text = format!("{} labels long and ends in {text}", labels.len());
        }
        if !lone_bytes.is_empty() {
            text += &format!(" and then {}", self.list(lone_bytes, "and"));
        }
        text
    }
}
