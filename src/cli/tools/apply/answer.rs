//! What `rwapply` says about each line.

use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use super::dictionary::PhoneCheck;
use crate::apply::{self, Failure, Note, Remedy};
use crate::fst::{TokenType, quote_text};
use crate::grammar::Forms;

/// The answers to a run of lines.
#[derive(Default)]
pub(super) struct Answers {
    pub(super) text: Vec<u8>,
    /// For standard error.
    pub(super) messages: Vec<String>,
    pub(super) has_failed: bool,
}

pub(super) struct Answerer<'a> {
    pub(super) lines: apply::Answerer<'a>,
    pub(super) form_check: &'a FormCheck,
    pub(super) phone_check: &'a PhoneCheck,
}

impl Answerer<'_> {
    /// Answers `lines`, of which the first has the number `first`.
    pub(super) fn answer(&mut self, lines: &[u8], first: u64, answers: &mut Answers) {
        answers.messages.extend(self.form_check.warning(lines, first));
        for note in self.lines.answer(lines, first, &mut answers.text) {
            answers.has_failed |= matches!(note, Note::Failed(..));
            answers.messages.push(message(note));
        }
        self.phone_check.look_at(&answers.text);
    }
}

/// Warns once of text that has its accents in another form than the grammar.
pub(super) struct FormCheck {
    forms: Forms,
    has_warned: AtomicBool,
}

impl FormCheck {
    /// A text keeps to one form, so its first lines show it, and the rest need not pay for the check.
    const LINES: u64 = 1000;

    pub(super) fn new(forms: Forms) -> Self {
        FormCheck { forms, has_warned: AtomicBool::new(false) }
    }

    fn warning(&self, lines: &[u8], first: u64) -> Option<String> {
        let (number, mismatch) =
            (first..=Self::LINES).zip(lines.split(|&byte| byte == b'\n')).find_map(
                |(number, line)| Some((number, self.forms.mismatch(str::from_utf8(line).ok()?)?)),
            )?;
        let remedy = "with `@normalize nfc`, the grammar takes both";
        let is_first = !self.has_warned.swap(true, Ordering::Relaxed);
        is_first.then(|| format!("warning: line {number}: {mismatch}; {remedy}"))
    }
}

fn message(note: Note<'_>) -> String {
    match note {
        Note::Failed(line, failure) => format!("error: line {line}: {failure}{}", advice(&failure)),
        Note::Copied(line, failure) => {
            format!("warning: line {line}: {failure}{}", advice(&failure))
        }
        Note::Traced(line, input, changes) => {
            let mut trace = format!("line {line}: {}", quote_text(&input));
            if changes.is_empty() {
                trace += " is unchanged";
            }
            for change in changes {
                let _ = write!(trace, "\n  {}  by {}", quote_text(&change.output), change.stage);
            }
            trace
        }
    }
}

/// The flags that might get past `failure`.
fn advice(failure: &Failure) -> &'static str {
    let Some(remedy) = failure.remedy() else { return "" };
    match remedy {
        Remedy::TokenType(TokenType::Byte) => "; try --token_type=byte",
        Remedy::TokenType(TokenType::Utf8) => "; try --token_type=utf8",
        Remedy::TokenType(_) => "; --token_type=symbol reads and writes labels as numbers",
        Remedy::SplitAtSpaces => {
            "; for spaces between symbols, use --token_type=symbol, and for spaces between words, \
             --words"
        }
        Remedy::WiderLabels => "; for code points use --token_type=utf8, and for numbers, symbol",
        Remedy::AllowAnyBytes => {
            "; for code points use --token_type=utf8, and to have the bytes as they are, \
             --token_type=byte"
        }
        Remedy::ListFewer => "; --nbest lists the cheapest",
        Remedy::RaiseBudget => {
            "; ask for fewer with --nbest, shorten the line with --words, or raise --max_states"
        }
        Remedy::NameOutputs => {
            "; name the labels with --osymbols, or have them as numbers with \
             --output_token_type=symbol, or as they are with --output_token_type=byte"
        }
        Remedy::SplitWords => "; give one word on each line, and join the parts of one with `_`",
        Remedy::Decode => {
            "; if the text is in a legacy code page, name it, as in --encoding=windows-1252"
        }
    }
}
