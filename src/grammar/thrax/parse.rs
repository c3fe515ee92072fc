//! From the bytes of a `.grm` file to its syntax tree.

use nom::branch::alt;
use nom::bytes::complete::{is_not, tag, take, take_till};
use nom::character::complete::{char, digit1};
use nom::combinator::{opt, recognize, verify};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{Err, Offset, Parser as _};

use super::recover::{Mistake, recover};
use super::source::Span;
use super::syntax::{Expression, File, Function, Import, Kind, Name, Operator, Rule};
use super::tokens::{Parsed, Stop, is_keyword, keyword, sign, skip, word};
use crate::format::{TextError, parse_cost};

/// How deep parentheses and calls may nest: far more than people write, and safe for the stack.
const MAX_NESTING: usize = 200;
/// The largest count in `{ }`, beyond which it is more likely a slip than a wish.
const MAX_REPETITIONS: usize = 100_000;

/// The operators from the loosest to the tightest, with their signs. Concatenation has none.
const OPERATORS: [(Operator, Option<char>); 5] = [
    (Operator::Cross, Some(':')),
    (Operator::Union, Some('|')),
    (Operator::Compose, Some('@')),
    (Operator::Difference, Some('-')),
    (Operator::Concat, None),
];

/// More errors than this mean that the file is no grammar.
const MAX_MISTAKES: usize = 100;

/// The statements of `text` that can be parsed, and the mistakes in the others.
pub(super) fn parse(text: &[u8]) -> (File, Vec<Mistake>) {
    let (parser, mut file, mut mistakes) = (Parser { text }, File::default(), Vec::new());
    let mut input = skip(text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text));
    while !input.is_empty() && mistakes.len() < MAX_MISTAKES {
        input = skip(match parser.statement(input, &mut file) {
            Ok((rest, ())) => rest,
            Err(Err::Failure(Stop(Some(error)))) => {
                let (mistake, next) = recover(text, text.offset(input), *error);
                mistakes.push(mistake);
                &text[next..]
            }
            Err(_) => unreachable!("`statement` explains whatever it cannot read"),
        });
    }
    (file, mistakes)
}

/// The whole file, to turn slices into spans.
#[derive(Clone, Copy)]
struct Parser<'a> {
    text: &'a [u8],
}

impl<'a> Parser<'a> {
    /// Adds the statement that begins `input` to `file`.
    fn statement(self, input: &'a [u8], file: &mut File) -> Parsed<'a, ()> {
        let is_head = file.functions.is_empty() && file.rules.is_empty();
        if is_head && let (rest, Some(import)) = opt(|input| self.import(input)).parse(input)? {
            file.imports.push(import);
            return Ok((rest, ()));
        }
        if let (rest, Some(function)) = opt(|input| self.function(input)).parse(input)? {
            file.functions.push(function);
            return Ok((rest, ()));
        }
        let (rest, rule) = self.need(input, "a rule, `name = …;`", |input| self.rule(input))?;
        file.rules.push(rule);
        Ok((rest, ()))
    }

    fn import(self, input: &'a [u8]) -> Parsed<'a, Import> {
        let (input, _) = keyword("import")(input)?;
        let (input, path) = self.need(input, "a path in single quotes", |i| self.text(i))?;
        let (input, _) = self.need(input, "`as` and a name for the import", keyword("as"))?;
        let (input, alias) = self.need(input, "a name for the import", |i| self.new_name(i))?;
        Ok((self.end(input)?.0, Import { path, alias }))
    }

    fn function(self, input: &'a [u8]) -> Parsed<'a, Function> {
        let (input, _) = keyword("func")(input)?;
        let (input, name) = self.need(input, "the function's name", |i| self.new_name(i))?;
        let (input, _) = self.need(input, "`[` and the function's parameters", sign('['))?;
        let (input, parameters) = self.list(input, "a parameter", |i| self.new_name(i))?;
        let (mut input, _) = self.need(input, "`{` and the function's body", sign('{'))?;
        let mut function = Function { name, parameters, rules: Vec::new(), result: None };
        // What follows the first `return` is parsed, but never runs.
        loop {
            if let Ok((rest, _)) = sign('}')(input) {
                return Ok((rest, function));
            } else if let Ok((rest, _)) = keyword("return")(input) {
                let (rest, result) = self.value(rest)?;
                function.result.get_or_insert(result);
                input = rest;
            } else {
                let (rest, rule) = self.need(input, "a rule, `return` or `}`", |i| self.rule(i))?;
                if rule.exported {
                    Err(TextError::new(rule.name.span.clone(), "a function cannot export a rule")
                        .hint("return the machine, and export it where the function is called"))?;
                }
                if function.result.is_none() {
                    function.rules.push(rule);
                }
                input = rest;
            }
        }
    }

    fn rule(self, input: &'a [u8]) -> Parsed<'a, Rule> {
        let (input, export) = opt(keyword("export")).parse(input)?;
        let (input, name) = match export {
            Some(_) => self.need(input, "the name of the rule to export", |i| self.new_name(i))?,
            None => self.new_name(input)?,
        };
        let (input, _) = self.need(input, &format!("`=` after `{}`", name.text), sign('='))?;
        let (input, value) = self.value(input)?;
        Ok((input, Rule { exported: export.is_some(), name, value }))
    }

    /// The expression that ends a statement.
    fn value(self, input: &'a [u8]) -> Parsed<'a, Expression> {
        let (input, value) = self.need(input, "an expression", |i| self.expression(i, 0))?;
        Ok((self.end(input)?.0, value))
    }

    fn end(self, input: &'a [u8]) -> Parsed<'a, char> {
        let next = skip(input);
        let starts_line = input[..input.offset(next)].contains(&b'\n');
        if next.is_empty() || next[0] == b'}' || starts_line && word(next).is_ok() {
            let at = self.text.offset(input);
            Err(TextError::new(at..at, "this statement has no `;` at its end"))?;
        }
        self.need(input, "an operator or `;`", sign(';'))
    }

    fn expression(self, input: &'a [u8], depth: usize) -> Parsed<'a, Expression> {
        if depth > MAX_NESTING {
            let message = format!("parentheses and calls nest more than {MAX_NESTING} deep");
            Err(TextError::new(self.next_token(input), message).hint("give the inner parts names"))?;
        }
        let (rest, inner) = self.chain(input, 0, depth)?;
        let (rest, Some(cost)) = opt(|input| self.weight(input)).parse(rest)? else {
            return Ok((rest, inner));
        };
        let goes_on = skip(rest).first().is_some_and(|next| br#"|:@-*+?{<("'"#.contains(next));
        if goes_on || self.variable(rest).is_ok() {
            Err(TextError::new(self.next_token(rest), "nothing may follow a weight")
                .hint("a weight binds loosest, so enclose it with what it weighs: (\"a\" <1>)"))?;
        }
        Ok((rest, self.spanning(input, rest, Kind::Weighted(Box::new(inner), cost))))
    }

    /// A run of the operator `OPERATORS[level]`, or just one operand.
    fn chain(self, input: &'a [u8], level: usize, depth: usize) -> Parsed<'a, Expression> {
        let Some(&(operator, symbol)) = OPERATORS.get(level) else {
            return self.repetition(input, depth);
        };
        let operand = |input| self.chain(input, level + 1, depth);
        let (rest, first) = operand(input)?;
        let mut next = opt(|input| match symbol {
            Some(symbol) => self.need(sign(symbol)(input)?.0, "an expression", operand),
            None => operand(input),
        });
        let (mut rest, Some(second)) = next.parse(rest)? else { return Ok((rest, first)) };
        let mut operands = vec![first, second];
        while let (after, Some(operand)) = next.parse(rest)? {
            if operator == Operator::Cross {
                Err(TextError::new(self.next_token(rest), "a second `:` needs parentheses")
                    .hint("`:` binds looser than `|`: write (\"a\" : \"x\") | (\"b\" : \"y\")"))?;
            }
            operands.push(operand);
            rest = after;
        }
        Ok((rest, self.spanning(input, rest, Kind::Chain(operator, operands))))
    }

    fn repetition(self, input: &'a [u8], depth: usize) -> Parsed<'a, Expression> {
        let (rest, atom) = self.atom(input, depth)?;
        let (rest, Some((min, max))) = opt(|input| self.bounds(input)).parse(rest)? else {
            return Ok((rest, atom));
        };
        if self.bounds(rest).is_ok() {
            Err(TextError::new(
                self.next_token(rest),
                "a repetition is repeated only in parentheses",
            ))?;
        }
        Ok((rest, self.spanning(input, rest, Kind::Repeat(Box::new(atom), min, max))))
    }

    fn bounds(self, input: &'a [u8]) -> Parsed<'a, (usize, Option<usize>)> {
        let input = skip(input);
        match input.split_first() {
            Some((b'*', rest)) => Ok((rest, (0, None))),
            Some((b'+', rest)) => Ok((rest, (1, None))),
            Some((b'?', rest)) => Ok((rest, (0, Some(1)))),
            Some((b'{', rest)) => {
                let (rest, min) = self.count(rest)?;
                let (rest, max) = opt(preceded(sign(','), |i| self.count(i))).parse(rest)?;
                let (rest, _) = self.need(rest, "`}`", sign('}'))?;
                if max.is_some_and(|max| max < min) {
                    let span = self.text.offset(input)..self.text.offset(rest);
                    Err(TextError::new(span, "the lower count must come first"))?;
                }
                Ok((rest, (min, max.or(Some(min)))))
            }
            _ => Err(Err::Error(Stop(None))),
        }
    }

    fn count(self, input: &'a [u8]) -> Parsed<'a, usize> {
        let (rest, digits) =
            self.need(input, "a count, as in {3} or {2,5}", |i| digit1(skip(i)))?;
        let count = String::from_utf8_lossy(digits).parse().ok();
        let message = || format!("a count can be at most {MAX_REPETITIONS}");
        let count = count.filter(|&count| count <= MAX_REPETITIONS);
        Ok((rest, count.ok_or_else(|| TextError::new(self.span(digits), message()))?))
    }

    fn weight(self, input: &'a [u8]) -> Parsed<'a, f64> {
        let (rest, _) = sign('<')(input)?;
        let (rest, number) = take_till(|byte| matches!(byte, b'>' | b';' | b'\n'))(rest)?;
        let (rest, _) = self.need(rest, "the `>` that ends the weight", sign('>'))?;
        let text = String::from_utf8_lossy(number.trim_ascii());
        match parse_cost(number) {
            Some(cost) => Ok((rest, cost)),
            None => Err(TextError::new(self.span(number), format!("`{text}` is not a weight"))
                .hint("a weight is a number such as <1.5> or <-2>"))?,
        }
    }

    fn atom(self, input: &'a [u8], depth: usize) -> Parsed<'a, Expression> {
        let input = skip(input);
        let (rest, kind) = match input.split_first() {
            Some((b'(', rest)) => {
                let (rest, inner) =
                    self.need(rest, "an expression", |i| self.expression(i, depth + 1))?;
                (self.close(input, rest, ')')?.0, inner.kind)
            }
            Some((b'"', _)) => {
                let (rest, content) = self.quoted(input, "\"")?;
                let what = "`byte`, `utf8` or a symbol table";
                let mode =
                    |i| self.need(i, what, |i| self.mode(i).or_else(|_| self.named(i, depth)));
                let (rest, mode) = opt(preceded(sign('.'), mode)).parse(rest)?;
                (rest, Kind::String(self.span(content), mode.map(Box::new)))
            }
            Some((b'\'', _)) => {
                self.text(input).map(|(rest, text)| (rest, Kind::Text(text.text)))?
            }
            _ => return self.named(input, depth),
        };
        Ok((rest, self.spanning(input, rest, kind)))
    }

    /// A variable or a call.
    fn named(self, input: &'a [u8], depth: usize) -> Parsed<'a, Expression> {
        let (rest, name) = self.variable(input)?;
        let Ok((rest, _)) = sign('[')(rest) else {
            return Ok((rest, Expression { kind: Kind::Variable(name.text), span: name.span }));
        };
        let argument = |input| self.mode(input).or_else(|_| self.expression(input, depth + 1));
        let (rest, arguments) = self.list(rest, "an argument", argument)?;
        Ok((rest, self.spanning(input, rest, Kind::Call(name, arguments))))
    }

    /// The bare word `byte` or `utf8`.
    fn mode(self, input: &'a [u8]) -> Parsed<'a, Expression> {
        let (rest, mode) = alt((keyword("byte"), keyword("utf8"))).parse(input)?;
        Ok((rest, self.spanning(input, rest, Kind::Text(String::from_utf8_lossy(mode).into()))))
    }

    /// The items after a `[`, up to its `]`.
    fn list<T>(
        self,
        input: &'a [u8],
        what: &str,
        item: impl Fn(&'a [u8]) -> Parsed<'a, T>,
    ) -> Parsed<'a, Vec<T>> {
        if let Ok((rest, _)) = sign(']')(input) {
            return Ok((rest, Vec::new()));
        }
        let (mut rest, mut items) = (input, Vec::new());
        loop {
            let (after, next) = self.need(rest, what, &item)?;
            items.push(next);
            match sign(',')(after) {
                Ok((after, _)) => rest = after,
                Err(_) => {
                    let opening = &self.text[self.text.offset(input) - 1..];
                    return Ok((self.close(opening, after, ']')?.0, items));
                }
            }
        }
    }

    /// The bracket that closes the one at `opening`.
    fn close(self, opening: &'a [u8], input: &'a [u8], closer: char) -> Parsed<'a, char> {
        if matches!(skip(input).first(), None | Some(b';')) {
            let message = format!("this `{}` is never closed", char::from(opening[0]));
            Err(TextError::new(self.next_token(opening), message))?;
        }
        self.need(input, if closer == ')' { "`)`" } else { "`,` or `]`" }, sign(closer))
    }

    /// The bytes between two of `quote`.
    fn quoted(self, input: &'a [u8], quote: &'static str) -> Parsed<'a, &'a [u8]> {
        let (input, stops) = (skip(input), [quote.as_bytes()[0], b'\\', 0]);
        tag(quote)(input)?;
        let piece = alt((is_not(&stops[..]), preceded(char('\\'), take(1u8))));
        let content: Parsed<_> =
            delimited(tag(quote), recognize(many0_count(piece)), tag(quote)).parse(input);
        let message = || format!("this `{quote}` is never closed");
        Ok(content.map_err(|_| TextError::new(self.next_token(input), message()))?)
    }

    fn text(self, input: &'a [u8]) -> Parsed<'a, Name> {
        let (rest, content) = self.quoted(input, "'")?;
        let text = String::from_utf8_lossy(content).replace("\\'", "'");
        Ok((rest, Name { text, span: self.span(content) }))
    }

    /// A name that is being used. One before `=` starts the next statement instead.
    fn variable(self, input: &'a [u8]) -> Parsed<'a, Name> {
        let (rest, name) = self.name(input)?;
        if sign('=')(rest).is_ok() { Err(Err::Error(Stop(None))) } else { Ok((rest, name)) }
    }

    /// A name that is being defined.
    fn new_name(self, input: &'a [u8]) -> Parsed<'a, Name> {
        let (rest, name) = self.name(input)?;
        if name.text.contains('.') {
            Err(TextError::new(name.span.clone(), "a new name cannot hold a dot")
                .hint("a dot reaches into an import, whose rules cannot be changed"))?;
        }
        Ok((rest, name))
    }

    fn name(self, input: &'a [u8]) -> Parsed<'a, Name> {
        let (rest, word) = verify(word, |word| !is_keyword(word)).parse(input)?;
        Ok((rest, Name { text: String::from_utf8_lossy(word).into(), span: self.span(word) }))
    }

    /// Runs `parser`, and makes it a mistake if `what` it reads is not there.
    fn need<T>(
        self,
        input: &'a [u8],
        what: &str,
        parser: impl FnOnce(&'a [u8]) -> Parsed<'a, T>,
    ) -> Parsed<'a, T> {
        match parser(input) {
            Err(Err::Error(_)) => Err(self.unexpected(input, what).into()),
            parsed => parsed,
        }
    }

    #[cold]
    fn unexpected(self, input: &'a [u8], what: &str) -> TextError {
        let span = self.next_token(input);
        let token = String::from_utf8_lossy(&self.text[span.clone()]);
        let hint = match &*token {
            "" => {
                let at = self.text.offset(input);
                return TextError::new(at..at, format!("expected {what}, but the file ends"));
            }
            "import" => "imports come before everything else in a file",
            "return" => "only a function returns; `export` puts a rule in the archive",
            "\"" if what.contains("path") => "double quotes make a machine, and single ones a path",
            "/" => "comments start with `#`",
            "“" | "”" | "‘" | "’" => "strings take straight quotes",
            "\0" | "\u{fffd}" => "save the grammar as UTF-8",
            word if is_keyword(word.as_bytes()) => "that word is reserved, so it cannot be a name",
            _ => "",
        };
        let shown = if token.contains(char::is_control) {
            format!("{token:?}")
        } else {
            format!("`{token}`")
        };
        let error = TextError::new(span, format!("expected {what}, but found {shown}"));
        if hint.is_empty() { error } else { error.hint(hint) }
    }

    /// The next word or character.
    fn next_token(self, input: &'a [u8]) -> Span {
        let input = skip(input);
        let first = input[..input.len().min(4)].utf8_chunks().next();
        let character =
            first.map_or(0, |chunk| chunk.valid().chars().next().map_or(1, char::len_utf8));
        self.span(word(input).map_or(&input[..character], |(_, word)| word))
    }

    fn span(self, part: &[u8]) -> Span {
        let start = self.text.offset(part);
        start..start + part.len()
    }

    fn spanning(self, input: &[u8], rest: &[u8], kind: Kind) -> Expression {
        Expression { kind, span: self.text.offset(skip(input))..self.text.offset(rest) }
    }
}
