//! The bytes of a file: read into one buffer, or mapped if that is asked for.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::{Deref, Range};
use std::path::Path;
use std::sync::Arc as Shared;

use flate2::bufread::MultiGzDecoder;
use memmap2::MmapOptions;

use super::{Diagnostic, Error, Result, TextError};

/// Below this size, reading costs less than setting up a mapping.
const MAP_FROM: u64 = 64 << 10;

/// The first bytes of a gzip file, with those of its only method of compression.
pub(super) const GZIP_MAGIC: &[u8] = b"\x1F\x8B\x08";

pub(super) type Bytes = Shared<dyn AsRef<[u8]> + Send + Sync>;

/// A whole file and its name. Clones share the bytes.
#[derive(Clone)]
pub struct Input {
    name: String,
    bytes: Bytes,
}

impl Input {
    /// Reads `path`, or standard input if it is `-`.
    pub fn open(path: &Path) -> Result<Self> {
        Input::open_with(path, drain)
    }

    /// Like [`open`](Self::open), but maps a large file. That saves a copy, and the arcs of an
    /// aligned `const` machine are then used where they lie. On Windows it reads the file all the
    /// same, since no program could replace it while it is mapped.
    ///
    /// # Safety
    /// No program may change or shorten the file while this `Input`, or a machine or an archive that
    /// was read from it, is in use. Replacing the file, as [`Output`](super::Output) does wherever
    /// it can, is no change.
    pub unsafe fn map(path: &Path) -> Result<Self> {
        if cfg!(windows) {
            return Input::open(path);
        }
        Input::open_with(path, |mut file| {
            let metadata = file.metadata()?;
            if metadata.is_file() && metadata.len() >= MAP_FROM && file.stream_position()? == 0 {
                // SAFETY: the caller vouches that the file does not change.
                if let Ok(map) = unsafe { MmapOptions::new().populate().map(&file) } {
                    return Ok(Shared::new(map));
                }
            }
            drain(file)
        })
    }

    fn open_with(path: &Path, contents: fn(File) -> io::Result<Bytes>) -> Result<Self> {
        let (name, bytes) = if path == Path::new("-") {
            ("standard input".into(), standard_input(contents))
        } else {
            (path.display().to_string(), File::open(path).and_then(contents))
        };
        match bytes {
            Ok(bytes) => Ok(Input { name, bytes }),
            Err(cause) => Err(Error::Read { file: name, cause }),
        }
    }

    /// Bytes from memory. Messages call them `name`.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Input { name: name.into(), bytes: Shared::new(bytes.into()) }
    }

    /// What is in the file if it is gzipped, and otherwise the file itself.
    pub fn unpacked(self) -> Result<Self> {
        if !self.starts_with(GZIP_MAGIC) {
            return Ok(self);
        }
        match drain(MultiGzDecoder::new(&*self)) {
            Ok(bytes) => Ok(Input { bytes, ..self }),
            Err(cause) => Err(match cause.kind() {
                io::ErrorKind::OutOfMemory => Error::Read { file: self.name, cause },
                io::ErrorKind::UnexpectedEof => {
                    Error::Truncated { size: self.len(), file: self.name, part: "its gzip data" }
                }
                _ => Error::Damaged { file: self.name, problem: format!("gzip reports: {cause}") },
            }),
        }
    }

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// A message about the bytes `span` of a text that need not be UTF-8.
    pub(crate) fn error(&self, span: Range<usize>, message: impl Into<String>) -> Diagnostic {
        let at = span.start.min(self.len());
        let start = memchr::memrchr(b'\n', &self[..at]).map_or(0, |newline| newline + 1);
        let end = memchr::memchr(b'\n', &self[at..]).map_or(self.len(), |length| at + length);
        // One byte stands in for each that is not UTF-8, so that the span stays true.
        let mut line = String::with_capacity(end - start);
        for chunk in self[start..end].utf8_chunks() {
            line.push_str(chunk.valid());
            line.extend(chunk.invalid().iter().map(|_| '?'));
        }
        let span = at - start..span.end.clamp(at, end) - start;
        Diagnostic::in_line(self.name(), self.line(at), &line, span, message)
    }

    /// The number of the line that holds byte `offset`.
    pub(crate) fn line(&self, offset: usize) -> usize {
        1 + memchr::memchr_iter(b'\n', &self[..offset]).count()
    }

    pub(super) fn share(&self) -> Bytes {
        self.bytes.clone()
    }
}

impl TextError {
    /// The diagnostic, given that the string starts at byte `offset` of `file`.
    pub(crate) fn within(self, file: &Input, offset: usize) -> Diagnostic {
        self.located(|span, message| file.error(offset + span.start..offset + span.end, message))
    }
}

impl Deref for Input {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }
}

fn drain(mut reader: impl Read) -> io::Result<Bytes> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    Ok(Shared::new(bytes))
}

/// Standard input may be a file on disk, which can then be mapped.
#[cfg(unix)]
fn standard_input(contents: fn(File) -> io::Result<Bytes>) -> io::Result<Bytes> {
    use std::os::fd::AsFd;
    contents(io::stdin().as_fd().try_clone_to_owned()?.into())
}

#[cfg(not(unix))]
fn standard_input(_contents: fn(File) -> io::Result<Bytes>) -> io::Result<Bytes> {
    drain(io::stdin())
}
