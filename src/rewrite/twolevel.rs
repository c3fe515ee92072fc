//! Two-level rules (Koskenniemi's): constraints on strings of pairs, which all hold at once.
//!
//! Each pair is one label of an acceptor, so rules can be intersected although they insert and
//! delete. Every operator comes down to a [`Ban`]: certain pairs may not stand in certain places.

use std::collections::{BTreeMap, BTreeSet};

use super::regular::{Machine, any_of, domain, one_of, with_arcs};
use super::rule::Context;
use crate::fst::{Arc, EPSILON, Label, Weight};
use crate::ops::{self, Budget, Result, compact, concat, difference, union};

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

/// A rule over the labels of a [`Block`].
pub(crate) struct PairRule {
    pub(crate) center: Vec<Label>,
    pub(crate) operator: Operator,
    pub(crate) contexts: Vec<Context<Machine>>,
}

/// The pairs that exist. Label `n` stands for `pairs[n - 1]`, and the edges come after them.
pub(crate) struct Block {
    /// The class that each pair reads and the one that it writes, ascending; epsilon for ∅.
    pairs: Vec<(Label, Label)>,
    /// The class of the end of the string, if a context has it.
    end: Option<Label>,
}

/// Two rules that leave `input` without output. One insertion rule can do that alone.
pub(crate) struct Conflict {
    pub(crate) rules: [usize; 2],
    pub(crate) input: Vec<Label>,
}

struct Ban {
    rule: usize,
    /// Epsilon among them bans an empty place: something must be inserted there.
    pairs: Vec<Label>,
    /// Strings from edge to edge, with one hole each.
    places: Machine,
    /// The strings that have one of the pairs in one of the places.
    violations: Machine,
}

impl Block {
    pub(crate) fn new(pairs: BTreeSet<(Label, Label)>, end: Option<Label>) -> Self {
        Block { pairs: pairs.into_iter().collect(), end }
    }

    /// A machine over classes, each arc of which is a pair or an edge, as an acceptor.
    pub(crate) fn encode(&self, mut machine: Machine) -> Machine {
        for arc in machine.all_arcs_mut().iter_mut().filter(|arc| !arc.is_epsilon()) {
            let label = match self.pairs.binary_search(&(arc.ilabel, arc.olabel)) {
                Ok(index) => index as Label + 1,
                Err(_) => self.edges()[usize::from(self.end == Some(arc.ilabel))],
            };
            (arc.ilabel, arc.olabel) = (label, label);
        }
        machine
    }

    /// The acceptor of any one pair whose classes are `wanted`.
    pub(crate) fn one_pair(&self, wanted: impl Fn(Label, Label) -> bool) -> Machine {
        let pairs =
            self.labels().zip(&self.pairs).filter(|&(_, &(input, output))| wanted(input, output));
        one_of(&Vec::from_iter(pairs.map(|(label, _)| label)))
    }

    /// The pairs of a minimal acceptor, if each of its strings is one pair.
    pub(crate) fn single_pairs(&self, machine: &Machine) -> Option<Vec<Label>> {
        let Some(start) = machine.start() else { return Some(Vec::new()) };
        let pairs = machine.arcs(start).iter().map(|arc| {
            (arc.ilabel < self.edges()[0] && machine.arcs(arc.nextstate).is_empty())
                .then_some(arc.ilabel)
        });
        pairs.collect::<Option<_>>().filter(|_| !machine.is_final(start))
    }

    /// The labels of the start and the end of the string.
    fn edges(&self) -> [Label; 2] {
        [1, 2].map(|n| self.pairs.len() as Label + n)
    }

    fn hole(&self) -> Label {
        self.edges()[1] + 1
    }

    fn labels(&self) -> impl Iterator<Item = Label> {
        1..=self.pairs.len() as Label
    }

    /// The class that `pair` reads.
    fn input(&self, pair: Label) -> Label {
        if pair == EPSILON { EPSILON } else { self.pairs[pair as usize - 1].0 }
    }

    /// All that can happen to the class `input`. To epsilon, that includes nothing at all.
    fn outcomes(&self, input: Label) -> Vec<Label> {
        [EPSILON]
            .into_iter()
            .chain(self.labels())
            .filter(|&pair| self.input(pair) == input)
            .collect()
    }

    /// The transducer of `rules`, and the conflicts among them.
    pub(crate) fn compile(
        &self,
        rules: &[PairRule],
        budget: &Budget,
    ) -> Result<(Machine, Vec<Conflict>)> {
        let bans = self.bans(rules, budget)?;
        let transducer = self.transducer(&obeying(self.strings(), &bans, budget)?, budget)?;
        // A warning is not worth a blow-up, which finding the inputs that have outputs can be.
        let modest = budget.at_most(100_000 + 10 * transducer.num_states());
        match self.conflicts(&bans, &transducer, &modest) {
            Err(error) if error.is_too_large() => Ok((transducer, Vec::new())),
            conflicts => Ok((transducer, conflicts?)),
        }
    }

    fn bans(&self, rules: &[PairRule], budget: &Budget) -> Result<Vec<Ban>> {
        let anything = any_of(&self.labels().chain(self.edges()).collect::<Vec<_>>());
        let hole = one_of(&[self.hole()]);
        let places = rules.iter().map(|rule| {
            let around =
                |Context { lambda, rho }: &_| concat([&anything, lambda, &hole, rho, &anything]);
            compact(union(&rule.contexts.iter().map(around).collect::<Vec<_>>()), budget)
        });
        let places = places.collect::<Result<Vec<_>>>()?;

        let mut bans = Vec::new();
        let mut ban = |rule, pairs: Vec<Label>, places: Machine| -> Result<()> {
            let violations = compact(self.fill(&places, &pairs), budget)?;
            bans.push(Ban { rule, pairs, places, violations });
            Ok(())
        };
        let mut licences = BTreeMap::<Label, Vec<usize>>::new();
        for (index, PairRule { center, operator, .. }) in rules.iter().enumerate() {
            if matches!(operator, Operator::Only | Operator::Both) {
                center.iter().for_each(|&pair| licences.entry(pair).or_default().push(index));
            }
            let pairs = match operator {
                Operator::Only => continue,
                Operator::Never => center.clone(),
                Operator::Always | Operator::Both => {
                    let outcomes =
                        self.inputs(center).into_iter().flat_map(|input| self.outcomes(input));
                    outcomes.filter(|pair| !center.contains(pair)).collect()
                }
            };
            ban(index, pairs, places[index].clone())?;
        }

        // A pair may stand in the contexts of any `=>` rule about it.
        let mut licensed = BTreeMap::<Vec<usize>, Vec<Label>>::new();
        licences
            .into_iter()
            .for_each(|(pair, rules)| licensed.entry(rules).or_default().push(pair));
        let everywhere = concat([&anything, &hole, &anything]);
        for (rules, pairs) in licensed {
            let allowed = union(rules.iter().map(|&rule| &places[rule]));
            ban(rules[0], pairs, compact(difference(&everywhere, &allowed, budget)?, budget)?)?;
        }
        Ok(bans)
    }

    /// The distinct classes that `pairs` read.
    fn inputs(&self, pairs: &[Label]) -> Vec<Label> {
        let mut inputs: Vec<_> = pairs.iter().map(|&pair| self.input(pair)).collect();
        inputs.sort_unstable();
        inputs.dedup();
        inputs
    }

    /// All strings of pairs, between their edges.
    fn strings(&self) -> Machine {
        let [start, end] = self.edges().map(|edge| one_of(&[edge]));
        concat([&start, &any_of(&self.labels().collect::<Vec<_>>()), &end])
    }

    /// `places` with any of `pairs` in the hole.
    fn fill(&self, places: &Machine, pairs: &[Label]) -> Machine {
        with_arcs(places, |state| {
            places.arcs(state).iter().flat_map(|arc| {
                let labels = if arc.ilabel == self.hole() {
                    pairs
                } else {
                    std::slice::from_ref(&arc.ilabel)
                };
                labels.iter().map(|&label| Arc { ilabel: label, olabel: label, ..*arc })
            })
        })
    }

    /// Splits the pairs of `strings` into what they read and write, and drops the edges.
    fn transducer(&self, strings: &Machine, budget: &Budget) -> Result<Machine> {
        let split = |arc: &Arc<_>| {
            let pair = (arc.ilabel as usize).checked_sub(1).and_then(|index| self.pairs.get(index));
            let (ilabel, olabel) = pair.copied().unwrap_or((EPSILON, EPSILON));
            Arc { ilabel, olabel, ..*arc }
        };
        compact(with_arcs(strings, |state| strings.arcs(state).iter().map(split)), budget)
    }

    fn conflicts(
        &self,
        bans: &[Ban],
        transducer: &Machine,
        budget: &Budget,
    ) -> Result<Vec<Conflict>> {
        let inputs = |strings: &Machine| domain(&self.transducer(strings, budget)?, budget);
        let (all, translated) = (inputs(&self.strings())?, domain(transducer, budget)?);
        let mut conflicts: Vec<Conflict> = Vec::new();
        if shortest_outside(&all, &translated, budget)?.is_none() {
            return Ok(conflicts);
        }
        for (index, first) in bans.iter().enumerate() {
            if first.pairs.contains(&EPSILON) {
                let satisfied = inputs(&obeying(self.strings(), [first], budget)?)?;
                if let Some(input) = shortest_outside(&all, &satisfied, budget)? {
                    conflicts.push(Conflict { rules: [first.rule; 2], input });
                    continue;
                }
            }
            for second in &bans[..index] {
                let rules = [first.rule.min(second.rule), first.rule.max(second.rule)];
                let is_known =
                    |known: &Conflict| [rules, [rules[0]; 2], [rules[1]; 2]].contains(&known.rules);
                for input in self.inputs(&first.pairs) {
                    if rules[0] != rules[1]
                        && !conflicts.iter().any(is_known)
                        && let Some(clashes) = self.clashes([first, second], input, bans, budget)?
                        && let Some(input) =
                            shortest_outside(&inputs(&clashes)?, &translated, budget)?
                    {
                        conflicts.push(Conflict { rules, input });
                    }
                }
            }
        }
        Ok(conflicts)
    }

    /// If it takes `both` bans to leave the class `input` no fate: the strings in which they meet
    /// on it, and which the bans about other classes allow.
    fn clashes(
        &self,
        both: [&Ban; 2],
        input: Label,
        bans: &[Ban],
        budget: &Budget,
    ) -> Result<Option<Machine>> {
        let outcomes = self.outcomes(input);
        let forbid_all = |bans: &[&Ban]| {
            outcomes.iter().all(|fate| bans.iter().any(|ban| ban.pairs.contains(fate)))
        };
        if !forbid_all(&both) || forbid_all(&both[..1]) || forbid_all(&both[1..]) {
            return Ok(None);
        }
        let shared = ops::compose(&both[0].places, &both[1].places, budget)?;
        let strings = ops::compose(&self.fill(&shared, &outcomes), &self.strings(), budget)?;
        let others =
            bans.iter().filter(|ban| !ban.pairs.iter().any(|pair| outcomes.contains(pair)));
        obeying(strings, others, budget).map(Some)
    }
}

/// Those of `strings` that violate none of `bans`.
fn obeying<'a>(
    strings: Machine,
    bans: impl IntoIterator<Item = &'a Ban>,
    budget: &Budget,
) -> Result<Machine> {
    bans.into_iter().try_fold(strings, |strings, ban| {
        compact(difference(&strings, &ban.violations, budget)?, budget)
    })
}

/// A shortest string of `strings` that is not in `others`.
fn shortest_outside(
    strings: &Machine,
    others: &Machine,
    budget: &Budget,
) -> Result<Option<Vec<Label>>> {
    let mut outside = ops::rmepsilon(difference(strings, others, budget)?, budget)?;
    outside.all_arcs_mut().iter_mut().for_each(|arc| arc.weight = Weight::new(1.0));
    Ok(ops::paths(&ops::shortest_path(&outside, 1, false, budget)?)?.next().map(|path| path.input))
}
