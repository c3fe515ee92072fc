//! What a statement can refer to.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::features::Features;
use super::forms::Forms;
use super::grammar::Grammar;
use super::problem::{Finding, Problem, Result};
use super::syntax::{Expr, ExprKind, Span};
use super::value::Value;
use crate::ops::Budget;
use crate::rewrite::Paths;
use crate::threads;

pub(super) struct Scope<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) budget: &'a Budget,
    pub(super) paths: Paths,
    pub(super) definitions: FxHashMap<&'a str, Definition<'a>>,
    pub(super) features: Features<'a>,
    /// What evaluation notices on its way, from any thread and in any order.
    pub(super) findings: Mutex<Vec<Finding>>,
    /// The accented letters of each file that has any, with the place that names it.
    pub(super) forms: Mutex<Vec<(Span, Forms)>>,
}

pub(super) struct Definition<'a> {
    pub(super) name: Span,
    pub(super) expr: &'a Expr,
    /// `None` if the expression has a mistake.
    pub(super) value: Option<Value>,
}

impl<'a> Scope<'a> {
    pub(super) fn new(grammar: &'a Grammar, paths: Paths) -> Self {
        let (definitions, features, findings, forms) = Default::default();
        let budget = &grammar.options.budget;
        Scope { grammar, budget, paths, definitions, features, findings, forms }
    }

    /// The expression and the value of `name`, which is used at `span`.
    pub(super) fn definition(&self, name: &str, span: Span) -> Result<(&'a Expr, &Value)> {
        match self.definitions.get(name) {
            Some(Definition { expr, value: Some(value), .. }) => Ok((expr, value)),
            None if !self.grammar.lost_names.iter().any(|lost| lost == name) => {
                Err(span.undefined(name, self.definitions.keys().copied()))
            }
            // The mistake in its definition is reported there.
            _ => Err(Problem::Several(Vec::new())),
        }
    }

    pub(super) fn look_up(&self, name: &str, span: Span) -> Result<Value> {
        let (_, value) = self.definition(name, span)?;
        Ok(Value { form: value.form.clone(), traits: value.traits.at(span) })
    }

    /// What `expr` is, behind any names and parentheses.
    pub(super) fn behind_names<'e>(&self, mut expr: &'e Expr) -> Result<&'e Expr>
    where
        'a: 'e,
    {
        // A name is defined from earlier ones, so this ends.
        while let ExprKind::Name(name) = &expr.ungrouped().kind {
            expr = self.definition(name, expr.span)?.0;
        }
        Ok(expr.ungrouped())
    }

    pub(super) fn warn(&self, finding: Finding) {
        threads::lock(&self.findings).push(finding);
    }

    /// The source of what stands at `span`.
    pub(super) fn source(&self, span: Span) -> &'a str {
        self.grammar.sources.text(span)
    }
}
