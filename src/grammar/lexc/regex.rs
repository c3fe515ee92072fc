//! The syntax of Xerox's regular expressions, as a lexicon has them between `<` and `>`.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::symbols::{Symbols, unescape};
use crate::format::TextError;
use crate::fst::{EPSILON, Label};

type Result<T> = std::result::Result<T, TextError>;

/// The number of each named expression.
pub(super) type Definitions = FxHashMap<String, u32>;

/// An expression as steps in postfix order, so that nothing recurses on its length.
pub(super) type Regex = Vec<Operation>;

/// Brackets may nest so deep, which takes a small part of any thread's stack.
const DEEPEST: usize = 100;

#[derive(Clone, Debug)]
pub(super) enum Operation {
    String(Vec<Label>),
    Any,
    Definition(u32),
    Unary(Unary),
    Binary(Binary),
    /// So many expressions, one after another.
    Concat(usize),
    /// Any of so many expressions. Joined two at a time, a long list would take quadratic time.
    Union(usize),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Unary {
    Repeat(usize, Option<usize>),
    Weight(f32),
    Complement,
    OtherSymbol,
    Contains,
    Reverse,
    Invert,
    Upper,
    Lower,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Intersection,
    Difference,
    Ignore,
    Cross,
    Compose,
}

/// The position of the byte `closing` that ends the expression which starts at `start`.
pub(super) fn end(text: &str, start: usize, closing: u8) -> Result<usize> {
    let (bytes, mut at) = (text.as_bytes(), start);
    let skip_to = |at: usize, byte| {
        let length = memchr::memchr2(byte, b'\n', &bytes[at + 1..]);
        length.map_or(bytes.len(), |length| at + 1 + length)
    };
    while let Some(&byte) = bytes.get(at) {
        match byte {
            _ if byte == closing => return Ok(at),
            b';' => break,
            b'%' => at += 1,
            b'"' => at = quote_end(bytes, at).unwrap_or(at),
            b'{' => at = skip_to(at, b'}'),
            b'!' => at = skip_to(at, b'\n'),
            _ => {}
        }
        at += 1;
    }
    let message = format!("this expression does not end with `{}`", char::from(closing));
    let error = TextError::new(start - 1..start, message);
    Err(if closing == b'>' { error.hint("the character `<` itself is `%<`") } else { error })
}

/// The position of the quotation mark that closes the one at `start`.
fn quote_end(bytes: &[u8], start: usize) -> Option<usize> {
    let mut at = start + 1;
    loop {
        match bytes.get(at)? {
            b'"' => return Some(at),
            b'\n' => return None,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
}

/// Reads the `bytes` of `text`.
pub(super) fn parse(
    text: &str,
    bytes: Range<usize>,
    symbols: &mut Symbols,
    definitions: &Definitions,
) -> Result<Regex> {
    let (text, at) = (&text[..bytes.end], bytes.start);
    let mut parser = Parser { text, at, symbols, definitions, steps: Vec::new(), depth: 0 };
    parser.relation()?;
    match parser.peek() {
        None => Ok(parser.steps),
        Some(_) => Err(parser.unexpected()),
    }
}

struct Parser<'a> {
    text: &'a str,
    at: usize,
    symbols: &'a mut Symbols,
    definitions: &'a Definitions,
    steps: Regex,
    depth: usize,
}

/// Whether `character` can be part of a symbol without `%` or quotes.
fn is_plain(character: char) -> bool {
    !character.is_ascii_whitespace() && !"!\"$&()*+,-./:;<>?[\\]^_`{|}~".contains(character)
}

const UNSUPPORTED: [&str; 14] =
    ["->", "<-", "(->)", "@->", "@>", "=>", "$.", "$?", "./.", ".P.", ".p.", ".O.", "<>", "@\""];

impl<'a> Parser<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The next character that is not a blank or in a comment.
    fn peek(&mut self) -> Option<char> {
        loop {
            self.at = self.text.len() - self.rest().trim_ascii_start().len();
            match self.rest().chars().next() {
                Some('!') => self.at += self.rest().find('\n').unwrap_or(self.rest().len()),
                next => return next,
            }
        }
    }

    fn unsupported(&self) -> Option<&'static str> {
        UNSUPPORTED.into_iter().find(|operator| self.rest().starts_with(operator))
    }

    fn take(&mut self, token: &str) -> bool {
        self.peek();
        let is_next = self.rest().starts_with(token) && self.unsupported().is_none();
        if is_next {
            self.at += token.len();
        }
        is_next
    }

    fn take_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(token, _)| self.take(token)).map(|&(_, meaning)| meaning)
    }

    fn unexpected(&mut self) -> TextError {
        let Some(character) = self.peek() else {
            return TextError::new(self.at..self.at + 1, "the expression ends too early");
        };
        if let Some(operator) = self.unsupported() {
            let message = format!("the operator `{operator}` is not supported in a lexicon");
            return TextError::new(self.at..self.at + operator.len(), message)
                .hint("write rules in a .rules or .twol file, and compose them with the lexicon");
        }
        let bytes = self.at..self.at + character.len_utf8();
        TextError::new(bytes, format!("`{character}` has no meaning here"))
            .hint(format!("the character itself is `%{character}`"))
    }

    /// Operands with any of `operators` between them, grouped from the left.
    fn chain(
        &mut self,
        operators: &[(&str, Binary)],
        operand: fn(&mut Self) -> Result<()>,
    ) -> Result<()> {
        operand(self)?;
        while let Some(operator) = self.take_one_of(operators) {
            operand(self)?;
            self.steps.push(Operation::Binary(operator));
        }
        Ok(())
    }

    fn relation(&mut self) -> Result<()> {
        self.chain(&[(".x.", Binary::Cross), (".o.", Binary::Compose)], Self::alternatives)
    }

    /// Sequences with `|`, `&` or `-` between them, grouped from the left.
    fn alternatives(&mut self) -> Result<()> {
        self.sequence()?;
        loop {
            let mut count = 1;
            while self.take("|") {
                self.sequence()?;
                count += 1;
            }
            if count > 1 {
                self.steps.push(Operation::Union(count));
            }
            let operators = [("&", Binary::Intersection), ("-", Binary::Difference)];
            let Some(operator) = self.take_one_of(&operators) else { return Ok(()) };
            self.sequence()?;
            self.steps.push(Operation::Binary(operator));
        }
    }

    fn sequence(&mut self) -> Result<()> {
        let mut count = 0;
        while count == 0 || self.peek().is_some_and(|c| is_plain(c) || "\"$(?[\\{~".contains(c)) {
            self.chain(&[("/", Binary::Ignore)], Self::factor)?;
            count += 1;
        }
        if count > 1 {
            self.steps.push(Operation::Concat(count));
        }
        Ok(())
    }

    /// `~a:b*` is `~[[a:b]*]`.
    fn factor(&mut self) -> Result<()> {
        let mut prefixes = Vec::new();
        while let Some(prefix) =
            self.take_one_of(&[("~", Unary::Complement), ("$", Unary::Contains)])
        {
            prefixes.push(Operation::Unary(prefix));
        }
        self.side()?;
        if !self.take_weight()? && self.take(":") {
            self.side()?;
            self.steps.push(Operation::Binary(Binary::Cross));
        }
        loop {
            if let Some(suffix) = self.suffix()? {
                self.steps.push(Operation::Unary(suffix));
            } else if !self.take_weight()? {
                break;
            }
        }
        self.steps.extend(prefixes.into_iter().rev());
        Ok(())
    }

    fn take_weight(&mut self) -> Result<bool> {
        if !self.take("::") {
            return Ok(false);
        }
        match fast_float2::parse_partial::<f32, _>(self.rest()) {
            Ok((weight, length)) if weight.is_finite() => {
                self.steps.push(Operation::Unary(Unary::Weight(weight)));
                self.at += length;
                Ok(true)
            }
            _ => Err(TextError::new(self.at - 2..self.at, "a number must follow `::`")),
        }
    }

    fn suffix(&mut self) -> Result<Option<Unary>> {
        use Unary::{Invert, Lower, Repeat, Reverse, Upper};
        let start = self.at;
        let (least, most) = if self.take("^<") {
            let Some(most) = self.count()?.checked_sub(1) else {
                return Err(TextError::new(start..self.at, "nothing occurs fewer than 0 times"));
            };
            (0, Some(most))
        } else if self.take("^>") {
            (self.count()? + 1, None)
        } else if self.take("^{") {
            let least = self.count()?;
            let most = if self.take(",") { self.count()? } else { least };
            if !self.take("}") || most < least {
                return Err(TextError::new(start..self.at, "a range of counts is as in `^{2,4}`"));
            }
            (least, Some(most))
        } else if self.take("^") {
            let count = self.count()?;
            (count, Some(count))
        } else {
            return Ok(self.take_one_of(&[
                ("*", Repeat(0, None)),
                ("+", Repeat(1, None)),
                (".r", Reverse),
                (".i", Invert),
                (".u", Upper),
                (".1", Upper),
                (".l", Lower),
                (".2", Lower),
            ]));
        };
        Ok(Some(Repeat(least, most)))
    }

    fn count(&mut self) -> Result<usize> {
        self.peek();
        let start = self.at;
        self.at += self.rest().bytes().take_while(u8::is_ascii_digit).count();
        match self.text[start..self.at].parse::<u16>() {
            Ok(count) => Ok(count.into()),
            Err(_) => Err(TextError::new(start..self.at, "a count up to 65535 is needed here")),
        }
    }

    fn side(&mut self) -> Result<()> {
        let is_negated = self.take("\\");
        self.atom()?;
        if is_negated {
            self.steps.push(Operation::Unary(Unary::OtherSymbol));
        }
        Ok(())
    }

    fn atom(&mut self) -> Result<()> {
        let next = self.peek().filter(|_| self.unsupported().is_none());
        let step = match next {
            Some('[') => return self.group("]"),
            Some('(') => {
                self.group(")")?;
                Operation::Unary(Unary::Repeat(0, Some(1)))
            }
            Some('?') => {
                self.at += 1;
                Operation::Any
            }
            Some('"') => {
                let text = self.quoted()?;
                self.symbol(&text)
            }
            Some('{') => self.spelled()?,
            Some(character) if is_plain(character) => self.word(),
            _ => return Err(self.unexpected()),
        };
        self.steps.push(step);
        Ok(())
    }

    fn group(&mut self, closing: &str) -> Result<()> {
        let opening = self.at..self.at + 1;
        self.at += 1;
        if self.take(closing) {
            self.steps.push(Operation::String(Vec::new()));
            return Ok(());
        }
        if self.depth == DEEPEST {
            return Err(TextError::new(opening, format!("brackets nest more than {DEEPEST} deep")));
        }
        self.depth += 1;
        self.relation()?;
        self.depth -= 1;
        match self.peek() {
            None => Err(TextError::new(opening, format!("no `{closing}` closes this"))),
            Some(_) if self.take(closing) => Ok(()),
            Some(_) => Err(self.unexpected()),
        }
    }

    fn symbol(&mut self, text: &str) -> Operation {
        let label = if text.is_empty() { EPSILON } else { self.symbols.label(text) };
        Operation::String(if label == EPSILON { Vec::new() } else { vec![label] })
    }

    /// Characters without a blank between them are one symbol, or the name of a definition.
    fn word(&mut self) -> Operation {
        let (start, mut characters) = (self.at, self.rest().chars());
        while let Some(character) = characters.next().filter(|&c| is_plain(c)) {
            if character == '%' {
                characters.next();
            }
            self.at = self.text.len() - characters.as_str().len();
        }
        let written = &self.text[start..self.at];
        let text = unescape(written);
        match self.definitions.get(&*text) {
            _ if written == "0" => Operation::String(Vec::new()),
            Some(&number) => Operation::Definition(number),
            None => self.symbol(&text),
        }
    }

    /// `{abc}` is `a b c`.
    fn spelled(&mut self) -> Result<Operation> {
        let Some((inside, _)) = self.rest()[1..].split_once('}') else {
            return Err(TextError::new(self.at..self.at + 1, "no `}` closes this"));
        };
        self.at += inside.len() + 2;
        let label = |character: char| self.symbols.label(character.encode_utf8(&mut [0; 4]));
        Ok(Operation::String(inside.chars().map(label).collect()))
    }

    /// The symbol between quotation marks, in which `\` escapes as it does in C.
    fn quoted(&mut self) -> Result<String> {
        let start = self.at;
        let Some(end) = quote_end(self.text.as_bytes(), start) else {
            return Err(TextError::new(start..start + 1, "no `\"` closes this on its line"));
        };
        self.at = end + 1;
        let (mut text, mut characters) = (String::new(), self.text[start + 1..end].chars());
        while let Some(character) = characters.next() {
            if character != '\\' {
                text.push(character);
                continue;
            }
            let escape = characters.next().unwrap_or('\\');
            let mut code = |digits| {
                let digits = String::from_iter(characters.by_ref().take(digits));
                let code = u32::from_str_radix(&digits, 16).ok().filter(|&code| code != 0);
                let error = || TextError::new(start..end + 1, "this escape is no character");
                code.and_then(char::from_u32).ok_or_else(error)
            };
            text.push(match escape {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                'x' => code(2)?,
                'u' => code(4)?,
                other => other,
            });
        }
        Ok(text)
    }
}
