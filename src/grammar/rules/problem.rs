//! A mistake in a grammar, before its place is looked up in the source.

use super::syntax::Span;
use super::warning::Kind;
use crate::format::{Advice, Diagnostic};
use crate::ops;

pub(super) type Result<T> = std::result::Result<T, Problem>;

#[derive(Clone, Debug)]
pub(super) enum Problem {
    At {
        span: Span,
        message: String,
        hints: Vec<String>,
        advice: Option<Advice>,
    },
    /// In a table or a list, which is not one of the grammar's sources.
    Elsewhere(Diagnostic),
    /// None at all, where something fails only because of a mistake that is reported elsewhere.
    Several(Vec<Problem>),
    /// No mistake: the work was stopped.
    Cancelled,
}

/// A warning, before its place is looked up.
#[derive(Clone, Debug)]
pub(super) struct Finding {
    pub(super) kind: Kind,
    /// What it is about in the grammar, though the problem may lie in a file that this names.
    pub(super) anchor: Span,
    pub(super) problem: Problem,
}

impl Span {
    pub(super) fn problem(self, message: impl Into<String>) -> Problem {
        Problem::At { span: self, message: message.into(), hints: Vec::new(), advice: None }
    }

    pub(super) fn finding(
        self,
        kind: Kind,
        message: impl Into<String>,
        hint: impl Into<String>,
    ) -> Finding {
        Finding { kind, anchor: self, problem: self.problem(message).hint(hint) }
    }

    /// Blames the failure of an operation on what stands here, which `what` names.
    pub(super) fn blame(self, what: &'static str) -> impl Fn(ops::Error) -> Problem {
        move |error| match error {
            ops::Error::Cancelled => Problem::Cancelled,
            _ if error.is_too_large() => self
                .problem(format!("{what} is too large: {error}"))
                .hint("shorten its repetitions or contexts")
                .advise(Advice::RaiseBudget),
            _ => self.problem(format!("{what} cannot be compiled: {error}")),
        }
    }

    /// The error for a `name` here that is none of `names`.
    pub(super) fn undefined<'a>(
        self,
        name: &str,
        names: impl IntoIterator<Item = &'a str>,
    ) -> Problem {
        let remedy = format!(
            "define it above with `${name} = …`; the end of the string is `$` with no letter after it"
        );
        self.problem(format!("`${name}` is not defined")).suggest("$", name, names, remedy)
    }
}

impl Problem {
    pub(super) fn hint(mut self, hint: impl Into<String>) -> Self {
        match self {
            Problem::At { ref mut hints, .. } => hints.push(hint.into()),
            Problem::Elsewhere(diagnostic) => return Problem::Elsewhere(diagnostic.hint(hint)),
            Problem::Several(_) | Problem::Cancelled => {}
        }
        self
    }

    pub(super) fn advise(mut self, wanted: Advice) -> Self {
        if let Problem::At { advice, .. } = &mut self {
            *advice = Some(wanted);
        }
        self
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

/// The values of all `results`, or else all their problems.
pub(super) fn all<T>(results: impl IntoIterator<Item = Result<T>>) -> Result<Vec<T>> {
    let (mut values, mut problems) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(problem) => problems.push(problem),
        }
    }
    unless(problems, values)
}

/// Both values, or else the problems of both.
pub(super) fn both<A, B>(first: Result<A>, second: Result<B>) -> Result<(A, B)> {
    match (first, second) {
        (Ok(first), Ok(second)) => Ok((first, second)),
        (first, second) => {
            Err(Problem::Several(first.err().into_iter().chain(second.err()).collect()))
        }
    }
}

/// `value`, unless there are `problems`.
pub(super) fn unless<T>(mut problems: Vec<Problem>, value: T) -> Result<T> {
    match problems.len() {
        0 => Ok(value),
        1 => Err(problems.remove(0)),
        _ => Err(Problem::Several(problems)),
    }
}
