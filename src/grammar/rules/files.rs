//! `@list`, `@table` and `@fst`: expressions that files hold.

use rustc_hash::FxHashMap;

use super::evaluate::Scope;
use super::problem::{Problem, Result};
use super::sources::unreadable;
use super::syntax::{FileKind, Span, Text};
use super::value::{Traits, Value};
use crate::format::{self, ReadOptions, StringMap};
use crate::fst::{
    Arc, Builder, EPSILON, Label, Spelling, Tropical64, Unreadable, Weight, with_fst,
};
use crate::ops;
use crate::rewrite::{Expression, Machine};

impl Scope<'_> {
    pub(super) fn file(&self, kind: FileKind, path: &Text, span: Span) -> Result<Value> {
        let machine =
            if kind == FileKind::Fst { self.machine(path)? } else { self.strings(kind, path)? };
        let (fst, here) = (&machine.fst, Some(span));
        let (has_pairs, has_costs) =
            (kind == FileKind::Table || !fst.is_acceptor(), !fst.is_unweighted());
        let traits = Traits {
            pair: here.filter(|_| has_pairs),
            cost: here.filter(|_| has_costs),
            edge: None,
        };
        Ok(Value { form: machine.into(), traits })
    }

    fn strings(&self, kind: FileKind, path: &Text) -> Result<Expression> {
        let (text, alphabet) = (self.rules.sources.open(path)?, &self.rules.alphabet);
        let rows = if kind == FileKind::Table {
            format::table_rows(&text)
        } else {
            format::list_rows(&text)
        };
        let (mut map, mut symbols) = (StringMap::new(), [Vec::new(), Vec::new()]);
        for row in rows.map_err(Problem::Elsewhere)? {
            for ((string, cell), symbols) in
                [row.input, row.output].iter().zip(row.cells).zip(&mut symbols)
            {
                symbols.clear();
                alphabet.spelling.split(string, symbols).map_err(|Unreadable(range)| {
                    let (message, hint) = alphabet.complaint(&string[range]);
                    Problem::Elsewhere(text.error_at(cell, message).hint(hint))
                })?;
            }
            map.add(&symbols[0], &symbols[1], Tropical64(row.cost));
        }
        Ok(Expression::from_symbols(map.build()))
    }

    /// A side with a table is read by its names. One without has the labels that this grammar's
    /// own machine will have.
    fn machine(&self, path: &Text) -> Result<Expression> {
        let (encoding, budget) = (self.rules.options.encoding, self.budget.clone());
        let options = ReadOptions { encoding, budget, ..ReadOptions::default() };
        let fst = format::read(&self.rules.sources.resolve(path), &options)
            .map_err(|e| unreadable(path, e))?;
        let fst: Machine = with_fst!(fst, fst => fst.convert());
        let spellings =
            [fst.input_symbols(), fst.output_symbols()].map(|table| Spelling::new(table, None));
        let alphabet = &self.rules.alphabet;
        let is_named = |spelling: &Spelling| !matches!(spelling, Spelling::Bytes);
        if spellings.iter().any(is_named) {
            return Ok(Expression::infer(&self.by_name(&fst, path)?));
        }

        let labels = || fst.all_arcs().iter().flat_map(|arc| [arc.ilabel, arc.olabel]);
        let is_foreign = |&label: &Label| label != EPSILON && !alphabet.symbols.contains(label);
        let machine = match labels().find(is_foreign) {
            None if alphabet.table.is_some() || labels().any(|label| label > 0xFF) => {
                Expression::infer(&fst)
            }
            Some(label)
                if self.rules.options.symbols.is_some() || labels().any(|label| label > 0xFF) =>
            {
                return Err(path
                    .span
                    .problem(format!("this machine has the label {}, which is not in the alphabet", label as i32))
                    .hint("without symbol tables, its labels must be UTF-8 bytes or those of the alphabet"));
            }
            _ => Expression::from_bytes(&fst, self.budget)
                .map_err(path.span.blame("this machine"))?,
        };
        // A byte machine may copy any character, but what it makes up must be in the alphabet.
        let outside = machine.outputs_for(&alphabet.symbols).difference(&alphabet.symbols);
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
            None if self.rules.alphabet.table.is_some() => self.rules.alphabet.spelling.clone(),
            table => Spelling::new(table, None),
        });
        let (mut known, mut result) = (FxHashMap::default(), Builder::like(fst, fst.num_arcs()));
        for state in fst.states() {
            for arc in fst.arcs(state) {
                let keys = [(0, arc.ilabel), (1, arc.olabel)];
                for key in keys {
                    if let std::collections::hash_map::Entry::Vacant(slot) = known.entry(key) {
                        slot.insert(self.symbols_of(key.1, &spellings[key.0], path.span)?);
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
        self.rules.alphabet.split(&Text { span: Span { end: span.start, ..span }, value })
    }
}
