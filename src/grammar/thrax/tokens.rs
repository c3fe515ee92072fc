//! The smallest parts of a `.grm` file: blanks, signs and words.

use nom::branch::alt;
use nom::bytes::complete::{take_till, take_while, take_while1};
use nom::character::complete::char;
use nom::combinator::{recognize, verify};
use nom::error::{ErrorKind, ParseError};
use nom::multi::many0_count;
use nom::sequence::preceded;
use nom::{Err, Parser as _};

use crate::format::TextError;

const KEYWORDS: [&str; 7] = ["as", "byte", "export", "func", "import", "return", "utf8"];

/// Why a parser stopped: a mistake, or else only that something else stands here.
pub(super) struct Stop(pub(super) Option<Box<TextError>>);

impl ParseError<&[u8]> for Stop {
    fn from_error_kind(_: &[u8], _: ErrorKind) -> Self {
        Stop(None)
    }

    fn append(_: &[u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl From<TextError> for Err<Stop> {
    fn from(error: TextError) -> Self {
        Err::Failure(Stop(Some(Box::new(error))))
    }
}

pub(super) type Parsed<'a, T> = nom::IResult<&'a [u8], T, Stop>;

/// What follows the blanks and comments at the start of `input`.
pub(super) fn skip(input: &[u8]) -> &[u8] {
    let blanks = take_while1(|byte: u8| byte.is_ascii_whitespace() || byte == 0x0B);
    let comment = preceded(char('#'), take_till(|byte| byte == b'\n'));
    let skipped: Parsed<usize> = many0_count(alt((blanks, comment))).parse(input);
    skipped.map_or(input, |(rest, _)| rest)
}

pub(super) fn sign<'a>(sign: char) -> impl Fn(&'a [u8]) -> Parsed<'a, char> {
    move |input| char(sign)(skip(input))
}

/// A name or a keyword.
pub(super) fn word(input: &[u8]) -> Parsed<'_, &[u8]> {
    let first = take_while1(|byte: u8| byte.is_ascii_alphabetic() || byte == b'_');
    let more = take_while(|byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.'));
    recognize((first, more)).parse(skip(input))
}

pub(super) fn keyword<'a>(keyword: &'static str) -> impl Fn(&'a [u8]) -> Parsed<'a, &'a [u8]> {
    move |input| verify(word, |word: &[u8]| word == keyword.as_bytes()).parse(input)
}

pub(super) fn is_keyword(word: &[u8]) -> bool {
    KEYWORDS.iter().any(|keyword| keyword.as_bytes() == word)
}
