//! Messages that point into a text file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::Advice;
use crate::support::utf8::whole_characters;

/// A problem in a text file: what, where and what to do.
///
/// It prints as `file:line:column: message`, which editors can follow, then the line and the hints.
/// Any [other](Self::others) problems that were found with it follow.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    message: String,
    file: String,
    /// 0 if the message is about the whole file.
    line: usize,
    /// The line, and the bytes of it to underline.
    text: String,
    span: Range<usize>,
    hints: Vec<String>,
    advice: Vec<Advice>,
    others: Vec<Diagnostic>,
}

impl Diagnostic {
    /// A message about the bytes `span` of `text`, which is all of `file`.
    pub(crate) fn new(
        file: &str,
        text: &str,
        span: Range<usize>,
        message: impl Into<String>,
    ) -> Self {
        let at = whole_characters(text, span.start..span.start).start;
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
        let span = whole_characters(text, span.start..span.end.max(span.start));
        // A byte that is not UTF-8 is kept in three, and so is the sign that shows it.
        let (message, text) = (without_raw_bytes(&message.into()), without_raw_bytes(text));
        let span = whole_characters(&text, span);
        let (file, hints, advice, others) = (file.into(), Vec::new(), Vec::new(), Vec::new());
        Diagnostic(Box::new(Details { message, file, line, text, span, hints, advice, others }))
    }

    /// A message about all of `file`, which it names itself.
    pub(crate) fn about(file: &str, message: impl Into<String>) -> Self {
        Self::in_line(file, 0, "", 0..0, message)
    }

    /// The first of `problems`, with the rest as its [`others`](Self::others).
    pub(crate) fn gather(problems: Vec<Diagnostic>) -> Option<Self> {
        let mut all = Vec::with_capacity(problems.len());
        for mut problem in problems {
            let others = std::mem::take(&mut problem.0.others);
            all.push(problem);
            all.extend(others);
        }
        let mut all = all.into_iter();
        let mut first = all.next()?;
        first.0.others = all.collect();
        Some(first)
    }

    /// Adds a hint.
    pub(crate) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(without_raw_bytes(&hint.into()));
        self
    }

    /// Notes a remedy that only the caller can put into words.
    pub(crate) fn advise(mut self, advice: Advice) -> Self {
        self.0.advice.push(advice);
        self
    }

    /// Turns the advice of this problem and the others into hints, by `words`.
    #[cfg(feature = "cli")]
    pub(crate) fn spell_advice(&mut self, words: &dyn Fn(Advice) -> String) {
        self.0.hints.extend(self.0.advice.drain(..).map(words));
        self.0.others.iter_mut().for_each(|other| other.spell_advice(words));
    }

    /// The further problems that the same run has found.
    pub fn others(&self) -> &[Diagnostic] {
        &self.0.others
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The name of the file.
    pub fn file(&self) -> &str {
        &self.0.file
    }

    /// The line, counted from 1; 0 for a warning about a whole file.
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
        let Details { message, file, line, text, span, hints, others, .. } = &*self.0;
        if *line == 0 {
            write!(f, "{message}")?;
            hints.iter().try_for_each(|hint| write!(f, "\nhint: {hint}"))?;
        } else {
            let underline = AnnotationKind::Primary.span(span.clone());
            let excerpt = Snippet::source(text).line_start(*line).annotation(underline);
            let hints = hints.iter().map(|hint| Level::HELP.with_name("hint").message(hint));
            let report = [Group::with_level(Level::ERROR).element(excerpt).elements(hints)];
            let report = Renderer::plain().render(&report);
            write!(f, "{file}:{line}:{}: {message}\n{report}", self.column())?;
        }
        others.iter().try_for_each(|other| write!(f, "\n{other}"))
    }
}

impl std::error::Error for Diagnostic {}

/// `text` with U+FFFD for each byte of a symbol that [is not UTF-8](crate::fst::SymbolTable).
fn without_raw_bytes(text: &str) -> String {
    let (mut shown, mut characters) = (String::with_capacity(text.len()), text.chars().peekable());
    while let Some(character) = characters.next() {
        let is_byte = |next: &char| character == '\0' && matches!(next, '\u{80}'..='\u{ff}');
        shown.push(if characters.next_if(is_byte).is_some() { '\u{fffd}' } else { character });
    }
    shown
}

/// A mistake in a string, found by code that does not know where the string is from.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}{}", hint.as_ref().map_or(String::new(), |hint| format!("; {hint}")))]
pub struct TextError {
    pub(crate) span: Range<usize>,
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
}

impl TextError {
    pub(crate) fn new(span: Range<usize>, message: impl Into<String>) -> Self {
        TextError { span, message: without_raw_bytes(&message.into()), hint: None }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Self {
        TextError { hint: Some(hint.into()), ..self }
    }

    /// The bytes of the text that are at fault, or the positions of the labels.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The diagnostic that `locate` makes of its span and message, with its hint.
    pub(crate) fn located(
        self,
        locate: impl FnOnce(Range<usize>, String) -> Diagnostic,
    ) -> Diagnostic {
        self.hint.into_iter().fold(locate(self.span, self.message), Diagnostic::hint)
    }
}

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
