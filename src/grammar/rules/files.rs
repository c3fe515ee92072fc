//! `@list`, `@table`, `@lexicon` and `@fst`: expressions that files hold.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::forms::Forms;
use super::problem::{self, Finding, Problem, Result};
use super::scope::Scope;
use super::syntax::{FileKind, Span, Text};
use super::value::{Rows, Traits, Value};
use super::warning::Kind;
use crate::classes::ClassFst;
use crate::format;
use crate::fst::{
    Arc, Builder, EPSILON, Label, Log64, Spelling, Unreadable, Weight, symbol_text, with_fst,
};
use crate::ops::{self, Side};
use crate::rewrite::{Expression, Machine, Paths};
use crate::threads;

/// So many of the symbols that a file has and the alphabet lacks are shown, each at its first row.
const MAX_FOREIGN: usize = 10;

impl Scope<'_> {
    pub(super) fn file(&self, kind: FileKind, path: &Text, span: Span) -> Result<Value> {
        let (machine, has_costs) = match kind {
            FileKind::Fst => self.machine(path)?,
            FileKind::Lexc | FileKind::Twolc => {
                let fst = self.morphology(kind, path)?;
                (self.in_alphabet(&fst, path)?, !fst.is_unweighted())
            }
            _ => self.rows(kind, path, span)?,
        };
        let has_pairs =
            matches!(kind, FileKind::Table | FileKind::Lexicon) || !machine.fst.is_acceptor();
        let is_machine = matches!(kind, FileKind::Fst | FileKind::Lexc | FileKind::Twolc);
        let traits = Traits {
            pair: has_pairs.then_some(span),
            cost: has_costs.then_some(span),
            edge: None,
            has_paths: is_machine,
            has_rows: !is_machine,
        };
        Ok(Value { form: machine.into(), traits })
    }

    /// The machine of a text file, and whether a row has a cost.
    fn rows(&self, kind: FileKind, path: &Text, span: Span) -> Result<(Expression, bool)> {
        let (text, alphabet) = (self.grammar.sources.open(path)?, &self.grammar.alphabet);
        let rows = match kind {
            FileKind::Table => format::table_rows(&text),
            FileKind::Lexicon => format::lexicon_rows(&text),
            _ => format::list_rows(&text),
        };
        let rows = rows.map_err(Problem::Elsewhere)?;
        let [reads_spaced, writes_spaced] =
            [Side::Input, Side::Output].map(|side| alphabet.is_spaced(side));
        let is_spaced = match kind {
            FileKind::List => [reads_spaced; 2],
            _ => [
                reads_spaced && kind != FileKind::Lexicon,
                writes_spaced || kind == FileKind::Lexicon,
            ],
        };
        if kind == FileKind::Table
            && !reads_spaced
            && let Some(warning) = format::stray_space(&text, &rows)
        {
            self.warn(Finding {
                kind: Kind::KeySpace,
                anchor: span,
                problem: Problem::Elsewhere(warning),
            });
        }
        if self.grammar.form.is_none() {
            threads::lock(&self.forms).push((span, Forms::of(&text)));
        }

        let has_costs = rows.iter().any(|row| row.cost != 0.0);
        let is_set = kind == FileKind::List && !has_costs;
        let mut map = Rows::new(if is_set { Paths::Cheapest } else { self.paths });
        let (mut symbols, mut foreign, mut problems) =
            ([Vec::new(), Vec::new()], Vec::new(), Vec::new());
        for row in &rows {
            for (side, string) in [&row.input, &row.output].into_iter().enumerate() {
                let string = self.grammar.normal(string);
                symbols[side].clear();
                if let Err(Unreadable(range)) =
                    alphabet.read(&string, is_spaced[side], &mut symbols[side])
                {
                    let (message, hint) = alphabet.complaint(&string[range]);
                    if foreign.len() < MAX_FOREIGN && !foreign.contains(&message) {
                        problems.push(Problem::Elsewhere(
                            text.error_at(row.cells[side], &message).hint(hint),
                        ));
                        foreign.push(message);
                    }
                }
            }
            map.add(&symbols[0], &symbols[1], row.cost);
            // The T and H of a word are read as the phone TH, but not if a rule has written them.
            if kind == FileKind::Lexicon
                && symbols[0].len() < row.input.chars().count()
                && let Some(letters) = alphabet.letters(&self.grammar.normal(&row.input))
                && letters != symbols[0]
            {
                map.add(&letters, &symbols[1], row.cost);
            }
        }
        problem::unless(problems, (map.build(), has_costs))
    }

    /// A side with a table is read by its names. One without has the labels that this grammar's
    /// own machine will have.
    fn machine(&self, path: &Text) -> Result<(Expression, bool)> {
        let fst = self.grammar.sources.machine(path, self.budget)?;
        let fst: Machine = with_fst!(fst, fst => fst.convert());
        Ok((self.in_alphabet(&fst, path)?, !fst.is_unweighted()))
    }

    fn in_alphabet(&self, fst: &Machine, path: &Text) -> Result<Expression> {
        let spellings =
            [fst.input_symbols(), fst.output_symbols()].map(|table| Spelling::new(table, None));
        let alphabet = &self.grammar.alphabet;
        let is_named = |spelling: &Spelling| !matches!(spelling, Spelling::Bytes);
        if spellings.iter().any(is_named) {
            return Ok(Expression::infer(&self.by_name(fst, path)?));
        }

        let labels = || fst.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]);
        let is_foreign = |&label: &Label| label != EPSILON && !alphabet.symbols.contains(label);
        let machine = match labels().find(is_foreign) {
            None if alphabet.table.is_some() || labels().any(|label| label > 0xFF) => {
                Expression::infer(fst)
            }
            Some(label)
                if self.grammar.options.symbols.is_some() || labels().any(|label| label > 0xFF) =>
            {
                return Err(path
                    .span
                    .problem(format!("this machine has the label {}, which is not in the alphabet", label as i32))
                    .hint("without symbol tables, its labels must be UTF-8 bytes or those of the alphabet"));
            }
            _ => match self.paths {
                Paths::Cheapest => Expression::from_bytes(fst, self.budget),
                Paths::Summed => {
                    ClassFst::from_bytes(&fst.convert::<Log64>(), self.budget).map(|m| m.convert())
                }
            }
            .map_err(path.span.blame("this machine"))?,
        };
        // A byte machine may copy any character, but what it makes up must be in the alphabet.
        let outside = machine.written_and_lost(&alphabet.symbols).0.difference(&alphabet.symbols);
        if let Some(character) = outside.iter().find_map(char::from_u32) {
            let (message, hint) = alphabet.complaint(&character.to_string());
            return Err(path
                .span
                .problem(format!("this machine writes a foreign symbol: {message}"))
                .hint(hint));
        }
        machine
            .restricted_to(&alphabet.symbols, self.budget)
            .map_err(path.span.blame("this machine"))
    }

    /// `fst` with each label replaced by the symbols that its name splits into.
    fn by_name(&self, fst: &Machine, path: &Text) -> Result<Machine> {
        let (isymbols, osymbols) = (fst.input_symbols(), fst.output_symbols());
        // An acceptor often has a table on one side only, which then names both.
        let shared = isymbols.or(osymbols).filter(|_| fst.is_acceptor());
        let spellings = [isymbols, osymbols].map(|table| match table.or(shared) {
            None if self.grammar.alphabet.table.is_some() => self.grammar.alphabet.spelling.clone(),
            table => Spelling::new(table, None),
        });
        let (mut known, mut result) = (FxHashMap::default(), Builder::like(fst, fst.num_arcs()));
        for state in fst.states() {
            for arc in fst.arcs(state) {
                let keys = [(0, arc.ilabel), (1, arc.olabel)];
                for (side, label) in keys {
                    if let Entry::Vacant(slot) = known.entry((side, label)) {
                        slot.insert(self.symbols_of(label, &spellings[side], path.span)?);
                    }
                }
                let [input, output] = keys.map(|key| &known[&key]);
                let (length, mut source, mut weight) =
                    (input.len().max(output.len()).max(1), state, arc.weight);
                for i in 0..length {
                    let target = if i + 1 == length { arc.nextstate } else { result.add_state() };
                    let [ilabel, olabel] =
                        [input, output].map(|side| side.get(i).copied().unwrap_or(EPSILON));
                    result.add_arc(source, Arc::new(ilabel, olabel, weight, target));
                    (source, weight) = (target, Weight::ONE);
                }
            }
        }
        Ok(ops::connect(result.build()))
    }

    fn symbols_of(&self, label: Label, spelling: &Spelling, span: Span) -> Result<Vec<Label>> {
        let mut text = Vec::new();
        if spelling.spell(&[label], &mut text).is_err() {
            let problem =
                span.problem(format!("this machine's label {} has no name", label as i32));
            return Err(problem.hint("give both sides a table that names all their labels"));
        }
        let value = String::from_utf8(text).map_err(|_| {
            span.problem("this machine has names on one side, and bytes beyond ASCII on the other")
                .hint("give that side code points and a table, or give both sides bytes")
        })?;
        let value =
            if let Spelling::Spaced(_) = spelling { symbol_text(&value) } else { value.into() };
        let value = self.grammar.normal(&value).into_owned();
        self.grammar.alphabet.split(&Text { span: Span { end: span.start, ..span }, value })
    }
}
