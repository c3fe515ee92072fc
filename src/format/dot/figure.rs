//! Machines as Graphviz drawings, in the manner of a textbook figure.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::Arc as Shared;

use super::DrawOptions;
use super::graphviz::{heading, push_edge, push_node};
use crate::classes::{ClassFst, SymbolSet};
use crate::format::Result;
use crate::format::special::{self, IDENTITY, UNKNOWN};
use crate::fst::{Arc, EPSILON, Fst, Label, StateId, SymbolTable, TokenType, Tropical};

/// The width, in characters, at which a list of symbols goes on in a new line.
const LINE_WIDTH: usize = 36;

/// The dot text of `fst`, with one edge for parallel arcs.
pub(super) fn draw(fst: &Fst, style: &DrawOptions) -> Result<String> {
    let (state_names, budget) = (style.ssymbols.as_deref(), &style.budget);
    let has_tables =
        fst.input_symbols().or(fst.output_symbols()).is_some() || state_names.is_some();
    let is_text = || style.guesses_text && !has_tables && special::looks_like_text(fst);
    let token_type = style.token_type.or_else(|| is_text().then_some(TokenType::Byte));
    let has_names = token_type.is_some() || fst.input_symbols().or(fst.output_symbols()).is_some();
    let named = has_names.then(|| special::spelled(fst, token_type, budget)).transpose()?;
    let fst = named.as_ref().unwrap_or(fst);
    let Some(start) = fst.start() else { return Ok("digraph FST {\n}\n".into()) };
    let names = fst.input_symbols().map(|table| Names::new(fst, table));
    let is_acceptor = style.acceptor && fst.is_acceptor();
    let artist = Artist { style, names, is_acceptor };

    let legend = artist.names.as_ref().and_then(Names::legend);
    let title = Some(style.title.clone()).filter(|title| !title.is_empty());
    let caption = title.into_iter().chain(legend).reduce(|title, legend| title + "\n" + &legend);
    let mut dot = heading(style, caption.as_deref().map(quoted), &|size| size.to_string());
    let size = style.fontsize;
    for state in [start].into_iter().chain(fst.states().filter(|&state| state != start)) {
        let name = state_names.and_then(|names| names.symbol(state));
        let mut label = name.map_or_else(|| state.to_string(), String::from);
        if fst.is_final(state) {
            label += &style.suffix(fst.final_weight(state));
        }
        push_node(&mut dot, fst, state, &quoted(&label), size);
        for (target, arcs) in grouped(fst.arcs(state).iter().map(|arc| (arc.nextstate, arc))) {
            push_edge(&mut dot, state, target, &quoted(&artist.edge(&arcs)), size);
        }
    }
    Ok(dot + "}\n")
}

/// The values of each key, with keys in order of first appearance.
fn grouped<K: Ord + Copy, V>(pairs: impl Iterator<Item = (K, V)>) -> Vec<(K, Vec<V>)> {
    let (mut places, mut groups) = (BTreeMap::new(), Vec::new());
    for (key, value) in pairs {
        let place = *places.entry(key).or_insert(groups.len());
        if place == groups.len() {
            groups.push((key, Vec::new()));
        }
        groups[place].1.push(value);
    }
    groups
}

struct Artist<'a> {
    style: &'a DrawOptions,
    /// `None` if labels are numbers.
    names: Option<Names<'a>>,
    is_acceptor: bool,
}

impl Artist<'_> {
    /// The label of the one edge that stands for parallel `arcs`.
    fn edge(&self, arcs: &[&Arc<Tropical>]) -> String {
        let Some(names) = &self.names else {
            let arc = |arc: &&Arc<Tropical>| match self.is_acceptor {
                true => format!("{}{}", arc.ilabel as i32, self.style.suffix(arc.weight)),
                false => format!(
                    "{}:{}{}",
                    arc.ilabel as i32,
                    arc.olabel as i32,
                    self.style.suffix(arc.weight)
                ),
            };
            return wrapped(arcs.iter().map(arc));
        };
        // Arcs that write the same, or that all copy, at one cost make a class.
        let effect = |arc: &Arc<Tropical>| {
            let copies =
                arc.ilabel == arc.olabel && names.table.symbol(arc.ilabel) != Some(UNKNOWN);
            ((!copies).then_some(arc.olabel), (arc.weight.0 + 0.0).to_bits())
        };
        let classes = grouped(arcs.iter().map(|arc| (effect(arc), arc.ilabel)));
        let class = |((output, weight), inputs): ((Option<Label>, u32), Vec<Label>)| {
            let output = output.map_or(String::new(), |label| format!(":{}", names.name(label)));
            let (inputs, suffix) = (
                names.class(inputs),
                output + &self.style.suffix(Tropical(f32::from_bits(weight))),
            );
            match inputs.len() > 1 && !suffix.is_empty() {
                true => format!("{{{}}}{suffix}", wrapped(inputs)),
                false => wrapped(inputs) + &suffix,
            }
        };
        classes.into_iter().map(class).collect::<Vec<_>>().join("\n")
    }
}

/// The symbols of a named machine, some of which may go by `@`.
struct Names<'a> {
    table: &'a SymbolTable,
    /// Whether `@` also stands for symbols outside the table.
    is_open: bool,
    /// The labels that `@` stands for. Whatever the machine does with one, it does with all.
    others: SymbolSet,
}

impl<'a> Names<'a> {
    fn new(fst: &Fst, table: &'a Shared<SymbolTable>) -> Self {
        let special: SymbolSet =
            [IDENTITY, UNKNOWN].iter().filter_map(|name| table.label(name)).collect();
        let is_special =
            |arc: &Arc<Tropical>| special.contains(arc.ilabel) || special.contains(arc.olabel);
        if fst.all_arcs().iter().any(is_special) {
            return Names { table, is_open: true, others: special };
        }
        // A class earns the sign if it is most of the alphabet, and is a rule's "anything else"
        // rather than a list that is used once.
        let ClassFst { partition, fst } = ClassFst::infer(fst);
        let members = partition.members();
        let size = |class| members.of(class).iter().map(|range| range.len()).sum::<usize>();
        let recurs = |class| {
            let uses = |state: StateId| {
                let arcs = fst.arcs(state).iter().filter(move |arc| arc.ilabel == class);
                arcs.map(move |arc| if arc.nextstate == state { 2 } else { 1 })
            };
            fst.states().flat_map(uses).sum::<usize>() >= 2
        };
        let largest = (1..=partition.len()).max_by_key(|&class| size(class));
        let other = largest.filter(|&c| size(c) >= 4 && size(c) * 3 > table.len() && recurs(c));
        let others = partition.symbols(|class| Some(class) == other);
        let others = others.iter().filter(|&label| !table.symbol(label).is_some_and(is_marker));
        Names { table, is_open: false, others: others.collect() }
    }

    fn legend(&self) -> Option<String> {
        let labels = self.table.iter().map(|(label, _)| label);
        let rest =
            self.class(labels.filter(|&l| l != EPSILON && !self.others.contains(l)).collect());
        match (self.others.is_empty(), self.is_open) {
            (true, _) => None,
            (false, true) if rest.is_empty() => Some("@ = any symbol".into()),
            (false, true) => Some(format!("@ = any symbol but {}", wrapped(rest))),
            (false, false) => Some(format!("@ = {}", wrapped(self.list(self.others.iter())))),
        }
    }

    fn name(&self, label: Label) -> String {
        match self.table.symbol(label).unwrap_or_default() {
            _ if label == EPSILON => "ε".into(),
            _ if self.others.contains(label) => "@".into(),
            sign @ ("@" | "ε" | "," | ":" | "/" | "{" | "}" | "–") => format!("'{sign}'"),
            name => name.into(),
        }
    }

    /// The items that name `labels`, with one `@` at the end for the others.
    fn class(&self, labels: Vec<Label>) -> Vec<String> {
        let (others, own): (Vec<_>, Vec<_>) =
            labels.into_iter().partition(|&l| self.others.contains(l));
        let mut items = self.list(own.into_iter());
        items.extend(others.first().map(|_| "@".into()));
        items
    }

    /// The names of `labels` in order, with runs of four or more characters as ranges.
    fn list(&self, labels: impl Iterator<Item = Label>) -> Vec<String> {
        let name = |label| match self.table.symbol(label) {
            Some(name) if self.others.contains(label) => name.to_owned(),
            _ => self.name(label),
        };
        let mut names: Vec<_> = labels.map(name).collect();
        names.sort_unstable();
        let character = |name: &str| name.parse::<char>().ok().map(u32::from);
        let follows =
            |a: &String, b: &String| character(a).is_some_and(|a| character(b) == Some(a + 1));
        let items = names.chunk_by(follows).flat_map(|run| match run {
            [first, _, _, .., last] => vec![format!("{first}–{last}")],
            _ => run.to_vec(),
        });
        items.collect()
    }
}

/// Whether `name` is one of the paper's opening markers. That a stage lets one pass is its very
/// point, so `@` never hides it.
fn is_marker(name: &str) -> bool {
    name.starts_with("<1") || name.starts_with("<2")
}

/// `items` with commas between them, in lines of moderate width.
fn wrapped(items: impl IntoIterator<Item = String>) -> String {
    let (mut text, mut width) = (String::new(), 0);
    for item in items {
        let length = item.chars().count() + 2;
        if width > 0 {
            text += if width + length > LINE_WIDTH { ",\n" } else { ", " };
        }
        width = if width + length > LINE_WIDTH { length } else { width + length };
        text += &item;
    }
    text
}

/// `text` as a string of dot that shows just that text.
fn quoted(text: &str) -> String {
    let mut shown = String::new();
    for chunk in SymbolTable::symbol_to_bytes(text).utf8_chunks() {
        shown += chunk.valid();
        chunk.invalid().iter().for_each(|byte| _ = write!(shown, "<0x{byte:02X}>"));
    }
    let mut quoted = String::from('"');
    for (i, character) in shown.chars().enumerate() {
        // Graphviz refuses a string of more than 16 KiB in one piece.
        if i % 1000 == 999 {
            quoted += "\" + \"";
        }
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            '\n' => quoted += "\\n",
            '&' => quoted += "&amp;",
            _ if character.is_control() => _ = write!(quoted, "<0x{:02X}>", u32::from(character)),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}
