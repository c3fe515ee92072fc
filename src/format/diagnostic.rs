//! Messages that point into a text file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

/// A problem in a text file: what, where and what to do.
///
/// It prints as `file:line:column: message`, which editors can follow, then the line and the hints.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    file: String,
    line: usize,
    /// The line, and the bytes of it to underline.
    text: String,
    span: Range<usize>,
    hints: Vec<String>,
}

impl Diagnostic {
    /// A message about the bytes `span` of `text`, which is all of `file`.
    pub(crate) fn new(
        file: &str,
        text: &str,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        let at = text.floor_char_boundary(span.start);
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
        let line = 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count();
        let span = at - start..span.end.clamp(at, end) - start;
        Self::in_line(file, line, &text[start..end], span, message)
    }

    /// A message about the bytes `span` of `text`, which is line number `line` of `file`.
    pub(crate) fn in_line(
        file: &str,
        line: usize,
        text: &str,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        let span =
            text.floor_char_boundary(span.start)..text.ceil_char_boundary(span.end.max(span.start));
        let (message, file, text) = (message.into(), file.into(), text.into());
        Diagnostic(Box::new(Details { message, file, line, text, span, hints: Vec::new() }))
    }

    /// Adds advice.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1.
    pub fn line(&self) -> usize {
        self.0.line
    }

    /// The column, counted in characters from 1.
    pub fn column(&self) -> usize {
        1 + self.0.text[..self.0.span.start].chars().count()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { message, file, line, text, span, hints } = &*self.0;
        let underline = AnnotationKind::Primary.span(span.clone());
        let excerpt = Snippet::source(text).line_start(*line).annotation(underline);
        let hints = hints.iter().map(|hint| Level::HELP.with_name("hint").message(hint));
        let report = [Group::with_level(Level::ERROR).element(excerpt).elements(hints)];
        write!(
            f,
            "{file}:{line}:{}: {message}\n{}",
            self.column(),
            Renderer::plain().render(&report)
        )
    }
}

impl std::error::Error for Diagnostic {}

/// The candidate that `name` is most likely a misspelling of.
pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let name = name.to_lowercase();
    let distance = |candidate: &str| strsim::osa_distance(&name, &candidate.to_lowercase());
    let best = candidates.into_iter().map(|candidate| (distance(candidate), candidate)).min();
    best.filter(|&(distance, _)| distance <= name.chars().count().div_ceil(2)).map(|(_, name)| name)
}
