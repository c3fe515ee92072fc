//! Text that is read while it arrives.

use std::io::{self, Chain, Cursor, Read};

use flate2::read::MultiGzDecoder;

use super::input::GZIP_MAGIC;
use super::text::{Cleaner, Encoding, MARK, detect};

/// One read takes in this much: four times what a pipe holds, and little enough to stay in a cache.
const PIECE: usize = 256 << 10;

enum Origin<R> {
    Plain(R),
    /// The bytes that showed it to be gzipped come first.
    Gzipped(Box<MultiGzDecoder<Chain<Cursor<Vec<u8>>, R>>>),
}

/// Text as it arrives, unpacked and cleaned like a [`Text`](super::Text),
/// and handed out in runs of whole lines.
pub(crate) struct TextStream<R> {
    /// `None` only while it changes.
    source: Option<Origin<R>>,
    declared: Option<Encoding>,
    /// `None` until enough has come to tell the encoding.
    cleaner: Option<Cleaner>,
    raw: Vec<u8>,
    /// The start of a line whose end has yet to come.
    pending: Vec<u8>,
    ended: bool,
}

impl<R: Read> TextStream<R> {
    pub(crate) fn new(source: R, declared: Option<Encoding>) -> Self {
        let (source, raw, pending) = (Some(Origin::Plain(source)), vec![0; PIECE], Vec::new());
        TextStream { source, declared, cleaner: None, raw, pending, ended: false }
    }

    /// Replaces `lines` with all the whole lines that one read brings, and waits only if there is
    /// none. Each ends in LF, even a last one that lacked it. Returns false at the end of the text.
    ///
    /// A line that was not valid in its encoding is not valid UTF-8.
    pub(crate) fn read_lines(&mut self, lines: &mut Vec<u8>) -> io::Result<bool> {
        lines.clear();
        lines.append(&mut self.pending);
        while !self.ended {
            let searched = lines.len();
            self.read_piece(lines)?;
            if let Some(last) = memchr::memrchr(b'\n', &lines[searched..]) {
                self.pending.extend(lines.drain(searched + last + 1..));
                return Ok(true);
            }
        }
        if !lines.is_empty() {
            lines.push(b'\n');
        }
        Ok(!lines.is_empty())
    }

    fn read_piece(&mut self, clean: &mut Vec<u8>) -> io::Result<()> {
        let mut piece = 0..self.read_at(0)?;
        if self.cleaner.is_none() {
            // A whole line shows the encoding, and so do a few bytes.
            let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
            while !self.ended && piece.end < 4 && !self.raw[..piece.end].iter().any(is_line_end) {
                piece.end += self.read_at(piece.end)?;
            }
            if self.raw[..piece.end].starts_with(GZIP_MAGIC) {
                match self.source.take() {
                    Some(Origin::Plain(rest)) => {
                        let whole = Cursor::new(self.raw[piece].to_vec()).chain(rest);
                        self.source = Some(Origin::Gzipped(MultiGzDecoder::new(whole).into()));
                        return self.read_piece(clean);
                    }
                    unpacked => self.source = unpacked,
                }
            }
            piece.start = if self.raw[..piece.end].starts_with(MARK) { MARK.len() } else { 0 };
        }
        let detected = || Cleaner::new(detect(&self.raw[..piece.end], self.declared));
        self.cleaner.get_or_insert_with(detected).push(&self.raw[piece], self.ended, clean);
        Ok(())
    }

    fn read_at(&mut self, at: usize) -> io::Result<usize> {
        loop {
            let read = match &mut self.source {
                Some(Origin::Plain(source)) => source.read(&mut self.raw[at..]),
                Some(Origin::Gzipped(source)) => source.read(&mut self.raw[at..]),
                None => Ok(0),
            };
            match read {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                read => return read.inspect(|&length| self.ended = length == 0),
            }
        }
    }
}
