//! A step as something to run or to compose.

use std::borrow::Cow;
use std::sync::{Arc as Shared, OnceLock};
use std::time::{Duration, Instant};

use super::grammar::Grammar;
use super::options::Algorithm;
use super::outputs::Image;
use super::step::{Body, Step};
use crate::classes::{ClassFst, SymbolSet, Transducer};
use crate::fst::{Fst, Tropical, Tropical64, Weight};
use crate::ops::{self, Budget};
use crate::rewrite::{Machine, OnDemand, Rule};
use crate::support::within_budget;

/// A rule gives up its failure transitions to be composed over classes, where the result can be
/// compacted, if it has at most so many arcs without them. Those take about half a second.
const MAX_PLAIN_ARCS: usize = 4_000_000;

/// A grammar that is only to be run has the rules built that take no more than so many arcs, which
/// is about ten milliseconds' work. The others can wait until there is text enough.
const QUICK_ARCS: usize = 200_000;
/// Nor do they, or their compositions, get more than so many states.
pub(super) const QUICK_STATES: usize = 30_000;

/// What a step is compiled for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// To be the whole grammar.
    Alone,
    /// To be composed with other steps.
    Composing,
    /// To be applied to strings, which it can be unbuilt.
    Running,
}

pub(super) struct Compiled<W> {
    pub(super) rule: Option<Rule>,
    /// `None` for a rule or a two-level block that was left unbuilt.
    machine: Option<Transducer<W>>,
    /// The machines that do in turn what such a block does.
    pub(super) uncomposed: Vec<ClassFst<Tropical>>,
    on_demand: OnceLock<ops::Result<Shared<OnDemand>>>,
    pub(super) time: Duration,
}

impl<W: Weight> Compiled<W> {
    pub(super) fn new(step: &Step, grammar: &Grammar, purpose: Purpose) -> ops::Result<Self> {
        let (began, budget) = (Instant::now(), &grammar.options.budget);
        let (rule, mut uncomposed) = (step.rule(grammar)?, Vec::new());
        let machine = match (&rule, &step.body) {
            (Some(rule), _) => build(rule, grammar, purpose)?,
            (None, Body::Machine(machine)) => {
                let machine = machine.clone().map(|fst| step.paths.compact(fst, budget))?;
                Some(Transducer::Plain(machine.convert()))
            }
            (None, Body::Block(block)) if purpose == Purpose::Running => {
                let whole = within_budget(block.whole(&budget.at_most(QUICK_STATES)))?;
                if whole.is_none() {
                    uncomposed = block.uncomposed(grammar.alphabet.first_marker());
                }
                whole.map(|machine| Transducer::Plain(machine.convert()))
            }
            (None, Body::Block(block)) => Some(Transducer::Plain(block.whole(budget)?.convert())),
            (None, Body::Rule { .. }) => unreachable!("a step with changes has a rule"),
        };
        Ok(Compiled {
            rule,
            machine,
            uncomposed,
            on_demand: OnceLock::new(),
            time: began.elapsed(),
        })
    }

    /// Its machine, if that is built and has no failure transitions.
    pub(super) fn as_plain(&self) -> Option<&ClassFst<W>> {
        if let Some(Transducer::Plain(machine)) = &self.machine { Some(machine) } else { None }
    }

    /// Its machine in that form, whatever that takes.
    pub(super) fn to_plain(&self, budget: &Budget) -> ops::Result<Cow<'_, ClassFst<W>>> {
        match self.as_plain() {
            Some(machine) => Ok(Cow::Borrowed(machine)),
            None => Ok(Cow::Owned(self.transducer(budget)?.into_owned().into_plain(budget)?)),
        }
    }

    fn transducer(&self, budget: &Budget) -> ops::Result<Cow<'_, Transducer<W>>> {
        match &self.machine {
            Some(machine) => Ok(Cow::Borrowed(machine)),
            None => self.as_rule().build(budget).map(Cow::Owned),
        }
    }

    /// Its machine as it would go into a file.
    pub(super) fn spelled(&self, grammar: &Grammar) -> ops::Result<Fst<W>> {
        let (table, budget) = (&grammar.alphabet.table, &grammar.options.budget);
        let fst = self.transducer(budget)?.spelled(table.is_none(), budget)?;
        Ok(fst.with_symbols(table.clone(), table.clone()))
    }

    pub(super) fn num_states(&self) -> usize {
        self.machine.as_ref().map_or(0, Transducer::num_states)
    }

    /// Its rule, made ready to run without a machine.
    pub(super) fn on_demand(&self, budget: &Budget) -> ops::Result<Shared<OnDemand>> {
        self.on_demand
            .get_or_init(|| OnDemand::new(self.as_rule(), budget).map(Shared::new))
            .clone()
    }

    fn as_rule(&self) -> &Rule {
        self.rule.as_ref().expect("any other step has a machine, or is an uncomposed block")
    }

    /// For inputs made of `symbols`: at least those that it writes, and some that it never leaves.
    pub(super) fn written_and_lost(&self, symbols: &SymbolSet) -> (SymbolSet, SymbolSet) {
        match (self.as_plain(), self.uncomposed.last()) {
            (Some(machine), _) => machine.written_and_lost(symbols),
            (_, Some(last)) => (last.partition.symbols(|_| true), SymbolSet::default()),
            _ => (self.as_rule().written(), SymbolSet::default()),
        }
    }
}

impl<W: Weight> Image for Compiled<W> {
    fn image(&self, strings: &Machine, budget: &Budget) -> ops::Result<Machine> {
        if let Some(machine) = self.as_plain() {
            return machine.image(strings, budget);
        }
        if !self.uncomposed.is_empty() {
            let image = |strings, machine: &ClassFst<Tropical>| machine.image(&strings, budget);
            return self.uncomposed.iter().try_fold(strings.clone(), image);
        }
        let paths = self.on_demand(budget)?.apply(strings, budget)?;
        ops::compact(ops::project(paths, ops::Side::Output), budget)
    }
}

fn build<W: Weight>(
    rule: &Rule,
    grammar: &Grammar,
    purpose: Purpose,
) -> ops::Result<Option<Transducer<W>>> {
    let budget = &grammar.options.budget;
    if grammar.options.algorithm == Algorithm::KaplanKay {
        let machine = rule.kaplan_kay(budget)?.compile::<Tropical64>(budget)?;
        return Ok(Some(Transducer::Plain(machine.convert())));
    }
    if purpose == Purpose::Running {
        let built = within_budget(rule.build_within(QUICK_ARCS, &budget.at_most(QUICK_STATES)))?;
        return Ok(built.filter(|built| matches!(built, Transducer::Plain(_))));
    }
    // Only bytes can share the arcs that failure transitions do.
    let has_bytes = grammar.alphabet.table.is_none();
    match rule.build(budget)? {
        Transducer::Failure(machine)
            if has_bytes
                && (purpose == Purpose::Alone || machine.num_plain_arcs() > MAX_PLAIN_ARCS) =>
        {
            Ok(Some(Transducer::Failure(machine)))
        }
        machine => Ok(Some(Transducer::Plain(machine.into_plain(budget)?))),
    }
}
