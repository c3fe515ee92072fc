//! Statements, one to a line.

use nom::Parser as _;
use nom::bytes::complete::{tag, tag_no_case};
use nom::character::complete::{char, space0};
use nom::combinator::{not, value};
use nom::sequence::terminated;

use super::expression::Weight;
use super::scanner::{Parser, Region, feature_name, keyword, name};
use crate::grammar::rules::problem::Result;
use crate::grammar::rules::syntax::{
    Change, Expr, ExprKind, FileKind, NormalForm, Rule, Statement, StatementKind, TwoLevelRule,
};
use crate::rewrite::twolevel::Operator;
use crate::rewrite::{Context, Direction, Modes};

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Result<Statement> {
        let start = self.offset();
        let kind = if self.sees((name(), space0, char('='), not(char('>')))).is_some() {
            let name = self.eat_text(name()).expect("a name is next");
            self.eat_literal("=")?;
            StatementKind::Definition(name, self.expression("an expression after `=`")?)
        } else if self.eat_keyword("twolevel") {
            self.skip_blanks()?;
            if self.peek() == Some('"') {
                let file = ExprKind::File(FileKind::Twolc, self.path()?);
                StatementKind::Compose(self.expr_from(start, file))
            } else {
                self.is_two_level = true;
                let rules = self.block(Self::two_level_rule)?;
                self.is_two_level = false;
                StatementKind::TwoLevel(rules)
            }
        } else if self.eat_keyword("compose") {
            StatementKind::Compose(self.expression("a transducer")?)
        } else if self.eat_keyword("alphabet") {
            StatementKind::Alphabet(self.symbol_list()?)
        } else if self.eat_keyword("include") {
            StatementKind::Include(self.file_name()?)
        } else if self.eat_keyword("feature") {
            self.feature()?
        } else if self.eat_keyword("features") {
            StatementKind::Matrix(self.path()?)
        } else if self.eat_keyword("normalize") {
            self.normalize()?
        } else if self.eat_keyword("test") {
            self.test()?
        } else {
            let mode = self.mode()?;
            if self.offset() > start && matches!(self.peek(), None | Some('\n')) {
                let hint = "a mode goes on the line of its rule: `@optional a -> b`";
                return Err(self.unexpected("a rule").hint(hint));
            }
            let rules = if self.eat_keyword("batch") { self.batch()? } else { vec![self.rule()?] };
            StatementKind::Rules(mode, rules)
        };
        Ok(Statement { span: self.span_from(start), kind })
    }

    fn eat_arrow(&mut self) -> Result<bool> {
        Ok(self.eat_literal("->")? || self.eat_literal("→")?)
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
            if self.eat(keyword()) == Some("optional") {
                self.probability(&mut mode)?;
            }
            if before != Direction::LeftToRight && before != mode.direction {
                let problem = self.span_from(start).problem("a rule has at most one direction");
                return Err(problem.hint("keep either `@rtl` or `@sim`"));
            }
        }
    }

    /// The `<p=…>` that may follow `@optional`.
    fn probability(&mut self, mode: &mut Modes) -> Result<()> {
        self.skip_blanks()?;
        if self.peek() != Some('<') {
            return Ok(());
        }
        let start = self.offset();
        match self.weight()? {
            // No match is ever passed by.
            Weight::Probability(1.0) => mode.optional = false,
            Weight::Probability(p) => mode.probability = Some(p),
            Weight::Cost(_) => {
                let problem = self.span_from(start).problem("`@optional` takes a probability");
                return Err(
                    problem.hint("write `@optional <p=0.9>`, or put a cost after the replacement")
                );
            }
        }
        Ok(())
    }

    /// What follows `@batch`.
    fn batch(&mut self) -> Result<Vec<Rule>> {
        self.is_before_block = true;
        let shared = if self.eat_literal("/")? { Some(self.contexts()?) } else { None };
        (self.is_before_block, self.region) = (false, Region::NoContext);
        let mut rules = self.block(Self::rule)?;
        if let Some(shared) = shared {
            for rule in rules.iter_mut().filter(|rule| !rule.has_own_contexts) {
                rule.contexts.clone_from(&shared);
            }
        }
        Ok(rules)
    }

    fn block<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.skip(true)?;
        let brace = self.here();
        if self.eat(char('{')).is_none() {
            return Err(self
                .unexpected("`{`")
                .hint("the rules go between `{` and `}`, one to a line"));
        }
        Ok(self.lines(Some(brace), item))
    }

    fn rule(&mut self) -> Result<Rule> {
        let start = self.offset();
        let is_table = matches!(self.sees(keyword()), Some("table" | "lexicon"));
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
                    _ => "a rule is `target -> replacement / left _ right`",
                };
                return Err(self.unexpected("`->`").hint(hint));
            }
            Change::Arrow(phi, self.expression("a replacement after the arrow")?)
        };
        let has_own_contexts = self.eat_literal("/")?;
        let contexts = if has_own_contexts {
            self.contexts()?
        } else {
            let nothing = Expr { span: self.span_from(start), kind: ExprKind::Concat(Vec::new()) };
            vec![Context { lambda: nothing.clone(), rho: nothing }]
        };
        Ok(Rule { span: self.span_from(start), change, contexts, has_own_contexts })
    }

    fn contexts(&mut self) -> Result<Vec<Context<Expr>>> {
        let mut contexts = Vec::new();
        self.region = Region::FirstLeft;
        loop {
            let lambda = self.optional_expression()?;
            if self.eat(nom::multi::many1_count(char('_'))).is_none() {
                return Err(self
                    .unexpected("`_`")
                    .hint("`_` marks the place of the match: `/ left _ right`"));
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
        const FORM: &str =
            "a two-level rule is `a:b <=> left _ right`, with `=>`, `<=`, `<=>` or `/<=`";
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

    fn normalize(&mut self) -> Result<StatementKind> {
        self.skip_blanks()?;
        let composed = value(NormalForm::Composed, tag_no_case("nfc"));
        match self.eat(composed.or(value(NormalForm::Decomposed, tag_no_case("nfd")))) {
            Some(form) => Ok(StatementKind::Normalize(form)),
            None => Err(self
                .unexpected("`nfc` or `nfd`")
                .hint("`nfc` joins accents to their letters, and `nfd` keeps them apart")),
        }
    }

    fn test(&mut self) -> Result<StatementKind> {
        let input = self.expect_quoted("the test's input")?;
        if !self.eat_arrow()? {
            return Err(self.unexpected("`->`").hint("a test is `@test \"in\" -> \"out\"`"));
        }
        self.skip_blanks()?;
        if self.eat_keyword("none") {
            return Ok(StatementKind::Test(input, Vec::new()));
        }
        let mut outputs = vec![self.expect_quoted("the test's output")?];
        while self.eat_literal("|")? {
            self.skip(true)?;
            outputs.push(self.expect_quoted("another output")?);
        }
        Ok(StatementKind::Test(input, outputs))
    }
}
