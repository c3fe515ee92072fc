//! A symbol table on its own in OpenFst's binary format.

use std::io::Write;
use std::sync::Arc as Shared;

use super::header::{SYMBOLS_MAGIC, read_symbols, write_symbols};
use super::{Cursor, Sink};
use crate::format::{Error, Input, Result};
use crate::fst::SymbolTable;

/// Reads a table that [`write_binary_symbols`] or OpenFst's `SymbolTable::Write` has written.
pub fn parse_binary_symbols(input: &Input) -> Result<Shared<SymbolTable>> {
    if !input.starts_with(&SYMBOLS_MAGIC) {
        let remedy = "a table with a line for each symbol is read as text";
        return Err(Error::unsupported(input.name(), "not a binary symbol table", remedy));
    }
    read_symbols(&mut Cursor::new(input, 0))
}

/// Writes `table` as it stands inside a binary machine.
pub fn write_binary_symbols(table: &SymbolTable, writer: impl Write) -> Result<()> {
    let mut sink = Sink::to_writer(writer);
    write_symbols(table, &mut sink);
    sink.finish().map(drop)
}
