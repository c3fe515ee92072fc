//! The syntax tree of a `.grm` file.

use super::source::Span;

#[derive(Debug, Default)]
pub(super) struct File {
    pub(super) imports: Vec<Import>,
    pub(super) functions: Vec<Function>,
    pub(super) rules: Vec<Rule>,
}

/// A name, with the aliases before it: `x`, `lib.x` or `lib.inner.x`.
#[derive(Debug)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) span: Span,
}

/// `import 'path' as alias;`
#[derive(Debug)]
pub(super) struct Import {
    pub(super) path: Name,
    pub(super) alias: Name,
}

/// `func name[parameters] { rules return result; }`
#[derive(Debug)]
pub(super) struct Function {
    pub(super) name: Name,
    pub(super) parameters: Vec<Name>,
    pub(super) rules: Vec<Rule>,
    pub(super) result: Option<Expression>,
}

/// `name = value;`, perhaps after `export`.
#[derive(Debug)]
pub(super) struct Rule {
    pub(super) exported: bool,
    pub(super) name: Name,
    pub(super) value: Expression,
}

#[derive(Debug)]
pub(super) struct Expression {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Debug)]
pub(super) enum Kind {
    /// `'text'`: a path, a mode or a feature. The bare words `byte` and `utf8` are texts too.
    Text(String),
    /// `"string"`, by the bytes between its quotes, with what follows its dot.
    String(Span, Option<Box<Expression>>),
    Variable(String),
    Call(Name, Vec<Expression>),
    /// A run of one operator. It is flat, so a long run does not make the tree deep.
    Chain(Operator, Vec<Expression>),
    /// At least so many times, and at most so many.
    Repeat(Box<Expression>, usize, Option<usize>),
    Weighted(Box<Expression>, f64),
}

/// The infix operators, from the loosest to the tightest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Cross,
    Union,
    Compose,
    Difference,
    Concat,
}
