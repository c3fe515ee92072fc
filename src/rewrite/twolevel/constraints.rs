//! From rules to acceptors. Every operator comes down to a ban: certain pairs may not stand in
//! certain places.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc as Shared;

use super::table::{Language, Table};
use crate::fst::{Arc, EPSILON, Label};
use crate::ops::{self, Budget, Result};
use crate::rewrite::Context;
use crate::rewrite::regular::{Machine, with_arcs};
use crate::support::within_budget;
use crate::threads;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    /// `=>`: the centre occurs only in the contexts.
    Only,
    /// `<=`: in the contexts, what the centre reads becomes nothing else.
    Always,
    /// `<=>`.
    Both,
    /// `/<=`: the centre does not occur in the contexts.
    Never,
}

/// The pairs that exist. Label `n` stands for the `n`th of them, counted from 1.
#[derive(Clone, Debug)]
pub(crate) struct Pairs {
    /// The symbol that each reads and the one that it writes, ascending.
    pub(crate) all: Vec<(Label, Label)>,
    /// The symbols that are read at the start and at the end of a string, and write nothing.
    pub(crate) edges: Option<[Label; 2]>,
    /// Whether a symbol can be inserted beyond an edge, as in HFST.
    pub(crate) inserts_outside: bool,
}

pub(crate) enum Center {
    /// Any one of these pairs.
    Pairs(Vec<Label>),
    Strings(Table),
}

/// A rule, or one case of a rule that has variables.
pub(crate) struct PairRule {
    /// The number of the rule, which does not fall from one case to the next.
    pub(crate) rule: usize,
    pub(crate) center: Center,
    pub(crate) operator: Operator,
    /// As [`places`] gives them.
    pub(crate) places: Shared<Table>,
    /// The pairs that the rule does not see.
    pub(crate) ignored: Vec<Label>,
}

/// Something that may not stand in the places of some rules, or else not outside them.
pub(super) struct Ban<'a> {
    pub(super) cases: Vec<&'a PairRule>,
    pub(super) is_outside: bool,
    /// Epsilon among the pairs bans an empty place: something must be inserted there.
    pub(super) banned: Center,
}

/// A compiled grammar: the strings of pairs that all its tables accept.
#[derive(Clone, Debug)]
pub(crate) struct Constraints {
    pub(crate) pairs: Pairs,
    /// Each with the number of its rule, ascending.
    pub(super) tables: Vec<(usize, Table)>,
}

/// A failure, and the number of the rule that met it.
type Blamed<T> = std::result::Result<T, (usize, ops::Error)>;

/// The strings with two markers, where what lies around them fits one of `contexts` and none of
/// `exceptions`.
pub(crate) fn places(
    pairs: &Pairs,
    contexts: &[Context<Language>],
    exceptions: &[Context<Language>],
    budget: &Budget,
) -> Result<Table> {
    let anything = Table::anything(pairs.labels());
    let place = |Context { lambda, rho }: &Context<Language>| {
        let (left, right) =
            (lambda.table([true, false], budget)?, rho.table([false, true], budget)?);
        Ok(Table::marked([&left, &anything, &right]))
    };
    let mut places = match contexts.first() {
        Some(first) => place(first)?,
        None => Table::one_of(pairs.labels(), &[]),
    };
    for context in contexts.iter().skip(1) {
        places = places.or(&place(context)?, budget)?;
    }
    exceptions.iter().try_fold(places, |places, context| places.without(&place(context)?, budget))
}

impl Pairs {
    /// One more than the highest label.
    pub(crate) fn labels(&self) -> usize {
        self.all.len() + 1
    }

    pub(crate) fn label(&self, pair: (Label, Label)) -> Option<Label> {
        self.all.binary_search(&pair).ok().map(|index| index as Label + 1)
    }

    /// What `label` reads and writes.
    #[inline]
    pub(crate) fn sides(&self, label: Label) -> (Label, Label) {
        if label == EPSILON { (EPSILON, EPSILON) } else { self.all[label as usize - 1] }
    }

    /// The labels of the pairs that read `input`.
    pub(super) fn reading(&self, input: Label) -> Range<Label> {
        let after = |input| self.all.partition_point(|pair| u64::from(pair.0) < input) as Label + 1;
        after(input.into())..after(u64::from(input) + 1)
    }

    /// All that can happen to `input`. To epsilon, that includes nothing at all.
    pub(super) fn outcomes(&self, input: Label) -> Vec<Label> {
        let mut outcomes = Vec::from_iter(self.reading(input));
        if input == EPSILON {
            outcomes.push(EPSILON);
        }
        outcomes
    }

    /// The distinct symbols that `pairs` read.
    pub(super) fn inputs(&self, pairs: &[Label]) -> Vec<Label> {
        let mut inputs: Vec<_> = pairs.iter().map(|&pair| self.sides(pair).0).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// What reads the same as `center` and is not part of it.
    fn rivals(&self, center: &Center, budget: &Budget) -> Result<Center> {
        let strings = match center {
            Center::Pairs(center) => {
                let outcomes =
                    self.inputs(center).into_iter().flat_map(|input| self.outcomes(input));
                return Ok(Center::Pairs(outcomes.filter(|pair| !center.contains(pair)).collect()));
            }
            Center::Strings(strings) => strings,
        };
        let inputs: Machine = strings.machine(|pair| (self.sides(pair).0, EPSILON));
        let machine = with_arcs(&inputs, |state| {
            let insertions = self.reading(EPSILON).map(move |pair| (pair, state));
            let arcs = inputs.arcs(state).iter();
            let outcomes = arcs.flat_map(|arc| {
                self.outcomes(arc.ilabel).into_iter().map(|pair| (pair, arc.nextstate))
            });
            outcomes.chain(insertions).map(|(pair, next)| Arc::unweighted(pair, pair, next))
        });
        let all = Language { class_of: (0..self.labels() as Label).collect(), machine };
        all.table([false; 2], budget)?.without(strings, budget).map(Center::Strings)
    }

    pub(super) fn bans<'a>(&self, cases: &'a [PairRule], budget: &Budget) -> Blamed<Vec<Ban<'a>>> {
        let (mut bans, mut licences) = (Vec::new(), BTreeMap::<Label, Vec<usize>>::new());
        for (index, case) in cases.iter().enumerate() {
            let mut ban =
                |is_outside, banned| bans.push(Ban { cases: vec![case], is_outside, banned });
            match (case.operator, &case.center) {
                (Operator::Only | Operator::Both, Center::Pairs(center)) => {
                    center.iter().for_each(|&pair| licences.entry(pair).or_default().push(index));
                }
                (Operator::Never, Center::Pairs(center)) => {
                    ban(false, Center::Pairs(center.clone()))
                }
                (Operator::Always, _) => {}
                (operator, Center::Strings(center)) => {
                    ban(operator != Operator::Never, Center::Strings(center.clone()));
                }
            }
            if matches!(case.operator, Operator::Always | Operator::Both) {
                ban(false, self.rivals(&case.center, budget).map_err(|error| (case.rule, error))?);
            }
        }
        // A pair may stand in the contexts of any `=>` rule about it.
        let mut licensed = BTreeMap::<Vec<usize>, Vec<Label>>::new();
        for (pair, indexes) in licences {
            licensed.entry(indexes).or_default().push(pair);
        }
        for (indexes, pairs) in licensed {
            let cases = indexes.into_iter().map(|index| &cases[index]).collect();
            bans.push(Ban { cases, is_outside: true, banned: Center::Pairs(pairs) });
        }
        Ok(bans)
    }
}

impl Ban<'_> {
    pub(super) fn rule(&self) -> usize {
        self.cases[0].rule
    }

    /// The strings with markers around `center` at a place that the ban is about.
    pub(super) fn around(&self, center: &Table, budget: &Budget) -> Result<Table> {
        let anything = Table::anything(center.class_of.len());
        let mut marked = Table::marked([&anything, center, &anything]);
        for case in &self.cases {
            let operation = if self.is_outside { Table::without } else { Table::and };
            marked = operation(&marked, &case.places, budget)?;
        }
        Ok(marked)
    }

    /// The strings that keep to the ban.
    pub(super) fn table(&self, pairs: &Pairs, budget: &Budget) -> Result<Table> {
        let violations = match &self.banned {
            Center::Pairs(banned) => self.around(&Table::one_of(pairs.labels(), banned), budget)?,
            Center::Strings(banned) => self.around(banned, budget)?,
        };
        let mut ignored = self.cases[0].ignored.clone();
        ignored.retain(|pair| self.cases.iter().all(|case| case.ignored.contains(pair)));
        Ok(violations.avoided(budget)?.ignoring(&ignored))
    }
}

impl Constraints {
    /// Compiles the `cases` of `rules` rules, each of which then has at least one table.
    pub(crate) fn new(
        pairs: Pairs,
        cases: &[PairRule],
        rules: usize,
        budget: &Budget,
    ) -> Blamed<Self> {
        let mut bans = Vec::from_iter((0..rules).map(|rule| (rule, Vec::new())));
        for ban in pairs.bans(cases, budget)? {
            bans[ban.rule()].1.push(ban);
        }
        let compile = |(rule, bans): &(usize, Vec<Ban>)| {
            let tables = tables_of(bans, &pairs, budget).map_err(|error| (*rule, error))?;
            Ok(Vec::from_iter(tables.into_iter().map(|table| (*rule, table))))
        };
        let tables = threads::map(&bans, compile).into_iter().collect::<Blamed<Vec<_>>>()?;
        Ok(Constraints { pairs, tables: tables.into_iter().flatten().collect() })
    }
}

/// Few tables for the `bans` of one rule. The cases of a rule with variables can multiply each
/// other's states, and then they stay apart.
fn tables_of(bans: &[Ban], pairs: &Pairs, budget: &Budget) -> Result<Vec<Table>> {
    let mut tables = vec![Table::anything(pairs.labels())];
    for ban in bans {
        let (table, last) = (ban.table(pairs, budget)?, tables.len() - 1);
        let modest =
            budget.at_most(SMALL_TABLE + 2 * (tables[last].num_states() + table.num_states()));
        let is_open = tables[last].num_states() <= LARGE_TABLE;
        match if is_open { within_budget(tables[last].and(&table, &modest))? } else { None } {
            Some(both) => tables[last] = both,
            None => tables.push(table),
        }
    }
    Ok(tables)
}

/// A product of this many states costs less than keeping its parts apart.
const SMALL_TABLE: usize = 100;
/// Each case that joins a table copies it, so one of this many states takes no more.
const LARGE_TABLE: usize = 500;
