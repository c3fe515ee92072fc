//! Writing a machine as a binary file of any type.

use std::io::Write;

use super::binary::{self, Sink};
use super::morphology::append_hfst;
use super::{FstType, Output, Result, WriteOptions};
use crate::fst::{Fst, Weight};

/// Writes `fst` as a binary file, and commits `output`.
pub fn write<W: Weight>(fst: &Fst<W>, output: Output, options: &WriteOptions) -> Result<()> {
    let mut sink = Sink::new(output);
    append(fst, &mut sink, options)?;
    sink.commit()
}

/// Writes `fst` as a binary file to `writer`, which needs no buffer.
pub fn write_to<W: Weight>(fst: &Fst<W>, writer: impl Write, options: &WriteOptions) -> Result<()> {
    let mut sink = Sink::to_writer(writer);
    append(fst, &mut sink, options)?;
    sink.finish().map(drop)
}

fn append<W: Weight>(
    fst: &Fst<W>,
    sink: &mut Sink<impl Write>,
    options: &WriteOptions,
) -> Result<()> {
    match options.fst_type {
        FstType::Hfst => append_hfst(fst, "", sink),
        _ => binary::append(fst, sink, options),
    }
}
