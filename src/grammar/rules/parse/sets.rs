//! Sets in brackets, and the lists of `@alphabet` and `@feature`.

use nom::character::complete::{char, one_of, space0};

use super::scanner::{Parser, feature_name, name};
use crate::grammar::rules::problem::Result;
use crate::grammar::rules::syntax::{Member, Text};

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

    fn features(&mut self) -> Result<Option<Member>> {
        let mut values = Vec::new();
        while self.sees((one_of("+-"), feature_name())).is_some() {
            let is_plus = self.eat(one_of("+-")) == Some('+');
            values.extend(self.eat_text(feature_name()).map(|name| (is_plus, name)));
            self.eat((space0, char(',')));
            self.skip_blanks()?;
        }
        Ok((!values.is_empty()).then_some(Member::Features(values)))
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
        Ok(self.eat_text(name()).map(Member::Name))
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
