//! Sets in brackets, and the lists of `@alphabet` and `@feature`.

use nom::bytes::complete::take_till1;
use nom::character::complete::{char, one_of, space0};
use nom::combinator::{opt, verify};
use nom::sequence::delimited;

use super::scanner::{Parser, feature_name, name};
use crate::grammar::rules::problem::Result;
use crate::grammar::rules::syntax::{FeatureValue, Member, Text, VARIABLES};

/// One character of a set: bare, escaped or alone in quotes.
fn only_character(text: &Text) -> Option<char> {
    text.value.parse().ok()
}

impl Parser<'_> {
    /// From `[` to `]`.
    pub(super) fn set(&mut self) -> Result<Member> {
        let start = self.offset();
        self.open_bracket()?;
        let is_negated = self.eat(char('^')).is_some();
        self.skip_blanks()?;
        let mut members = Vec::from_iter(self.features()?);
        if members.is_empty() {
            while let Some(member) = self.member()? {
                members.push(member);
            }
        }
        self.close_bracket("]")?;
        let span = self.span_from(start);
        match (is_negated, &members[..]) {
            (_, []) => Err(span
                .problem("this set is empty")
                .hint("the empty string is `\"\"`, and any symbol `.`")),
            (true, _) => Ok(Member::NoneOf(span, members)),
            (false, [Member::Features(_)]) => Ok(members.remove(0)),
            (false, _) => Ok(Member::AnyOf(members)),
        }
    }

    /// Feature values, if one of them has a sign. Whether a name begins with a variable, and whether
    /// `[αback]` is more than letters, is settled once all features are known.
    fn features(&mut self) -> Result<Option<Member>> {
        let (before, mut values, mut has_sign) = ((self.rest, self.end), Vec::new(), false);
        let is_value = |(sign, name): &(Option<char>, &str)| {
            sign.is_some() || name.starts_with(VARIABLES) && name.chars().count() > 1
        };
        while let Some((sign, _)) = self.sees(verify((opt(one_of("+-")), feature_name()), is_value))
        {
            // In `[αβ-ω]` the sign is that of a range.
            if !has_sign && !values.is_empty() && self.end == self.offset() {
                break;
            }
            self.eat(one_of("+-"));
            let name = self.eat_text(feature_name()).expect("a name is next");
            values.push(FeatureValue { is_plus: sign != Some('-'), variable: None, name });
            has_sign |= sign.is_some() || self.sees((space0, char(','))).is_some();
            self.eat((space0, char(',')));
            self.skip_blanks()?;
        }
        if !has_sign {
            (self.rest, self.end) = before;
        }
        Ok(has_sign.then_some(Member::Features(values)))
    }

    /// `\p{…}` or `\P{…}`.
    pub(super) fn property(&mut self) -> Result<Option<Member>> {
        if !self.sees_property() {
            return Ok(None);
        }
        let (start, is_negated) = (self.offset(), self.rest.starts_with("\\P"));
        self.eat((char('\\'), one_of("pP")));
        let inside = take_till1(|c| c == '}' || c == '\n');
        let Some(name) = self.eat(delimited(char('{'), inside, char('}'))) else {
            let problem = self.span_from(start).problem("expected a name in braces after this");
            return Err(
                problem.hint("a Unicode category or script is `\\p{Lu}` or `\\p{Cyrillic}`")
            );
        };
        let name = Text { span: self.span_from(start), value: name.into() };
        Ok(Some(Member::Property { name, is_negated }))
    }

    fn member(&mut self) -> Result<Option<Member>> {
        self.skip_blanks()?;
        let Some(first) = self.set_symbol()? else { return self.named_or_nested() };
        if self.sees((char('-'), char('>'))).is_some() || self.eat(char('-')).is_none() {
            return Ok(Some(Member::Symbol(first)));
        }
        let last = self.set_symbol()?;
        let span = self.span_from(first.span.start);
        match (only_character(&first), last.as_ref().and_then(only_character)) {
            (Some(first), Some(last)) if first <= last => {
                Ok(Some(Member::Range(span, first, last)))
            }
            (Some(_), Some(_)) => {
                Err(span.problem("this range runs backwards").hint("swap its ends"))
            }
            _ => Err(span
                .problem("a range needs one character on each side of its `-`")
                .hint("write a range as `[a-z]`, and the character as `\"-\"`")),
        }
    }

    fn set_symbol(&mut self) -> Result<Option<Text>> {
        let start = self.offset();
        match self.character()? {
            Some(c) => Ok(Some(Text { span: self.span_from(start), value: c.into() })),
            None => self.quoted(),
        }
    }

    fn named_or_nested(&mut self) -> Result<Option<Member>> {
        if self.peek() == Some('[') {
            return self.set().map(Some);
        }
        match self.eat_text(name()) {
            Some(name) => Ok(Some(Member::Name(name))),
            None => self.property(),
        }
    }

    /// Symbols and sets with spaces between them, of which there is at least one.
    pub(super) fn symbol_list(&mut self) -> Result<Vec<Member>> {
        let mut members = Vec::new();
        loop {
            self.skip_blanks()?;
            members.push(if let Some(text) = self.run()? {
                Member::Symbol(text)
            } else if let Some(text) = self.quoted()? {
                Member::Symbol(text)
            } else if let Some(member) = self.named_or_nested()? {
                member
            } else if members.is_empty() || self.peek().is_some_and(|c| c != '\n') {
                return Err(self
                    .unexpected("a symbol")
                    .hint("list symbols and sets with spaces between them"));
            } else {
                return Ok(members);
            });
        }
    }
}
