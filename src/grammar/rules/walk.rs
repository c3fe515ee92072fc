//! Visiting the parts of a syntax tree. These recurse as deep as brackets nest.

use super::syntax::{Change, Expr, ExprKind, Member, Rule, Statement, StatementKind, TwoLevelRule};

/// A rule of either kind.
pub(super) trait Parts: Clone {
    /// Its expressions: those of its change, and then its contexts.
    fn parts(&self) -> Vec<&Expr>;
    /// The same, each with whether it is what the rule writes.
    fn parts_mut(&mut self) -> Vec<(&mut Expr, bool)>;
}

impl Parts for Rule {
    fn parts(&self) -> Vec<&Expr> {
        let mut parts = match &self.change {
            Change::Arrow(phi, psi) => vec![phi, psi],
            Change::Transducer(tau) => vec![tau],
        };
        parts.extend(self.contexts.iter().flat_map(|c| [&c.lambda, &c.rho]));
        parts
    }

    fn parts_mut(&mut self) -> Vec<(&mut Expr, bool)> {
        let mut parts = match &mut self.change {
            Change::Arrow(phi, psi) => vec![(phi, false), (psi, true)],
            Change::Transducer(tau) => vec![(tau, false)],
        };
        let contexts = self.contexts.iter_mut();
        parts.extend(contexts.flat_map(|c| [(&mut c.lambda, false), (&mut c.rho, false)]));
        parts
    }
}

impl Parts for TwoLevelRule {
    fn parts(&self) -> Vec<&Expr> {
        let contexts = self.contexts.iter().flat_map(|c| [&c.lambda, &c.rho]);
        [&self.center].into_iter().chain(contexts).collect()
    }

    fn parts_mut(&mut self) -> Vec<(&mut Expr, bool)> {
        let contexts = self.contexts.iter_mut().flat_map(|c| [&mut c.lambda, &mut c.rho]);
        [&mut self.center].into_iter().chain(contexts).map(|part| (part, false)).collect()
    }
}

impl Statement {
    /// Its outermost expressions.
    pub(super) fn parts(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Rules(_, rules) => rules.iter().flat_map(Parts::parts).collect(),
            StatementKind::TwoLevel(rules) => rules.iter().flat_map(Parts::parts).collect(),
            StatementKind::Compose(expr) | StatementKind::Definition(_, expr) => vec![expr],
            _ => Vec::new(),
        }
    }

    pub(super) fn parts_mut(&mut self) -> Vec<&mut Expr> {
        fn all<R: Parts>(rules: &mut [R]) -> Vec<&mut Expr> {
            rules.iter_mut().flat_map(R::parts_mut).map(|(part, _)| part).collect()
        }
        match &mut self.kind {
            StatementKind::Rules(_, rules) => all(rules),
            StatementKind::TwoLevel(rules) => all(rules),
            StatementKind::Compose(expr) | StatementKind::Definition(_, expr) => vec![expr],
            _ => Vec::new(),
        }
    }

    /// Visits every expression in it.
    pub(super) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        self.parts().into_iter().for_each(|part| part.walk(visit));
    }
}

impl Expr {
    /// Visits this and then every expression in it, in the order written.
    pub(super) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Expr)) {
        visit(self);
        match &self.kind {
            ExprKind::Indexed(x, _) | ExprKind::Call(_, x) | ExprKind::Postfix(x, _) => {
                x.walk(visit);
            }
            ExprKind::Concat(parts) | ExprKind::Union(parts) | ExprKind::Compose(parts) => {
                parts.iter().for_each(|part| part.walk(visit));
            }
            ExprKind::Cross(x, y) => [x, y].into_iter().for_each(|side| side.walk(visit)),
            ExprKind::Pair(x, y) => x.iter().chain(y).for_each(|side| side.walk(visit)),
            ExprKind::Restrict(first, rest) => {
                first.walk(visit);
                rest.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            _ => {}
        }
    }

    /// The expressions directly in this one, in the order written.
    pub(super) fn children_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            ExprKind::Indexed(x, _) | ExprKind::Call(_, x) | ExprKind::Postfix(x, _) => vec![x],
            ExprKind::Concat(parts) | ExprKind::Union(parts) | ExprKind::Compose(parts) => {
                parts.iter_mut().collect()
            }
            ExprKind::Cross(x, y) => vec![x, y],
            ExprKind::Pair(x, y) => x.iter_mut().chain(y).map(|side| &mut **side).collect(),
            ExprKind::Restrict(first, rest) => {
                let rest = rest.iter_mut().map(|(_, operand)| operand);
                [&mut **first].into_iter().chain(rest).collect()
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Expr)) {
        visit(self);
        self.children_mut().into_iter().for_each(|child| child.walk_mut(visit));
    }

    /// Whether this or an expression in it passes `test`.
    pub(super) fn has(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found |= test(expr));
        found
    }

    /// The expression without the parentheses around it.
    pub(super) fn ungrouped(&self) -> &Expr {
        match &self.kind {
            ExprKind::Concat(parts) if parts.len() == 1 => parts[0].ungrouped(),
            _ => self,
        }
    }

    /// Whether it is `""`, `∅`, or left out.
    pub(super) fn is_empty_string(&self) -> bool {
        match &self.kind {
            ExprKind::Quoted(text) => text.value.is_empty(),
            ExprKind::Concat(parts) => parts.is_empty(),
            _ => false,
        }
    }

    /// Whether it is `.`.
    pub(super) fn is_dot(&self) -> bool {
        matches!(&self.kind, ExprKind::Set(Member::NoneOf(_, members)) if members.is_empty())
    }
}

impl Member {
    /// Visits this and then every member in it.
    pub(super) fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Member)) {
        visit(self);
        if let Member::AnyOf(members) | Member::NoneOf(_, members) = self {
            members.iter().for_each(|member| member.walk(visit));
        }
    }

    pub(super) fn walk_mut(&mut self, visit: &mut dyn FnMut(&mut Member)) {
        visit(self);
        if let Member::AnyOf(members) | Member::NoneOf(_, members) = self {
            members.iter_mut().for_each(|member| member.walk_mut(visit));
        }
    }
}
