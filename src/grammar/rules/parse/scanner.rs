//! Tokens, blanks and comments.

use nom::Parser as _;
use nom::bytes::complete::{tag, take_while, take_while_m_n};
use nom::character::complete::{char, one_of, satisfy};
use nom::combinator::{map_opt, recognize, value};
use nom::sequence::{delimited, preceded};

use super::notes::Notes;
use crate::grammar::rules::problem::{Problem, Result};
use crate::grammar::rules::syntax::{Span, Text};

/// Parsing and evaluation recurse on brackets, and the stack that they run on holds this many.
const MAX_NESTING: usize = 200;

/// The hint for a path that is written as on Windows.
pub(in crate::grammar::rules) const SLASHES: &str =
    "a backslash starts an escape; `/` separates folders, on Windows too";

const KEYWORDS: [&str; 27] = [
    "allow",
    "alphabet",
    "batch",
    "compose",
    "feature",
    "features",
    "fst",
    "include",
    "input",
    "invert",
    "lexc",
    "lexicon",
    "list",
    "longest",
    "lowercase",
    "none",
    "normalize",
    "optional",
    "output",
    "reverse",
    "rewrite",
    "rtl",
    "sim",
    "table",
    "test",
    "twolevel",
    "uppercase",
];

/// A nom parser for a token. It need not say why it fails: its caller knows what was expected.
pub(super) trait Token<'a, T>: nom::Parser<&'a str, Output = T, Error = ()> {}
impl<'a, T, P: nom::Parser<&'a str, Output = T, Error = ()>> Token<'a, T> for P {}

/// Which part of a rule is being read; it decides what `#`, `^` and `$` may mean.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    NoContext,
    FirstLeft,
    /// A left context after a comma.
    LaterLeft,
    Right,
}

pub(super) struct Parser<'a> {
    file: usize,
    pub(super) text: &'a str,
    pub(super) rest: &'a str,
    /// Where the last token ended.
    pub(super) end: usize,
    /// The parentheses and brackets that are open. While there are any, the line goes on.
    pub(super) open: Vec<Span>,
    pub(super) region: Region,
    pub(super) is_two_level: bool,
    /// Whether a `{` may be the start of a block.
    pub(super) is_before_block: bool,
    pub(super) notes: &'a mut Notes,
}

/// Whether `c` stands for itself without quotes.
pub(super) fn is_bare(c: char) -> bool {
    c.is_ascii_alphanumeric() || !c.is_ascii() && !matches!(c, '→' | '∅')
}

pub(super) fn escape<'a>() -> impl Token<'a, char> {
    let digits = take_while_m_n(1, 6, |c: char| c.is_ascii_hexdigit());
    let code_point = map_opt(delimited(tag("u{"), digits, char('}')), |digits| {
        char::from_u32(u32::from_str_radix(digits, 16).ok()?).filter(|&c| c != '\0')
    });
    let letter = char('\\').or(char('"')).or(value('\t', char('t'))).or(value('\n', char('n')));
    preceded(char('\\'), letter.or(code_point))
}

/// `$Name`, without its `$`.
pub(super) fn name<'a>() -> impl Token<'a, &'a str> {
    let tail = take_while(|c: char| c.is_ascii_alphanumeric());
    preceded(char('$'), recognize((satisfy(|c| c.is_ascii_alphabetic()), tail)))
}

/// `@keyword`, without its `@`.
pub(super) fn keyword<'a>() -> impl Token<'a, &'a str> {
    preceded(char('@'), take_while(|c: char| c.is_ascii_alphabetic()))
}

pub(super) fn feature_name<'a>() -> impl Token<'a, &'a str> {
    recognize((satisfy(char::is_alphabetic), take_while(|c: char| c.is_alphanumeric() || c == '_')))
}

impl<'a> Parser<'a> {
    pub(super) fn new(file: usize, text: &'a str, notes: &'a mut Notes) -> Self {
        Parser {
            file,
            text,
            rest: text,
            end: 0,
            open: Vec::new(),
            region: Region::NoContext,
            is_two_level: false,
            is_before_block: false,
            notes,
        }
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// From `start` to the end of the last token.
    pub(super) fn span_from(&self, start: usize) -> Span {
        Span { file: self.file, start, end: self.end.max(start) }
    }

    /// The next character.
    pub(super) fn here(&self) -> Span {
        let start = self.offset();
        Span { file: self.file, start, end: start + self.peek().map_or(0, char::len_utf8) }
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest.chars().next()
    }

    pub(super) fn sees<T>(&self, mut token: impl Token<'a, T>) -> Option<T> {
        token.parse(self.rest).ok().map(|(_, value)| value)
    }

    pub(super) fn eat<T>(&mut self, mut token: impl Token<'a, T>) -> Option<T> {
        let (rest, value) = token.parse(self.rest).ok()?;
        self.rest = rest;
        self.end = self.offset();
        Some(value)
    }

    pub(super) fn eat_text(&mut self, token: impl Token<'a, &'a str>) -> Option<Text> {
        let start = self.offset();
        let value = self.eat(token)?.to_owned();
        Some(Text { span: self.span_from(start), value })
    }

    /// Skips blanks, then takes `literal` if it is next.
    pub(super) fn eat_literal(&mut self, literal: &str) -> Result<bool> {
        self.skip_blanks()?;
        Ok(self.eat(tag(literal)).is_some())
    }

    /// Skips spaces and comments, and line breaks inside parentheses or brackets.
    pub(super) fn skip_blanks(&mut self) -> Result<()> {
        self.skip(!self.open.is_empty())
    }

    pub(super) fn skip(&mut self, line_breaks: bool) -> Result<()> {
        loop {
            self.rest =
                self.rest.trim_start_matches(|c| c == ' ' || c == '\t' || line_breaks && c == '\n');
            let Some(comment) = self.rest.strip_prefix('#') else { return Ok(()) };
            let (comment, rest) = comment.split_at(comment.find('\n').unwrap_or(comment.len()));
            let is_set_off =
                self.text[..self.offset()].ends_with("  ") && !comment.trim().is_empty();
            let is_comment = match self.region {
                Region::NoContext => true,
                Region::FirstLeft => false,
                Region::LaterLeft => is_set_off && !comment.contains('_'),
                Region::Right => is_set_off,
            };
            if !is_comment {
                return Err(self
                    .here()
                    .problem("`#` in a context could be a word edge or a comment")
                    .hint("write `^` for the start of the string and `$` for its end, as in `/ ^ _` and `/ _ $`")
                    .hint("a comment after a context needs two spaces before its `#`; the character is `\"#\"`"));
            }
            self.rest = rest;
        }
    }

    /// One character that stands for itself or is escaped.
    pub(super) fn character(&mut self) -> Result<Option<char>> {
        match self.eat(satisfy(is_bare).or(escape())) {
            None if self.peek() == Some('\\') && !self.sees_property() => Err(self.bad_escape()),
            character => Ok(character),
        }
    }

    /// Whether `\p` or `\P` is next.
    pub(super) fn sees_property(&self) -> bool {
        self.sees((char('\\'), one_of("pP"))).is_some()
    }

    /// Unquoted text.
    pub(super) fn run(&mut self) -> Result<Option<Text>> {
        let (start, mut value) = (self.offset(), String::new());
        while let Some(character) = self.character()? {
            value.push(character);
        }
        Ok((!value.is_empty()).then(|| Text { span: self.span_from(start), value }))
    }

    /// A quoted string, or `∅`.
    pub(super) fn quoted(&mut self) -> Result<Option<Text>> {
        let (quote, mut value) = (self.here(), String::new());
        if self.eat(char('"')).is_some() {
            while let Some(c) =
                self.eat(satisfy(|c| !matches!(c, '"' | '\\' | '\n' | '\0')).or(escape()))
            {
                value.push(c);
            }
            match self.peek() {
                Some('"') => self.eat(char('"')),
                Some('\\') => return Err(self.bad_escape()),
                Some('\0') => return Err(self.unexpected("text")),
                _ => {
                    return Err(quote
                        .problem("this string is not closed")
                        .hint("end it with `\"` on the same line"));
                }
            };
        } else if self.eat(char('∅')).is_none() {
            return Ok(None);
        }
        Ok(Some(Text { span: self.span_from(quote.start), value }))
    }

    /// Skips blanks, then takes the quoted string that must be next.
    pub(super) fn expect_quoted(&mut self, what: &str) -> Result<Text> {
        self.skip_blanks()?;
        self.quoted()?.ok_or_else(|| {
            self.here()
                .problem(format!("expected {what} in quotes"))
                .hint("put it between two `\"`")
        })
    }

    /// Takes the path that must be next.
    pub(super) fn file_name(&mut self) -> Result<Text> {
        let name = self.expect_quoted("a file name");
        name.map_err(
            |problem| if self.peek() == Some('\\') { problem.hint(SLASHES) } else { problem },
        )
    }

    /// The same, and notes that the grammar depends on it.
    pub(super) fn path(&mut self) -> Result<Text> {
        let path = self.file_name()?;
        self.notes.files.push(path.clone());
        Ok(path)
    }

    pub(super) fn eat_keyword(&mut self, word: &str) -> bool {
        self.sees(keyword()) == Some(word) && self.eat(keyword()).is_some()
    }

    pub(super) fn open_bracket(&mut self) -> Result<()> {
        if self.open.len() == MAX_NESTING {
            let problem = self.here().problem(format!("brackets nest at most {MAX_NESTING} deep"));
            return Err(problem.hint("give the inner part a name: `$Name = …`"));
        }
        self.open.push(self.here());
        self.eat(one_of("(["));
        Ok(())
    }

    pub(super) fn close_bracket(&mut self, bracket: &str) -> Result<()> {
        if !self.eat_literal(bracket)? {
            return Err(self.unexpected(&format!("`{bracket}`")));
        }
        self.open.pop();
        Ok(())
    }

    /// The error for a keyword where an expression should be.
    pub(super) fn misplaced_keyword(&mut self) -> Problem {
        let word = self.eat_text(keyword()).expect("a keyword is next");
        if !KEYWORDS.contains(&word.value.as_str()) {
            let problem = word.span.problem(format!("there is no keyword `@{}`", word.value));
            if word.value == "ltr" {
                return problem.hint("left to right is the default; leave it out");
            }
            if word.value.is_empty() {
                return problem.hint("composition is `x >> y`; the character is written `\"@\"`");
            }
            return problem.suggest("@", &word.value, KEYWORDS, "the character is written `\"@\"`");
        }
        word.span.problem(format!("`@{}` cannot stand here", word.value)).hint(
            match word.value.as_str() {
                "rtl" | "sim" | "optional" | "longest" => {
                    "a mode comes first on its line, before a rule or a whole `@batch`"
                }
                "none" => "it is the outcome of a test: `@test \"in\" -> @none`",
                _ => "it starts a line of its own, outside any block",
            },
        )
    }

    fn bad_escape(&self) -> Problem {
        let problem = self
            .here()
            .problem("this is not an escape")
            .hint(r#"the escapes are \\ \" \t \n and \u{301}, for any character but NUL"#);
        match self.rest.chars().nth(1) {
            Some('1'..='9') => problem.hint("an index copies what was matched: `[ptk]@1 -> @1 @1`"),
            Some('d' | 'w' | 's') => {
                problem.hint(r"a digit is `\p{Nd}`, a letter `\p{L}` and a space `\p{Zs}`")
            }
            _ => problem,
        }
    }

    /// The error for finding what is next in place of `expected`.
    pub(super) fn unexpected(&self, expected: &str) -> Problem {
        let found = |what: &str| self.here().problem(format!("expected {expected}, found {what}"));
        let is_arrow = self.rest.starts_with("->") || self.rest.starts_with('→');
        // A statement that runs into the next one has lost a closing bracket.
        let is_lost = self.rest.is_empty() || is_arrow || self.rest.starts_with(['@', '=']);
        if let Some(&open) = self.open.last().filter(|_| is_lost) {
            let bracket = &self.text[open.start..open.end];
            return open
                .problem(format!("this `{bracket}` is not closed"))
                .hint(format!("close it, or write `\"{bracket}\"` for the character"));
        }
        if self.text[self.end..self.offset()].contains('#')
            && matches!(self.peek(), None | Some('\n'))
        {
            let hint = "`#` began a comment here; the edges of the string are `^` and `$`";
            return found("the end of the line").hint(hint);
        }
        match self.peek() {
            None | Some('\n') => found("the end of the line"),
            _ if is_arrow => found("an arrow")
                .hint("a rule is `target -> replacement / left _ right`, one to a line"),
            Some('{') => {
                found("`{`").hint("a choice is `[ptk]` or `(p | ts)`; the character is `\"{\"`")
            }
            Some(',') if expected == "`]`" => {
                found("`,`").hint("a set has no commas, as in `[aei]`; the character is `\",\"`")
            }
            Some('\0') => found("NUL").hint("NUL is no symbol: its label would be epsilon"),
            Some(c) if c.is_control() => found("a control character")
                .hint(format!("remove it, or write `\\u{{{:x}}}` if it is meant", c as u32)),
            Some(c) if c.is_ascii_punctuation() && c != '"' => found(&format!("`{c}`"))
                .hint(format!("punctuation that stands for itself is quoted: `\"{c}\"`")),
            Some(c) => found(&format!("`{c}`")),
        }
    }
}
