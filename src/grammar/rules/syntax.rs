//! The syntax tree of a `.rules` file.

use crate::rewrite::twolevel::Operator;
use crate::rewrite::{Context, Modes};

/// Some bytes of one of a grammar's files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) file: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// Text with its escapes undone, or a name.
#[derive(Clone, Debug)]
pub(super) struct Text {
    pub(super) span: Span,
    pub(super) value: String,
}

#[derive(Clone, Debug)]
pub(super) struct Statement {
    pub(super) span: Span,
    pub(super) kind: StatementKind,
}

#[derive(Clone, Debug)]
pub(super) enum StatementKind {
    /// One rule, or a batch.
    Rules(Modes, Vec<Rule>),
    TwoLevel(Vec<TwoLevelRule>),
    Compose(Expr),
    Definition(Text, Expr),
    Feature(Text, Vec<Member>),
    Alphabet(Vec<Member>),
    Include(Text),
    /// An input, and its one cheapest output or all of its several outputs.
    Test(Text, Vec<Text>),
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) span: Span,
    pub(super) change: Change,
    /// At least one; what was left out is the empty string.
    pub(super) contexts: Vec<Context<Expr>>,
}

#[derive(Clone, Debug)]
pub(super) enum Change {
    /// φ -> ψ
    Arrow(Expr, Expr),
    /// `@rewrite` or `@table`.
    Transducer(Expr),
}

#[derive(Clone, Debug)]
pub(super) struct TwoLevelRule {
    pub(super) span: Span,
    pub(super) center: Expr,
    pub(super) operator: Operator,
    pub(super) contexts: Vec<Context<Expr>>,
}

#[derive(Clone, Debug)]
pub(super) struct Expr {
    pub(super) span: Span,
    pub(super) kind: ExprKind,
}

#[derive(Clone, Debug)]
pub(super) enum ExprKind {
    /// Unquoted text, of which a postfix operator takes only the last symbol.
    Run(Text),
    Quoted(Text),
    Set(Member),
    Name(String),
    Start,
    End,
    File(FileKind, Text),
    Postfix(Box<Expr>, Vec<Postfix>),
    /// Also a group, and with no parts the empty string.
    Concat(Vec<Expr>),
    Cross(Box<Expr>, Box<Expr>),
    /// `x - y & z`, from the left.
    Restrict(Box<Expr>, Vec<(Restriction, Expr)>),
    Union(Vec<Expr>),
    /// In a two-level rule: `a:b`, `a:` or `:b`.
    Pair(Option<Box<Expr>>, Option<Box<Expr>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    List,
    Table,
    Fst,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Postfix {
    Repeat { least: usize, most: Option<usize> },
    Cost(f64),
}

impl Postfix {
    pub(super) fn cost(&self) -> Option<f64> {
        if let Postfix::Cost(cost) = *self { Some(cost) } else { None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Restriction {
    Difference,
    Intersection,
}

/// A set of symbols, or what one is made of.
#[derive(Clone, Debug)]
pub(super) enum Member {
    Symbol(Text),
    Range(Span, char, char),
    Name(Text),
    /// `[…]`
    AnyOf(Vec<Member>),
    /// `[^…]`, and with no members `.`.
    NoneOf(Span, Vec<Member>),
    /// `[+labial -voice]`
    Features(Vec<(bool, Text)>),
}
