//! From the text of a lexicon to its entries.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::regex;
use super::symbols::unescape;
use super::syntax::{END, Entry, Form, Lexicon, Place, Source};
use crate::format::{Diagnostic, Text, TextError};
use crate::fst::{EPSILON, Label};

type Result<T> = std::result::Result<T, TextError>;

/// After so many mistakes, the rest are likely to follow from the first.
const MOST_ERRORS: usize = 20;

/// What `files` say, and the warnings about single entries.
pub(super) fn parse(files: &[Text]) -> crate::format::Result<(Source, Vec<Diagnostic>)> {
    let mut parser = Parser::default();
    let (mut errors, mut warnings) = (Vec::new(), Vec::new());
    for (file, text) in files.iter().enumerate() {
        let locate = |error: TextError| error.located(|span, message| text.error(span, message));
        (parser.file, parser.has_lexicon) = (file, false);
        let mut scanner = Scanner { text, at: 0 };
        while errors.len() < MOST_ERRORS && scanner.skip_blanks() {
            if let Err(error) = parser.statement(&mut scanner) {
                scanner.skip_line(error.span().end);
                errors.push(locate(error));
            }
        }
        warnings.extend(parser.warnings.drain(..).map(locate));
    }
    if let Some(error) = Diagnostic::gather(errors) {
        return Err(error.into());
    }
    let Parser { mut source, numbers, .. } = parser;
    let Some(first) = source.lexicons.iter().position(|lexicon| lexicon.is_defined) else {
        let name = files.first().map_or("the lexicon", Text::name);
        let problem = Diagnostic::about(name, format!("{name} has no LEXICON"));
        return Err(problem.hint("words begin in `LEXICON Root`").into());
    };
    let root = numbers.get("Root").filter(|&&root| source.lexicons[root as usize].is_defined);
    source.root = root.copied().unwrap_or(first as u32);
    Ok((source, warnings))
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Word,
    Colon,
    Regex,
    Gloss,
    Semicolon,
    End,
}

struct Token {
    kind: Kind,
    bytes: Range<usize>,
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Scanner<'a> {
    /// Passes white space and comments. Returns whether anything follows.
    fn skip_blanks(&mut self) -> bool {
        while let Some(&byte) = self.text.as_bytes().get(self.at) {
            match byte {
                b'!' => self.skip_line(self.at),
                _ if byte.is_ascii_whitespace() => self.at += 1,
                _ => return true,
            }
        }
        false
    }

    /// Moves to the end of the line that holds the byte `from`.
    fn skip_line(&mut self, from: usize) {
        let rest = &self.text.as_bytes()[from..];
        self.at = from + memchr::memchr(b'\n', rest).unwrap_or(rest.len());
    }

    /// The word that starts here, up to a blank, a comment or a byte that `ends` it. A `%` makes
    /// the next character an ordinary one.
    #[inline]
    fn word(&mut self, ends: impl Fn(u8) -> bool) -> Result<Range<usize>> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        while let Some(&byte) = bytes.get(self.at) {
            if byte == b'%' {
                if matches!(bytes.get(self.at + 1), None | Some(b'\n')) {
                    let error = TextError::new(self.at..self.at + 1, "this `%` escapes nothing");
                    return Err(error.hint("the percent sign itself is `%%`"));
                }
                self.at += 1;
            } else if byte.is_ascii_whitespace() || byte == b'!' || ends(byte) {
                break;
            }
            self.at += 1;
        }
        Ok(start..self.at)
    }

    #[inline]
    fn token(&mut self) -> Result<Token> {
        if !self.skip_blanks() {
            return Ok(Token { kind: Kind::End, bytes: self.at..self.at });
        }
        let start = self.at;
        let (kind, end) = match self.text.as_bytes()[start] {
            b':' => (Kind::Colon, start + 1),
            b';' => (Kind::Semicolon, start + 1),
            b'<' => (Kind::Regex, regex::end(self.text, start + 1, b'>')? + 1),
            b'"' => (Kind::Gloss, self.gloss_end(start)?),
            b'>' => return Err(needs_escape(start, '>')),
            _ => {
                let word = self.word(|byte| matches!(byte, b':' | b';' | b'<' | b'>' | b'"'))?;
                if let Some(&byte @ (b'<' | b'>')) = self.text.as_bytes().get(word.end) {
                    return Err(needs_escape(word.end, byte.into()));
                }
                (Kind::Word, word.end)
            }
        };
        self.at = end;
        Ok(Token { kind, bytes: start..end })
    }

    fn gloss_end(&self, start: usize) -> Result<usize> {
        let rest = &self.text.as_bytes()[start + 1..];
        match memchr::memchr2(b'"', b'\n', rest) {
            Some(length) if rest[length] == b'"' => Ok(start + length + 2),
            _ => Err(TextError::new(start..start + 1, "this gloss does not end on its line")
                .hint("the quotation mark itself is `%\"`")),
        }
    }

    /// The keyword that starts here, if one does.
    fn keyword(&self) -> Option<(Keyword, &'a str)> {
        let rest = &self.text[self.at..];
        let starts_line = self.at == 0 || self.text.as_bytes()[self.at - 1] == b'\n';
        let (name, keyword) = KEYWORDS.into_iter().find(|(name, _)| {
            rest.strip_prefix(name).is_some_and(|after| {
                after.bytes().next().is_none_or(|byte| byte.is_ascii_whitespace() || byte == b'!')
            })
        })?;
        // Elsewhere these are words like any other, as is `Lexicon Noun ;`.
        let is_entry = || {
            let line = rest.split(['\n', '!']).next().unwrap_or_default();
            line.contains(';')
                && line.split(';').next().unwrap_or_default().split_ascii_whitespace().count() == 2
        };
        match name {
            "END" if !starts_line && is_entry() => None,
            "Lexicon" if is_entry() => None,
            _ => Some((keyword, &rest[..name.len()])),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Symbols,
    Definitions,
    NoFlags,
    Lexicon,
    End,
}

const KEYWORDS: [(&str, Keyword); 10] = [
    ("LEXICON", Keyword::Lexicon),
    ("Lexicon", Keyword::Lexicon),
    ("END", Keyword::End),
    ("Multichar_Symbols", Keyword::Symbols),
    ("MULTICHAR_SYMBOLS", Keyword::Symbols),
    ("Alphabets", Keyword::Symbols),
    ("Definitions", Keyword::Definitions),
    ("DEFINITIONS", Keyword::Definitions),
    ("Declarations", Keyword::Definitions),
    ("NOFLAGS", Keyword::NoFlags),
];

fn needs_escape(at: usize, character: char) -> TextError {
    TextError::new(at..at + 1, format!("`{character}` cannot stand inside an entry's string"))
        .hint(format!("the character itself is `%{character}`"))
}

#[derive(Default)]
struct Parser<'a> {
    source: Source,
    numbers: FxHashMap<&'a str, u32>,
    definitions: regex::Definitions,
    file: usize,
    /// The lexicon that entries belong to. It goes on into the next file, as it would after `cat`.
    current: Option<u32>,
    /// Whether this file has had a `LEXICON` line.
    has_lexicon: bool,
    undeclared_flags: FxHashSet<String>,
    warnings: Vec<TextError>,
    tokens: Vec<Token>,
    sides: [Vec<Label>; 2],
}

impl<'a> Parser<'a> {
    /// Reads a section of the head of a file, a `LEXICON` line or an entry.
    fn statement(&mut self, scanner: &mut Scanner<'a>) -> Result<()> {
        let may_be_keyword = scanner.text.as_bytes()[scanner.at].is_ascii_uppercase();
        let keyword = if may_be_keyword { scanner.keyword() } else { None };
        let is_word = |&(keyword, name): &(Keyword, &str)| {
            self.has_lexicon && (keyword == Keyword::Definitions || name == "Alphabets")
        };
        let Some((keyword, name)) = keyword.filter(|keyword| !is_word(keyword)) else {
            return self.entry(scanner);
        };
        let start = scanner.at;
        scanner.at += name.len();
        let goes_on = |scanner: &mut Scanner| scanner.skip_blanks() && scanner.keyword().is_none();
        match keyword {
            Keyword::Lexicon => self.begin_lexicon(scanner, start)?,
            Keyword::End => scanner.at = scanner.text.len(),
            Keyword::Symbols => {
                while goes_on(scanner) {
                    let word = scanner.word(|_| false)?;
                    self.source.symbols.declare(&unescape(&scanner.text[word]));
                }
            }
            Keyword::Definitions => {
                while goes_on(scanner) {
                    self.definition(scanner)?;
                }
            }
            // This list bears only on a way of compiling that changes no meaning.
            Keyword::NoFlags => {
                while !matches!(scanner.token()?.kind, Kind::Semicolon | Kind::End) {}
            }
        }
        Ok(())
    }

    fn begin_lexicon(&mut self, scanner: &mut Scanner<'a>, start: usize) -> Result<()> {
        let keyword = start..scanner.at;
        let Token { kind: Kind::Word, bytes } = scanner.token()? else {
            return Err(TextError::new(keyword, "this LEXICON has no name"));
        };
        let name = &scanner.text[bytes.clone()];
        if name == "#" {
            return Err(TextError::new(bytes, "`#` ends a word, and cannot name a lexicon"));
        }
        let number = self.lexicon(name, bytes.clone());
        let lexicon = &mut self.source.lexicons[number as usize];
        if lexicon.is_defined {
            let warning = TextError::new(bytes, format!("there is already a LEXICON {name}"));
            self.warnings.push(warning.hint("the entries of both are used"));
        } else {
            (lexicon.is_defined, lexicon.place) = (true, Place { file: self.file, bytes });
        }
        (self.current, self.has_lexicon) = (Some(number), true);
        Ok(())
    }

    /// The number of the lexicon `name`, which `bytes` mention.
    fn lexicon(&mut self, name: &'a str, bytes: Range<usize>) -> u32 {
        let (lexicons, place) = (&mut self.source.lexicons, Place { file: self.file, bytes });
        *self.numbers.entry(name).or_insert_with(|| {
            let (name, entries) = (name.into(), Vec::new());
            lexicons.push(Lexicon { name, place, is_defined: false, entries });
            lexicons.len() as u32 - 1
        })
    }

    fn definition(&mut self, scanner: &mut Scanner<'a>) -> Result<()> {
        let name = scanner.word(|byte| byte == b'=' || byte == b';')?;
        if name.is_empty() || !scanner.skip_blanks() || !scanner.text[scanner.at..].starts_with('=')
        {
            return Err(TextError::new(name, "a definition is `Name = expression ;`"));
        }
        let end = regex::end(scanner.text, scanner.at + 1, b';')?;
        let number = self.expression(scanner.text, scanner.at + 1..end)?;
        self.definitions.insert(unescape(&scanner.text[name]).into(), number);
        scanner.at = end + 1;
        Ok(())
    }

    fn expression(&mut self, text: &str, bytes: Range<usize>) -> Result<u32> {
        let Source { symbols, expressions, .. } = &mut self.source;
        let regex = regex::parse(text, bytes.clone(), symbols, &self.definitions)?;
        expressions.push((regex, Place { file: self.file, bytes }));
        Ok(expressions.len() as u32 - 1)
    }

    /// Reads `form Continuation "gloss" ;`, of which only the continuation is needed.
    fn entry(&mut self, scanner: &mut Scanner<'a>) -> Result<()> {
        let (text, mut tokens) = (scanner.text, std::mem::take(&mut self.tokens));
        tokens.clear();
        // `upper : lower Continuation "gloss" ;` is the longest.
        while tokens.len() < 6
            && tokens.last().is_none_or(|last| !matches!(last.kind, Kind::Semicolon | Kind::End))
        {
            tokens.push(scanner.token()?);
        }
        let Some(current) = self.current else {
            let bytes = tokens[0].bytes.clone();
            scanner.at = text.len();
            return Err(TextError::new(bytes, "this comes before any LEXICON").hint(
                "a lexicon begins with `Multichar_Symbols`, `Definitions` or `LEXICON Root`",
            ));
        };
        use Kind::{Colon, Gloss, Regex, Semicolon, Word};
        let (parts, weight) = match &tokens[..] {
            [parts @ .., Token { kind: Gloss, bytes }, Token { kind: Semicolon, .. }] => {
                (parts, weight(text, bytes.clone())?)
            }
            [parts @ .., Token { kind: Semicolon, .. }] => (parts, 0.0),
            _ => return Err(malformed(text, &tokens)),
        };
        let [form @ .., Token { kind: Word, bytes: next }] = parts else {
            return Err(malformed(text, &tokens));
        };
        let form = match form {
            [] | [Token { kind: Colon, .. }] => Form::String(0..0),
            [Token { kind: Word, bytes }] => self.string(text, bytes, None),
            [Token { kind: Word, bytes }, Token { kind: Colon, .. }] => {
                self.string(text, bytes, Some(&(0..0)))
            }
            [Token { kind: Colon, .. }, Token { kind: Word, bytes }] => {
                self.string(text, &(0..0), Some(bytes))
            }
            [Token { kind: Word, bytes }, Token { kind: Colon, .. }, lower]
                if lower.kind == Word =>
            {
                self.string(text, bytes, Some(&lower.bytes))
            }
            [Token { kind: Regex, bytes }] => {
                Form::Regex(self.expression(text, bytes.start + 1..bytes.end - 1)?)
            }
            _ => return Err(malformed(text, &tokens)),
        };
        let name = &text[next.clone()];
        let next = if name == "#" { END } else { self.lexicon(name, next.clone()) };
        self.source.lexicons[current as usize].entries.push(Entry { form, next, weight });
        self.tokens = tokens;
        Ok(())
    }

    /// Pairs the symbols of the two sides from the left. Without a `lower`, both are the same.
    fn string(&mut self, text: &str, upper: &Range<usize>, lower: Option<&Range<usize>>) -> Form {
        for (side, bytes) in [Some(upper), lower].into_iter().flatten().enumerate() {
            self.source.symbols.split(&text[bytes.clone()], &mut self.sides[side]);
            if let Some(flag) = self.source.symbols.undeclared_flag.take()
                && self.undeclared_flags.insert(flag.clone())
            {
                let message =
                    format!("`{flag}` is not declared, so it is read as plain characters");
                let warning = TextError::new(bytes.clone(), message);
                self.warnings.push(warning.hint("list it under `Multichar_Symbols`"));
            }
        }
        let (inputs, outputs) = (&self.sides[0], &self.sides[usize::from(lower.is_some())]);
        let (start, pairs) = (self.source.pairs.len() as u32, &mut self.source.pairs);
        let label = |side: &[Label], at| side.get(at).copied().unwrap_or(EPSILON);
        let all =
            (0..inputs.len().max(outputs.len())).map(|at| (label(inputs, at), label(outputs, at)));
        pairs.extend(all.filter(|&pair| pair != (EPSILON, EPSILON)));
        Form::String(start..pairs.len() as u32)
    }
}

/// The weight that a gloss gives as `weight: 1.5`, or else 0.
fn weight(text: &str, gloss: Range<usize>) -> Result<f32> {
    let Some((_, rest)) = text[gloss.clone()].split_once("weight:") else { return Ok(0.0) };
    match fast_float2::parse_partial::<f32, _>(rest.trim_ascii_start()) {
        Ok((weight, _)) if weight.is_finite() => Ok(weight),
        _ => Err(TextError::new(gloss, "this weight is not a number")
            .hint("a weight is written as in `\"weight: 1.5\"`")),
    }
}

/// Why `tokens` are no entry.
fn malformed(text: &str, tokens: &[Token]) -> TextError {
    let ends_line = |pair: &[Token]| {
        pair[1].kind == Kind::End || text[pair[0].bytes.end..pair[1].bytes.start].contains('\n')
    };
    if let Some(pair) = tokens.windows(2).find(|pair| ends_line(pair)) {
        let bytes = tokens[0].bytes.start..pair[0].bytes.end;
        return TextError::new(bytes, "this entry does not end with `;`");
    }
    let bytes = tokens[0].bytes.start..tokens[tokens.len() - 1].bytes.end;
    TextError::new(bytes, "an entry is `upper:lower Continuation ;`, and this is none").hint(
        "`#` is the continuation that ends a word; in a string, a space is `% ` and a colon `%:`",
    )
}
