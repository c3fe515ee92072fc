//! AT&T text out.

use std::io::Write;
use std::sync::Arc as Shared;

use super::Dialect;
use crate::format::output::write_error;
use crate::format::relay::{relay, runs};
use crate::format::{Error, Output, Result, push_weight, special};
use crate::fst::{
    Arc, Builder, EPSILON, Fst, Label, StateId, SymbolTable, TokenType, Tropical, Weight,
};
use crate::ops::Budget;

/// The states and arcs that one thread prints at a time: their text stays in its cache.
const RUN: usize = 16 << 10;

/// How to print AT&T text. The first fields are `fstprint`'s flags.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PrintOptions {
    /// Whether an acceptor's arcs get one label rather than two.
    pub acceptor: bool,
    /// Whether weights of no cost are printed too.
    pub show_weight_one: bool,
    /// The names of states.
    pub ssymbols: Option<Shared<SymbolTable>>,
    /// What stands for a label that is not in its table. Without it, such a label is an error.
    pub missing_symbol: Option<String>,
    /// What separates fields, if not a tab.
    pub separator: Option<u8>,
    /// For whom the text is. foma gets no weights, since it has none.
    pub dialect: Dialect,
    /// Has labels printed as the bytes or characters that they are.
    pub token_type: Option<TokenType>,
    /// Limits the machine over whole characters that foma and HFST need in place of one over bytes.
    pub budget: Budget,
}

/// Takes each piece of a text, in order.
type Emit<'a> = &'a mut (dyn FnMut(&[u8]) -> Result<()> + Send);

/// Prints `fst` with the names in its symbol tables, and commits `output`.
pub fn print<W: Weight>(fst: &Fst<W>, mut output: Output, options: &PrintOptions) -> Result<()> {
    emit_text(fst, &mut |text| output.write(text), options)?;
    output.commit()
}

/// Like [`print()`], to any writer that threads can take turns at. It needs no buffer.
pub fn print_to<W: Weight>(
    fst: &Fst<W>,
    mut writer: impl Write + Send,
    options: &PrintOptions,
) -> Result<()> {
    emit_text(fst, &mut |text| writer.write_all(text).map_err(write_error), options)?;
    writer.flush().map_err(write_error)
}

fn emit_text<W: Weight>(fst: &Fst<W>, emit: Emit, options: &PrintOptions) -> Result<()> {
    if options.dialect != Dialect::Openfst {
        let options_of_dialect = PrintOptions {
            show_weight_one: options.dialect != Dialect::Foma,
            dialect: options.dialect,
            ..PrintOptions::default()
        };
        let fst = in_dialect(&fst.convert(), options)?;
        let tables = [fst.input_symbols(), fst.output_symbols()].map(|table| table.map(|t| &**t));
        return print_with(&fst, tables, emit, &options_of_dialect);
    }
    let characters = options.token_type.filter(|&token_type| token_type != TokenType::Symbol);
    let characters = characters.map(|token_type| special::character_table(fst, token_type));
    let own = [fst.input_symbols(), fst.output_symbols()];
    print_with(fst, own.map(|own| characters.as_ref().or(own.map(|t| &**t))), emit, options)
}

fn print_with<W: Weight>(
    fst: &Fst<W>,
    tables: [Option<&SymbolTable>; 2],
    emit: Emit,
    options: &PrintOptions,
) -> Result<()> {
    let Some(start) = fst.start() else { return Ok(()) };
    let acceptor = options.acceptor && fst.is_acceptor();
    let separator = options.separator.unwrap_or(b'\t');
    let printer = Printer { fst, tables, options, acceptor, separator };
    let runs = runs(fst, RUN);
    let print_run = |run: usize, text: &mut Vec<u8>| {
        text.clear();
        if run == 0 {
            printer.state(start, text)?;
        }
        runs[run].clone().filter(|&state| state != start).try_for_each(|s| printer.state(s, text))
    };
    relay(runs.len(), &print_run, &mut |text| emit(text))
}

struct Printer<'a, W> {
    fst: &'a Fst<W>,
    tables: [Option<&'a SymbolTable>; 2],
    options: &'a PrintOptions,
    acceptor: bool,
    separator: u8,
}

impl<W: Weight> Printer<'_, W> {
    fn state(&self, state: StateId, text: &mut Vec<u8>) -> Result<()> {
        let (fst, states) = (self.fst, self.options.ssymbols.as_deref());
        for arc in fst.arcs(state) {
            self.field(state, states, text)?;
            self.field(arc.nextstate, states, text)?;
            self.field(arc.ilabel, self.tables[0], text)?;
            if !self.acceptor {
                self.field(arc.olabel, self.tables[1], text)?;
            }
            self.end_line(arc.weight, text);
        }
        let marks_dead_ends = self.options.dialect == Dialect::Openfst;
        if fst.is_final(state) || fst.arcs(state).is_empty() && marks_dead_ends {
            self.field(state, states, text)?;
            self.end_line(fst.final_weight(state), text);
        }
        Ok(())
    }

    #[inline(always)]
    fn field(&self, id: Label, table: Option<&SymbolTable>, text: &mut Vec<u8>) -> Result<()> {
        match table {
            None if id < 10_000_000 => {
                push_short_number(text, id, self.separator);
                Ok(())
            }
            _ => self.long_field(id, table, text),
        }
    }

    fn long_field(&self, id: Label, table: Option<&SymbolTable>, text: &mut Vec<u8>) -> Result<()> {
        match table {
            None => text.extend(itoa::Buffer::new().format(id as i32).as_bytes()),
            Some(table) => {
                let symbol = table.symbol(id).or(self.options.missing_symbol.as_deref());
                text.extend_from_slice(&table.bytes_of(symbol.ok_or_else(|| unnamed(id, table))?));
            }
        }
        text.push(self.separator);
        Ok(())
    }

    #[inline]
    fn end_line(&self, weight: W, text: &mut Vec<u8>) {
        if weight != W::ONE || self.options.show_weight_one {
            push_weight(text, weight.cost());
        } else {
            text.pop();
        }
        text.push(b'\n');
    }
}

/// Appends a `number` of up to seven digits and then `end`, in one store and without a branch.
#[inline(always)]
fn push_short_number(text: &mut Vec<u8>, number: u32, end: u8) {
    let digits = crate::format::number::eight_digits(number) >> 8;
    let zeros = (digits | 1 << 48).trailing_zeros() / 8;
    let word = (digits | 0x0030_3030_3030_3030 | u64::from(end) << 56) >> (8 * zeros);
    let length = text.len() + 8 - zeros as usize;
    text.extend_from_slice(&word.to_le_bytes());
    text.truncate(length);
}

#[cold]
pub(in crate::format) fn unnamed(label: Label, table: &SymbolTable) -> Error {
    Error::Unwritable(format!(
        "the number {} has no symbol in the table {}",
        label as i32,
        table.name()
    ))
}

/// A machine that prints as the text which means `fst` to foma or HFST.
fn in_dialect(fst: &Fst, options: &PrintOptions) -> Result<Fst> {
    let has_table = fst.input_symbols().or(fst.output_symbols()).is_some();
    let token_type = options.token_type.or((!has_table).then_some(TokenType::Byte));
    let fst = special::spelled(fst, token_type, &options.budget)?;
    let (Some(start), Some(names)) = (fst.start(), fst.input_symbols()) else { return Ok(fst) };
    // Both start in state 0, and neither knows infinite costs.
    let swap = |state| {
        if state == start {
            0
        } else if state == 0 {
            start
        } else {
            state
        }
    };
    let keep = |weight: Tropical| match options.dialect {
        Dialect::Foma if weight != Tropical::ZERO => Tropical::ONE,
        _ => weight,
    };
    let (mut result, mut used) = (Builder::new(), vec![false; names.len()]);
    result.ensure_states(fst.num_states());
    result.set_start(0);
    for state in fst.states() {
        result.set_final(state, keep(fst.final_weight(swap(state))));
        for arc in fst.arcs(swap(state)).iter().filter(|arc| arc.weight != Tropical::ZERO) {
            (used[arc.ilabel as usize], used[arc.olabel as usize]) = (true, true);
            result.add_arc(
                state,
                Arc { weight: keep(arc.weight), nextstate: swap(arc.nextstate), ..*arc },
            );
        }
    }
    let others = [special::IDENTITY, special::UNKNOWN].map(|name| names.label(name));
    let is_open = others.into_iter().flatten().any(|label| used[label as usize]);
    let (mut table, dead_end) = (SymbolTable::new(names.name()), result.add_state());
    table.add(options.dialect.epsilon());
    for (label, name) in names.iter().filter(|&(label, _)| label != EPSILON) {
        let written = options.dialect.escape(name).filter(|written| table.insert(written, label));
        if written.is_none() && used[label as usize] {
            return Err(Error::Unwritable(format!(
                "this dialect cannot write the symbol `{name}`"
            )));
        }
        // The text has no alphabet, so a symbol is kept from being one of the others by an arc.
        if written.is_some() && is_open && !used[label as usize] && special::is_ordinary(name) {
            result.add_arc(0, Arc::unweighted(label, label, dead_end));
        }
    }
    let table = Shared::new(table);
    Ok(result.build().with_symbols(Some(table.clone()), Some(table)))
}
