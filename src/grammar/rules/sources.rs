//! The files of a grammar: reading them, following `@include`, and pointing into them.

use std::path::{Path, PathBuf};

use super::parse::{Notes, SLASHES, parse};
use super::problem::{Problem, Result};
use super::syntax::{self, Span, Statement, StatementKind};
use crate::format::{self, Diagnostic, Encoding, ReadOptions, Text};
use crate::fst::AnyFst;
use crate::grammar::reports::Reports;
use crate::ops::{self, Budget};
use crate::support::utf8::whole_characters;

/// Reading recurses on includes.
const MAX_INCLUDE_DEPTH: usize = 100;
/// A few files that each include the next twice would otherwise never end.
const MAX_INCLUDES: usize = 10_000;
/// Beyond so many errors the file is hardly a grammar, and nobody reads on.
const MAX_ERRORS: usize = 100;
/// How much of a statement names it in a message.
const SHOWN_BYTES: usize = 72;

pub(super) struct Sources {
    /// A file that is included twice is here twice.
    files: Vec<(PathBuf, Text)>,
    dependencies: Vec<PathBuf>,
    encoding: Option<Encoding>,
    /// The canonical paths of the files being read, outermost first.
    reading: Vec<PathBuf>,
}

impl Sources {
    pub(super) fn new(encoding: Option<Encoding>) -> Self {
        Sources { files: Vec::new(), dependencies: Vec::new(), encoding, reading: Vec::new() }
    }

    /// The statements of a file that can be read, with those that it includes in place.
    pub(super) fn read(&mut self, path: &Path, text: Text, notes: &mut Notes) -> Vec<Statement> {
        let file = self.files.len();
        self.files.push((path.into(), text));
        let parsed = parse(file, &self.files[file].1, notes);
        notes.files.drain(..).for_each(|name| self.depend_on(&name));
        self.reading.push(path.canonicalize().unwrap_or_default());
        let mut statements = Vec::with_capacity(parsed.len());
        for statement in parsed {
            let StatementKind::Include(name) = &statement.kind else {
                statements.push(statement);
                continue;
            };
            match self.include(name) {
                Ok((path, text)) => statements.extend(self.read(&path, text, notes)),
                Err(problem) => {
                    notes.problems.push(problem);
                    notes.has_lost_declaration = true;
                }
            }
        }
        self.reading.pop();
        statements
    }

    fn include(&mut self, name: &syntax::Text) -> Result<(PathBuf, Text)> {
        let (path, text) = (self.resolve(name), self.open(name)?);
        if path.canonicalize().is_ok_and(|path| self.reading.contains(&path)) {
            let problem = name.span.problem(format!("{} includes itself", path.display()));
            return Err(problem.hint("move what the files share into one that includes neither"));
        }
        if self.reading.len() > MAX_INCLUDE_DEPTH || self.files.len() > MAX_INCLUDES {
            let limits = format!(
                "includes nest at most {MAX_INCLUDE_DEPTH} deep, and number at most {MAX_INCLUDES}"
            );
            return Err(name.span.problem("there are too many includes").hint(limits));
        }
        self.depend_on(name);
        Ok((path, text))
    }

    fn depend_on(&mut self, name: &syntax::Text) {
        // Of `archive.far:NAME`, it is the archive that is read.
        let path = format::split_key(&self.resolve(name)).0.to_owned();
        if !self.dependencies.contains(&path) {
            self.dependencies.push(path);
        }
    }

    pub(super) fn dependencies(&self) -> &[PathBuf] {
        &self.dependencies
    }

    /// Where a path leads from the file that names it.
    pub(super) fn resolve(&self, name: &syntax::Text) -> PathBuf {
        let folder = self.files[name.span.file].0.parent().unwrap_or(Path::new(""));
        let path = folder.join(&name.value);
        // In a grammar, `-` is a file like any other, and `-:NAME` a machine in it.
        let is_dash = format::split_key(&path).0 == Path::new("-");
        if is_dash { Path::new(".").join(path) } else { path }
    }

    pub(super) fn open(&self, name: &syntax::Text) -> Result<Text> {
        Text::open(&self.resolve(name), self.encoding).map_err(|error| unreadable(name, error))
    }

    pub(super) fn machine(&self, name: &syntax::Text, budget: &Budget) -> Result<AnyFst> {
        let options = ReadOptions {
            encoding: self.encoding,
            budget: budget.clone(),
            ..ReadOptions::default()
        };
        format::read(&self.resolve(name), &options).map_err(|error| unreadable(name, error))
    }

    /// The name of the grammar's own file.
    pub(super) fn name(&self) -> &str {
        self.files[0].1.name()
    }

    pub(super) fn text(&self, span: Span) -> &str {
        &self.files[span.file].1[span.start..span.end]
    }

    pub(super) fn rest_of_line(&self, span: Span) -> &str {
        self.files[span.file].1[span.end..].lines().next().unwrap_or_default()
    }

    /// `file:line`.
    pub(super) fn place(&self, span: Span) -> String {
        let text = &self.files[span.file].1;
        let line = 1 + memchr::memchr_iter(b'\n', &text.as_bytes()[..span.start]).count();
        format!("{}:{line}", text.name())
    }

    /// `file:line: ` and the start of a statement.
    pub(super) fn describe(&self, span: Span) -> String {
        let line = self.text(span).lines().next().unwrap_or_default();
        let shown = &line[..whole_characters(line, SHOWN_BYTES..SHOWN_BYTES).start];
        let ellipsis = if shown.len() < span.end - span.start { " …" } else { "" };
        format!("{}: {shown}{ellipsis}", self.place(span))
    }

    /// Whether two spans are the same text of the same file, reached by different includes.
    pub(super) fn is_same(&self, a: Span, b: Span) -> bool {
        let path = |span: Span| self.files[span.file].0.canonicalize().ok();
        a.start == b.start && path(a).is_some() && path(a) == path(b)
    }

    /// One error that shows all of `problem`.
    pub(super) fn error(&self, problem: Problem) -> format::Error {
        Diagnostic::gather(self.locate(problem)).map_or(ops::Error::Cancelled.into(), Into::into)
    }

    /// The messages of `problem`, each once and in the order of their places. There is none if the
    /// work was cancelled.
    pub(super) fn locate(&self, problem: Problem) -> Vec<Diagnostic> {
        let (mut pending, mut placed) = (vec![problem], Vec::new());
        // A problem in a table sorts with the one that was found before it.
        let mut last = Span::default();
        while let Some(problem) = pending.pop() {
            match problem {
                Problem::Cancelled => return Vec::new(),
                Problem::Several(problems) => pending.extend(problems.into_iter().rev()),
                Problem::Elsewhere(_) => placed.push((last, problem)),
                Problem::At { span, .. } => {
                    last = span;
                    placed.push((span, problem));
                }
            }
        }
        placed.sort_by_key(|(span, _)| *span);
        // The instances of a rule, and a file that is included twice, repeat their mistakes.
        let mut reports = Reports::default();
        for (_, problem) in placed {
            let diagnostic = match problem {
                Problem::At { span, message, hints, advice } => {
                    let diagnostic = self.files[span.file].1.error(span.start..span.end, message);
                    let diagnostic = hints.into_iter().fold(diagnostic, Diagnostic::hint);
                    advice.into_iter().fold(diagnostic, Diagnostic::advise)
                }
                Problem::Elsewhere(diagnostic) => diagnostic,
                Problem::Several(_) | Problem::Cancelled => continue,
            };
            reports.add(diagnostic);
            if reports.all.len() == MAX_ERRORS {
                let last = reports.all.remove(MAX_ERRORS - 1);
                reports.all.push(last.hint(format!("only {MAX_ERRORS} errors are shown")));
                break;
            }
        }
        reports.all
    }
}

/// The error for a file that a grammar names.
pub(super) fn unreadable(name: &syntax::Text, error: format::Error) -> Problem {
    match error {
        format::Error::Text(diagnostic) => Problem::Elsewhere(diagnostic),
        format::Error::Operation(ops::Error::Cancelled) => Problem::Cancelled,
        format::Error::Read { .. } => {
            // In `"data\table.tsv"`, a separator was read as an escape.
            let has_escape = name.value.contains(['\t', '\n']);
            let hint =
                if has_escape { SLASHES } else { "a path is relative to the file that names it" };
            name.span.problem(error.to_string()).hint(hint)
        }
        _ => name.span.problem(error.to_string()),
    }
}
