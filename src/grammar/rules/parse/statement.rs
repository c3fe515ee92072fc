//! Statements, one to a line.

use nom::Parser as _;
use nom::bytes::complete::tag;
use nom::character::complete::{char, space0};
use nom::combinator::{not, value};
use nom::sequence::terminated;

use super::scanner::{Parser, Region, feature_name, keyword, name};
use crate::grammar::rules::problem::{Problem, Result};
use crate::grammar::rules::syntax::{
    Change, Expr, ExprKind, Rule, Span, Statement, StatementKind, TwoLevelRule,
};
use crate::rewrite::twolevel::Operator;
use crate::rewrite::{Context, Direction, Modes};

const KEYWORDS: [&str; 15] = [
    "alphabet", "batch", "compose", "feature", "fst", "include", "list", "longest", "optional",
    "rewrite", "rtl", "sim", "table", "test", "twolevel",
];

impl Parser<'_> {
    /// Items one to a line, up to the end of the file, or to the `}` of the block opened at `brace`.
    pub(super) fn lines<T>(
        &mut self,
        brace: Option<Span>,
        item: fn(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        loop {
            self.region = Region::NoContext;
            self.skip(true)?;
            match (self.peek(), brace) {
                (None, None) => return Ok(items),
                (None, Some(brace)) => {
                    return Err(brace
                        .problem("this `{` is not closed")
                        .hint("end the block with `}`"));
                }
                (Some('}'), Some(_)) => {
                    self.eat(char('}'));
                    return Ok(items);
                }
                _ => items.push(item(self)?),
            }
            self.skip_blanks()?;
            if self.peek().is_some_and(|c| c != '\n' && (c != '}' || brace.is_none())) {
                let problem = self.unexpected("the end of the line");
                let lacks_slash = self.peek() == Some('_') && self.region == Region::NoContext;
                return Err(if lacks_slash {
                    problem.hint("a context comes after `/`: `a -> b / c _ d`")
                } else {
                    problem
                });
            }
        }
    }

    pub(super) fn statement(&mut self) -> Result<Statement> {
        let start = self.offset();
        let kind = if self.sees((name(), space0, char('='), not(char('>')))).is_some() {
            let name = self.eat_text(name()).expect("a name is next");
            self.eat_literal("=")?;
            StatementKind::Definition(name, self.expression("an expression after `=`")?)
        } else if self.eat_keyword("twolevel") {
            self.is_two_level = true;
            let rules = self.block(Self::two_level_rule)?;
            self.is_two_level = false;
            StatementKind::TwoLevel(rules)
        } else if self.eat_keyword("compose") {
            StatementKind::Compose(self.expression("a transducer")?)
        } else if self.eat_keyword("alphabet") {
            StatementKind::Alphabet(self.symbol_list()?)
        } else if self.eat_keyword("include") {
            StatementKind::Include(self.expect_quoted("a file name")?)
        } else if self.eat_keyword("feature") {
            self.feature()?
        } else if self.eat_keyword("test") {
            self.test()?
        } else {
            let mode = self.mode()?;
            if self.offset() > start && matches!(self.peek(), None | Some('\n')) {
                let hint = "a mode goes on the line of its rule: `@optional a -> b`";
                return Err(self.unexpected("a rule").hint(hint));
            }
            let rules = if self.eat_keyword("batch") {
                self.block(Self::rule)?
            } else {
                vec![self.rule()?]
            };
            StatementKind::Rules(mode, rules)
        };
        Ok(Statement { span: self.span_from(start), kind })
    }

    fn eat_keyword(&mut self, word: &str) -> bool {
        self.sees(keyword()) == Some(word) && self.eat(keyword()).is_some()
    }

    fn eat_arrow(&mut self) -> Result<bool> {
        Ok(self.eat_literal("->")? || self.eat_literal("→")?)
    }

    /// The error for a keyword where an expression should be.
    pub(super) fn misplaced_keyword(&mut self) -> Problem {
        let word = self.eat_text(keyword()).expect("a keyword is next");
        if !KEYWORDS.contains(&word.value.as_str()) {
            let problem = word.span.problem(format!("there is no keyword `@{}`", word.value));
            if word.value == "ltr" {
                return problem.hint("left to right is the default; leave it out");
            }
            return problem.suggest("@", &word.value, KEYWORDS, "the character is written `\"@\"`");
        }
        word.span.problem(format!("`@{}` cannot stand here", word.value)).hint(
            match word.value.as_str() {
                "rtl" | "sim" | "optional" | "longest" => {
                    "a mode comes first on its line, before a rule or a whole `@batch`"
                }
                _ => "it starts a line of its own, outside any block",
            },
        )
    }

    fn mode(&mut self) -> Result<Modes> {
        let mut mode = Modes::default();
        loop {
            self.skip_blanks()?;
            let (start, before) = (self.offset(), mode.direction);
            match self.sees(keyword()) {
                Some("rtl") => mode.direction = Direction::RightToLeft,
                Some("sim") => mode.direction = Direction::Simultaneous,
                Some("optional") => mode.optional = true,
                Some("longest") => mode.longest = true,
                _ => return Ok(mode),
            }
            self.eat(keyword());
            if before != Direction::LeftToRight && before != mode.direction {
                let problem = self.span_from(start).problem("a rule has at most one direction");
                return Err(problem.hint("keep either `@rtl` or `@sim`"));
            }
        }
    }

    fn block<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.skip(true)?;
        let brace = self.here();
        if self.eat(char('{')).is_none() {
            return Err(self
                .unexpected("`{`")
                .hint("the rules go between `{` and `}`, one to a line"));
        }
        self.lines(Some(brace), item)
    }

    fn rule(&mut self) -> Result<Rule> {
        let start = self.offset();
        let is_table = self.sees(keyword()) == Some("table");
        let change = if self.eat_keyword("rewrite") || is_table {
            Change::Transducer(self.expression("a transducer")?)
        } else {
            let phi = self.expression("a rule")?;
            if !self.eat_arrow()? {
                let hint = match self.peek() {
                    _ if self
                        .rest
                        .lines()
                        .next()
                        .is_some_and(|l| l.contains('=') && !l.contains('>')) =>
                    {
                        "a definition is `$Name = …`; a name has only ASCII letters and digits"
                    }
                    _ => "a rule is `φ -> ψ / λ _ ρ`",
                };
                return Err(self.unexpected("`->`").hint(hint));
            }
            Change::Arrow(phi, self.expression("a replacement after the arrow")?)
        };
        let contexts = if self.eat_literal("/")? {
            self.contexts()?
        } else {
            let nothing = Expr { span: self.span_from(start), kind: ExprKind::Concat(Vec::new()) };
            vec![Context { lambda: nothing.clone(), rho: nothing }]
        };
        Ok(Rule { span: self.span_from(start), change, contexts })
    }

    fn contexts(&mut self) -> Result<Vec<Context<Expr>>> {
        let mut contexts = Vec::new();
        self.region = Region::FirstLeft;
        loop {
            let lambda = self.optional_expression()?;
            if self.eat(nom::multi::many1_count(char('_'))).is_none() {
                return Err(self
                    .unexpected("`_`")
                    .hint("`_` marks the place of the match: `/ λ _ ρ`"));
            }
            self.region = Region::Right;
            contexts.push(Context { lambda, rho: self.optional_expression()? });
            if !self.eat_literal(",")? {
                return Ok(contexts);
            }
            self.region = Region::LaterLeft;
            self.skip(true)?;
        }
    }

    fn two_level_rule(&mut self) -> Result<TwoLevelRule> {
        const FORM: &str = "a two-level rule is `a:b <=> λ _ ρ`, with `=>`, `<=`, `<=>` or `/<=`";
        let start = self.offset();
        let center = self.pair()?.ok_or_else(|| self.unexpected("a pair").hint(FORM))?;
        self.skip_blanks()?;
        let operator = value(Operator::Both, tag("<=>"))
            .or(value(Operator::Always, tag("<=")))
            .or(value(Operator::Only, tag("=>")))
            .or(value(Operator::Never, tag("/<=")));
        let operator =
            self.eat(operator).ok_or_else(|| self.unexpected("an operator").hint(FORM))?;
        let contexts = self.contexts()?;
        Ok(TwoLevelRule { span: self.span_from(start), center, operator, contexts })
    }

    fn feature(&mut self) -> Result<StatementKind> {
        const FORM: &str = "a feature is declared as `@feature voice = b d g`";
        self.skip_blanks()?;
        let name =
            self.eat_text(feature_name()).ok_or_else(|| self.unexpected("a name").hint(FORM))?;
        self.skip_blanks()?;
        self.eat(terminated(char('='), space0)).ok_or_else(|| self.unexpected("`=`").hint(FORM))?;
        Ok(StatementKind::Feature(name, self.symbol_list()?))
    }

    fn test(&mut self) -> Result<StatementKind> {
        let input = self.expect_quoted("the test's input")?;
        if !self.eat_arrow()? {
            return Err(self.unexpected("`->`").hint("a test is `@test \"in\" -> \"out\"`"));
        }
        let mut outputs = vec![self.expect_quoted("the test's output")?];
        while self.eat_literal("|")? {
            self.skip(true)?;
            outputs.push(self.expect_quoted("another output")?);
        }
        Ok(StatementKind::Test(input, outputs))
    }
}
