//! The file in which `fstencode` keeps its codex.

use std::io::Write;

use byteorder::{ByteOrder, LE};

use super::header::{read_symbols, type_name, write_symbols};
use super::{Cursor, Sink};
use crate::format::{Error, Input, Output, Result};
use crate::fst::ArcType;
use crate::ops::{Codex, CodexEntry};

const MAGIC: i32 = 0x7ED9_6D4A;
/// In OpenFst 1.7.1, the file had 32 bits of flags and no arc type.
const OLD_MAGIC: i32 = 0x7EF4_F6E9;

const LABELS: u8 = 1;
const WEIGHTS: u8 = 2;
/// The flags that announce the input and the output table.
const HAS_SYMBOLS: [u8; 2] = [4, 8];

/// Reads a codex that [`write_codex`] or OpenFst has written. The oldest files do not name their
/// arc type, and are read as `standard`.
pub fn parse_codex(input: &Input) -> Result<Codex> {
    let input = &input.clone().unpacked()?;
    let mut cursor = Cursor::new(input, 0);
    let (arc_type, flags) = match cursor.i32()? {
        MAGIC => (type_name(&mut cursor)?, cursor.take(1, 1)?[0]),
        OLD_MAGIC => (ArcType::Standard.name().into(), cursor.i32()? as u8),
        _ => {
            let remedy = "a codex is the second file that `rwencode` or `fstencode` was given";
            return Err(Error::unsupported(input.name(), "not a codex", remedy));
        }
    };
    let arc_type = ArcType::from_name(&arc_type).ok_or_else(|| {
        let what = format!("a codex for arcs of type `{arc_type}`");
        Error::unsupported(input.name(), what, "rwfst reads standard, log and log64 arcs")
    })?;
    let count = cursor.count()?;
    cursor.part = "the entries";
    let size = if arc_type == ArcType::Log64 { 16 } else { 12 };
    let entries: Vec<_> = cursor.take(count, size)?.chunks_exact(size).map(entry).collect();
    if entries.iter().any(|entry| entry.cost.is_nan() || entry.cost == f64::NEG_INFINITY) {
        return Err(cursor.damaged("a weight is NaN or minus infinity"));
    }
    let mut symbols = [None, None];
    for (table, flag) in symbols.iter_mut().zip(HAS_SYMBOLS) {
        *table = (flags & flag != 0).then(|| read_symbols(&mut cursor)).transpose()?;
    }
    if !cursor.rest().is_empty() {
        return Err(cursor.damaged(format!("it goes on after its {count} entries")));
    }
    let mut codex = Codex::new(arc_type, flags & LABELS != 0, flags & WEIGHTS != 0);
    codex.set_symbols(symbols);
    Ok(codex.with_entries(entries))
}

fn entry(bytes: &[u8]) -> CodexEntry {
    let cost = if bytes.len() == 16 {
        LE::read_f64(&bytes[8..])
    } else {
        LE::read_f32(&bytes[8..]).into()
    };
    CodexEntry { ilabel: LE::read_u32(bytes), olabel: LE::read_u32(&bytes[4..]), cost }
}

/// Writes `codex` as OpenFst does, and commits `output`.
pub fn write_codex(codex: &Codex, output: Output) -> Result<()> {
    let mut sink = Sink::new(output);
    put_codex(codex, &mut sink);
    sink.commit()
}

/// Like [`write_codex`], to any writer.
pub fn write_codex_to(codex: &Codex, writer: impl Write) -> Result<()> {
    let mut sink = Sink::to_writer(writer);
    put_codex(codex, &mut sink);
    sink.finish().map(drop)
}

fn put_codex(codex: &Codex, sink: &mut Sink<impl Write>) {
    let [isymbols, osymbols] = codex.symbols();
    let flags = [
        (codex.encodes_labels(), LABELS),
        (codex.encodes_weights(), WEIGHTS),
        (isymbols.is_some(), HAS_SYMBOLS[0]),
        (osymbols.is_some(), HAS_SYMBOLS[1]),
    ];
    sink.put(&MAGIC.to_le_bytes());
    sink.put_string(codex.arc_type().name().as_bytes());
    sink.put(&[flags.iter().filter(|(is_set, _)| *is_set).map(|(_, flag)| flag).sum()]);
    sink.put(&(codex.len() as u64).to_le_bytes());
    for entry in codex.entries() {
        sink.put(&entry.ilabel.to_le_bytes());
        sink.put(&entry.olabel.to_le_bytes());
        if codex.arc_type() == ArcType::Log64 {
            sink.put(&entry.cost.to_le_bytes());
        } else {
            sink.put(&(entry.cost as f32).to_le_bytes());
        }
    }
    codex.symbols().iter().flatten().for_each(|table| write_symbols(table, sink));
}
