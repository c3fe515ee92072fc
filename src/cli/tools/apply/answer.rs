//! What `rwapply` writes for each line.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use unicode_normalization::{IsNormalized, UnicodeNormalization, is_nfc_quick, is_nfd_quick};

use super::{Args, NormalForm, OnFail};
use crate::apply::{Halt, Worker};
use crate::format::push_weight;
use crate::fst::quote_text;

/// The answers to a run of lines.
#[derive(Default)]
pub(super) struct Answers {
    pub(super) text: Vec<u8>,
    /// For standard error.
    pub(super) messages: Vec<String>,
    pub(super) has_failed: bool,
}

pub(super) struct Answerer<'a> {
    args: &'a Args,
    worker: Worker<'a>,
    /// Whether an answer is rows of three columns.
    lists: bool,
    normalized: String,
}

impl<'a> Answerer<'a> {
    pub(super) fn new(args: &'a Args, worker: Worker<'a>) -> Self {
        Answerer {
            args,
            worker,
            lists: args.all || args.nbest.is_some(),
            normalized: String::new(),
        }
    }

    /// Answers `lines`, which all end in LF. The first has the number `first`.
    pub(super) fn answer(&mut self, lines: &[u8], first: u64, answers: &mut Answers) {
        let (checked, mut start) = (simdutf8::basic::from_utf8(lines), 0);
        for (end, number) in memchr::memchr_iter(b'\n', lines).zip(first..) {
            let line = match checked {
                Ok(text) => Ok(&text[start..end]),
                Err(_) => str::from_utf8(&lines[start..end]),
            };
            match line {
                // Files that were joined with `cat` have byte-order marks on later lines too.
                Ok(line) => {
                    self.answer_line(line.strip_prefix('\u{feff}').unwrap_or(line), number, answers)
                }
                Err(error) => self.refuse(&lines[start..end], error.valid_up_to(), number, answers),
            }
            start = end + 1;
        }
    }

    #[inline]
    fn answer_line(&mut self, line: &str, number: u64, answers: &mut Answers) {
        let start = answers.text.len();
        let result = if self.args.words {
            self.answer_words(line, number, answers)
        } else {
            self.answer_span(line, 0..line.len(), number, answers)
        };
        if let Err(message) = &result {
            answers.text.truncate(start);
            answers.messages.push(format!("error: line {number}: {message}"));
            answers.has_failed = true;
        }
        if !self.lists || answers.text.len() == start {
            answers.text.push(b'\n');
        }
    }

    fn answer_words(
        &mut self,
        line: &str,
        number: u64,
        answers: &mut Answers,
    ) -> Result<(), String> {
        let mut end = 0;
        loop {
            let start = line.len() - line[end..].trim_start().len();
            if !self.lists {
                answers.text.extend(&line.as_bytes()[end..start]);
            }
            if start == line.len() {
                return Ok(());
            }
            end =
                line[start..].find(char::is_whitespace).map_or(line.len(), |length| start + length);
            self.answer_span(line, start..end, number, answers)?;
        }
    }

    /// Answers the bytes `span` of `line`. The error is why the line fails.
    #[inline]
    fn answer_span(
        &mut self,
        line: &str,
        span: Range<usize>,
        number: u64,
        answers: &mut Answers,
    ) -> Result<(), String> {
        let Answerer { args, worker, lists, normalized } = self;
        let (given, start) = (&line[span.clone()], answers.text.len());
        let text = args.normalize.map_or(given, |form| normalize(given, form, normalized));
        let mut result = if *lists {
            let list = worker.list(text, args.nbest.map(|n| n as usize));
            list.map(|list| {
                list.iter().for_each(|(output, cost)| {
                    push_row(&mut answers.text, given.as_bytes(), output, *cost)
                })
            })
        } else {
            worker
                .append(text, &mut answers.text)
                .map(|()| keep_on_one_line(&mut answers.text, start))
        };
        if args.trace && result.is_ok() {
            result = trace(worker, text, number).map(|trace| answers.messages.push(trace));
        }
        let Err(halt) = result else { return Ok(()) };

        let copies = args.on_fail == OnFail::Copy;
        if !(copies && halt.is_rejection()) {
            let mut line = Cow::from(line);
            if text != given {
                line.to_mut().replace_range(span.clone(), text);
            }
            let failure = worker.explain(halt, &line, span.start..span.start + text.len());
            if !copies {
                return Err(failure.to_string());
            }
            answers.messages.push(format!("warning: line {number}: {failure}"));
        }
        answers.text.truncate(start);
        self.copy(given.as_bytes(), &mut answers.text);
        Ok(())
    }

    /// Answers a line that is UTF-8 only up to byte `at`.
    #[cold]
    fn refuse(&self, line: &[u8], at: usize, number: u64, answers: &mut Answers) {
        let copies = self.args.on_fail == OnFail::Copy;
        if copies {
            self.copy(line, &mut answers.text);
        }
        answers.text.extend((!copies || !self.lists).then_some(b'\n'));
        answers.has_failed |= !copies;
        answers.messages.push(format!(
            "{}: line {number}: invalid UTF-8 (0x{:02X}) at offset {}; if the text is in a legacy \
             code page, name it, as in --encoding=windows-1252",
            if copies { "warning" } else { "error" },
            line[at],
            String::from_utf8_lossy(&line[..at]).chars().count(),
        ));
    }

    /// Passes `input` through. In a list it has the weight of no path.
    fn copy(&self, input: &[u8], text: &mut Vec<u8>) {
        if self.lists { push_row(text, input, input, f64::INFINITY) } else { text.extend(input) }
    }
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

fn trace(worker: &mut Worker<'_>, text: &str, number: u64) -> Result<String, Halt> {
    let changes = worker.derive(text)?;
    let mut trace = format!("line {number}: {}", quote_text(text));
    if changes.is_empty() {
        trace += " is unchanged";
    }
    for change in changes {
        let _ = write!(trace, "\n  {}  by {}", quote_text(&change.output), change.stage);
    }
    Ok(trace)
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
    for field in [input, output] {
        for &byte in field {
            match byte {
                b'\t' | b'\n' | b'\r' | b'\\' => text.extend(byte.escape_ascii()),
                _ => text.push(byte),
            }
        }
        text.push(b'\t');
    }
    push_weight(text, cost);
    text.push(b'\n');
}
