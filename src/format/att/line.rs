//! One line of AT&T text, from its fields to numbers.

use std::num::IntErrorKind::{NegOverflow, PosOverflow};

use super::names::Names;
use super::{AttOptions, Dialect};
use crate::format::number::{bad_weight, parse_float};
use crate::format::{Advice, Diagnostic, ReadOptions, Text, nearest};
use crate::fst::{Arc, ArcType, Label, Log64, NO_STATE, StateId, SymbolTable, Weight};

/// An arc and its source, with states numbered as in the text. A final state has an arc to
/// [`NO_STATE`].
pub(super) type Line = (StateId, Arc<Log64>);

/// Why a line gave no numbers.
pub(super) enum Stop {
    Mistake(Diagnostic),
    /// A label is not a number, so all labels are names.
    Name,
    /// A label is a number that no arc can bear: a mistake, unless labels are names.
    OutOfRange(Diagnostic),
}

impl From<Diagnostic> for Stop {
    fn from(mistake: Diagnostic) -> Self {
        Stop::Mistake(mistake)
    }
}

/// What the labels of one side are.
#[derive(Clone, Copy)]
pub(super) enum Labels<'a> {
    Numbers,
    Table(&'a SymbolTable),
    Names(&'a Names<'a>),
}

/// One more than a line may have, to tell that there are too many.
const MAX_FIELDS: usize = 6;
pub(super) type Fields<'a> = [&'a str; MAX_FIELDS];

#[derive(Clone)]
pub(super) struct LineParser<'a> {
    text: &'a Text,
    dialect: Dialect,
    options: &'a ReadOptions,
    is_separator: [bool; 256],
    /// Of the input side and the output side.
    pub(super) labels: [Labels<'a>; 2],
    /// State numbers lie below this.
    state_limit: StateId,
}

impl<'a> LineParser<'a> {
    pub(super) fn new(text: &'a Text, dialect: Dialect, options: &'a ReadOptions) -> Self {
        let AttOptions { isymbols, osymbols, keep_state_numbering, .. } = &options.att;
        let mut is_separator = [false; 256];
        for byte in options.att.field_separators().bytes().filter(u8::is_ascii) {
            is_separator[usize::from(byte)] = true;
        }
        let labels =
            [isymbols, osymbols].map(|t| t.as_deref().map_or(Labels::Numbers, Labels::Table));
        let state_limit =
            if *keep_state_numbering { options.budget.max_states() as StateId } else { NO_STATE };
        LineParser { text, dialect, options, is_separator, labels, state_limit }
    }

    /// Appends the lines of `block`, which is a slice of the text.
    pub(super) fn parse(&self, block: &'a str, lines: &mut Vec<Line>) -> Result<(), Stop> {
        let AttOptions { acceptor, ssymbols, separators, .. } = &self.options.att;
        let is_numeric = matches!(self.labels, [Labels::Numbers, Labels::Numbers]);
        let may_be_plain = is_numeric && ssymbols.is_none() && separators.is_none();
        let (bytes, mut at) = (block.as_bytes(), 0);
        while at < bytes.len() {
            if may_be_plain
                && let Some((line, length)) = plain_arc(&bytes[at..], *acceptor)
                && line.0.max(line.1.nextstate) < self.state_limit
            {
                lines.push(line);
                at += length;
                continue;
            }
            let end = memchr::memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |length| at + length);
            lines.extend(self.line(&block[at..end])?);
            at = end + 1;
        }
        Ok(())
    }

    /// The fields of `line`, which go into `fields`.
    pub(super) fn split<'f>(&self, line: &'a str, fields: &'f mut Fields<'a>) -> &'f [&'a str] {
        if self.dialect != Dialect::Openfst {
            // Between tabs a space is a symbol, unless the line makes sense only otherwise.
            let count = split_at(line, fields, |byte| byte == b'\t');
            let numbers = || fields[..2].iter().chain(&fields[4..count]);
            if matches!(count, 4 | 5) && numbers().all(|field| !field.contains(' ')) {
                // Unless the author is known to write spaces so, a blank behind a symbol is a stray one.
                let last = fields[count - 1].trim_ascii_end();
                if self.dialect == Dialect::Hfst && !last.is_empty() {
                    fields[count - 1] = last;
                }
                return &fields[..count];
            }
        }
        let count = split_at(line, fields, |byte| self.is_separator[usize::from(byte)]);
        &fields[..count]
    }

    fn line(&self, line: &'a str) -> Result<Option<Line>, Stop> {
        let mut fields = Fields::default();
        let &[source, ref rest @ ..] = self.split(line, &mut fields) else { return Ok(None) };
        let source = self.state(source)?;
        let ending = |weight| Ok(Some((source, Arc::new(0, 0, weight, NO_STATE))));
        let (target, input, output, weight) = match (rest, self.options.att.acceptor) {
            (&[], _) => return ending(Log64::ONE),
            (&[weight], _) => return ending(self.weight(weight)?),
            (&[target, label], true) => (target, label, None, None),
            (&[target, label, weight], true) => (target, label, None, Some(weight)),
            (&[target, input, output], false) => (target, input, Some(output), None),
            (&[target, input, output, weight], false) => {
                (target, input, Some(output), Some(weight))
            }
            _ => return Err(self.bad_columns(line, rest.len() + 1).into()),
        };
        let (target, ilabel) = (self.state(target)?, self.label(input, 0)?);
        let olabel = output.map_or(Ok(ilabel), |output| self.label(output, 1))?;
        let weight = weight.map_or(Ok(Log64::ONE), |weight| self.weight(weight))?;
        Ok(Some((source, Arc::new(ilabel, olabel, weight, target))))
    }

    fn state(&self, field: &str) -> Result<StateId, Diagnostic> {
        let state = match &self.options.att.ssymbols {
            Some(table) => look_up(self.text, field, table, "state")?.into(),
            None => field.parse::<u64>().map_err(|_| self.bad_state(field))?,
        };
        if state < self.state_limit.into() {
            return Ok(state as StateId);
        }
        let message = format!("state {state} is past the limit of {} states", self.state_limit);
        let error = self.text.error_at(field, message);
        Err(match self.options.att.keep_state_numbering {
            true => error.advise(Advice::RenumberStates),
            false => error,
        })
    }

    fn label(&self, field: &str, side: usize) -> Result<Label, Stop> {
        let number = match self.labels[side] {
            Labels::Names(names) => return Ok(names.label(field)),
            Labels::Table(table) => return Ok(look_up(self.text, field, table, SIDES[side])?),
            Labels::Numbers => field.parse::<i32>(),
        };
        let error = |problem| self.text.error_at(field, format!("the label {field} {problem}"));
        Err(Stop::OutOfRange(match number {
            Ok(n) if n >= 0 || self.options.att.allow_negative_labels => return Ok(n as Label),
            Ok(_) => error("is negative").advise(Advice::AllowNegativeLabels),
            Err(cause) if matches!(cause.kind(), PosOverflow | NegOverflow) => {
                error("does not fit in 31 bits")
            }
            Err(_) if self.options.att.needs_tables => {
                let message =
                    format!("`{field}` is no number, and {} labels have no table", SIDES[side]);
                return Err(self.text.error_at(field, message).advise(Advice::GiveSymbols).into());
            }
            Err(_) => return Err(Stop::Name),
        }))
    }

    fn weight(&self, field: &str) -> Result<Log64, Diagnostic> {
        let is_wide = self.options.att.arc_type == ArcType::Log64;
        let lowest = if is_wide { f64::MIN } else { f32::MIN.into() };
        let is_cost = |weight: &Log64| weight.0 >= lowest || self.options.tolerant;
        parse_float(field)
            .map(Log64::new)
            .filter(is_cost)
            .ok_or_else(|| bad_weight(self.text, field))
    }

    #[cold]
    fn bad_state(&self, field: &str) -> Diagnostic {
        let text = self.text.trim_ascii_start();
        if !std::ptr::eq(text.as_ptr(), field.as_ptr()) {
            let error = self.text.error_at(field, format!("`{field}` is not a state number"));
            return error.hint("AT&T text has no comments").advise(Advice::NameStates);
        }
        let error = self.text.error_at(field, "this text is not an FST: no state number begins it");
        if text.starts_with('@') {
            return error.advise(Advice::ReadAs("rules"));
        }
        error.hint(
            "AT&T text has lines `from to input output [weight]` and `state [weight]`, and no \
             comments; if this line is a title or a header row, delete it",
        )
    }

    #[cold]
    fn bad_columns(&self, line: &str, count: usize) -> Diagnostic {
        let error = |count| self.text.error_at(line, format!("this line has {count} columns"));
        let shape = "an arc is `from to input output [weight]`";
        match count {
            3 => error("3").hint(shape).advise(Advice::ReadAsAcceptor),
            5 => error("5")
                .hint("an acceptor's arc is `from to label [weight]`")
                .advise(Advice::ReadAsTransducer),
            _ => error("more than 5").hint(shape),
        }
    }
}

pub(super) const SIDES: [&str; 2] = ["input", "output"];

#[inline]
fn look_up(text: &Text, field: &str, table: &SymbolTable, side: &str) -> Result<Label, Diagnostic> {
    table.label(field).ok_or_else(|| missing_symbol(text, field, table, side))
}

#[cold]
pub(super) fn missing_symbol(
    text: &Text,
    field: &str,
    table: &SymbolTable,
    side: &str,
) -> Diagnostic {
    let message = format!("the symbol `{field}` is not in the {side} table {}", table.name());
    let error = text.error_at(field, message);
    if table.label(&format!("\u{feff}{field}")).is_some() {
        return error
            .hint("the table has it after a byte-order mark, which counts as part of a symbol");
    }
    if table.has_raw_bytes() != field.contains('\0') && !field.is_ascii() {
        return error.hint("only one of the two files is UTF-8; save both in the same encoding");
    }
    let is_word = (3..100).contains(&field.chars().count());
    match is_word.then(|| nearest(field, table.iter().map(|(_, symbol)| symbol))).flatten() {
        Some(near) => error.hint(format!("add it to the table; or did you mean `{near}`?")),
        None => error.hint("add it to the table"),
    }
}

/// Splits `line` at runs of ASCII separators, and returns how many of `fields` it filled.
#[inline]
fn split_at<'a>(
    line: &'a str,
    fields: &mut Fields<'a>,
    is_separator: impl Fn(u8) -> bool,
) -> usize {
    let (mut count, mut start) = (0, 0);
    for field in line.as_bytes().split(|&byte| is_separator(byte)) {
        if !field.is_empty() && count < MAX_FIELDS {
            fields[count] = &line[start..start + field.len()];
            count += 1;
        }
        start += field.len() + 1;
    }
    count
}

/// The arc that begins `bytes` and the length of its line, if it is as programs write one: short
/// numbers with one blank between them. Such a line need not be split first.
#[inline]
fn plain_arc(bytes: &[u8], acceptor: bool) -> Option<(Line, usize)> {
    let (mut numbers, mut at) = ([0; 4], 0);
    let mut after = b' ';
    for number in &mut numbers[..if acceptor { 3 } else { 4 }] {
        if after != b'\t' && after != b' ' {
            return None;
        }
        let word = u64::from_le_bytes(*bytes.get(at..)?.first_chunk()?);
        let length;
        (*number, length) = leading_number(word)?;
        (after, at) = ((word >> (8 * length)) as u8, at + length + 1);
    }
    let mut weight = Log64::ONE;
    if after == b'\t' || after == b' ' {
        let (cost, length) = fast_float2::parse_partial::<f64, _>(&bytes[at..]).ok()?;
        weight = (cost >= f32::MIN.into()).then_some(Log64(cost))?;
        (after, at) = (*bytes.get(at + length)?, at + length + 1);
    }
    let [source, target, ilabel, olabel] = numbers;
    let arc = Arc::new(ilabel, if acceptor { ilabel } else { olabel }, weight, target);
    (after == b'\n').then_some(((source, arc), at))
}

/// The value and the number of the 1 to 7 digits that begin the eight bytes of `word`.
#[inline]
fn leading_number(word: u64) -> Option<(u32, usize)> {
    const EACH: u64 = u64::MAX / 0xFF;
    let values = word ^ (EACH * u64::from(b'0'));
    // Adding 0x76 sets the top bit of a byte from 10 up.
    let others = (values | values.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    if !(1..8).contains(&length) {
        return None;
    }
    // Join the digits in pairs, then the pairs in fours, then the two fours.
    let digits = values << (64 - 8 * length);
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    Some(((fours.wrapping_mul(10_000 << 32 | 1) >> 32) as u32, length))
}
