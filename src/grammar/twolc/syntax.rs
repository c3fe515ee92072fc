//! What a file of two-level rules says.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::rewrite::Context;
use crate::rewrite::twolevel::Operator;

pub(super) type Span = Range<usize>;

/// One side of a pair as it is written. A word may be a symbol, a set, a definition or a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Name {
    /// `?`, or a side that is left out.
    Any,
    /// `0`.
    Zero,
    /// `#`, which is both a symbol and the edge of the string.
    Hash,
    Word(String),
}

/// `a:b`, or without an `output` a lone `a`.
#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub(super) input: Name,
    pub(super) output: Option<Name>,
    pub(super) span: Span,
}

/// An expression as steps in postfix order, so that nothing recurses on its length.
pub(super) type Expr = Vec<Operation>;

#[derive(Clone, Debug)]
pub(super) enum Operation {
    Pair(Pair),
    /// `.#.`
    Edge,
    /// So many expressions, one after another.
    Concat(usize),
    Repeat(usize, Option<usize>),
    Prefix(Prefix),
    Infix(Infix),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Prefix {
    /// `~`
    Complement,
    /// `\`
    OtherPair,
    /// `$`
    Contains,
    /// `$.`
    ContainsOnce,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Union,
    Intersection,
    Difference,
    Ignore,
}

pub(super) enum Center {
    /// Each pair that these stand for has the rule to itself.
    Pairs(Vec<Pair>),
    /// `<[ … ]>`
    Strings(Expr),
}

/// The value of each variable in one case of a rule.
pub(super) type Case = Vec<(Name, Name)>;

pub(super) struct Rule {
    pub(super) name: String,
    /// That of the name.
    pub(super) span: Span,
    pub(super) center: Center,
    pub(super) operator: Operator,
    pub(super) contexts: Vec<Context<Expr>>,
    pub(super) exceptions: Vec<Context<Expr>>,
    /// One without variables, if the rule has no `where`.
    pub(super) cases: Vec<Case>,
}

#[derive(Default)]
pub(super) struct Grammar {
    pub(super) alphabet: Vec<Pair>,
    pub(super) diacritics: Vec<Name>,
    /// With the sets among their members spelled out.
    pub(super) sets: FxHashMap<Name, Vec<Name>>,
    pub(super) definitions: Vec<(Name, Expr)>,
    pub(super) rules: Vec<Rule>,
}

impl Rule {
    /// Both sides of all contexts, and a centre that is an expression.
    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> {
        let center = if let Center::Strings(expr) = &self.center { Some(expr) } else { None };
        self.contexts.iter().chain(&self.exceptions).flat_map(|c| [&c.lambda, &c.rho]).chain(center)
    }
}

impl Pair {
    /// The pair with the values of `case` for its variables.
    pub(super) fn sides<'a>(&'a self, case: &'a Case) -> (&'a Name, Option<&'a Name>) {
        let value = |name: &'a Name| {
            case.iter().find(|(variable, _)| variable == name).map_or(name, |(_, value)| value)
        };
        (value(&self.input), self.output.as_ref().map(value))
    }
}

/// The pairs that `expr` has.
pub(super) fn pairs_of(expr: &Expr) -> impl Iterator<Item = &Pair> {
    expr.iter().filter_map(|step| if let Operation::Pair(pair) = step { Some(pair) } else { None })
}
