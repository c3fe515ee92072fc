//! Why a file could not be read or written.

use std::io;

use super::Diagnostic;

/// The result of reading or writing.
pub type Result<T> = std::result::Result<T, Error>;

/// Why a file could not be read or written. Each message is complete: it names the file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each field is explained by its place in the message")]
pub enum Error {
    /// The system refused to read.
    #[error("cannot read {file}: {cause}")]
    #[non_exhaustive]
    Read { file: String, cause: io::Error },
    /// The system refused to write.
    #[error("cannot write {file}: {cause}{}", write_advice(cause))]
    #[non_exhaustive]
    Write { file: String, cause: io::Error },
    /// There were no bytes where a machine should be.
    #[error("{file} is empty, so it holds no FST; the command before it may have failed")]
    #[non_exhaustive]
    Empty { file: String },
    /// A binary file ends too early.
    #[error(
        "{file} is cut off: it ends at byte {size}, in {part}; copy it again, or check the command \
         that wrote it"
    )]
    #[non_exhaustive]
    Truncated { file: String, size: usize, part: &'static str },
    /// A binary file contradicts itself.
    #[error("{file} is damaged: {problem}")]
    #[non_exhaustive]
    Damaged { file: String, problem: String },
    /// A file is of a kind that this crate does not read.
    #[error("{file} is {what}; {remedy}")]
    #[non_exhaustive]
    Unsupported { file: String, what: String, remedy: String },
    /// An archive was given where one machine is needed, or lacks the machine asked for.
    #[error("{file} {problem}")]
    #[non_exhaustive]
    Archive { file: String, problem: String },
    /// A machine cannot be written in the form asked for.
    #[error("{0}")]
    Unwritable(String),
    /// A mistake in a text file.
    #[error(transparent)]
    Text(#[from] Diagnostic),
    /// An operation that reading needs has failed.
    #[error(transparent)]
    Operation(#[from] crate::ops::Error),
}

impl Error {
    pub(super) fn unsupported(
        file: &str,
        what: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Error::Unsupported { file: file.into(), what: what.into(), remedy: remedy.into() }
    }
}

fn write_advice(cause: &io::Error) -> &'static str {
    match cause.kind() {
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => {
            "; the disk is full: free some space, or write elsewhere"
        }
        io::ErrorKind::NotFound => "; its folder does not exist",
        _ => "",
    }
}
