//! Rules with indices and variables: drawing them, and binding them in every way.

use super::expr::Expr;
use super::interpreter::{Change, Rule};
use super::random::Generator;

/// Every index has so many members.
const MEMBERS: usize = 3;

/// A position for each of two indices, and a value for each of two variables.
#[derive(Clone, Copy)]
struct Binding {
    positions: [usize; 2],
    values: [bool; 2],
}

/// What binding has met so far, in the order in which a rule is written.
#[derive(Default)]
struct Met {
    first_members: [Option<Expr>; 2],
    variables: [bool; 2],
}

impl Rule {
    /// The rule under each binding of the indices and variables that it has.
    pub fn bound(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for code in 0..MEMBERS * MEMBERS * 4 {
            let positions = [code / 4 % MEMBERS, code / 4 / MEMBERS];
            let binding = Binding { positions, values: [code & 1 == 1, code & 2 == 2] };
            // A copy may stand before its set, so the first pass only looks.
            let mut met = Met::default();
            self.under(binding, &mut met);
            let counts = |i: usize| {
                (met.first_members[i].is_some() || positions[i] == 0)
                    && (met.variables[i] || !binding.values[i])
            };
            if counts(0) && counts(1) {
                rules.push(self.under(binding, &mut met));
            }
        }
        rules
    }

    fn under(&self, binding: Binding, met: &mut Met) -> Rule {
        let mut bind = |expr: &Expr| expr.under(binding, met);
        let change = match &self.change {
            Change::Arrow(phi, psi @ Expr::Variable { .. }) => match (bind(phi), bind(psi)) {
                (phi, Expr::Features(values)) => Change::Features(phi, values),
                _ => unreachable!("a variable becomes a value"),
            },
            Change::Arrow(phi, psi) => Change::Arrow(bind(phi), bind(psi)),
            Change::Rewrite(tau) => Change::Rewrite(bind(tau)),
            other => other.clone(),
        };
        let contexts = self.contexts.iter().map(|(left, right)| (bind(left), bind(right)));
        Rule { change, contexts: contexts.collect() }
    }
}

impl Expr {
    fn under(&self, binding: Binding, met: &mut Met) -> Expr {
        let mut bind = |expr: &Expr| Box::new(expr.under(binding, met));
        match self {
            Expr::Concat(x, y) => Expr::Concat(bind(x), bind(y)),
            Expr::Cross(x, y) => Expr::Cross(bind(x), bind(y)),
            Expr::Indexed { members, index, .. } => {
                let member = &members[binding.positions[*index]];
                met.first_members[*index].get_or_insert_with(|| member.clone());
                Expr::Defined(Box::new(member.clone()))
            }
            Expr::Copy(index) => met.first_members[*index].clone().unwrap_or(Expr::EMPTY),
            &Expr::Variable { feature, variable, negated } => {
                met.variables[variable] = true;
                Expr::Features(vec![(feature, binding.values[variable] != negated)])
            }
            other => other.clone(),
        }
    }
}

fn joined(parts: Vec<Expr>) -> Expr {
    parts.into_iter().reduce(|x, y| Expr::Concat(x.into(), y.into())).unwrap_or(Expr::EMPTY)
}

impl Generator {
    /// A rule whose first index is in φ, and whose second is in a context.
    pub fn indexed_rule(&mut self) -> Rule {
        let mut phi = vec![self.place(0, 1, false)];
        let mut psi = Vec::new();
        let (mut left, mut right) = (Vec::new(), Vec::new());
        match self.rng.u8(..5) {
            0 => phi.push(Expr::Copy(0)),
            1 => phi.insert(0, Expr::Text(self.word(1, 1))),
            2 => right.push(Expr::Copy(0)),
            3 => left.push(self.place(0, 0, true)),
            _ => {}
        }
        for _ in 0..self.rng.usize(..3) {
            psi.push(match self.rng.u8(..3) {
                0 => Expr::Copy(0),
                1 => self.place(0, 0, false),
                _ => Expr::Text(self.word(1, 1)),
            });
        }
        if self.rng.bool() {
            let side = if self.rng.bool() { &mut left } else { &mut right };
            side.push(self.place(1, 1, true));
            psi.push(self.place(1, 0, false));
        }
        let (phi, psi) = (joined(phi), self.weighted_whole(psi));
        let change = match self.rng.u8(..4) {
            0 => Change::Rewrite(Expr::Cross(phi.into(), psi.into())),
            _ => Change::Arrow(phi, psi),
        };
        Rule { change, contexts: vec![(joined(left), joined(right))] }
    }

    /// Assimilation or dissimilation, perhaps with a second variable between the two symbols.
    pub fn agreeing_rule(&mut self) -> Rule {
        let mut varying = |variable| Expr::Variable {
            feature: self.rng.usize(..2),
            variable,
            negated: self.rng.bool(),
        };
        let (psi, trigger, others) = (varying(0), varying(0), [varying(1), varying(1)]);
        let [phi, other] = others;
        let (phi, other) = match self.rng.bool() {
            true => (phi, other),
            false => (Expr::Set { members: self.word(1, 3), negated: false }, Expr::EMPTY),
        };
        let context = if self.rng.bool() { (trigger, other) } else { (other, trigger) };
        Rule { change: Change::Arrow(phi, psi), contexts: vec![context] }
    }

    fn weighted_whole(&mut self, mut parts: Vec<Expr>) -> Expr {
        parts.push(self.weighted(Expr::EMPTY));
        joined(parts)
    }

    /// A set or a group with `index`, whose strings have `shortest` symbols or more.
    fn place(&mut self, index: usize, shortest: usize, may_have_sets: bool) -> Expr {
        let is_group = self.rng.bool();
        let member = |_| match self.rng.bool() {
            _ if !is_group => Expr::Text(self.word(1, 1)),
            true if may_have_sets => Expr::Set { members: self.word(1, 2), negated: false },
            _ => Expr::Text(self.word(shortest, 2)),
        };
        Expr::Indexed { members: (0..MEMBERS).map(member).collect(), index, is_group }
    }
}
