//! Items one to a line, and how to go on after one that cannot be read.

use nom::bytes::complete::take_while1;
use nom::character::complete::{char, space0};

use super::foreign;
use super::scanner::{Parser, Region, keyword, name};
use crate::grammar::rules::problem::Result;
use crate::grammar::rules::syntax::{Allowance, Span};
use crate::grammar::rules::warning::{Kind, NAMES};

impl Parser<'_> {
    /// Items up to the end of the file, or to the `}` of the block opened at `brace`.
    pub(super) fn lines<T>(
        &mut self,
        brace: Option<Span>,
        item: fn(&mut Self) -> Result<T>,
    ) -> Vec<T> {
        let (mut items, mut allowed) = (Vec::new(), Vec::new());
        let earlier_problems = self.notes.problems.len();
        loop {
            self.region = Region::NoContext;
            self.skip(true).expect("outside a context, every `#` starts a comment");
            match (self.peek(), brace) {
                (None, None) => return items,
                (None, Some(brace)) => {
                    // The statements after the block were misread as part of it.
                    self.notes.problems.truncate(earlier_problems);
                    let problem = brace.problem("this `{` is not closed");
                    self.notes.problems.push(problem.hint("end the block with `}`"));
                    self.notes.has_lost_declaration = true;
                    return Vec::new();
                }
                (Some('}'), Some(_)) => {
                    self.eat(char('}'));
                    return items;
                }
                _ => {}
            }
            let start = self.offset();
            let read = match self.eat_keyword("allow") {
                true => self.allow(&mut allowed).map(|()| None),
                false => item(self).map(Some),
            };
            let span = Some(self.span_from(start));
            match read.and_then(|item| self.end_of_line(brace.is_some()).map(|()| item)) {
                Ok(None) => {}
                Ok(Some(item)) => {
                    items.push(item);
                    let allowances = allowed.drain(..).map(|kind| Allowance { kind, span });
                    self.notes.allowances.extend(allowances);
                }
                Err(problem) => {
                    let problem = foreign::explain(problem, self.text, start);
                    self.notes.problems.push(problem);
                    self.recover(start, brace.is_some());
                }
            }
        }
    }

    fn end_of_line(&mut self, is_in_block: bool) -> Result<()> {
        self.skip_blanks()?;
        match self.peek() {
            None | Some('\n') => Ok(()),
            Some('}') if is_in_block => Ok(()),
            Some('_') if self.region == Region::NoContext => Err(self
                .unexpected("the end of the line")
                .hint("a context comes after `/`: `a -> b / c _ d`")),
            Some(_) => Err(self.unexpected("the end of the line")),
        }
    }

    /// The rest of an `@allow`. Adds the warnings that the next item is `allowed`.
    fn allow(&mut self, allowed: &mut Vec<Kind>) -> Result<()> {
        let (names, mut kinds) = (NAMES.map(|(_, name)| name), Vec::new());
        let list = || format!("the warnings are {}", names.join(", "));
        self.skip_blanks()?;
        while let Some(word) = self.eat_text(take_while1(|c: char| c.is_alphabetic() || c == '-')) {
            if word.value == "everywhere" && !kinds.is_empty() {
                let allowances = kinds.into_iter().map(|kind| Allowance { kind, span: None });
                self.notes.allowances.extend(allowances);
                return Ok(());
            }
            let Some(&(kind, _)) = NAMES.iter().find(|(_, name)| *name == word.value) else {
                let problem = word.span.problem(format!("there is no warning `{}`", word.value));
                return Err(problem.suggest("", &word.value, names, list()));
            };
            kinds.push(kind);
            self.skip_blanks()?;
        }
        if kinds.is_empty() {
            return Err(self.unexpected("the name of a warning").hint(list()));
        }
        allowed.extend(kinds);
        Ok(())
    }

    /// Goes to the end of the item that began at `start`, and notes what is lost with it.
    fn recover(&mut self, start: usize, is_in_block: bool) {
        self.open.clear();
        self.is_before_block = false;
        self.is_two_level &= is_in_block;
        self.rest = &self.text[start..];
        if let Some((name, ..)) = self.sees((name(), space0, char('='))) {
            self.notes.lost_names.push(name.into());
        }
        if let Some("alphabet" | "feature" | "features" | "include" | "normalize") =
            self.sees(keyword())
        {
            self.notes.has_lost_declaration = true;
        }

        let (mut brackets, mut braces) = (0, 0);
        loop {
            let (line, rest) = self.rest.split_at(self.rest.find('\n').unwrap_or(self.rest.len()));
            let code = foreign::without_strings(line);
            let code = code.split('#').next().unwrap_or_default().trim_end();
            let count = |marks: &[char]| code.matches(marks).count() as isize;
            brackets += count(&['(', '[']) - count(&[')', ']']);
            if code.ends_with('{') || braces > 0 || is_in_block {
                braces += count(&['{']) - count(&['}']);
            }
            if braces < 0 && is_in_block {
                self.rest = &self.rest[code.rfind('}').unwrap_or(0)..];
                break;
            }
            self.rest = rest;
            let Some(next) = rest.strip_prefix('\n') else { break };
            let goes_on = brackets > 0 || code.ends_with(['|', ',']) || code.ends_with(">>");
            let is_in_own_block = braces > 0 && !is_in_block;
            if !is_in_own_block && (!goes_on || begins_item(next)) {
                break;
            }
            self.rest = next;
        }
        self.end = self.offset();
    }
}

/// Whether the first line of `text` could only be the start of a statement or rule.
fn begins_item(text: &str) -> bool {
    let code = foreign::without_strings(text.lines().next().unwrap_or_default());
    let is_statement = ["@test", "@compose", "@rewrite", "@batch", "@twolevel", "@feature", "}"];
    ["->", "→", " = ", "=>", "<="].iter().any(|mark| code.contains(mark))
        || is_statement.iter().any(|word| code.trim_start().starts_with(word))
}
