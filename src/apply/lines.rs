//! A line of output for each line of input, as `rwapply` writes them.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick, is_nfd_quick};

use super::failure::{Failure, FailureKind, Remedy};
use super::labels::{Controls, is_unprintable};
use super::search::Change;
use super::stop::Halt;
use super::worker::Worker;
use crate::format::{LexiconFormat, push_weight};

/// Choices for an [`Answerer`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LineOptions {
    /// How many outputs each input gets.
    pub listing: Listing,
    /// Rewrites each whitespace-separated word alone, and keeps the spacing.
    pub words: bool,
    /// Notes the stages that change each input.
    pub trace: bool,
    /// Passes an input without output through. Otherwise its line fails, and is left empty.
    pub copy_on_failure: bool,
    /// Brings each input into this form first.
    pub normal_form: Option<NormalForm>,
    /// Takes each input for a word, and writes its outputs as the entries of such a dictionary. A
    /// blank line, or one that fails, has none. The outputs need blanks between their phones, which
    /// [`separates_symbols`](super::Options::separates_symbols) sees to.
    pub dictionary: Option<LexiconFormat>,
}

/// What is written for an input. A list has rows of `input TAB output TAB cost`, cheapest first,
/// in which tabs, line breaks and backslashes are escaped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listing {
    /// The cheapest output alone, with any line break in it as `\n`.
    #[default]
    Best,
    /// A list of so many distinct outputs.
    NBest(usize),
    /// A list of all outputs. An infinite set is a failure.
    All,
}

/// A normal form of Unicode.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NormalForm {
    /// Accents composed with their letters.
    Nfc,
    /// Accents apart.
    Nfd,
}

/// What an [`Answerer`] has to say beside its answers, each with the number of its line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Note<'a> {
    /// The line has no answer.
    Failed(u64, Failure),
    /// An input was passed through, and not just because the machines do not accept it.
    Copied(u64, Failure),
    /// An input, and the stages that changed it.
    Traced(u64, String, Vec<Change<'a>>),
}

/// Answers lines of text. Outputs need not be UTF-8 if the labels are said to be bytes.
///
/// ```
/// use rwfst::apply::{Answerer, LineOptions, Note, Rewriter};
/// use rwfst::format::{self, Input};
///
/// let text = Input::new("example", "0 0 97 98\n0\n");
/// let rewriter = Rewriter::new(format::parse(text, &Default::default())?);
/// let mut options = LineOptions::default();
/// options.words = true;
/// let (mut answerer, mut output) = (Answerer::new(rewriter.worker(), options), Vec::new());
/// let notes = answerer.answer(b"aa  a\nx\n", 1, &mut output);
/// assert_eq!(output, b"bb  b\n\n");
/// assert!(matches!(notes[..], [Note::Failed(2, _)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Answerer<'a> {
    worker: Worker<'a>,
    options: LineOptions,
    /// Whether runs of lines are tried as one string.
    joins_lines: bool,
    normalized: String,
    notes: Vec<Note<'a>>,
}

impl<'a> Answerer<'a> {
    /// An answerer that uses `worker`.
    pub fn new(mut worker: Worker<'a>, options: LineOptions) -> Self {
        let LineOptions { listing, words, trace, normal_form, dictionary, copy_on_failure: _ } =
            options;
        let is_plain = listing == Listing::Best && !words && !trace;
        let cascade = &worker.pool.cascade;
        let joins_lines =
            is_plain && normal_form.is_none() && dictionary.is_none() && cascade.can_join_lines();
        worker.search.join_lines(cascade, joins_lines);
        Answerer { worker, options, joins_lines, normalized: String::new(), notes: Vec::new() }
    }

    /// Appends to `output` the answers to `lines`, of which the first has the number `first`. Each
    /// line ends in LF, which the last may lack.
    pub fn answer(&mut self, lines: &[u8], first: u64, output: &mut Vec<u8>) -> Vec<Note<'a>> {
        let is_raw = |text: &str| {
            self.worker.pool.cascade.input.is_raw(text)
                && memchr::memmem::find(lines, "\u{feff}".as_bytes()).is_none()
        };
        if self.joins_lines && simdutf8::basic::from_utf8(lines).is_ok_and(is_raw) {
            self.answer_runs(lines, first, output);
        } else {
            self.answer_each(lines, first, output);
        }
        std::mem::take(&mut self.notes)
    }

    /// Answers `lines` in runs, and one by one only those that fail.
    fn answer_runs(&mut self, mut lines: &[u8], mut number: u64, output: &mut Vec<u8>) {
        // The tables of a run of so many bytes stay in the processor's first cache.
        const RUN: usize = 2048;
        let end_of_line = |lines: &[u8], at: usize| {
            let rest = lines.get(at..).and_then(|rest| memchr::memchr(b'\n', rest));
            rest.map_or(lines.len(), |length| at + length + 1)
        };
        while !lines.is_empty() {
            let mut run = &lines[..end_of_line(lines, RUN)];
            match self.answer_run(run, output) {
                Ok(()) => {}
                Err(None) => self.answer_each(run, number, output),
                Err(Some(at)) => {
                    run = &run[..end_of_line(run, at)];
                    let start = memchr::memrchr(b'\n', &run[..at]).map_or(0, |end| end + 1);
                    let is_answered = start > 0 && self.answer_run(&run[..start], output).is_ok();
                    let (done, rest) = run.split_at(if is_answered { start } else { 0 });
                    self.answer_each(rest, number + count_lines(done), output);
                }
            }
            number += count_lines(run);
            lines = &lines[run.len()..];
        }
    }

    fn answer_run(&mut self, run: &[u8], output: &mut Vec<u8>) -> Result<(), Option<usize>> {
        let Worker { pool, search } = &mut self.worker;
        search.append_lines(&pool.cascade, run.strip_suffix(b"\n").unwrap_or(run), output)?;
        output.push(b'\n');
        Ok(())
    }

    fn answer_each(&mut self, lines: &[u8], first: u64, output: &mut Vec<u8>) {
        let (checked, mut start) = (simdutf8::basic::from_utf8(lines), 0);
        let last = lines.last().filter(|&&byte| byte != b'\n').map(|_| lines.len());
        for (end, number) in memchr::memchr_iter(b'\n', lines).chain(last).zip(first..) {
            let line = match checked {
                Ok(text) => Ok(&text[start..end]),
                Err(_) => str::from_utf8(&lines[start..end]),
            };
            match line {
                // Files that were joined with `cat` have byte-order marks on later lines too.
                Ok(line) => {
                    self.answer_line(line.strip_prefix('\u{feff}').unwrap_or(line), number, output)
                }
                Err(error) => self.refuse(&lines[start..end], error.valid_up_to(), number, output),
            }
            start = end + 1;
        }
    }

    fn lists(&self) -> bool {
        self.options.listing != Listing::Best || self.options.dictionary.is_some()
    }

    #[inline]
    fn answer_line(&mut self, line: &str, number: u64, output: &mut Vec<u8>) {
        let start = output.len();
        let is_dictionary = self.options.dictionary.is_some();
        let result = if self.options.words {
            self.answer_words(line, number, output)
        } else if is_dictionary {
            match line.trim() {
                "" => Ok(()),
                word => self.answer_span(word, 0..word.len(), number, output),
            }
        } else {
            self.answer_span(line, 0..line.len(), number, output)
        };
        if let Err(failure) = result {
            output.truncate(start);
            self.notes.push(Note::Failed(number, *failure));
        }
        if !is_dictionary && (!self.lists() || output.len() == start) {
            output.push(b'\n');
        }
    }

    fn answer_words(
        &mut self,
        line: &str,
        number: u64,
        output: &mut Vec<u8>,
    ) -> Result<(), Box<Failure>> {
        let mut end = 0;
        loop {
            let start = line.len() - line[end..].trim_start().len();
            if !self.lists() {
                output.extend(&line.as_bytes()[end..start]);
            }
            if start == line.len() {
                return Ok(());
            }
            end =
                line[start..].find(char::is_whitespace).map_or(line.len(), |length| start + length);
            self.answer_span(line, start..end, number, output)?;
        }
    }

    /// Answers the bytes `span` of `line`. The error is why the line fails.
    #[inline]
    fn answer_span(
        &mut self,
        line: &str,
        span: Range<usize>,
        number: u64,
        output: &mut Vec<u8>,
    ) -> Result<(), Box<Failure>> {
        let Answerer { worker, options, normalized, notes, .. } = self;
        let (cascade, search) = (&worker.pool.cascade, &mut worker.search);
        let (given, start) = (&line[span.clone()], output.len());
        let text = options.normal_form.map_or(given, |form| normalize(given, form, normalized));
        let mut result = if options.listing == Listing::Best && options.dictionary.is_none() {
            search.append(cascade, text, output).map(|()| keep_on_one_line(output, start))
        } else {
            let n = match options.listing {
                Listing::Best => Some(1),
                Listing::NBest(n) => Some(n),
                Listing::All => None,
            };
            match options.dictionary {
                None => search.for_each(cascade, text, n, |row, cost| {
                    push_row(output, given.as_bytes(), row, cost)
                }),
                Some(format) => search
                    .list(cascade, text, n)
                    .and_then(|list| push_entries(output, given, &list, format)),
            }
        };
        if cascade.controls != Controls::Meant && result.is_ok() {
            result = check_printable(cascade.controls, text, &output[start..]);
        }
        if options.trace && result.is_ok() {
            let changes = search.derive(cascade, text);
            result = changes.map(|changes| notes.push(Note::Traced(number, text.into(), changes)));
        }
        let Err(halt) = result else { return Ok(()) };

        if !(options.copy_on_failure && halt.is_rejection()) {
            let mut line = Cow::from(line);
            if text != given {
                line.to_mut().replace_range(span.clone(), text);
            }
            let failure = search.explain(cascade, halt, &line, span.start..span.start + text.len());
            if !options.copy_on_failure {
                return Err(failure.into());
            }
            notes.push(Note::Copied(number, failure));
        }
        output.truncate(start);
        self.copy(given.as_bytes(), output);
        Ok(())
    }

    /// Answers a line that is UTF-8 only up to byte `at`.
    #[cold]
    fn refuse(&mut self, line: &[u8], at: usize, number: u64, output: &mut Vec<u8>) {
        let characters = String::from_utf8_lossy(&line[..at]).chars().count();
        let failure = Failure {
            kind: FailureKind::Unreadable,
            message: format!("invalid UTF-8 (0x{:02X}) at offset {characters}", line[at]),
            stage: 0,
            offset: Some(at),
            remedy: Some(Remedy::Decode),
        };
        if self.options.copy_on_failure {
            self.copy(line, output);
            self.notes.push(Note::Copied(number, failure));
        } else {
            self.notes.push(Note::Failed(number, failure));
        }
        if self.options.dictionary.is_none() && (!self.options.copy_on_failure || !self.lists()) {
            output.push(b'\n');
        }
    }

    /// Passes `input` through. In a list it has the weight of no path, and a dictionary leaves it out.
    fn copy(&self, input: &[u8], text: &mut Vec<u8>) {
        if self.options.dictionary.is_some() {
            return;
        }
        if self.lists() { push_row(text, input, input, f64::INFINITY) } else { text.extend(input) }
    }
}

fn count_lines(text: &[u8]) -> u64 {
    memchr::memchr_iter(b'\n', text).count() as u64
}

/// Fails if the `answer` to `input` is labels that were wrongly taken for characters.
fn check_printable(controls: Controls, input: &str, answer: &[u8]) -> Result<(), Halt> {
    if controls == Controls::Keys && !answer.is_empty() {
        return Err(Halt::NotText(None));
    }
    // Without an early exit, this is vectorized.
    if answer.iter().fold(u8::MAX, |least, &byte| least.min(byte)) >= b' ' {
        return Ok(());
    }
    match answer.iter().find(|&&byte| is_unprintable(byte) && !input.as_bytes().contains(&byte)) {
        Some(&control) => Err(Halt::NotText(Some(control))),
        None => Ok(()),
    }
}

/// Appends the outputs of `input` as the entries of a dictionary.
fn push_entries(
    text: &mut Vec<u8>,
    input: &str,
    list: &[(Vec<u8>, f64)],
    format: LexiconFormat,
) -> Result<(), Halt> {
    let mut pronunciations = Vec::new();
    for (phones, cost) in list {
        pronunciations.push((str::from_utf8(phones).or(Err(Halt::NotUtf8))?, *cost));
    }
    format.append(input, &pronunciations, text).map_err(Halt::NoEntry)
}

fn normalize<'a>(text: &'a str, form: NormalForm, buffer: &'a mut String) -> &'a str {
    buffer.clear();
    match form {
        NormalForm::Nfc if is_nfc_quick(text.chars()) != IsNormalized::Yes => {
            buffer.extend(text.nfc())
        }
        NormalForm::Nfd if is_nfd_quick(text.chars()) != IsNormalized::Yes => {
            buffer.extend(text.nfd())
        }
        _ => return text,
    }
    buffer
}

/// Writes any line break from `start` on as `\n`, so that later answers keep their line numbers.
#[inline]
fn keep_on_one_line(text: &mut Vec<u8>, start: usize) {
    if memchr::memchr(b'\n', &text[start..]).is_some() {
        for byte in text.split_off(start) {
            if byte == b'\n' { text.extend(b"\\n") } else { text.push(byte) }
        }
    }
}

/// Appends a row of a list. Whatever could pass for a separator is escaped, and so is `\`.
fn push_row(text: &mut Vec<u8>, input: &[u8], output: &[u8], cost: f64) {
    let is_escaped = |byte: u8| matches!(byte, b'\t' | b'\n' | b'\r' | b'\\');
    for field in [input, output] {
        // Without an early exit, this is vectorized.
        if field.iter().fold(false, |any, &byte| any | (byte < b' ') | (byte == b'\\')) {
            for &byte in field {
                if is_escaped(byte) { text.extend(byte.escape_ascii()) } else { text.push(byte) }
            }
        } else {
            text.extend_from_slice(field);
        }
        text.push(b'\t');
    }
    push_weight(text, cost);
    text.push(b'\n');
}
