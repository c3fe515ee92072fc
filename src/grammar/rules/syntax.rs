//! The syntax tree of a `.rules` file.

use super::warning::Kind;
use crate::fst::Label;
use crate::rewrite::twolevel::Operator;
use crate::rewrite::{Context, Modes};

/// Some bytes of one of a grammar's files.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Span {
    pub(super) file: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Span {
    /// From the start of this to the end of `last`.
    pub(super) fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub(super) fn contains(self, other: Span) -> bool {
        self.file == other.file && self.start <= other.start && other.end <= self.end
    }

    /// Whether `next` follows with no space between them.
    pub(super) fn touches(self, next: Span) -> bool {
        self.end == next.start
    }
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
    /// `@features`, with the path of a matrix.
    Matrix(Text),
    Alphabet(Vec<Member>),
    Include(Text),
    Normalize(NormalForm),
    /// An input, and its one cheapest output, all of its several outputs, or none.
    Test(Text, Vec<Text>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NormalForm {
    Composed,
    Decomposed,
}

/// An `@allow`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Allowance {
    pub(super) kind: Kind,
    /// The statement or rule that it stands above; `None` for the whole grammar.
    pub(super) span: Option<Span>,
}

#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) span: Span,
    pub(super) change: Change,
    /// At least one; what was left out is the empty string.
    pub(super) contexts: Vec<Context<Expr>>,
    /// Whether the contexts stand on the rule's own line.
    pub(super) has_own_contexts: bool,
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
    /// What an index stands for in one instance of its rule.
    Symbols(Vec<Label>),
    Set(Member),
    Name(String),
    Start,
    End,
    File(FileKind, Text),
    Case(Case),
    /// `x@1`
    Indexed(Box<Expr>, usize),
    /// `@1`
    Copy(usize),
    Call(Function, Box<Expr>),
    Postfix(Box<Expr>, Vec<Postfix>),
    /// Also a group, and with no parts the empty string.
    Concat(Vec<Expr>),
    Cross(Box<Expr>, Box<Expr>),
    /// `x - y & z`, from the left.
    Restrict(Box<Expr>, Vec<(Restriction, Expr)>),
    Union(Vec<Expr>),
    /// `x >> y`
    Compose(Vec<Expr>),
    /// In a two-level rule: `a:b`, `a:` or `:b`.
    Pair(Option<Box<Expr>>, Option<Box<Expr>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FileKind {
    List,
    Table,
    Lexicon,
    Fst,
    Lexc,
    /// Two-level rules, as source or compiled.
    Twolc,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Case {
    Lower,
    Upper,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Function {
    Invert,
    Input,
    Output,
    Reverse,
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
    /// `[+labial -voice αback]`
    Features(Vec<FeatureValue>),
    /// `\p{Lu}`, or with `is_negated` `\P{Lu}`.
    Property {
        name: Text,
        is_negated: bool,
    },
}

/// The letters that are feature variables.
pub(super) const VARIABLES: [char; 4] = ['α', 'β', 'γ', 'δ'];

#[derive(Clone, Debug)]
pub(super) struct FeatureValue {
    /// With a variable: whether the value is the variable's, and not its opposite.
    pub(super) is_plus: bool,
    pub(super) variable: Option<char>,
    pub(super) name: Text,
}
