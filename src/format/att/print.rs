//! AT&T text out.

use std::sync::Arc as Shared;

use super::Dialect;
use crate::format::{Error, Output, Result, push_weight};
use crate::fst::{Fst, Label, StateId, SymbolTable, Weight};

/// How to print AT&T text. The fields are `fstprint`'s flags, and the dialect.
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
    /// For whom the text is.
    pub dialect: Dialect,
}

/// Prints `fst` with the names in its symbol tables, and commits `output`.
pub fn print<W: Weight>(fst: &Fst<W>, mut output: Output, options: &PrintOptions) -> Result<()> {
    let Some(start) = fst.start() else { return output.commit() };
    let acceptor = options.acceptor && fst.all_arcs().iter().all(|arc| arc.ilabel == arc.olabel);
    let printer = Printer { fst, options, acceptor, separator: options.separator.unwrap_or(b'\t') };
    let mut text = Vec::new();
    for state in [start].into_iter().chain(fst.states().filter(|&state| state != start)) {
        printer.state(state, &mut text)?;
        if text.len() > 256 << 10 {
            output.write(&text)?;
            text.clear();
        }
    }
    output.write(&text)?;
    output.commit()
}

struct Printer<'a, W> {
    fst: &'a Fst<W>,
    options: &'a PrintOptions,
    acceptor: bool,
    separator: u8,
}

impl<W: Weight> Printer<'_, W> {
    fn state(&self, state: StateId, text: &mut Vec<u8>) -> Result<()> {
        let (fst, states) = (self.fst, self.options.ssymbols.as_ref());
        for arc in fst.arcs(state) {
            self.field(state, states, text)?;
            self.field(arc.nextstate, states, text)?;
            self.field(arc.ilabel, fst.input_symbols(), text)?;
            if !self.acceptor {
                self.field(arc.olabel, fst.output_symbols(), text)?;
            }
            self.end_line(arc.weight, text);
        }
        if fst.is_final(state) || fst.arcs(state).is_empty() {
            self.field(state, states, text)?;
            self.end_line(fst.final_weight(state), text);
        }
        Ok(())
    }

    #[inline]
    fn field(
        &self,
        id: Label,
        table: Option<&Shared<SymbolTable>>,
        text: &mut Vec<u8>,
    ) -> Result<()> {
        match table {
            None => text.extend(itoa::Buffer::new().format(id as i32).as_bytes()),
            Some(table) => {
                let symbol = table.symbol(id).or(self.options.missing_symbol.as_deref());
                text.extend(symbol.ok_or_else(|| unnamed(id, table))?.as_bytes());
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

#[cold]
fn unnamed(label: Label, table: &SymbolTable) -> Error {
    Error::Unwritable(format!(
        "the number {} has no symbol in the table {}; print with --numeric, or give a stand-in with \
         --missing_symbol",
        label as i32,
        table.name()
    ))
}
