//! Two-level rules over named symbols, as twolc and HFST's files have them.

use std::collections::BTreeSet;
use std::sync::Arc as Shared;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constraints::{Constraints, Pairs};
use super::lazy::{Intersection, Move};
use super::table::Table;
use super::translation::Translation;
use crate::format::special::{self, IDENTITY, Meaning, UNKNOWN, is_ordinary};
use crate::format::{self, Diagnostic, Output, Source};
use crate::fst::{EPSILON, Fst, Label, SymbolTable, Weight, symbol_text};
use crate::ops::{self, Budget};
use crate::support::is_deterministic;

/// HFST's name for what rules read at both ends of a string.
pub(crate) const EDGE: &str = "@#@";

/// Compiled two-level rules, which are kept apart until they meet a lexicon.
///
/// [`Twolc`](crate::grammar::Twolc) makes them, and shows their use.
#[derive(Clone, Debug)]
pub struct TwoLevelRules {
    pub(crate) constraints: Constraints,
    /// Has [`IDENTITY`], which the rules read for any symbol that it lacks.
    symbols: Shared<SymbolTable>,
    names: Vec<String>,
    /// `file:line` for each rule, if the source is at hand.
    places: Vec<String>,
}

/// How the labels of a table meet the symbols of rules.
#[derive(Debug)]
pub(crate) struct Joint {
    /// The table, with the symbols of the rules added.
    pub(crate) table: Shared<SymbolTable>,
    reads: FxHashMap<Label, Label>,
    writes: Vec<Label>,
    other: Label,
}

impl Translation for Joint {
    #[inline]
    fn read(&self, label: Label) -> Label {
        self.reads.get(&label).copied().unwrap_or(self.other)
    }

    #[inline]
    fn write(&self, step: Move, label: Label) -> Label {
        let is_copied = step.pair == EPSILON || step.output == self.other;
        if is_copied { label } else { self.writes[step.output as usize] }
    }
}

impl TwoLevelRules {
    pub(crate) fn new(
        constraints: Constraints,
        symbols: SymbolTable,
        names: Vec<String>,
        places: Vec<String>,
    ) -> Self {
        TwoLevelRules { constraints, symbols: symbols.into(), names, places }
    }

    /// Reads compiled rules: those of `hfst-twolc`, or those that were written from
    /// [`machines`](Self::machines).
    ///
    /// # Errors
    /// If the file cannot be read, or a machine in it has weights or lacks a symbol table.
    pub fn read(source: Source, budget: &Budget) -> format::Result<Self> {
        let file = source.input.name().to_owned();
        let unfit = |name: &str, why| {
            Diagnostic::about(&file, format!("the rule \"{name}\" of {file} {why}"))
        };
        let mut machines = format::named_machines(source, budget)?;
        let mut symbols = Meaning::Hfst.table();
        let other = symbols.add(IDENTITY);
        let mut all = FxHashSet::default();
        for (name, fst) in &mut machines {
            if !fst.is_unweighted() {
                return Err(unfit(name, "has weights, which a two-level rule cannot have").into());
            }
            let own =
                fst.input_symbols().cloned().ok_or_else(|| unfit(name, "has no symbol table"))?;
            if fst.all_arcs().iter().any(|arc| Some(arc.olabel) == own.label(UNKNOWN)) {
                return Err(unfit(name, "writes an unknown symbol").into());
            }
            let label = |(label, name)| match name {
                _ if label == EPSILON => EPSILON,
                UNKNOWN => other,
                _ => symbols.add(name),
            };
            let labels = Vec::from_iter(own.iter().map(label));
            for arc in fst.all_arcs_mut() {
                (arc.ilabel, arc.olabel) =
                    (labels[arc.ilabel as usize], labels[arc.olabel as usize]);
                all.insert((arc.ilabel, arc.olabel));
            }
        }
        all.remove(&(EPSILON, EPSILON));
        let edges = symbols.label(EDGE).map(|edge| [edge; 2]);
        let all = BTreeSet::from_iter(all).into_iter().collect();
        let pairs = Pairs { all, edges, inserts_outside: edges.is_some() };

        let (mut tables, mut names) = (Vec::new(), Vec::new());
        for (name, fst) in machines {
            if names.last() != Some(&name) {
                names.push(name);
            }
            tables.push((names.len() - 1, table_of(fst, &pairs, &symbols, budget)?));
        }
        Ok(TwoLevelRules::new(Constraints { pairs, tables }, symbols, names, Vec::new()))
    }

    /// Whether `source` holds rules as `hfst-twolc` compiles them, which read the edges of a string.
    pub fn are_in(source: &Source) -> bool {
        format::first_table(source).is_some_and(|table| table.label(EDGE).is_some())
    }

    /// The names of the rules, in order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The rules as transducers with their names, as `hfst-twolc` writes them. A rule whose cases
    /// would multiply each other's states comes as several.
    pub fn machines(&self) -> impl Iterator<Item = (&str, Fst)> {
        self.constraints.tables.iter().map(|(rule, table)| {
            let fst = table.machine(|pair| self.constraints.pairs.sides(pair));
            let symbols = Some(self.symbols.clone());
            (&*self.names[*rule], fst.with_symbols(symbols.clone(), symbols))
        })
    }

    /// Writes the [`machines`](Self::machines) as one file of HFST's, and commits `output`.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, output: Output) -> format::Result<()> {
        format::write_hfst(self.machines(), output)
    }

    /// The composition of `lexicon` with the intersection of the rules, as by
    /// `hfst-compose-intersect`. Symbols match by name. One that the rules do not have is copied,
    /// and if it is a flag diacritic they do not see it.
    ///
    /// The intersection is built only along the strings that `lexicon` writes, so the cost is that
    /// of a composition with one machine of the states that those strings reach.
    ///
    /// # Errors
    /// If the result outgrows `budget`, or the labels of `lexicon` have no names and are not text.
    pub fn intersect<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        budget: &Budget,
    ) -> format::Result<Fst<W>> {
        let (lexicon, joint) = self.meet(lexicon, budget)?;
        let fst = self.constraints.intersect(&lexicon, &joint, budget)?;
        Ok(fst.with_symbols(Some(joint.table.clone()), Some(joint.table)))
    }

    /// Names the rules that leave no string of `lexicon` an output, after
    /// [`intersect`](Self::intersect) has given an empty machine.
    ///
    /// # Errors
    /// As for `intersect`.
    pub fn explain_empty<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        budget: &Budget,
    ) -> format::Result<String> {
        let (lexicon, joint) = self.meet(lexicon, budget)?;
        Ok(self.blame(&lexicon, &joint, budget)?)
    }

    /// `lexicon` as a named machine in which "any other symbol" is none of the rules'.
    fn meet<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        budget: &Budget,
    ) -> format::Result<(Fst<W>, Joint)> {
        let (lexicon, own) = special::named(lexicon, budget)?;
        let joint = self.joint(&own);
        let new = Vec::from_iter(
            joint
                .table
                .iter()
                .skip(own.len())
                .filter(|(_, name)| is_ordinary(name))
                .map(|(label, _)| label),
        );
        Ok((special::expand_open(lexicon, &own, &new, budget)?, joint))
    }

    /// How the rules meet `own`.
    pub(crate) fn joint(&self, own: &SymbolTable) -> Joint {
        let (mut table, meaning) = (own.clone(), Meaning::of(own).unwrap_or(Meaning::Hfst));
        table.set_name(meaning.table().name());
        let write = |(label, name)| match name {
            IDENTITY | EDGE => EPSILON,
            _ if label == EPSILON => EPSILON,
            _ => table.add(name),
        };
        let writes = self.symbols.iter().map(write).collect();
        let other = self.symbols.label(IDENTITY).expect("the rules' table has it");
        let read = |(label, name): (Label, &str)| match self.symbols.label(name) {
            _ if label == EPSILON => EPSILON,
            Some(symbol) if symbol != EPSILON => symbol,
            _ if meaning.is_flag(name) => EPSILON,
            _ => other,
        };
        let reads = table.iter().map(|symbol| (symbol.0, read(symbol))).chain([(EPSILON, EPSILON)]);
        Joint { reads: reads.collect(), writes, other, table: table.into() }
    }

    pub(crate) fn intersection(&self) -> Intersection {
        Intersection::new(&self.constraints, |_| true)
    }

    /// What the rules make of the strings that `lexicon` writes, with all dead ends.
    pub(crate) fn apply<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        known: &mut Intersection,
        joint: &Joint,
        budget: &Budget,
    ) -> ops::Result<Fst<W>> {
        self.constraints.compose(lexicon, known, joint, budget)
    }

    /// Why [`apply`](Self::apply) gives no path, as the end of a sentence.
    pub(crate) fn blame<W: Weight>(
        &self,
        lexicon: &Fst<W>,
        joint: &Joint,
        budget: &Budget,
    ) -> ops::Result<String> {
        let culprits = self.constraints.culprits(lexicon, self.names.len(), joint, budget)?;
        let describe = |&rule: &usize| match self.places.get(rule) {
            Some(place) => format!("\"{}\" ({place})", self.names[rule]),
            None => format!("\"{}\"", self.names[rule]),
        };
        Ok(match &Vec::from_iter(culprits.iter().map(describe))[..] {
            [] => {
                let mut symbols = lexicon.all_arcs().iter().map(|arc| joint.read(arc.olabel));
                let is_unread = |&symbol: &Label| {
                    symbol != EPSILON && self.constraints.pairs.reading(symbol).is_empty()
                };
                match symbols.find(is_unread).and_then(|symbol| self.symbols.symbol(symbol)) {
                    Some(IDENTITY) => "the rules have no pair for one of its symbols".into(),
                    Some(name) => format!("no pair of the rules reads `{}`", symbol_text(name)),
                    None => "there is no string to apply the rules to".into(),
                }
            }
            [rule] => format!("the rule {rule} forbids it"),
            [others @ .., last] => {
                format!("the rules {} and {last} together forbid it", others.join(", "))
            }
        })
    }

    /// The same rules from their lower side to their upper.
    pub(crate) fn inverted(&self) -> Self {
        let Constraints { pairs, tables } = &self.constraints;
        let is_edge = |input| pairs.edges.is_some_and(|edges| edges.contains(&input));
        let turned =
            |(input, output)| if is_edge(input) { (input, output) } else { (output, input) };
        let mut order = Vec::from_iter(0..pairs.labels() as Label);
        order.sort_by_key(|&label| turned(pairs.sides(label)));
        let mut tables = tables.clone();
        for (_, table) in &mut tables {
            table.class_of = order.iter().map(|&label| table.class_of[label as usize]).collect();
        }
        let all = order[1..].iter().map(|&label| turned(pairs.sides(label))).collect();
        let constraints = Constraints { pairs: Pairs { all, ..*pairs }, tables };
        TwoLevelRules {
            constraints,
            symbols: self.symbols.clone(),
            names: self.names.clone(),
            places: self.places.clone(),
        }
    }
}

/// The table of a rule whose arcs have the labels of `symbols`, and which still has its own names.
fn table_of(
    mut fst: Fst,
    pairs: &Pairs,
    symbols: &SymbolTable,
    budget: &Budget,
) -> ops::Result<Table> {
    let own = fst.input_symbols().cloned().expect("a rule without names was refused");
    for arc in fst.all_arcs_mut() {
        let label = pairs.label((arc.ilabel, arc.olabel)).unwrap_or(EPSILON);
        (arc.ilabel, arc.olabel) = (label, label);
    }
    let mut fst = fst.with_symbols(None, None);
    if fst.all_arcs().iter().any(|arc| arc.is_epsilon()) || !is_deterministic(&fst) {
        fst = ops::compact(fst, budget)?;
    }
    let mut table = Table::new(&fst, (0..pairs.labels() as Label).collect(), budget)?;
    // A symbol that only other rules have is one of this rule's others.
    let other = symbols.label(IDENTITY).expect("the rules' table has it");
    let seen_as = |symbol| match symbols.symbol(symbol) {
        Some(name) if symbol != EPSILON && own.label(name).is_none() => other,
        _ => symbol,
    };
    for (label, &(input, output)) in (1..).zip(&pairs.all) {
        let seen = (seen_as(input), seen_as(output));
        if let Some(class) = pairs.label(seen).filter(|_| input == output || seen.1 != other) {
            table.class_of[label] = class;
        }
    }
    Ok(table.minimized())
}
