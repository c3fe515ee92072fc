//! The files of a grammar, and places in them.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc as Shared;

use crate::format::{self, Diagnostic, Input, Text};

/// A range of bytes of a [`Source`].
pub(super) type Span = Range<usize>;

pub(super) type Result<T> = std::result::Result<T, Diagnostic>;

/// A grammar or a string file. Thrax never decodes these, and a byte string means the very bytes
/// between its quotes, so they are not read as [`Text`] unless Thrax could not read them at all.
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) bytes: Input,
}

impl Source {
    pub(super) fn open(path: &Path) -> format::Result<Shared<Self>> {
        Source::new(path, Input::open(path)?)
    }

    pub(super) fn new(path: &Path, bytes: Input) -> format::Result<Shared<Self>> {
        Ok(Shared::new(Source { path: path.into(), bytes: Text::decode_for_thrax(bytes)? }))
    }

    pub(super) fn name(&self) -> &str {
        self.bytes.name()
    }

    pub(super) fn error(&self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.bytes.error(span, message)
    }
}

/// Where an expression stands, and the call that led to it if it is in a function.
#[derive(Clone)]
pub(super) struct Place {
    pub(super) source: Shared<Source>,
    pub(super) span: Span,
    pub(super) caller: Option<Shared<Place>>,
}

impl Place {
    /// How many of the calls that led here a message lists.
    const CALLERS_SHOWN: usize = 5;

    /// Other bytes of the same statement.
    pub(super) fn at(&self, span: &Span) -> Place {
        Place { span: span.clone(), ..self.clone() }
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Diagnostic {
        let callers = std::iter::successors(self.caller.as_deref(), |call| call.caller.as_deref());
        let error = self.source.error(self.span.clone(), message);
        callers.take(Self::CALLERS_SHOWN).fold(error, |error, call| {
            error.hint(format!("this is in a function called at {call}"))
        })
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}:{}", self.source.name(), self.source.bytes.line(self.span.start))
    }
}
