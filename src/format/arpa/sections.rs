//! The syntax of an ARPA file: a header with counts, and a section of n-grams for each order.

use std::f64::consts::LN_10;

use crate::format::number::{bad_weight, parse_float};
use crate::format::{Diagnostic, Error, Result, Text};
use crate::fst::Tropical;

/// Models that are taken for ARPA files: their first bytes, their kind and the remedy. An iARPA
/// file looks just like one, but its numbers mean something else.
const OTHER_MODELS: [(&str, &str, &str); 5] = [
    ("iARPA", "in IRSTLM's intermediate format", IRSTLM),
    ("qARPA", "a quantized model of IRSTLM's", IRSTLM),
    ("blmt", "a binary model of IRSTLM's", IRSTLM),
    ("Qblmt", "a binary model of IRSTLM's", IRSTLM),
    (
        "SRILM_BINARY_NGRAM",
        "a binary model of SRILM's",
        "convert it with `ngram -lm IN -write-lm OUT`",
    ),
];
const IRSTLM: &str = "convert it with `compile-lm --text=yes IN OUT`";

const END: &str = r"\end\";

pub(super) fn refuse_other_models(file: &str, bytes: &[u8]) -> Result<()> {
    let head = bytes.trim_ascii_start();
    match OTHER_MODELS.iter().find(|(magic, ..)| head.starts_with(magic.as_bytes())) {
        Some(&(_, what, remedy)) => Err(Error::unsupported(file, what, remedy)),
        None => Ok(()),
    }
}

/// A line of a section. The file has logarithms to base ten, and these are costs.
pub(super) struct Ngram<'a> {
    pub(super) words: Vec<&'a str>,
    pub(super) cost: Tropical,
    pub(super) backoff_cost: Tropical,
}

impl Default for Ngram<'_> {
    fn default() -> Self {
        Ngram { words: Vec::new(), cost: Tropical(0.0), backoff_cost: Tropical(0.0) }
    }
}

/// Reads a file's n-grams one by one.
pub(super) struct Sections<'a> {
    text: &'a Text,
    rest: &'a str,
    /// The line last read, and its number.
    line: &'a str,
    number: usize,
    /// How many n-grams of each order, from 1, the header promises.
    counts: Vec<usize>,
    /// The order of the section being read, or `None` after the last.
    section: Option<usize>,
    seen: usize,
}

impl<'a> Sections<'a> {
    /// Reads the header, and whatever comments come before it.
    pub(super) fn new(text: &'a Text) -> Result<Self> {
        let (counts, section) = (Vec::new(), Some(0));
        let mut this = Sections { text, rest: text, line: "", number: 0, counts, section, seen: 0 };
        while this.line.trim_ascii() != r"\data\" {
            if !this.advance() {
                let (what, remedy) = match text.trim_ascii() {
                    "" => ("empty", "the command before it may have failed"),
                    _ => ("not an ARPA file", r"one has a line `\data\`, and then its counts"),
                };
                return Err(Error::unsupported(text.name(), what, remedy));
            }
        }
        loop {
            this.expect_line()?;
            if this.line.trim_ascii_start().starts_with('\\') {
                break;
            }
            this.count()?;
        }
        if this.counts.is_empty() {
            let error = this.error(this.line, "the header has no counts");
            return Err(error.hint(r"lines such as `ngram 1=5000` follow `\data\`").into());
        }
        this.next_section()?;
        Ok(this)
    }

    /// The length of the longest n-grams, as the header has it.
    pub(super) fn order(&self) -> usize {
        self.counts.len()
    }

    /// A message about `part` of the line last read.
    pub(super) fn error(&self, part: &str, message: impl Into<String>) -> Diagnostic {
        let start = part.as_ptr().addr() - self.line.as_ptr().addr();
        let span = start..start + part.len();
        Diagnostic::in_line(self.text.name(), self.number, self.line, span, message)
    }

    /// Moves to the next line that is not blank, if there is one.
    #[inline]
    fn advance(&mut self) -> bool {
        let mut number = self.number;
        while !self.rest.is_empty() {
            let end = memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len());
            let line = &self.rest[..end];
            (self.rest, number) = (self.rest.get(end + 1..).unwrap_or_default(), number + 1);
            if !line.trim_ascii_start().is_empty() {
                (self.line, self.number) = (line, number);
                return true;
            }
        }
        false
    }

    /// Moves to the next line, which is the last only if it ends the model.
    #[inline]
    fn expect_line(&mut self) -> Result<()> {
        let is_whole = self.advance() && (!self.rest.is_empty() || self.line.trim_ascii() == END);
        if is_whole { Ok(()) } else { Err(self.cut_off()) }
    }

    #[cold]
    fn cut_off(&self) -> Error {
        let error = self.error(self.line, r"the model ends here, without `\end\`");
        error.hint("the file is cut off: copy it again, or check the command that wrote it").into()
    }

    /// Takes in a line of the header, such as `ngram 2=40`. Other lines are comments.
    fn count(&mut self) -> Result<()> {
        let Some(equation) = self.line.trim_ascii().strip_prefix("ngram") else { return Ok(()) };
        let number = |digits: &str| digits.trim_ascii().parse::<usize>().ok();
        let wanted = self.counts.len() + 1;
        match equation.split_once('=').map(|(order, count)| (number(order), number(count))) {
            Some((Some(order), Some(count))) if order == wanted => self.counts.push(count),
            _ => Err(self.error(self.line, format!("expected `ngram {wanted}=` and a count")))?,
        }
        Ok(())
    }

    /// Takes in the heading that was just read. The section of an order without n-grams may be missing.
    fn next_section(&mut self) -> Result<()> {
        let heading = self.line.trim_ascii();
        for order in self.section.unwrap_or(0) + 1..=self.order() {
            let wanted = format!(r"\{order}-grams:");
            if heading == wanted {
                (self.section, self.seen) = (Some(order), 0);
                return Ok(());
            }
            if self.counts[order - 1] > 0 {
                let message = format!("expected `{wanted}`, since the header counts such n-grams");
                return Err(self.error(heading, message).into());
            }
        }
        if heading != END {
            let message =
                format!(r"expected `\end\`, since the header stops at order {}", self.order());
            return Err(self.error(heading, message).into());
        }
        self.section = None;
        Ok(())
    }

    /// Replaces `ngram` with the next one. Returns false after the last.
    #[inline]
    pub(super) fn read(&mut self, ngram: &mut Ngram<'a>) -> Result<bool> {
        while let Some(order) = self.section {
            self.expect_line()?;
            if self.line.trim_ascii_start().starts_with('\\') {
                self.next_section()?;
            } else {
                self.fill(ngram, order)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn fill(&mut self, ngram: &mut Ngram<'a>, order: usize) -> Result<()> {
        let mut fields = self.line.split_ascii_whitespace();
        ngram.cost = self.cost(fields.next().expect("the line is not blank"))?;
        ngram.words.clear();
        ngram.words.extend(fields.by_ref().take(order));
        let backoff = fields.next();
        // The longest n-grams are no histories. Some tools give them a weight that changes nothing.
        let is_stray = |field| order == self.order() && parse_float(field) != Some(0.0);
        if ngram.words.len() < order || fields.next().is_some() || backoff.is_some_and(is_stray) {
            return Err(self.wrong_fields(order));
        }
        ngram.backoff_cost = backoff.map_or(Ok(Tropical(0.0)), |field| self.cost(field))?;
        self.seen += 1;
        // Fewer are no fault: scripts drop lines with grep, and leave the header as it was.
        if self.seen > self.counts[order - 1] {
            let message = format!("the header counts only {} {order}-grams", self.seen - 1);
            let hint = format!("if n-grams were added, correct `ngram {order}=` in the header");
            return Err(self.error(self.line, message).hint(hint).into());
        }
        Ok(())
    }

    #[cold]
    fn wrong_fields(&self, order: usize) -> Error {
        let words = if order == 1 { "a word".into() } else { format!("{order} words") };
        let message = if order == self.order() {
            format!("a {order}-gram of the highest order has a log probability and {words}")
        } else {
            format!("a {order}-gram has a log probability, {words} and perhaps a backoff weight")
        };
        let found = self.line.split_ascii_whitespace().count();
        self.error(self.line, message).hint(format!("this line has {found} fields")).into()
    }

    /// The cost of the logarithm `field`, rounded as Kaldi rounds it.
    #[inline]
    fn cost(&self, field: &str) -> Result<Tropical> {
        let cost = parse_float(field).map(|log| (0.0 - f64::from(log as f32) * LN_10) as f32);
        match cost {
            Some(cost) if cost > f32::NEG_INFINITY => Ok(Tropical(cost)),
            Some(_) => Err(self.error(field, format!("`{field}` is no log probability")).into()),
            None => Err(bad_weight(self.text, field).into()),
        }
    }
}
