//! The bytes of a file: mapped if it is large and on disk, and otherwise read into one buffer.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::ops::Deref;
use std::path::Path;
use std::sync::Arc as Shared;

use memmap2::MmapOptions;

use super::{Error, Result};

/// Below this size, reading costs less than setting up a mapping.
const MAP_FROM: u64 = 64 << 10;

pub(super) type Bytes = Shared<dyn AsRef<[u8]> + Send + Sync>;

/// A whole file and its name. Clones share the bytes.
#[derive(Clone)]
pub struct Input {
    name: String,
    bytes: Bytes,
}

impl Input {
    /// Opens `path`, or standard input if it is `-`. A large file is mapped, so no program may change
    /// it in place while it, or a machine that was read from it, is in use.
    pub fn open(path: &Path) -> Result<Self> {
        let (name, bytes) = if path == Path::new("-") {
            ("standard input".into(), standard_input())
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

    /// What messages call the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(super) fn share(&self) -> Bytes {
        self.bytes.clone()
    }
}

impl Deref for Input {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        (*self.bytes).as_ref()
    }
}

fn contents(mut file: File) -> io::Result<Bytes> {
    let metadata = file.metadata()?;
    if metadata.is_file() && metadata.len() >= MAP_FROM && file.stream_position()? == 0 {
        // SAFETY: a mapping is sound while nobody changes the file. This crate replaces files
        // rather than change them, and the manual asks the same of other programs.
        if let Ok(map) = unsafe { MmapOptions::new().populate().map(&file) } {
            return Ok(Shared::new(map));
        }
    }
    drain(&mut file)
}

fn drain(reader: &mut impl Read) -> io::Result<Bytes> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes)?;
    Ok(Shared::new(bytes))
}

/// Standard input may be a file on disk, which can then be mapped.
#[cfg(unix)]
fn standard_input() -> io::Result<Bytes> {
    use std::os::fd::AsFd;
    contents(io::stdin().as_fd().try_clone_to_owned()?.into())
}

#[cfg(not(unix))]
fn standard_input() -> io::Result<Bytes> {
    drain(&mut io::stdin())
}
