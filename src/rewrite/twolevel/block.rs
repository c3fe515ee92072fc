//! Two-level rules over classes of symbols, as a `@twolevel` block has them, and their conflicts.

use std::collections::BTreeSet;

use super::constraints::{Ban, Center, Constraints, Operator, PairRule, Pairs, places};
use super::table::{Language, Table};
use super::translation::Unchanged;
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Tropical, Weight};
use crate::ops::{self, Budget, Result, compact, difference};
use crate::rewrite::Context;
use crate::rewrite::regular::{Machine, any_of, domain, one_of};
use crate::support::within_budget;

/// What the pairs of the two edges read. They are above all classes.
const EDGES: [Label; 2] = [Label::MAX - 1, Label::MAX];

/// A rule over the labels of a [`Block`].
pub(crate) struct BlockRule {
    pub(crate) center: Vec<Label>,
    pub(crate) operator: Operator,
    pub(crate) contexts: Vec<Context<Machine>>,
}

/// The pairs that exist, of classes, with those of the edges last.
pub(crate) struct Block {
    pairs: Pairs,
    /// The class of the end of the string, if a context has it.
    end: Option<Label>,
}

/// Two rules that leave `input` without output. One insertion rule can do that alone.
pub(crate) struct Conflict {
    pub(crate) rules: [usize; 2],
    pub(crate) input: Vec<Label>,
}

/// A block with its rules compiled, but not intersected.
pub(crate) struct CompiledBlock {
    cases: Vec<PairRule>,
    constraints: Constraints,
}

impl Block {
    pub(crate) fn new(pairs: BTreeSet<(Label, Label)>, end: Option<Label>) -> Self {
        let all = pairs.into_iter().chain(EDGES.map(|edge| (edge, EPSILON))).collect();
        Block { pairs: Pairs { all, edges: Some(EDGES), inserts_outside: false }, end }
    }

    /// A machine over classes, each arc of which is a pair or an edge, as an acceptor.
    pub(crate) fn encode(&self, mut machine: Machine) -> Machine {
        for arc in machine.all_arcs_mut().iter_mut().filter(|arc| !arc.is_epsilon()) {
            let edge = self.first_edge() + Label::from(self.end == Some(arc.ilabel));
            let label = self.pairs.label((arc.ilabel, arc.olabel)).unwrap_or(edge);
            (arc.ilabel, arc.olabel) = (label, label);
        }
        machine
    }

    /// The acceptor of any one pair whose classes are `wanted`.
    pub(crate) fn one_pair(&self, wanted: impl Fn(Label, Label) -> bool) -> Machine {
        let pairs = (1..self.first_edge()).zip(&self.pairs.all);
        let pairs = pairs.filter(|&(_, &(input, output))| wanted(input, output));
        one_of(&Vec::from_iter(pairs.map(|(label, _)| label)))
    }

    /// The pairs of a minimal acceptor, if each of its strings is one pair.
    pub(crate) fn single_pairs(&self, machine: &Machine) -> Option<Vec<Label>> {
        let Some(start) = machine.start() else { return Some(Vec::new()) };
        let pairs = machine.arcs(start).iter().map(|arc| {
            (arc.ilabel < self.first_edge() && machine.arcs(arc.nextstate).is_empty())
                .then_some(arc.ilabel)
        });
        pairs.collect::<Option<_>>().filter(|_| !machine.is_final(start))
    }

    /// The label of the start of the string. That of the end is the next.
    fn first_edge(&self) -> Label {
        self.pairs.all.len() as Label - 1
    }

    pub(crate) fn compile(&self, rules: Vec<BlockRule>, budget: &Budget) -> Result<CompiledBlock> {
        let language =
            |machine| Language { class_of: (0..self.pairs.labels() as Label).collect(), machine };
        let mut cases = Vec::new();
        for (rule, BlockRule { center, operator, contexts }) in rules.into_iter().enumerate() {
            let context =
                |Context { lambda, rho }| Context { lambda: language(lambda), rho: language(rho) };
            let contexts = Vec::from_iter(contexts.into_iter().map(context));
            let places = places(&self.pairs, &contexts, &[], budget)?.minimized().into();
            cases.push(PairRule {
                rule,
                center: Center::Pairs(center),
                operator,
                places,
                ignored: Vec::new(),
            });
        }
        let constraints = Constraints::new(self.pairs.clone(), &cases, cases.len(), budget);
        Ok(CompiledBlock { constraints: constraints.map_err(|(_, error)| error)?, cases })
    }
}

/// A ban of single pairs, with the strings that keep to it.
struct Suspect<'a> {
    ban: &'a Ban<'a>,
    pairs: &'a [Label],
    table: Table,
}

impl CompiledBlock {
    /// The transducer of the block for the strings of the acceptor `inputs` alone.
    pub(crate) fn along(&self, inputs: &Machine, budget: &Budget) -> Result<Machine> {
        self.constraints.intersect(inputs, &Unchanged, budget)
    }

    /// The transducer of the block for all strings, which takes the whole intersection.
    pub(crate) fn whole(&self, budget: &Budget) -> Result<Machine> {
        let tables = self.constraints.tables.iter().map(|(_, table)| table);
        self.transducer(&obeying(self.strings(budget)?, tables, budget)?, budget)
    }

    /// The number of pairs, with the two edges.
    pub(crate) fn num_pairs(&self) -> usize {
        self.constraints.pairs.all.len()
    }

    /// Machines whose composition is the block's transducer, and none of which is larger than a
    /// rule. The first puts a marker after each symbol for each pair that reads it, one for each rule
    /// then strikes out strings of markers, and the last does what the markers say. The markers'
    /// labels follow those of the `classes`.
    pub(crate) fn uncomposed(&self, classes: Label) -> Vec<Fst> {
        let pairs = &self.constraints.pairs;
        let [first, last] = [true, false].map(|is_first| {
            let mut fst = Builder::new();
            let [before, inside, after] = [(); 3].map(|()| fst.add_state());
            fst.set_start(before);
            fst.set_final(after, Tropical::ONE);
            for (marker, &(input, output)) in (classes + 1..).zip(&pairs.all) {
                let is_copied = is_first || input == output;
                let (source, target) = match input {
                    EPSILON => (inside, inside),
                    _ if input == EDGES[0] => (before, inside),
                    _ if input == EDGES[1] => (inside, after),
                    _ => {
                        let (read, copy) =
                            (fst.add_state(), if is_copied { input } else { EPSILON });
                        fst.add_arc(inside, Arc::unweighted(input, copy, read));
                        (read, inside)
                    }
                };
                let written = if is_copied { EPSILON } else { output };
                let (ilabel, olabel) = if is_first { (EPSILON, marker) } else { (marker, written) };
                fst.add_arc(source, Arc::unweighted(ilabel, olabel, target));
            }
            fst.build()
        });
        let filter = |(_, table): &(usize, Table)| {
            let markers: Fst = table.machine(|pair| (classes + pair, classes + pair));
            let mut fst = Builder::like(&markers, markers.num_arcs());
            for state in markers.states() {
                (1..=classes)
                    .for_each(|class| fst.add_arc(state, Arc::unweighted(class, class, state)));
                fst.add_arcs(state, markers.arcs(state));
            }
            fst.build()
        };
        [first]
            .into_iter()
            .chain(self.constraints.tables.iter().map(filter))
            .chain([last])
            .collect()
    }

    /// All strings of pairs, between their edges.
    fn strings(&self, budget: &Budget) -> Result<Table> {
        let labels = self.constraints.pairs.labels() as Label;
        let [start, end] = [labels - 2, labels - 1].map(|edge| one_of(&[edge]));
        let machine = ops::concat([&start, &any_of(&Vec::from_iter(1..labels - 2)), &end]);
        Language { class_of: (0..labels).collect(), machine }.table([false; 2], budget)
    }

    /// Splits the pairs of `strings` into what they read and write, and drops edges and markers.
    fn transducer(&self, strings: &Table, budget: &Budget) -> Result<Machine> {
        let sides = |pair| match self.constraints.pairs.sides(pair) {
            (input, _) if EDGES.contains(&input) => (EPSILON, EPSILON),
            sides => sides,
        };
        compact(strings.machine(sides), budget)
    }

    /// The conflicts among the rules, whose [`whole`](Self::whole) transducer is given.
    pub(crate) fn conflicts(&self, whole: &Machine, budget: &Budget) -> Result<Vec<Conflict>> {
        // A warning is not worth a blow-up, which finding the inputs that have outputs can be.
        let modest = budget.at_most(100_000 + 10 * whole.num_states());
        Ok(within_budget(self.find_conflicts(whole, &modest))?.unwrap_or_default())
    }

    fn find_conflicts(&self, whole: &Machine, budget: &Budget) -> Result<Vec<Conflict>> {
        let (pairs, strings) = (&self.constraints.pairs, self.strings(budget)?);
        let inputs = |strings: &Table| domain(&self.transducer(strings, budget)?, budget);
        let (all, translated) = (inputs(&strings)?, domain(whole, budget)?);
        let mut conflicts: Vec<Conflict> = Vec::new();
        if shortest_outside(&all, &translated, budget)?.is_none() {
            return Ok(conflicts);
        }
        let bans = pairs.bans(&self.cases, budget).map_err(|(_, error)| error)?;
        let mut suspects = Vec::new();
        for ban in &bans {
            if let Center::Pairs(banned) = &ban.banned {
                suspects.push(Suspect { ban, pairs: banned, table: ban.table(pairs, budget)? });
            }
        }
        for (index, first) in suspects.iter().enumerate() {
            if first.pairs.contains(&EPSILON) {
                let satisfied = inputs(&strings.and(&first.table, budget)?)?;
                if let Some(input) = shortest_outside(&all, &satisfied, budget)? {
                    conflicts.push(Conflict { rules: [first.ban.rule(); 2], input });
                    continue;
                }
            }
            for second in &suspects[..index] {
                let mut rules = [first.ban.rule(), second.ban.rule()];
                rules.sort_unstable();
                let is_known =
                    |known: &Conflict| [rules, [rules[0]; 2], [rules[1]; 2]].contains(&known.rules);
                for input in pairs.inputs(first.pairs) {
                    if rules[0] != rules[1]
                        && !conflicts.iter().any(is_known)
                        && let Some(clashes) =
                            self.clashes([first, second], input, &suspects, budget)?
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

    /// If it takes `both` bans to leave the class `input` no outcome: the strings in which they meet
    /// on it, and which the bans about other classes allow.
    fn clashes(
        &self,
        both: [&Suspect; 2],
        input: Label,
        suspects: &[Suspect],
        budget: &Budget,
    ) -> Result<Option<Table>> {
        let pairs = &self.constraints.pairs;
        let outcomes = pairs.outcomes(input);
        let forbid_all = |bans: &[&Suspect]| {
            outcomes.iter().all(|pair| bans.iter().any(|ban| ban.pairs.contains(pair)))
        };
        if !forbid_all(&both) || forbid_all(&both[..1]) || forbid_all(&both[1..]) {
            return Ok(None);
        }
        let center = Table::one_of(pairs.labels(), &outcomes);
        let shared = both[0]
            .ban
            .around(&center, budget)?
            .and(&both[1].ban.around(&center, budget)?, budget)?;
        let strings = self.strings(budget)?.without(&shared.avoided(budget)?, budget)?;
        let others =
            suspects.iter().filter(|ban| !ban.pairs.iter().any(|pair| outcomes.contains(pair)));
        obeying(strings, others.map(|ban| &ban.table), budget).map(Some)
    }
}

/// Those of `strings` that all of `tables` accept.
fn obeying<'a>(
    strings: Table,
    tables: impl IntoIterator<Item = &'a Table>,
    budget: &Budget,
) -> Result<Table> {
    tables.into_iter().try_fold(strings, |strings, table| strings.and(table, budget))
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
