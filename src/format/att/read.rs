//! AT&T text in.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};
use std::sync::Arc as Shared;

use super::labels::{Names, Renumbering};
use super::{AttOptions, Dialect};
use crate::format::number::{bad_weight, parse_float};
use crate::format::{Diagnostic, ReadOptions, SEPARATORS, Text, far, nearest};
use crate::fst::{
    AnyFst, Arc, ArcType, Builder, Fst, Label, Log, Log64, StateId, SymbolTable, Tropical, Weight,
};

type Result<T> = std::result::Result<T, Diagnostic>;

/// Reads the machine of `text`, or the one numbered `key` if `--` lines separate several.
pub(crate) fn read(
    text: &Text,
    key: Option<&str>,
    options: &ReadOptions,
) -> crate::format::Result<AnyFst> {
    let dialect = options.att.dialect.unwrap_or_else(|| Dialect::guess(text, &options.att));
    let parts = if dialect == Dialect::Hfst { machines(text) } else { vec![&**text] };
    let keys: Vec<_> = (1..=parts.len()).map(|number| number.to_string()).collect();
    let keys: Vec<_> = keys.iter().map(String::as_str).collect();
    let body = parts[far::choose(text.name(), &keys, key)?];
    match options.att.arc_type {
        ArcType::Standard => machine::<Tropical>(text, body, dialect, options),
        ArcType::Log => machine::<Log>(text, body, dialect, options),
        ArcType::Log64 => machine::<Log64>(text, body, dialect, options),
    }
}

fn machines(text: &str) -> Vec<&str> {
    let (mut parts, mut start, mut at) = (Vec::new(), 0, 0);
    for line in text.split_inclusive('\n') {
        if line.trim_ascii() == "--" {
            parts.push(&text[start..at]);
            start = at + line.len();
        }
        at += line.len();
    }
    parts.extend(Some(&text[start..]).filter(|last| start == 0 || !last.trim_ascii().is_empty()));
    parts
}

fn machine<W: Weight>(
    text: &Text,
    body: &str,
    dialect: Dialect,
    options: &ReadOptions,
) -> crate::format::Result<AnyFst> {
    let attempt = |named| Parser::<W>::new(text, body, dialect, named, options).run();
    let (fst, names) = match attempt(dialect != Dialect::Openfst)? {
        Some(done) => done,
        None => attempt(true)?.expect("any field is a name"),
    };
    let AttOptions { isymbols, osymbols, acceptor, .. } = &options.att;
    let table = names.map(|names| Shared::new(names.table));
    let isymbols = isymbols.clone().or_else(|| table.clone());
    let osymbols =
        osymbols.clone().or_else(|| table.filter(|_| !acceptor || options.att.isymbols.is_none()));
    Ok(fst.with_symbols(isymbols, osymbols).into())
}

/// One more than a line may have, to tell that there are too many.
const MAX_FIELDS: usize = 6;

struct Parser<'a, W> {
    text: &'a Text,
    body: &'a str,
    dialect: Dialect,
    options: &'a ReadOptions,
    is_separator: [bool; 256],
    /// `None` while labels without a table are taken for numbers.
    names: Option<Names<'a>>,
    /// Set when a label turns out not to be a number.
    met_name: bool,
    /// A number that is no label. It is an error only if no name turns up.
    out_of_range: Option<&'a str>,
    renumbering: Renumbering,
    builder: Builder<W>,
}

impl<'a, W: Weight> Parser<'a, W> {
    fn new(
        text: &'a Text,
        body: &'a str,
        dialect: Dialect,
        named: bool,
        options: &'a ReadOptions,
    ) -> Self {
        let mut is_separator = [false; 256];
        let separators = options.att.separators.as_deref().unwrap_or(SEPARATORS);
        for byte in separators.bytes().filter(u8::is_ascii) {
            is_separator[usize::from(byte)] = true;
        }
        let strict = options.att.dialect.is_some_and(|dialect| dialect != Dialect::Openfst);
        Parser {
            text,
            body,
            dialect,
            options,
            is_separator,
            names: named.then(|| Names::new(body, dialect, strict)),
            met_name: false,
            out_of_range: None,
            renumbering: Renumbering::new(body.len()),
            builder: Builder::new(),
        }
    }

    /// The machine, or `None` if its labels were taken for numbers and are names.
    fn run(mut self) -> Result<Option<(Fst<W>, Option<Names<'a>>)>> {
        let mut started = false;
        for line in self.body.split('\n') {
            let mut fields = [""; MAX_FIELDS];
            let count = self.split(line, &mut fields);
            if count == 0 {
                continue;
            }
            if !started {
                let start = if self.dialect == Dialect::Openfst { fields[0] } else { "0" };
                let start = self.state(start).map_err(|_| self.not_a_machine(line, fields[0]))?;
                self.builder.set_start(start);
                started = true;
            }
            self.line(line, &fields[..count])?;
            if self.met_name {
                return Ok(None);
            }
        }
        match self.out_of_range {
            Some(field) => Err(self.bad_number(field)),
            None => Ok(Some((self.builder.build(), self.names))),
        }
    }

    fn split(&self, line: &'a str, fields: &mut [&'a str; MAX_FIELDS]) -> usize {
        let mut fill = |cells: &mut dyn Iterator<Item = &'a str>| {
            fields
                .iter_mut()
                .zip(cells.filter(|cell| !cell.is_empty()))
                .map(|(f, c)| *f = c)
                .count()
        };
        if self.dialect != Dialect::Openfst && line.contains('\t') {
            // Between tabs a space is a symbol, unless the line makes sense only otherwise.
            let count = fill(&mut line.split('\t'));
            let has_space = |at: usize| line.split('\t').nth(at).is_some_and(|f| f.contains(' '));
            if matches!(count, 4 | 5) && ![0, 1, 4].into_iter().any(has_space) {
                return count;
            }
        }
        fill(&mut line.split(|c: char| c.is_ascii() && self.is_separator[c as usize]))
    }

    fn line(&mut self, line: &'a str, fields: &[&'a str]) -> Result<()> {
        let source = self.state(fields[0])?;
        let (target, input, output, weight) = match (fields, self.options.att.acceptor) {
            (&[_], _) => return Ok(self.builder.set_final(source, W::ONE)),
            (&[_, weight], _) => return Ok(self.builder.set_final(source, self.weight(weight)?)),
            (&[_, target, label], true) => (target, label, None, None),
            (&[_, target, label, weight], true) => (target, label, None, Some(weight)),
            (&[_, target, input, output], false) => (target, input, Some(output), None),
            (&[_, target, input, output, weight], false) => {
                (target, input, Some(output), Some(weight))
            }
            _ => return Err(self.bad_columns(line, fields.len())),
        };
        let (target, ilabel) = (self.state(target)?, self.label(input, false)?);
        let olabel = output.map_or(Ok(ilabel), |output| self.label(output, true))?;
        let weight = weight.map_or(Ok(W::ONE), |weight| self.weight(weight))?;
        self.builder.add_arc(source, Arc::new(ilabel, olabel, weight, target));
        Ok(())
    }

    fn state(&mut self, field: &str) -> Result<StateId> {
        let old = match &self.options.att.ssymbols {
            Some(table) => self.look_up(table, field, "state")?.into(),
            None => field.parse::<u64>().map_err(|_| {
                let error = self.text.error_at(field, format!("`{field}` is not a state number"));
                error.hint("AT&T text has no comments; states with names need --ssymbols")
            })?,
        };
        let limit = self.options.budget.max_states();
        let state = match self.options.att.keep_state_numbering {
            false => self.renumbering.number(old),
            true if old < limit as u64 => old as StateId,
            true => {
                let message = format!("state {old} is past the limit of {limit} states");
                let hint = "leave out --keep_state_numbering, or raise --max_states";
                return Err(self.text.error_at(field, message).hint(hint));
            }
        };
        self.builder.ensure_states(state as usize + 1);
        Ok(state)
    }

    fn label(&mut self, field: &'a str, is_output: bool) -> Result<Label> {
        let AttOptions { isymbols, osymbols, allow_negative_labels, .. } = &self.options.att;
        let (table, side) = if is_output { (osymbols, "output") } else { (isymbols, "input") };
        if let Some(table) = table {
            return self.look_up(table, field, side);
        }
        if let Some(names) = &mut self.names {
            return Ok(names.label(field));
        }
        match field.parse::<i32>().map_err(|error| *error.kind()) {
            Ok(label) if label >= 0 || *allow_negative_labels => return Ok(label as Label),
            Ok(_) | Err(PosOverflow | NegOverflow) => _ = self.out_of_range.get_or_insert(field),
            Err(_) => self.met_name = true,
        }
        Ok(0)
    }

    fn look_up(&self, table: &SymbolTable, field: &str, side: &str) -> Result<Label> {
        table.label(field).ok_or_else(|| missing_symbol(self.text, field, table, side))
    }

    fn weight(&self, field: &str) -> Result<W> {
        let is_cost = |weight: &W| weight.cost() > f64::NEG_INFINITY || self.options.tolerant;
        parse_float(field).map(W::new).filter(is_cost).ok_or_else(|| bad_weight(self.text, field))
    }

    fn not_a_machine(&self, line: &str, field: &str) -> Diagnostic {
        if let Some(table) = &self.options.att.ssymbols {
            return missing_symbol(self.text, field, table, "state");
        }
        let error = self.text.error_at(field, "this text is not an FST: no state number begins it");
        error.hint(if line.contains("->") || line.starts_with(['@', '#']) {
            "if it is a grammar, compile it with rwcompile first; AT&T text has no comments"
        } else {
            "AT&T text has lines `from to input output [weight]` and `state [weight]`; if this \
             line is a title or a header row, delete it"
        })
    }

    fn bad_columns(&self, line: &str, count: usize) -> Diagnostic {
        let (count, hint) = match count {
            3 => ("3", "if an arc has one label, compile the text with `rwcompile --acceptor`"),
            5 => ("5", "with --acceptor an arc is `from to label [weight]`; leave the flag out"),
            _ => ("more than 5", "an arc is `from to input output [weight]`"),
        };
        self.text.error_at(line, format!("this line has {count} columns")).hint(hint)
    }

    fn bad_number(&self, field: &str) -> Diagnostic {
        if field.parse::<i32>().is_ok() {
            let error = self.text.error_at(field, format!("the label {field} is negative"));
            return error.hint("if that is meant, add --allow_negative_labels");
        }
        self.text.error_at(field, format!("the label {field} does not fit in 31 bits"))
    }
}

#[cold]
fn missing_symbol(text: &Text, field: &str, table: &SymbolTable, side: &str) -> Diagnostic {
    let message = format!("the symbol `{field}` is not in the {side} table {}", table.name());
    let error = text.error_at(field, message);
    match nearest(field, table.iter().map(|(_, symbol)| symbol)).filter(|_| field.len() > 2) {
        Some(near) => error.hint(format!("add it to the table; or did you mean `{near}`?")),
        None => error.hint("add it to the table"),
    }
}
