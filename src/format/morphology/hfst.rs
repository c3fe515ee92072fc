//! HFST's wrapper: keys and values before each machine, which is most often one of OpenFst's.

use std::io::Write;
use std::sync::Arc as Shared;

use byteorder::{ByteOrder, LE};

use crate::format::binary::{self, Cursor, Sink};
use crate::format::kind::HFST_MAGIC;
use crate::format::special::{self, HFST_EPSILON, IDENTITY, UNKNOWN, foreign_text};
use crate::format::{Error, Output, Result, WriteOptions};
use crate::fst::{ArcType, Builder, EPSILON, Fst, Log, SymbolTable, Weight};
use crate::ops::Budget;
use crate::support::utf8::whole_characters;

/// The header holds its own length in 16 bits.
const LONGEST_NAME: usize = 60_000;

/// How a machine is laid out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    OpenFst,
    Foma,
    OptimizedLookup,
}

/// The name and the layout of the machine that follows.
pub(super) fn header(cursor: &mut Cursor) -> Result<(String, Layout)> {
    cursor.part = "HFST's header";
    let length = LE::read_u16(&cursor.take(1, HFST_MAGIC.len() + 3)?[HFST_MAGIC.len()..]);
    let words: Vec<_> = cursor.take(length.into(), 1)?.split(|&byte| byte == 0).collect();
    let value = |key: &[u8]| words.chunks_exact(2).find(|pair| pair[0] == key).map(|pair| pair[1]);
    let layout = match value(b"type") {
        Some(b"FOMA") => Layout::Foma,
        Some(b"HFST_OL" | b"HFST_OLW") => Layout::OptimizedLookup,
        Some(backend) if !backend.ends_with(b"_OPENFST") => {
            let what = format!("an HFST binary of type `{}`", backend.escape_ascii());
            let remedy = "convert it with `hfst-fst2fst -t`, or print it with `hfst-fst2txt`";
            return Err(Error::unsupported(cursor.input.name(), what, remedy));
        }
        _ => Layout::OpenFst,
    };
    // `hfst-twolc` keeps the quotation marks of a rule's name, or the first of them.
    let name = String::from_utf8_lossy(value(b"name").unwrap_or_default());
    let name = name.strip_prefix('"').map_or(&*name, |rest| rest.strip_suffix('"').unwrap_or(rest));
    Ok((name.trim_ascii_end().into(), layout))
}

/// Writes `machines` with their names as one file of HFST's, and commits `output`.
pub(crate) fn write_hfst<'a>(
    machines: impl Iterator<Item = (&'a str, Fst)>,
    output: Output,
) -> Result<()> {
    let mut sink = Sink::new(output);
    for (name, fst) in machines {
        append_hfst(&fst, &format!("\"{name}\""), &mut sink)?;
    }
    sink.commit()
}

/// Appends `fst` as HFST's tools read it: with one table, which names HFST's three symbols first.
pub(in crate::format) fn append_hfst<W: Weight>(
    fst: &Fst<W>,
    name: &str,
    sink: &mut Sink<impl Write>,
) -> Result<()> {
    let (mut fst, names) = special::named(fst, &Budget::default())?;
    let mut table = SymbolTable::new("");
    for name in [HFST_EPSILON, UNKNOWN, IDENTITY] {
        table.add(name);
    }
    let label =
        |(label, name)| if label == EPSILON { EPSILON } else { table.add(&foreign_text(name)) };
    let labels = Vec::from_iter(names.iter().map(label));
    for arc in fst.all_arcs_mut() {
        (arc.ilabel, arc.olabel) = (labels[arc.ilabel as usize], labels[arc.olabel as usize]);
    }
    if fst.start().is_none() {
        let mut nothing = Builder::new();
        let start = nothing.add_state();
        nothing.set_start(start);
        fst = nothing.build();
    }
    let fst = fst.with_symbols(Some(Shared::new(table)), None);

    let is_tropical = W::ARC_TYPE == ArcType::Standard;
    let backend = if is_tropical { "TROPICAL_OPENFST" } else { "LOG_OPENFST" };
    let name = name[whole_characters(name, 0..LONGEST_NAME)].replace('\0', "");
    let header = format!("version\x003.3\0type\0{backend}\0name\0{name}\0");
    sink.put(HFST_MAGIC);
    sink.put(&(header.len() as u16).to_le_bytes());
    sink.put(&[0]);
    sink.put(header.as_bytes());
    match is_tropical {
        true => binary::append(&fst, sink, &WriteOptions::default()),
        false => binary::append(&fst.convert::<Log>(), sink, &WriteOptions::default()),
    }
}
