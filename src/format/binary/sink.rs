//! Writing a binary file from front to back.

use std::io::Write;

use super::layout::{ALIGNMENT, is_wide};
use crate::format::output::ANY_WRITER;
use crate::format::{Error, Output, Result};
use crate::fst::{Arc, Weight};

/// Small enough to stay in the processor's cache between being filled and being written.
const BUFFER: usize = 64 << 10;

/// A buffer before a writer, which knows how much has passed through it.
pub(crate) struct Sink<O = Output> {
    writer: O,
    /// What messages call the writer.
    name: String,
    buffer: Vec<u8>,
    flushed: usize,
}

impl Sink {
    pub(crate) fn new(output: Output) -> Self {
        Sink { name: output.name().into(), ..Sink::to_writer(output) }
    }

    pub(crate) fn commit(self) -> Result<()> {
        self.finish()?.commit()
    }
}

impl<O: Write> Sink<O> {
    pub(crate) fn to_writer(writer: O) -> Self {
        Sink { writer, name: ANY_WRITER.into(), buffer: Vec::new(), flushed: 0 }
    }

    pub(crate) fn position(&self) -> usize {
        self.flushed + self.buffer.len()
    }

    #[inline]
    pub(crate) fn put(&mut self, bytes: &[u8]) {
        self.buffer.extend_from_slice(bytes);
    }

    pub(crate) fn put_string(&mut self, bytes: &[u8]) {
        self.put(&(bytes.len() as i32).to_le_bytes());
        self.put(bytes);
    }

    #[inline]
    pub(super) fn put_weight<W: Weight>(&mut self, weight: W) {
        if is_wide::<W>() {
            self.put(&weight.cost().to_le_bytes());
        } else {
            self.put(&(weight.cost() as f32).to_le_bytes());
        }
    }

    #[inline]
    pub(super) fn put_arc<W: Weight>(&mut self, arc: &Arc<W>) {
        self.put(&(u64::from(arc.olabel) << 32 | u64::from(arc.ilabel)).to_le_bytes());
        self.put_weight(arc.weight);
        self.put(&arc.nextstate.to_le_bytes());
    }

    pub(super) fn pad_to(&mut self, position: usize) {
        self.buffer.resize(position - self.flushed, 0);
    }

    pub(super) fn start_array(&mut self, aligned: bool) {
        if aligned {
            self.pad_to(self.position().next_multiple_of(ALIGNMENT));
        }
    }

    #[inline]
    pub(super) fn flush_if_full(&mut self) -> Result<()> {
        if self.buffer.len() < BUFFER { Ok(()) } else { self.flush() }
    }

    /// Passes on all that is left, and gives the writer back.
    pub(crate) fn finish(mut self) -> Result<O> {
        self.flush()?;
        self.writer.flush().map_err(|cause| Error::Write { file: self.name, cause })?;
        Ok(self.writer)
    }

    fn flush(&mut self) -> Result<()> {
        let written = self.writer.write_all(&self.buffer);
        written.map_err(|cause| Error::Write { file: self.name.clone(), cause })?;
        self.flushed += self.buffer.len();
        self.buffer.clear();
        Ok(())
    }
}
