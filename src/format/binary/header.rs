//! The header of a binary file, with the symbol tables that follow it.

use std::io::Write;
use std::sync::Arc as Shared;

use super::{Cursor, Sink};
use crate::format::kind::FST_MAGIC;
use crate::format::{Input, Result};
use crate::fst::SymbolTable;

pub(super) const SYMBOLS_MAGIC: [u8; 4] = 0x7EB2_FB74_u32.to_le_bytes();

/// The flags that announce the input and the output table.
const HAS_SYMBOLS: [i32; 2] = [1, 2];
const ALIGNED: i32 = 4;

pub(crate) struct Header {
    pub(crate) fst_type: String,
    pub(crate) arc_type: String,
    pub(crate) version: i32,
    pub(crate) aligned: bool,
    pub(crate) properties: u64,
    pub(crate) start: i64,
    pub(crate) num_states: i64,
    pub(crate) num_arcs: i64,
    pub(crate) symbols: [Option<Shared<SymbolTable>>; 2],
}

impl Header {
    /// The header of a file that holds one machine.
    pub(crate) fn of(input: &Input) -> Result<Self> {
        Header::read(&mut Cursor::new(input, 0))
    }

    pub(in crate::format) fn read(cursor: &mut Cursor) -> Result<Self> {
        cursor.part = "the header";
        if cursor.take(1, 4)? != FST_MAGIC {
            let at = cursor.position() - 4;
            return Err(cursor.damaged(format!("no FST starts at byte {at}, where one should")));
        }
        let (fst_type, arc_type) = (type_name(cursor)?, type_name(cursor)?);
        let (version, flags, properties) = (cursor.i32()?, cursor.i32()?, cursor.i64()? as u64);
        let (start, num_states, num_arcs) = (cursor.i64()?, cursor.i64()?, cursor.i64()?);
        let mut symbols = [None, None];
        for (table, flag) in symbols.iter_mut().zip(HAS_SYMBOLS) {
            *table = (flags & flag != 0).then(|| read_symbols(cursor)).transpose()?;
        }
        // Old files are aligned without the flag.
        let aligned = flags & ALIGNED != 0 || version == 1;
        Ok(Header {
            fst_type,
            arc_type,
            version,
            aligned,
            properties,
            start,
            num_states,
            num_arcs,
            symbols,
        })
    }

    pub(super) fn write(&self, sink: &mut Sink<impl Write>) {
        let tables = self.symbols.iter().zip(HAS_SYMBOLS);
        let flags: i32 = tables.filter(|(table, _)| table.is_some()).map(|(_, flag)| flag).sum();
        sink.put(&FST_MAGIC);
        sink.put_string(self.fst_type.as_bytes());
        sink.put_string(self.arc_type.as_bytes());
        sink.put(&self.version.to_le_bytes());
        sink.put(&(flags | if self.aligned { ALIGNED } else { 0 }).to_le_bytes());
        for number in [self.properties as i64, self.start, self.num_states, self.num_arcs] {
            sink.put(&number.to_le_bytes());
        }
        self.symbols.iter().flatten().for_each(|table| write_symbols(table, sink));
    }
}

pub(super) fn type_name(cursor: &mut Cursor) -> Result<String> {
    let name = cursor.string()?;
    if name.is_empty() || name.len() > 200 || !name.iter().all(u8::is_ascii_graphic) {
        return Err(cursor.damaged("its header does not name a type"));
    }
    Ok(String::from_utf8_lossy(name).into())
}

pub(super) fn read_symbols(cursor: &mut Cursor) -> Result<Shared<SymbolTable>> {
    cursor.part = "a symbol table";
    cursor.take(1, SYMBOLS_MAGIC.len())?;
    let mut table = SymbolTable::new(SymbolTable::symbol_from_bytes(cursor.string()?));
    let _next_free_key = cursor.i64()?;
    for _ in 0..cursor.count()? {
        table.push(&SymbolTable::symbol_from_bytes(cursor.string()?), cursor.i64()?);
    }
    Ok(Shared::new(table))
}

pub(super) fn write_symbols(table: &SymbolTable, sink: &mut Sink<impl Write>) {
    let mut entries = Vec::from_iter(table.entries());
    // OpenFst writes by ascending key. But the order decides which name of a key is printed.
    if !table.has_repeated_keys() {
        entries.sort_unstable_by_key(|&(key, _)| key);
    }
    sink.put(&SYMBOLS_MAGIC);
    sink.put_string(&SymbolTable::symbol_to_bytes(table.name()));
    sink.put(&table.next_key().to_le_bytes());
    sink.put(&(entries.len() as i64).to_le_bytes());
    for (key, symbol) in entries {
        sink.put_string(&table.bytes_of(symbol));
        sink.put(&key.to_le_bytes());
    }
}

/// The arc type of the machine at `cursor`, and whether it has a symbol table.
pub(crate) fn summary(cursor: &mut Cursor) -> Result<(String, bool)> {
    let header = Header::read(cursor)?;
    Ok((header.arc_type, header.symbols.iter().any(Option::is_some)))
}
