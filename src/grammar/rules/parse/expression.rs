//! Expressions, from the loosest operator to the tightest.

use nom::Parser as _;
use nom::bytes::complete::{tag, take_till};
use nom::character::complete::{char, one_of, space0, usize};
use nom::combinator::{not, opt};
use nom::sequence::{delimited, preceded};

use super::scanner::{Parser, Region, Token, keyword, name};
use crate::grammar::rules::problem::Result;
use crate::grammar::rules::syntax::{
    Case, Expr, ExprKind, FileKind, Function, Member, Postfix, Restriction,
};

/// Each repetition is a copy of its operand. No written grammar comes near this many.
const MAX_REPETITIONS: usize = 10_000;

pub(super) enum Weight {
    Cost(f64),
    Probability(f64),
}

impl Weight {
    fn cost(self) -> f64 {
        match self {
            Weight::Cost(cost) => cost,
            Weight::Probability(p) => 0.0 - p.ln(),
        }
    }
}

/// `{2}`, `{2,}` or `{2,5}`, as the least and the most repetitions.
fn counts<'a>() -> impl Token<'a, (usize, Option<usize>)> {
    let count = || delimited(space0, usize, space0);
    let counts = (count(), opt(preceded((char(','), space0), opt(count()))));
    delimited(char('{'), counts, char('}'))
        .map(|(least, most)| (least, most.unwrap_or(Some(least))))
}

/// `@1`, without its `@`.
fn index<'a>() -> impl Token<'a, usize> {
    preceded(char('@'), usize)
}

impl Parser<'_> {
    /// `what`, which must be there.
    pub(super) fn expression(&mut self, what: &str) -> Result<Expr> {
        let expr = self.composition()?;
        self.required(expr, what)
    }

    /// An expression, or else the empty string.
    pub(super) fn optional_expression(&mut self) -> Result<Expr> {
        let nothing =
            Expr { span: self.span_from(self.offset()), kind: ExprKind::Concat(Vec::new()) };
        Ok(self.composition()?.unwrap_or(nothing))
    }

    fn required(&self, expr: Option<Expr>, what: &str) -> Result<Expr> {
        expr.ok_or_else(|| self.unexpected(what).hint("the empty string is written `\"\"` or `∅`"))
    }

    pub(super) fn expr_from(&self, start: usize, kind: ExprKind) -> Expr {
        Expr { span: self.span_from(start), kind }
    }

    /// `parts` as one expression, without a node for a single part.
    fn joined(&self, mut parts: Vec<Expr>, kind: fn(Vec<Expr>) -> ExprKind) -> Option<Expr> {
        if parts.len() < 2 {
            parts.pop()
        } else {
            Some(self.expr_from(parts[0].span.start, kind(parts)))
        }
    }

    fn composition(&mut self) -> Result<Option<Expr>> {
        let mut parts = Vec::from_iter(self.union()?);
        while !parts.is_empty() && self.eat_literal(">>")? {
            self.skip(true)?;
            let part = self.union()?;
            parts.push(self.required(part, "an expression after `>>`")?);
        }
        Ok(self.joined(parts, ExprKind::Compose))
    }

    fn union(&mut self) -> Result<Option<Expr>> {
        let mut parts = Vec::from_iter(self.restriction()?);
        while !parts.is_empty() && self.eat_literal("|")? {
            self.skip(true)?;
            let part = self.restriction()?;
            parts.push(self.required(part, "an alternative after `|`")?);
        }
        Ok(self.joined(parts, ExprKind::Union))
    }

    fn restriction(&mut self) -> Result<Option<Expr>> {
        let Some(first) = self.cross()? else { return Ok(None) };
        let mut rest = Vec::new();
        while let Some(sign) = self.eat(preceded(not(tag("->")), one_of("-&"))) {
            let operand = self.cross()?.ok_or_else(|| {
                self.unexpected(&format!("an expression after `{sign}`"))
                    .hint(format!("`{sign}` is an operator; the character is written `\"{sign}\"`"))
            })?;
            rest.push((
                if sign == '-' { Restriction::Difference } else { Restriction::Intersection },
                operand,
            ));
        }
        if rest.is_empty() {
            return Ok(Some(first));
        }
        Ok(Some(self.expr_from(first.span.start, ExprKind::Restrict(first.into(), rest))))
    }

    fn cross(&mut self) -> Result<Option<Expr>> {
        let Some(input) = self.concatenation()? else { return Ok(None) };
        if self.is_two_level || !self.eat_literal(":")? {
            return Ok(Some(input));
        }
        let output = self.concatenation()?.ok_or_else(|| {
            self.unexpected("an expression after `:`")
                .hint("`x : \"\"` deletes x; the character is written `\":\"`")
        })?;
        Ok(Some(self.expr_from(input.span.start, ExprKind::Cross(input.into(), output.into()))))
    }

    /// Stops after blanks, at the first token that is not part of it.
    fn concatenation(&mut self) -> Result<Option<Expr>> {
        let mut parts = Vec::new();
        loop {
            self.skip_blanks()?;
            let Some(operand) = (if self.is_two_level { self.pair()? } else { self.atom()? })
            else {
                return Ok(self.joined(parts, ExprKind::Concat));
            };
            let mut operators = Vec::new();
            while let Some(operator) = self.postfix()? {
                operators.push(operator);
            }
            parts.push(match operators.is_empty() {
                true => operand,
                false => {
                    self.expr_from(operand.span.start, ExprKind::Postfix(operand.into(), operators))
                }
            });
        }
    }

    /// In a two-level rule, a pair is one token.
    pub(super) fn pair(&mut self) -> Result<Option<Expr>> {
        let (start, input) = (self.offset(), self.atom()?);
        if self.eat(char(':')).is_none() {
            return Ok(input);
        }
        let (input, output) = (input.map(Box::new), self.atom()?.map(Box::new));
        if input.is_none() && output.is_none() {
            let colon = self.span_from(start).problem("this `:` has a symbol on neither side");
            return Err(colon.hint("a pair has no spaces: `a:b`, `a:` or `:b`; any pair is `.`"));
        }
        Ok(Some(self.expr_from(start, ExprKind::Pair(input, output))))
    }

    fn postfix(&mut self) -> Result<Option<Postfix>> {
        self.skip_blanks()?;
        let (least, most) = match self.peek() {
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('?') => (0, Some(1)),
            Some('{') if self.is_before_block && self.sees(counts()).is_none() => return Ok(None),
            Some('{') => return self.repetition().map(Some),
            Some('<') => return Ok(Some(Postfix::Cost(self.weight()?.cost()))),
            _ => return Ok(None),
        };
        self.eat(one_of("*+?"));
        Ok(Some(Postfix::Repeat { least, most }))
    }

    fn repetition(&mut self) -> Result<Postfix> {
        let brace = self.here();
        let Some((least, most)) = self.eat(counts()) else {
            return Err(brace
                .problem("expected a repetition count after `{`")
                .hint("write `x{3}`, `x{2,}` or `x{2,5}`; a choice of symbols is `[abc]` or `(a | b | c)`"));
        };
        let span = self.span_from(brace.start);
        match most.unwrap_or(least) {
            top if top < least => Err(span
                .problem("this repetition's bounds are the wrong way round")
                .hint(format!("write `{{{top},{least}}}`"))),
            top if top > MAX_REPETITIONS => Err(span
                .problem(format!("a repetition count is at most {MAX_REPETITIONS}"))
                .hint("`x*` and `x{2,}` have no upper bound")),
            _ => Ok(Postfix::Repeat { least, most }),
        }
    }

    /// From `<` to `>`.
    pub(super) fn weight(&mut self) -> Result<Weight> {
        const FORMS: &str = "a cost is `<1.5>`, a probability `<p=0.9>`, and the character `\"<\"`";
        let bracket = self.here();
        let is_probability = opt((space0, char('p'), space0, char('='))).map(|p| p.is_some());
        let inside = (is_probability, take_till(|c| c == '>' || c == '\n'));
        let Some((is_probability, number)) = self.eat(delimited(char('<'), inside, char('>')))
        else {
            return Err(bracket.problem("this `<` is not closed").hint(FORMS));
        };
        let span = self.span_from(bracket.start);
        match number.trim().parse::<f64>() {
            Ok(p) if is_probability && p > 0.0 && p <= 1.0 => Ok(Weight::Probability(p)),
            Ok(_) if is_probability => {
                Err(span.problem("a probability is above 0 and at most 1").hint("90% is `<p=0.9>`"))
            }
            Ok(cost) if (cost as f32).is_finite() => Ok(Weight::Cost(cost)),
            Ok(_) => {
                Err(span.problem("a cost must be finite").hint("leave out what may never happen"))
            }
            Err(_) if number.trim().replace(',', "").parse::<f64>().is_ok() => Err(span
                .problem(format!("`{}` is not a number", number.trim()))
                .hint("a number has no commas: a thousand is `1000`, and a half `0.5`")),
            Err(_) => Err(span.problem(format!("`{}` is not a number", number.trim())).hint(FORMS)),
        }
    }

    fn atom(&mut self) -> Result<Option<Expr>> {
        let start = self.offset();
        let kind = if let Some(text) = self.run()? {
            ExprKind::Run(text)
        } else if let Some(text) = self.quoted()? {
            ExprKind::Quoted(text)
        } else if let Some(name) = self.eat(name()) {
            ExprKind::Name(name.into())
        } else if let Some(index) = self.eat(index()) {
            ExprKind::Copy(index)
        } else if let Some(property) = self.property()? {
            ExprKind::Set(property)
        } else {
            match self.peek() {
                Some('(') => self.group()?,
                Some('[') => ExprKind::Set(self.set()?),
                Some('^' | '$') => self.edge()?,
                Some('.') => {
                    self.eat(char('.'));
                    ExprKind::Set(Member::NoneOf(self.span_from(start), Vec::new()))
                }
                _ => match self.sees(keyword()) {
                    Some("list") => self.file(FileKind::List)?,
                    Some("table") => self.file(FileKind::Table)?,
                    Some("lexicon") => self.file(FileKind::Lexicon)?,
                    Some("invert") => self.call(Function::Invert)?,
                    Some("input") => self.call(Function::Input)?,
                    Some("output") => self.call(Function::Output)?,
                    Some("reverse") => self.call(Function::Reverse)?,
                    Some("lowercase") => self.case(Case::Lower),
                    Some("uppercase") => self.case(Case::Upper),
                    Some("lexc") => self.file(FileKind::Lexc)?,
                    Some("fst") => self.file(FileKind::Fst)?,
                    Some(_) if self.open.is_empty() => return Err(self.misplaced_keyword()),
                    _ => return Ok(None),
                },
            }
        };
        let takes_index =
            matches!(kind, ExprKind::Set(_) | ExprKind::Name(_) | ExprKind::Concat(_));
        let atom = self.expr_from(start, kind);
        if takes_index && let Some(index) = self.eat(index()) {
            return Ok(Some(self.expr_from(start, ExprKind::Indexed(atom.into(), index))));
        }
        Ok(Some(atom))
    }

    fn call(&mut self, function: Function) -> Result<ExprKind> {
        let word = self.eat(keyword()).unwrap_or_default();
        self.skip_blanks()?;
        if self.peek() != Some('(') {
            return Err(self.unexpected("`(`").hint(format!("write `@{word}(x)`")));
        }
        let (start, operand) = (self.offset(), self.group()?);
        Ok(ExprKind::Call(function, self.expr_from(start, operand).into()))
    }

    fn case(&mut self, case: Case) -> ExprKind {
        self.eat(keyword());
        ExprKind::Case(case)
    }

    fn group(&mut self) -> Result<ExprKind> {
        self.open_bracket()?;
        let inside = self.expression("an expression after `(`")?;
        self.close_bracket(")")?;
        Ok(ExprKind::Concat(vec![inside]))
    }

    fn edge(&mut self) -> Result<ExprKind> {
        let span = self.here();
        // In parentheses it may be one of several boundaries, as in `(^ | $)`, and just never match.
        let region = if self.open.is_empty() { self.region } else { Region::NoContext };
        match (self.eat(one_of("^$")), region) {
            (Some('^'), Region::Right) => Err(span
                .problem("`^` is the start of the string, and cannot follow a match")
                .hint("the end of the string is `$`; any symbol but a is `[^a]`")),
            (Some('$'), Region::FirstLeft | Region::LaterLeft) => Err(span
                .problem("`$` is the end of the string, and cannot precede a match")
                .hint("the start of the string is `^`; a name is `$` and ASCII letters or digits")),
            (Some('^'), _) => Ok(ExprKind::Start),
            _ => Ok(ExprKind::End),
        }
    }

    fn file(&mut self, kind: FileKind) -> Result<ExprKind> {
        self.eat(keyword());
        Ok(ExprKind::File(kind, self.path()?))
    }
}
