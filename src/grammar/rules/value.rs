//! What an expression comes to, and the operators on it.

use super::syntax::{Restriction, Span};
use crate::classes::{Partition, SymbolSet};
use crate::format::StringMap;
use crate::fst::{Fst, Label, Log64, Tropical64, Weight};
use crate::ops::{self, Budget, Result};
use crate::rewrite::{Expression, Machine, Paths};
use crate::support::is_deterministic;

#[derive(Clone)]
pub(super) struct Value {
    pub(super) form: Form,
    pub(super) traits: Traits,
}

/// Strings and sets stay what they are for as long as they can: most of a grammar is made of them,
/// and `a | e | i` is one class as a set, where as a union it would be three.
#[derive(Clone)]
pub(super) enum Form {
    String(Vec<Label>),
    Set(SymbolSet),
    Machine(std::sync::Arc<Expression>),
}

/// Where an expression has something that not every place allows.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    pub(super) pair: Option<Span>,
    pub(super) cost: Option<Span>,
    pub(super) edge: Option<Span>,
    /// Whether it has part of a machine, whose weights and paths count wherever they can.
    pub(super) has_paths: bool,
    /// Whether it has the rows of a file.
    pub(super) has_rows: bool,
}

impl Traits {
    pub(super) fn of(values: &[Value]) -> Self {
        let first = |field: fn(&Traits) -> Option<Span>| {
            values.iter().find_map(|value| field(&value.traits))
        };
        Traits {
            pair: first(|t| t.pair),
            cost: first(|t| t.cost),
            edge: first(|t| t.edge),
            has_paths: values.iter().any(|value| value.traits.has_paths),
            has_rows: values.iter().any(|value| value.traits.has_rows),
        }
    }

    /// Whether the expression is a mere set of strings, each of which counts once however many ways
    /// there are to match it. In any other, those ways add up.
    pub(super) fn is_language(self) -> bool {
        self.pair.is_none() && self.cost.is_none() && !self.has_paths
    }

    /// The same traits, blamed on the name that brought them in.
    pub(super) fn at(self, name: Span) -> Self {
        Traits {
            pair: self.pair.and(Some(name)),
            cost: self.cost.and(Some(name)),
            edge: self.edge.and(Some(name)),
            ..self
        }
    }
}

impl From<Form> for Value {
    fn from(form: Form) -> Self {
        Value { form, traits: Traits::default() }
    }
}

impl From<Expression> for Form {
    fn from(machine: Expression) -> Self {
        Form::Machine(machine.into())
    }
}

impl Form {
    pub(super) fn into_machine(self) -> Expression {
        match self {
            Form::String(symbols) => Expression::from_symbols(Fst::string(&symbols)),
            Form::Set(set) => Expression::one_of(Partition::of_set(&set)),
            Form::Machine(machine) => std::sync::Arc::unwrap_or_clone(machine),
        }
    }

    /// The symbols, if this is plainly one symbol of a set.
    pub(super) fn as_set(&self) -> Option<SymbolSet> {
        match self {
            Form::String(symbols) if symbols.len() == 1 => Some(symbols.iter().copied().collect()),
            Form::Set(set) => Some(set.clone()),
            _ => None,
        }
    }

    /// Each symbol with its cost, if every string of this acceptor is one symbol.
    pub(super) fn single_symbols(
        &self,
        paths: Paths,
        budget: &Budget,
    ) -> Result<Option<Vec<(SymbolSet, Tropical64)>>> {
        if let Some(set) = self.as_set() {
            return Ok(Some(vec![(set, Weight::ONE)]));
        }
        let Expression { partition, fst } = self.clone().into_machine().map(|fst| match paths {
            Paths::Cheapest => ops::rmepsilon(fst, budget),
            Paths::Summed => Ok(ops::rmepsilon(fst.convert::<Log64>(), budget)?.convert()),
        })?;
        let Some(start) = fst.start() else { return Ok(Some(Vec::new())) };
        let symbols = fst.arcs(start).iter().map(|arc| {
            let weight = arc.weight.times(fst.final_weight(arc.nextstate));
            fst.arcs(arc.nextstate)
                .is_empty()
                .then(|| (partition.symbols(|class| class == arc.ilabel), weight))
        });
        Ok(symbols.collect::<Option<_>>().filter(|_| !fst.is_final(start)))
    }

    /// The symbols, if every string of this acceptor is one symbol.
    pub(super) fn to_set(&self, budget: &Budget) -> Result<Option<SymbolSet>> {
        let Some(sets) = self.single_symbols(Paths::Cheapest, budget)? else { return Ok(None) };
        Ok(Some(SymbolSet::from_ranges(sets.iter().flat_map(|(set, _)| set.ranges()))))
    }

    /// Applies `operation` to the machines of `forms`, over one partition.
    pub(super) fn combine(
        forms: impl IntoIterator<Item = Form>,
        budget: &Budget,
        operation: impl FnOnce(&[Machine]) -> Result<Machine>,
    ) -> Result<Form> {
        let machines = Vec::from_iter(forms.into_iter().map(Form::into_machine));
        let sum =
            |size: fn(&Machine) -> usize| machines.iter().map(|machine| size(&machine.fst)).sum();
        budget.check(sum(Fst::num_states), sum(Fst::num_arcs))?;
        Ok(Expression::combine(&Vec::from_iter(&machines), budget, operation)?.into())
    }

    pub(super) fn concat(parts: impl IntoIterator<Item = Form>, budget: &Budget) -> Result<Form> {
        let mut merged = Vec::new();
        for part in parts {
            match (merged.last_mut(), part) {
                (Some(Form::String(string)), Form::String(more)) => {
                    budget.check(string.len() + more.len(), 0)?;
                    string.extend(more);
                }
                (_, part) => merged.push(part),
            }
        }
        match merged.len() {
            0 | 1 => Ok(merged.pop().unwrap_or(Form::String(Vec::new()))),
            _ => Form::combine(merged, budget, |machines| Ok(ops::concat(machines))),
        }
    }

    pub(super) fn union(parts: impl IntoIterator<Item = Form>, budget: &Budget) -> Result<Form> {
        let (mut symbols, mut strings, mut merged) = (Vec::new(), None, Vec::new());
        for part in parts {
            match (part.as_set(), part) {
                (Some(set), _) => symbols.extend(set.ranges()),
                (None, Form::String(s)) => {
                    strings.get_or_insert_with(StringMap::new).add(&s, &s, Weight::ONE)
                }
                (None, part) => merged.push(part),
            }
        }
        merged.extend(strings.map(|strings| Expression::from_symbols(strings.build()).into()));
        if !symbols.is_empty() || merged.is_empty() {
            merged.push(Form::Set(SymbolSet::from_ranges(symbols)));
        }
        match merged.len() {
            1 => Ok(merged.remove(0)),
            _ => Form::combine(merged, budget, |machines| Ok(ops::union(machines))),
        }
    }

    /// An acceptor with one path for each string, at the cost of its cheapest.
    pub(super) fn unambiguous(self, budget: &Budget) -> Result<Expression> {
        let is_plain = !matches!(self, Form::Machine(_));
        self.into_machine().map(|fst| {
            if is_plain {
                return Ok(fst);
            }
            let fst = ops::compact(fst, budget)?;
            if is_deterministic(&fst) {
                return Ok(fst);
            }
            let exact = ops::DeterminizeOptions { delta: 2f32.powi(-44), ..Default::default() };
            // Where loops of different costs make this endless, the readings stay apart. What does
            // end takes far fewer states than this.
            let modest = budget.at_most(1000 + 10 * fst.num_states());
            match ops::determinize_with(&fst, &exact, &modest) {
                Err(_) if !budget.is_cancelled() => Ok(fst),
                result => result,
            }
        })
    }
}

impl Value {
    /// What the paths of this value come to, in a grammar whose `paths` are so.
    pub(super) fn paths(&self, paths: Paths) -> Paths {
        if self.traits.is_language() { Paths::Cheapest } else { paths }
    }

    /// The strings of an acceptor, without the weights that a projection may have left on them.
    pub(super) fn into_language(self) -> Value {
        if !self.traits.has_paths {
            return self;
        }
        let mut machine = self.form.into_machine();
        machine.fst = machine.fst.unweighted();
        Value { form: machine.into(), traits: Traits { has_paths: false, ..self.traits } }
    }

    /// Its machine without epsilon arcs, and with just the paths that count.
    pub(super) fn settled(self, paths: Paths, budget: &Budget) -> Result<Expression> {
        match self.paths(paths) {
            Paths::Cheapest if self.traits.pair.is_none() => self.form.unambiguous(budget),
            paths => self.form.into_machine().map(|fst| paths.compact(fst, budget)),
        }
    }
}

impl Restriction {
    /// The difference or the intersection of two acceptors.
    pub(super) fn apply(self, left: &Machine, right: &Machine, budget: &Budget) -> Result<Machine> {
        match self {
            Restriction::Difference => ops::difference(left, right, budget),
            Restriction::Intersection => ops::compose(left, right, budget),
        }
    }
}

/// Pairs of strings on their way to a machine. Those that repeat come to what [`Paths`] says.
pub(super) enum Rows {
    Cheapest(StringMap<Tropical64>),
    Summed(StringMap<Log64>),
}

impl Rows {
    pub(super) fn new(paths: Paths) -> Self {
        match paths {
            Paths::Cheapest => Rows::Cheapest(StringMap::new()),
            Paths::Summed => Rows::Summed(StringMap::new()),
        }
    }

    pub(super) fn add(&mut self, input: &[Label], output: &[Label], cost: f64) {
        match self {
            Rows::Cheapest(map) => map.add(input, output, Tropical64(cost)),
            Rows::Summed(map) => map.add_up(input, output, Log64(cost)),
        }
    }

    pub(super) fn build(self) -> Expression {
        Expression::from_symbols(match self {
            Rows::Cheapest(map) => map.build(),
            Rows::Summed(map) => map.build().convert(),
        })
    }
}
