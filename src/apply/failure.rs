//! Why a string has no output, and saying so.

use std::fmt;
use std::ops::Range;

use super::rewriter::Rewriter;
use crate::fst::{Label, Spelling, Unreadable, quote_text};

/// What ends a search early.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Stop {
    /// No path reads the label at `at` or, if that is the length of the input, ends there.
    Rejected {
        at: usize,
    },
    NegativeCycle,
    Infinite,
    TooLarge,
    /// There is a choice of paths, and the caller wants them all. No user sees this.
    Ambiguous,
}

/// A failure that is yet to be put into words, which takes time that a caller may want to save.
#[derive(Clone, Debug)]
pub(crate) enum Halt {
    Unreadable(Unreadable),
    Stopped { machine: usize, stop: Stop },
    Unspellable(Label),
    NotUtf8,
}

impl Halt {
    /// Whether the text is simply not among the inputs.
    pub(crate) fn is_rejection(&self) -> bool {
        matches!(self, Halt::Unreadable(_) | Halt::Stopped { stop: Stop::Rejected { .. }, .. })
    }
}

/// The kinds of [`Failure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailureKind {
    /// Some of the text is no label: a NUL, or a symbol that the table lacks.
    Unreadable,
    /// No path reads the whole text.
    Rejected,
    /// A cycle of negative weight lies on a path, so that no output is the cheapest.
    NegativeCycle,
    /// All outputs were asked for, and there are infinitely many.
    Infinite,
    /// The outputs outgrew the [`Budget`](crate::ops::Budget).
    TooLarge,
    /// An output is no text.
    Unspellable,
}

/// Why a string has no output. It prints as one line that says where, and what to do.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    kind: FailureKind,
    message: String,
    stage: usize,
    offset: Option<usize>,
}

impl Failure {
    /// What went wrong.
    pub fn kind(&self) -> FailureKind {
        self.kind
    }

    /// The stage of the cascade at which it did, counted from 0 in the order of application.
    pub fn stage(&self) -> usize {
        self.stage
    }

    /// The byte of the text at which the first stage could not go on, if that is what happened.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// Words for `halt`, which the bytes `span` of `line` met. If it was a later machine that
    /// rejected them, `offered` is the cheapest string that it was offered.
    pub(super) fn new(
        rewriter: &Rewriter,
        halt: Halt,
        line: &str,
        span: Range<usize>,
        offered: &[Label],
    ) -> Self {
        let failure = |kind, stage, message| Failure { kind, message, stage, offset: None };
        let last = rewriter.stages.len() - 1;
        let text = || Excerpt(&line[span.clone()], 0);
        match halt {
            Halt::Unreadable(Unreadable(bytes)) => {
                let place = Place::new(line, span.start + bytes.start..span.start + bytes.end);
                let why = match &rewriter.input {
                    _ if place.symbol() == "\0" => "label 0 is epsilon",
                    Spelling::Spaced(None) => {
                        "the machine has no symbol table, so labels are numbers"
                    }
                    Spelling::Joined(..) if place.symbol() == " " => {
                        "it is not in the symbol table; for spaces between symbols, use \
                         --token_type=symbol, and for spaces between words, --words"
                    }
                    _ => "it is not in the symbol table",
                };
                let message = format!("{}{place}: {why}", rewriter.blame(0));
                Failure {
                    offset: Some(place.symbol.start),
                    ..failure(FailureKind::Unreadable, 0, message)
                }
            }
            Halt::Stopped { machine: 0, stop: Stop::Rejected { at } } => {
                let bytes = rewriter.input.span(&line[span.clone()], at);
                let place = Place::new(line, span.start + bytes.start..span.start + bytes.end);
                let hint = rewriter.hint(&line[span.start..place.symbol.end]);
                let message = format!("{}{place}{hint}", rewriter.blame(0));
                Failure {
                    offset: Some(place.symbol.start),
                    ..failure(FailureKind::Rejected, 0, message)
                }
            }
            Halt::Stopped { machine, stop } => {
                let stage = rewriter.stage_of(machine);
                let (kind, message) = match stop {
                    Stop::Rejected { at } => {
                        let spelling = &rewriter.stages[rewriter.stage_of(machine - 1)].output;
                        let (offered, bytes) = spelling.show_with_span(offered, at);
                        let message = format!(
                            "{}{}, the cheapest string that it was offered for {}",
                            rewriter.blame(stage),
                            Place::new(&offered, bytes),
                            text(),
                        );
                        (FailureKind::Rejected, message)
                    }
                    Stop::NegativeCycle => (
                        FailureKind::NegativeCycle,
                        format!("{} meets a negative cycle, so no output is the cheapest", text()),
                    ),
                    Stop::Infinite => (
                        FailureKind::Infinite,
                        format!(
                            "{} has an infinite set of outputs; --nbest lists the cheapest",
                            text()
                        ),
                    ),
                    Stop::TooLarge | Stop::Ambiguous => (
                        FailureKind::TooLarge,
                        format!(
                            "{}the outputs of {} are too many to hold; ask for fewer with --nbest, \
                             shorten the line with --words, or raise --max_states (now {})",
                            rewriter.blame(stage),
                            text(),
                            rewriter.budget.max_states(),
                        ),
                    ),
                };
                failure(kind, stage, message)
            }
            Halt::Unspellable(label) => {
                let why = match rewriter.stages[last].output.plain() {
                    Spelling::Bytes if char::from_u32(label).is_some() => {
                        "is no byte; for code points use --token_type=utf8, and for numbers, symbol"
                    }
                    Spelling::Bytes | Spelling::CodePoints => {
                        "is no character; --token_type=symbol reads and writes labels as numbers"
                    }
                    _ => "is not in the output symbol table",
                };
                let message =
                    format!("the output of {} has label {}, which {why}", text(), label as i32);
                failure(FailureKind::Unspellable, last, message)
            }
            Halt::NotUtf8 => {
                let message = format!(
                    "the output of {} is not UTF-8; for code points use --token_type=utf8, and to \
                     have the bytes as they are, --token_type=byte",
                    text(),
                );
                failure(FailureKind::Unspellable, last, message)
            }
        }
    }
}

impl Rewriter {
    /// The start of a message about `stage`. A single machine needs no name.
    fn blame(&self, stage: usize) -> String {
        match self.stages.len() {
            1 => String::new(),
            _ => format!("{}: ", self.stages[stage].name),
        }
    }

    /// Advice for a text whose last character no path read, if the labels suggest any.
    fn hint(&self, text: &str) -> &'static str {
        if self.machines[0].start().is_none() {
            return "; the machine has no start state, so it accepts nothing";
        }
        let Some(character) = text.chars().next_back().filter(|_| self.is_guessed) else {
            return "";
        };
        match self.input.plain() {
            Spelling::Bytes if character.is_ascii() => "",
            Spelling::Bytes if self.has_latin1(character.into()) => {
                "; if the machine's labels are code points, use --token_type=utf8"
            }
            Spelling::CodePoints if self.has_latin1(character.to_string().as_bytes()[0].into()) => {
                "; if the machine's labels are bytes, use --token_type=byte"
            }
            Spelling::CodePoints if character.is_ascii_digit() => {
                "; if the text is labels as numbers, use --token_type=symbol"
            }
            _ => "",
        }
    }
}

/// The bytes `symbol` of `text`, which no path read. They are none at the end of the input.
struct Place<'a> {
    text: &'a str,
    symbol: Range<usize>,
}

impl<'a> Place<'a> {
    fn new(text: &'a str, bytes: Range<usize>) -> Self {
        Place {
            text,
            symbol: text.floor_char_boundary(bytes.start)..text.ceil_char_boundary(bytes.end),
        }
    }

    fn symbol(&self) -> &str {
        &self.text[self.symbol.clone()]
    }
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut characters = self.symbol().chars();
        match (characters.next(), characters.next()) {
            (None, _) => write!(f, "no path ends with the input,")?,
            (Some('\0'), None) => write!(f, "no path reads a NUL")?,
            (Some(one), None) if !one.is_ascii() => {
                write!(f, "no path reads \"{one}\" (U+{:04X})", u32::from(one))?;
            }
            _ => write!(f, "no path reads {}", Excerpt(self.symbol(), 0))?,
        }
        let (byte, offset) = (self.symbol.start, self.text[..self.symbol.start].chars().count());
        write!(f, " at offset {offset}")?;
        if byte != offset {
            write!(f, " (byte {byte})")?;
        }
        write!(f, " of {}", Excerpt(self.text, byte))
    }
}

/// A text in quotes; of a long one, the part around a byte.
struct Excerpt<'a>(&'a str, usize);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const WIDTH: usize = 240;
        let &Excerpt(text, at) = self;
        let end = (at + WIDTH / 2).max(WIDTH).min(text.len());
        let part =
            text.floor_char_boundary(end.saturating_sub(WIDTH))..text.ceil_char_boundary(end);
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let (before, after) = (dots(part.start > 0), dots(part.end < text.len()));
        write!(f, "{before}{}{after}", quote_text(&text[part]))
    }
}
