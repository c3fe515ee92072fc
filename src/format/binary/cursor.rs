//! Reading a binary file from front to back, where every count is only a claim.

use std::ops::Range;

use byteorder::{ByteOrder, LE};

use crate::format::{Error, Input, Result};

#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    pub(crate) input: &'a Input,
    bytes: &'a [u8],
    rest: &'a [u8],
    /// What is being read, for the message if the file ends there.
    pub(crate) part: &'static str,
}

impl<'a> Cursor<'a> {
    /// A cursor at byte `at` of `input`, or at its end.
    pub(crate) fn new(input: &'a Input, at: usize) -> Self {
        Cursor::within(input, at..input.len())
    }

    /// A cursor over the bytes `range` of `input`. Positions still count from the start of the file.
    pub(crate) fn within(input: &'a Input, range: Range<usize>) -> Self {
        let (bytes, at) = (&input[..range.end], range.start);
        Cursor { input, bytes, rest: &bytes[at.min(bytes.len())..], part: "the header" }
    }

    pub(crate) fn position(&self) -> usize {
        self.bytes.len() - self.rest.len()
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// The bytes of `count` items of `size` each.
    #[inline]
    pub(crate) fn take(&mut self, count: usize, size: usize) -> Result<&'a [u8]> {
        let split = count.checked_mul(size).and_then(|length| self.rest.split_at_checked(length));
        let (taken, rest) = split.ok_or_else(|| self.truncated())?;
        self.rest = rest;
        Ok(taken)
    }

    pub(crate) fn align(&mut self, alignment: usize) -> Result<()> {
        self.take(self.position().next_multiple_of(alignment) - self.position(), 1).map(drop)
    }

    pub(crate) fn flag(&mut self) -> Result<bool> {
        Ok(self.take(1, 1)?[0] != 0)
    }

    pub(crate) fn i32(&mut self) -> Result<i32> {
        self.take(1, 4).map(LE::read_i32)
    }

    pub(crate) fn i64(&mut self) -> Result<i64> {
        self.take(1, 8).map(LE::read_i64)
    }

    /// A 64-bit number that cannot be negative.
    pub(crate) fn count(&mut self) -> Result<usize> {
        let count = self.i64()?;
        usize::try_from(count).map_err(|_| self.bad_count(count))
    }

    /// Bytes preceded by their number.
    pub(crate) fn string(&mut self) -> Result<&'a [u8]> {
        let length = self.i32()?;
        self.take(usize::try_from(length).map_err(|_| self.bad_count(length.into()))?, 1)
    }

    #[cold]
    pub(crate) fn bad_count(&self, count: i64) -> Error {
        self.damaged(format!("a count in {} is {count}", self.part))
    }

    #[cold]
    pub(crate) fn damaged(&self, problem: impl Into<String>) -> Error {
        Error::Damaged { file: self.input.name().into(), problem: problem.into() }
    }

    #[cold]
    pub(crate) fn truncated(&self) -> Error {
        if self.bytes.len() < self.input.len() {
            return self
                .damaged(format!("an entry runs over its end at byte {}", self.bytes.len()));
        }
        Error::Truncated { file: self.input.name().into(), size: self.bytes.len(), part: self.part }
    }
}
