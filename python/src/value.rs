//! A machine that no longer changes, with what has been learnt about it.

use std::sync::{Arc as Shared, OnceLock};

use rwfst::fst::{Fst, Property, SymbolTable, Weight};
use rwfst::ops::{self, Budget, ComposeOptions, Delayed, Lookup, OptimizeOptions, QueueType, Side};

use crate::errors::{Result, failed};

/// What OpenFst would know of a machine without looking at it. It picks its algorithms by that, and
/// they decide which of two equally cheap paths wins, so we have to follow it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Known {
    Nothing,
    Acyclic,
    /// It was built arc by arc, so that OpenFst has seen whether it is in topological order.
    EachArc,
}

pub struct Value<W: Weight> {
    pub delayed: Delayed<W>,
    pub known: Known,
    is_optimized: bool,
    /// The two machines whose composition left this one without a path.
    empty_since: Option<[Shared<Fst<W>>; 2]>,
    lookup: OnceLock<Lookup<W>>,
    properties: OnceLock<rwfst::fst::Properties>,
}

impl<W: Weight> Value<W> {
    pub fn new(machine: impl Into<Delayed<W>>, known: Known) -> Self {
        let (empty_since, lookup, properties) = Default::default();
        Value {
            delayed: machine.into(),
            known,
            is_optimized: false,
            empty_since,
            lookup,
            properties,
        }
    }

    /// The value of `fst`, which an operation has made of this one, and is empty if this is.
    pub fn leads_to(&self, fst: Fst<W>, known: Known) -> Self {
        Value { empty_since: self.empty_since.clone(), ..Value::new(fst, known) }
    }

    pub fn fst(&self, budget: &Budget) -> Result<Shared<Fst<W>>> {
        Ok(self.delayed.build(budget)?)
    }

    pub fn owned(&self, budget: &Budget) -> Result<Fst<W>> {
        Ok(self.delayed.to_fst(budget)?)
    }

    pub fn symbols(&self, side: Side) -> Option<&Shared<SymbolTable>> {
        self.delayed.symbols()[usize::from(side == Side::Output)].as_ref()
    }

    pub fn properties(&self, budget: &Budget) -> Result<rwfst::fst::Properties> {
        let fst = self.fst(budget)?;
        Ok(*self.properties.get_or_init(|| ops::survey(&fst).properties))
    }

    pub fn has(&self, property: Property, budget: &Budget) -> Result<bool> {
        Ok(self.properties(budget)?.get(property) == Some(true))
    }

    /// What is known of a machine that is put together from this one and `other`.
    pub fn known_with(&self, other: &Self) -> Known {
        self.known.min(other.known).min(Known::Acyclic)
    }

    /// The queue that OpenFst's `auto` would come to.
    pub fn queue(&self) -> QueueType {
        match self.known {
            Known::Nothing => QueueType::Components,
            Known::Acyclic => QueueType::Top,
            Known::EachArc => QueueType::Auto,
        }
    }

    /// Fails if our table on `side` and that of `other` on `other_side` name labels differently.
    pub fn agrees(&self, side: Side, other: &Self, other_side: Side) -> Result<()> {
        match (self.symbols(side), other.symbols(other_side)) {
            (Some(ours), Some(theirs)) if !Shared::ptr_eq(ours, theirs) && ours != theirs => {
                let (ours, theirs) = (ours.name(), theirs.name());
                Err(failed(format!(
                    "the symbol tables '{ours}' and '{theirs}' differ, so a label does not mean the \
                     same in both machines; relabel_tables renumbers one of them"
                )))
            }
            _ => Ok(()),
        }
    }

    pub fn agrees_on_both_sides(&self, other: &Self) -> Result<()> {
        self.agrees(Side::Input, other, Side::Input)?;
        self.agrees(Side::Output, other, Side::Output)
    }

    pub fn compose(&self, other: &Self, options: &ComposeOptions, budget: &Budget) -> Result<Self> {
        self.agrees(Side::Output, other, Side::Input)?;
        let (left, right) = (self.fst(budget)?, other.fst(budget)?);
        let lookup = || other.lookup.get_or_init(|| Lookup::new(right.clone()));
        let skips_epsilons = options.connect && options.filter != ops::ComposeFilter::Null;
        let fst = if skips_epsilons
            && Lookup::takes(&left)
            && let Some(lattice) = lookup().compose(&left, budget)
        {
            lattice?
        } else {
            // A lattice meets a rule as often as a string does, and must not pay for sorting it.
            let is_lattice = left.num_arcs() < right.num_arcs() / 64;
            let right = if is_lattice {
                lookup().fst().clone()
            } else {
                ops::sorted(right.clone(), Side::Input)
            };
            ops::compose_with(&ops::sorted(left.clone(), Side::Output), &right, options, budget)?
        };
        let empty_since =
            fst.start().is_none().then(|| self.empty_since.clone().unwrap_or([left, right]));
        Ok(Value { empty_since, ..Value::new(fst, self.known_with(other)) })
    }

    /// Pynini moves weights only where it knows that to end, and otherwise reads them as part of the
    /// label. Moving them turns exact ties into rounding noise, so we make the same choice.
    pub fn optimize(
        self: &Shared<Self>,
        compute_props: bool,
        budget: &Budget,
    ) -> Result<Shared<Self>> {
        if self.is_optimized && !compute_props {
            return Ok(self.clone());
        }
        let fst = self.owned(budget)?;
        let has_epsilons =
            || fst.states().any(|state| fst.arcs(state).iter().any(|arc| arc.is_epsilon()));
        let mut options = OptimizeOptions::default();
        options.push_labels = false;
        options.push_weights = compute_props || self.known == Known::EachArc && !has_epsilons();
        let optimized = ops::optimize_with(fst, &options, budget)?;
        Ok(Value { is_optimized: true, ..self.leads_to(optimized, Known::Nothing) }.into())
    }

    /// Why the machine has no path, if that is known.
    pub fn why_empty(&self, budget: &Budget) -> Option<String> {
        let [left, right] = self.empty_since.as_ref()?;
        let names = ["the left side", "the right side"];
        let reasons = ops::explain_empty(left, right, names, &ComposeOptions::default(), budget);
        Some(reasons.first()?.to_string())
    }
}
