//! From tokens to a grammar.

use super::syntax::{
    Case, Center, Expr, Grammar, Infix, Name, Operation, Pair, Prefix, Rule, Span,
};
use super::tokens::{Token, tokens};
use crate::format::TextError;
use crate::rewrite::Context;
use crate::rewrite::twolevel::Operator;

type Result<T> = std::result::Result<T, TextError>;

/// Brackets may nest so deep.
const DEEPEST: usize = 100;
/// A few variables that combine freely make more cases than could be compiled. Real grammars have
/// some hundreds at most.
const MOST_CASES: usize = 20_000;

const SECTIONS: [&str; 6] =
    ["Alphabet", "Diacritics", "Rule-variables", "Sets", "Definitions", "Rules"];

pub(super) fn parse(text: &str) -> Result<Grammar> {
    let mut parser =
        Parser { text, tokens: tokens(text)?, at: 0, depth: 0, grammar: Grammar::default() };
    loop {
        let section = SECTIONS.into_iter().find(|section| parser.take(section));
        match section {
            Some("Alphabet") => parser.alphabet()?,
            Some("Diacritics") => {
                let names = parser.names(";")?;
                parser.grammar.diacritics.extend(names);
            }
            // A variable is known by its `where`.
            Some("Rule-variables") => drop(parser.names(";")?),
            Some("Sets") => parser.sets()?,
            Some("Definitions") => parser.definitions()?,
            Some(_) => break,
            None => return Err(parser.expected("`Alphabet`, `Sets`, `Definitions` or `Rules`")),
        }
    }
    while parser.grammar.rules.is_empty() || !matches!(parser.peek(), Token::End) {
        let rule = parser.rule()?;
        parser.grammar.rules.push(rule);
    }
    Ok(parser.grammar)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<(Token, Span)>,
    at: usize,
    depth: usize,
    grammar: Grammar,
}

#[derive(Clone, Copy, PartialEq)]
enum Combination {
    /// The first values together, then the second, and so on.
    Matched,
    /// Values from different positions.
    Mixed,
    Freely,
}

impl Parser<'_> {
    fn peek(&self) -> &Token {
        &self.tokens[self.at].0
    }

    fn span(&self) -> Span {
        self.tokens[self.at].1.clone()
    }

    fn take(&mut self, token: &str) -> bool {
        let is_next = matches!(self.peek(), Token::Fixed(next) if *next == token);
        self.at += usize::from(is_next);
        is_next
    }

    fn take_one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(token, _)| self.take(token)).map(|&(_, meaning)| meaning)
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.take(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> TextError {
        let found = &self.text[self.span()];
        if found.is_empty() {
            return TextError::new(
                self.span(),
                format!("the file ends where {what} should follow"),
            );
        }
        let error = TextError::new(self.span(), format!("expected {what}, and found `{found}`"));
        match self.peek() {
            Token::Fixed(token) if token.len() == 1 && !"_;".contains(token) => {
                error.hint(format!("the symbol itself is `%{token}`"))
            }
            _ => error,
        }
    }

    fn take_pair(&mut self) -> Option<Pair> {
        let Token::Pair(pair) = self.peek() else { return None };
        let pair = pair.clone();
        self.at += 1;
        Some(pair)
    }

    /// A name without a colon, if one is next.
    fn take_name(&mut self) -> Option<Name> {
        match self.peek() {
            Token::Pair(Pair { input, output: None, .. }) if *input != Name::Any => {
                self.take_pair().map(|pair| pair.input)
            }
            _ => None,
        }
    }

    /// The names up to `closing`, with the members of a set in its place.
    fn names(&mut self, closing: &str) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        while let Some(name) = self.take_name() {
            match self.grammar.sets.get(&name) {
                Some(members) if names.len() + members.len() > MOST_CASES => {
                    let message = format!("this list has more than {MOST_CASES} members");
                    return Err(TextError::new(self.tokens[self.at - 1].1.clone(), message));
                }
                Some(members) => names.extend_from_slice(members),
                None => names.push(name),
            }
        }
        if self.take(closing) {
            Ok(names)
        } else {
            Err(self.expected(&format!("a symbol or `{closing}`")))
        }
    }

    fn alphabet(&mut self) -> Result<()> {
        while let Some(pair) = self.take_pair() {
            if pair.input == Name::Any || pair.output == Some(Name::Any) {
                return Err(TextError::new(
                    pair.span,
                    "a pair of the alphabet needs both its symbols",
                )
                .hint("the symbols `?` and `:` are written `%?` and `%:`"));
            }
            self.grammar.alphabet.push(pair);
        }
        if self.take(";") { Ok(()) } else { Err(self.expected("a symbol, a pair or `;`")) }
    }

    fn sets(&mut self) -> Result<()> {
        while let Some(name) = self.take_name() {
            self.expect("=")?;
            let members = self.names(";")?;
            self.grammar.sets.insert(name, members);
        }
        Ok(())
    }

    fn definitions(&mut self) -> Result<()> {
        while let Some(name) = self.take_name() {
            self.expect("=")?;
            let expr = self.expression(";")?;
            self.grammar.definitions.push((name, expr));
        }
        Ok(())
    }

    fn rule(&mut self) -> Result<Rule> {
        let Token::Quoted(name) = self.peek() else {
            return Err(self.expected("the name of a rule, in quotation marks"));
        };
        let (name, span) = (name.clone(), self.span());
        self.at += 1;
        let center = self.center()?;
        use Operator::{Always, Both, Never, Only};
        let arrows = match center {
            Center::Pairs(_) => [("=>", Only), ("<=", Always), ("<=>", Both), ("/<=", Never)],
            Center::Strings(_) => [("==>", Only), ("<==", Always), ("<==>", Both), ("/<==", Never)],
        };
        let Some(operator) = self.take_one_of(&arrows) else {
            let [a, b, c, d] = arrows.map(|(arrow, _)| arrow);
            return Err(self.expected(&format!("`{a}`, `{b}`, `{c}` or `{d}`")));
        };
        let contexts = self.contexts()?;
        let exceptions = if self.take("except") { self.contexts()? } else { Vec::new() };
        let cases = if self.take("where") { self.cases()? } else { vec![Case::new()] };
        Ok(Rule { name, span, center, operator, contexts, exceptions, cases })
    }

    fn center(&mut self) -> Result<Center> {
        if self.take("<[") {
            return self.expression("]>").map(Center::Strings);
        }
        let (is_bracketed, mut pairs) = (self.take("["), Vec::new());
        while pairs.is_empty() || self.take("|") {
            pairs.push(
                self.take_pair().ok_or_else(|| self.expected("the pair that the rule is about"))?,
            );
        }
        if is_bracketed {
            self.expect("]")?;
        }
        Ok(Center::Pairs(pairs))
    }

    fn contexts(&mut self) -> Result<Vec<Context<Expr>>> {
        let mut contexts = Vec::new();
        loop {
            contexts.push(Context { lambda: self.expression("_")?, rho: self.expression(";")? });
            if matches!(
                self.peek(),
                Token::Quoted(_) | Token::End | Token::Fixed("except" | "where")
            ) {
                return Ok(contexts);
            }
        }
    }

    /// What follows `where`. Groups that are joined by `and` combine freely.
    fn cases(&mut self) -> Result<Vec<Case>> {
        let (start, mut cases) = (self.tokens[self.at - 1].1.clone(), vec![Case::new()]);
        loop {
            let mut variables = Vec::new();
            while let Some(variable) = self.take_name() {
                self.expect("in")?;
                let values = if self.take("(") { self.names(")")? } else { self.set()? };
                variables.push((variable, values));
            }
            if variables.is_empty() {
                return Err(self.expected("a variable, as in `where X in (a b)`"));
            }
            use Combination::{Freely, Matched, Mixed};
            let how =
                self.take_one_of(&[("matched", Matched), ("mixed", Mixed), ("freely", Freely)]);
            let group = combine(&variables, how.unwrap_or(Freely))
                .map_err(|why| TextError::new(start.clone(), why))?;
            if cases.len() * group.len() > MOST_CASES {
                return Err(TextError::new(start, too_many_cases()));
            }
            cases = cases
                .iter()
                .flat_map(|case| group.iter().map(|more| [&case[..], more].concat()))
                .collect();
            if !self.take("and") {
                self.expect(";")?;
                return Ok(cases);
            }
        }
    }

    /// The values after `in` without brackets: those of a set, or one symbol.
    fn set(&mut self) -> Result<Vec<Name>> {
        let name = self.take_name().ok_or_else(|| self.expected("a set, or symbols in `( )`"))?;
        Ok(self.grammar.sets.get(&name).cloned().unwrap_or_else(|| vec![name]))
    }

    /// An expression, which may be empty, and the token that closes it.
    fn expression(&mut self, closing: &str) -> Result<Expr> {
        let mut steps = Vec::new();
        self.alternatives(&mut steps)?;
        self.expect(closing)?;
        Ok(steps)
    }

    fn alternatives(&mut self, steps: &mut Expr) -> Result<()> {
        use Infix::{Difference, Intersection, Union};
        self.sequence(steps)?;
        while let Some(infix) =
            self.take_one_of(&[("|", Union), ("&", Intersection), ("-", Difference)])
        {
            if !self.starts_factor() {
                return Err(self.expected("an expression"));
            }
            self.sequence(steps)?;
            steps.push(Operation::Infix(infix));
        }
        Ok(())
    }

    fn starts_factor(&self) -> bool {
        use Token::{Fixed, Pair};
        matches!(self.peek(), Pair(_) | Fixed(".#." | "[" | "(" | "{" | "~" | "\\" | "$" | "$."))
    }

    fn sequence(&mut self, steps: &mut Expr) -> Result<()> {
        let mut count = 0;
        while self.starts_factor() {
            self.factor(steps)?;
            while self.take("/") {
                self.factor(steps)?;
                steps.push(Operation::Infix(Infix::Ignore));
            }
            count += 1;
        }
        if count != 1 {
            steps.push(Operation::Concat(count));
        }
        Ok(())
    }

    /// `~a*` is `[~a]*`.
    fn factor(&mut self, steps: &mut Expr) -> Result<()> {
        use Prefix::{Complement, Contains, ContainsOnce, OtherPair};
        let choices = [("~", Complement), ("\\", OtherPair), ("$", Contains), ("$.", ContainsOnce)];
        let prefixes = Vec::from_iter(std::iter::from_fn(|| self.take_one_of(&choices)));
        self.atom(steps)?;
        steps.extend(prefixes.into_iter().rev().map(Operation::Prefix));
        loop {
            if let Some(least) = self.take_one_of(&[("*", 0), ("+", 1)]) {
                steps.push(Operation::Repeat(least, None));
            } else if self.take("^") {
                steps.push(self.counts()?);
            } else {
                return Ok(());
            }
        }
    }

    /// `3` or `2,4`.
    fn counts(&mut self) -> Result<Operation> {
        let written = &self.text[self.span()];
        let (least, most) = written.split_once(',').unwrap_or((written, written));
        match (least.parse::<u16>(), most.parse::<u16>()) {
            (Ok(least), Ok(most)) if least <= most => {
                self.at += 1;
                Ok(Operation::Repeat(least.into(), Some(most.into())))
            }
            _ => Err(self
                .expected("a count, as in `a^3` or `a^2,4`")
                .hint("the symbol itself is `%^`")),
        }
    }

    fn atom(&mut self, steps: &mut Expr) -> Result<()> {
        let opening = self.span();
        if let Some(pair) = self.take_pair() {
            steps.push(Operation::Pair(pair));
        } else if self.take(".#.") {
            steps.push(Operation::Edge);
        } else if let Some(closing) = self.take_one_of(&[("[", "]"), ("{", "}"), ("(", ")")]) {
            if self.depth == DEEPEST {
                return Err(TextError::new(
                    opening,
                    format!("brackets nest more than {DEEPEST} deep"),
                ));
            }
            self.depth += 1;
            self.alternatives(steps)?;
            self.depth -= 1;
            self.expect(closing)?;
            if closing == ")" {
                steps.push(Operation::Repeat(0, Some(1)));
            }
        } else {
            return Err(self.expected("an expression"));
        }
        Ok(())
    }
}

fn too_many_cases() -> String {
    format!("these variables make more than {MOST_CASES} cases of the rule")
}

fn combine(
    variables: &[(Name, Vec<Name>)],
    how: Combination,
) -> std::result::Result<Vec<Case>, String> {
    let count = variables[0].1.len();
    let mut choices: Vec<Vec<usize>> = vec![Vec::new()];
    if how == Combination::Matched {
        if let Some((_, values)) = variables.iter().find(|(_, values)| values.len() != count) {
            return Err(format!(
                "`matched` needs lists of one length, and these have {count} and {} values",
                values.len()
            ));
        }
        choices = (0..count).map(|index| vec![index; variables.len()]).collect();
    } else {
        for (_, values) in variables {
            if choices.len() * values.len() > MOST_CASES {
                return Err(too_many_cases());
            }
            let longer = |choice: &Vec<usize>| {
                let free = (0..values.len())
                    .filter(|index| how == Combination::Freely || !choice.contains(index));
                Vec::from_iter(free.map(|index| [&choice[..], &[index]].concat()))
            };
            choices = choices.iter().flat_map(longer).collect();
        }
    }
    let case = |choice: Vec<usize>| {
        let chosen = variables.iter().zip(choice);
        chosen
            .map(|((variable, values), index)| (variable.clone(), values[index].clone()))
            .collect()
    };
    Ok(choices.into_iter().map(case).collect())
}
