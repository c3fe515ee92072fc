//! Putting into words why a string has no output.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use super::cascade::Cascade;
use super::failure::{Failure, FailureKind, Remedy};
use super::stop::{Halt, Stop};
use crate::format::BadEntry;
use crate::fst::{Label, Spelling, TokenType, Unreadable, quote_text, with_fst};
use crate::support::utf8::whole_characters;

impl Cascade {
    /// Words for `halt`, which the bytes `span` of `line` met. If it was a later machine that
    /// rejected them, `offered` is the cheapest string that it was offered.
    pub(super) fn explain(
        &self,
        halt: Halt,
        line: &str,
        span: Range<usize>,
        offered: &[Label],
    ) -> Failure {
        let text = Excerpt(&line[span.clone()], 0);
        let place = |bytes: Range<usize>| {
            Place::new(line, span.start + bytes.start..span.start + bytes.end)
        };
        if let Halt::Stopped { machine, stop: Stop::Rejected { .. } } = halt
            && let Some(failure) = self.why_forbidden(machine, &text, offered)
        {
            return failure;
        }
        let (mut stage, mut offset) = (self.stages.len() - 1, None);
        let (kind, message, remedy) = match halt {
            Halt::Unreadable(Unreadable(bytes)) => {
                let place = place(bytes);
                let (why, remedy) = self.why_unreadable(place.symbol());
                (stage, offset) = (0, Some(place.symbol.start));
                (FailureKind::Unreadable, format!("{}{place}: {why}", self.blame(0)), remedy)
            }
            Halt::Stopped { machine: 0, stop: Stop::Rejected { at } } => {
                let place = place(self.input.span(text.0, at));
                let (why, remedy) = self.why_rejected(&line[span.start..place.symbol.end]);
                (stage, offset) = (0, Some(place.symbol.start));
                (FailureKind::Rejected, format!("{}{place}{why}", self.blame(0)), remedy)
            }
            Halt::Stopped { machine, stop } => {
                stage = self.stage_of(machine);
                self.why_stopped(machine, stop, text, offered)
            }
            Halt::Unspellable(label) => {
                let (why, remedy) = self.why_unspellable(label);
                let message =
                    format!("the output of {text} has label {}, which {why}", label as i32);
                (FailureKind::Unspellable, message, remedy)
            }
            Halt::NotText(control) => {
                let why = match control {
                    Some(label) => {
                        format!("has the label {label}, which is no printable character")
                    }
                    None => {
                        "is no text: the machine writes the keys of a table that it does not carry"
                            .into()
                    }
                };
                (
                    FailureKind::Unspellable,
                    format!("the output of {text} {why}"),
                    Some(Remedy::NameOutputs),
                )
            }
            Halt::NoEntry(bad) => {
                let remedy = (bad == BadEntry::Word).then_some(Remedy::SplitWords);
                (FailureKind::Unspellable, format!("{text} gets no entry: {bad}"), remedy)
            }
            Halt::NotUtf8 => {
                let message = format!("the output of {text} is not UTF-8");
                (FailureKind::Unspellable, message, Some(Remedy::AllowAnyBytes))
            }
        };
        Failure { kind, message, stage, offset, remedy }
    }

    /// If `machine` is two-level rules, the failure that names those which forbid `offered`.
    fn why_forbidden(
        &self,
        machine: usize,
        text: &Excerpt<'_>,
        offered: &[Label],
    ) -> Option<Failure> {
        let why = self.machines[machine].special()?.blame(offered, &self.budget)?;
        let stage = self.stage_of(machine);
        let form = stage.checked_sub(1).map_or(String::new(), |before| {
            format!(
                " has the form {}, which",
                quote_text(&self.stages[before].output.show(offered))
            )
        });
        let message = format!("{text}{form} has no output: {why}");
        Some(Failure { kind: FailureKind::Rejected, message, stage, offset: None, remedy: None })
    }

    /// The start of a message about `stage`. A single machine needs no name.
    fn blame(&self, stage: usize) -> String {
        match self.stages.len() {
            1 => String::new(),
            _ => format!("{}: ", self.stages[stage].name),
        }
    }

    fn why_unreadable(&self, symbol: &str) -> (&'static str, Option<Remedy>) {
        match &self.input {
            _ if symbol == "\0" => ("label 0 is epsilon", None),
            Spelling::Spaced(None) => {
                ("the machine has no symbol table, so labels are numbers", None)
            }
            Spelling::Joined(..) if symbol == " " => {
                ("it is not in the symbol table", Some(Remedy::SplitAtSpaces))
            }
            _ => ("it is not in the symbol table", None),
        }
    }

    /// The likely cause for a text whose last character no path read, if the labels suggest any.
    fn why_rejected(&self, text: &str) -> (&'static str, Option<Remedy>) {
        if self.machines[0].start().is_none() {
            return ("; the machine has no start state, so it accepts nothing", None);
        }
        let Some(character) = text.chars().next_back().filter(|_| self.is_guessed) else {
            return ("", None);
        };
        let (why, token_type) = match self.input.plain() {
            Spelling::Bytes if self.has_latin1(character.into()) => {
                ("; the machine's labels may be code points", TokenType::Utf8)
            }
            Spelling::CodePoints if self.has_latin1(character.to_string().as_bytes()[0].into()) => {
                ("; the machine's labels may be bytes", TokenType::Byte)
            }
            Spelling::CodePoints if character.is_ascii_digit() => {
                ("; the text may be labels as numbers", TokenType::Symbol)
            }
            _ => return ("", None),
        };
        (why, Some(Remedy::TokenType(token_type)))
    }

    fn why_stopped(
        &self,
        machine: usize,
        stop: Stop,
        text: Excerpt<'_>,
        offered: &[Label],
    ) -> (FailureKind, String, Option<Remedy>) {
        let blame = self.blame(self.stage_of(machine));
        match stop {
            Stop::Rejected { at } => {
                let (offered, bytes) = self.spelling_before(machine).show_with_span(offered, at);
                let place = Place::new(&offered, bytes);
                let message =
                    format!("{blame}{place}, the cheapest string that it was offered for {text}");
                (FailureKind::Rejected, message, None)
            }
            Stop::NegativeCycle => {
                let message =
                    format!("{text} meets a negative cycle, so no output is the cheapest");
                (FailureKind::NegativeCycle, message, None)
            }
            Stop::Infinite => {
                let message = format!("{text} has an infinite set of outputs");
                (FailureKind::Infinite, message, Some(Remedy::ListFewer))
            }
            Stop::TooLarge | Stop::Ambiguous => {
                let states = self.budget.max_states();
                let message =
                    format!("{blame}the outputs of {text} are too many to hold in {states} states");
                (FailureKind::TooLarge, message, Some(Remedy::RaiseBudget))
            }
            Stop::Cancelled => {
                (FailureKind::Cancelled, format!("the work on {text} was cancelled"), None)
            }
        }
    }

    /// How the labels that `machine` is offered are written. It is not the first.
    fn spelling_before(&self, machine: usize) -> Cow<'_, Spelling> {
        let stage = &self.stages[self.stage_of(machine - 1)];
        match with_fst!(self.machines[machine - 1].fst(), fst => fst.output_symbols()) {
            // Inside a stage, such as a model with clusters, they are not those of its output.
            Some(table) if stage.machines.contains(&machine) => {
                Cow::Owned(Spelling::new(Some(table), None))
            }
            _ => Cow::Borrowed(&stage.output),
        }
    }

    fn why_unspellable(&self, label: Label) -> (&'static str, Option<Remedy>) {
        match self.stages[self.stages.len() - 1].output.plain() {
            Spelling::Bytes if char::from_u32(label).is_some() => {
                ("is no byte", Some(Remedy::WiderLabels))
            }
            Spelling::Bytes | Spelling::CodePoints => {
                ("is no character", Some(Remedy::TokenType(TokenType::Symbol)))
            }
            _ => ("is not in the output symbol table", None),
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
        Place { text, symbol: whole_characters(text, bytes) }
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
        let part = whole_characters(text, end.saturating_sub(WIDTH)..end);
        let dots = |is_cut| if is_cut { "..." } else { "" };
        let (before, after) = (dots(part.start > 0), dots(part.end < text.len()));
        write!(f, "{before}{}{after}", quote_text(&text[part]))
    }
}
