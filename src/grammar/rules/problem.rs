//! A mistake in a grammar, before its place is looked up in the source.

use super::syntax::Span;
use crate::format::Diagnostic;
use crate::ops;

pub(super) type Result<T> = std::result::Result<T, Problem>;

#[derive(Debug)]
pub(super) enum Problem {
    At {
        span: Span,
        message: String,
        hints: Vec<String>,
    },
    /// In a table or a list, which is not one of the grammar's sources.
    Elsewhere(Diagnostic),
}

impl Span {
    pub(super) fn problem(self, message: impl Into<String>) -> Problem {
        Problem::At { span: self, message: message.into(), hints: Vec::new() }
    }

    /// Blames the failure of an operation on what stands here, which `what` names.
    pub(super) fn blame(self, what: &'static str) -> impl Fn(ops::Error) -> Problem {
        move |error| match error.is_too_large() {
            true => self
                .problem(format!("{what} is too large: {error}"))
                .hint("shorten its repetitions or contexts, or raise --max_states"),
            false => self.problem(format!("{what} cannot be compiled: {error}")),
        }
    }
}

impl Problem {
    pub(super) fn hint(self, hint: impl Into<String>) -> Self {
        match self {
            Problem::At { span, message, mut hints } => {
                hints.push(hint.into());
                Problem::At { span, message, hints }
            }
            Problem::Elsewhere(diagnostic) => Problem::Elsewhere(diagnostic.hint(hint)),
        }
    }

    /// Hints at the candidate that `name` is a misspelling of, or failing that, `otherwise`.
    pub(super) fn suggest<'a>(
        self,
        sigil: &str,
        name: &str,
        candidates: impl IntoIterator<Item = &'a str>,
        otherwise: impl Into<String>,
    ) -> Self {
        match crate::format::nearest(name, candidates) {
            Some(nearest) => self.hint(format!("did you mean `{sigil}{nearest}`?")),
            None => self.hint(otherwise),
        }
    }
}
