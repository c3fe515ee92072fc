//! A rewrite rule φ → ψ / λ _ ρ, or a batch of them, over the classes that it tells apart.

use super::regular::{Expression, Machine, accepts_some, domain};
use super::{five, product};
use crate::classes::{ClassFst, Partition, RAW, SymbolSet};
use crate::fst::{Arc, EPSILON, Fst, Label, Weight};
use crate::ops::{self, Budget, Error, Result};

/// The labels above this are for the edges and the markers.
pub(crate) const HIGHEST_SYMBOL: Label = 2_000_000_000;
/// The symbol that a left context finds before the start of the string.
pub(crate) const START: Label = RAW - 2;
/// The symbol that a right context finds after its end.
pub(crate) const END: Label = RAW - 1;

/// Which of a rule's contexts sees the rule's own output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Direction {
    /// The left one.
    #[default]
    LeftToRight,
    /// The right one.
    RightToLeft,
    /// Neither.
    Simultaneous,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub(crate) direction: Direction,
    /// A match may be passed by.
    pub(crate) optional: bool,
    /// Of the matches that start at one place, only the longest counts.
    pub(crate) longest: bool,
}

/// λ _ ρ: unweighted acceptors.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Context<M> {
    pub(crate) lambda: M,
    pub(crate) rho: M,
}

/// What one rule of a batch does, and where.
#[derive(Clone, Debug)]
pub(crate) struct Change {
    /// φ × ψ, or any transducer that reads either only the empty string or only other strings.
    pub(crate) tau: Expression,
    pub(crate) contexts: Vec<Context<Expression>>,
}

impl Change {
    /// Whether `tau` reads both the empty string and others.
    pub(crate) fn is_mixed(&self) -> bool {
        let tau = &self.tau.fst;
        let reads = |arc: &Arc<_>| arc.ilabel != EPSILON;
        accepts_some(tau, |label| label == EPSILON)
            && ops::connect(tau.clone()).all_arcs().iter().any(reads)
    }

    /// The symbols that it names.
    pub(crate) fn symbols(&self) -> SymbolSet {
        SymbolSet::from_ranges(
            self.partitions().flat_map(|p| Vec::from_iter(p.symbols(|_| true).ranges())),
        )
    }

    fn partitions(&self) -> impl Iterator<Item = &Partition> + Clone {
        let contexts = self.contexts.iter().flat_map(|context| [&context.lambda, &context.rho]);
        contexts.chain([&self.tau]).map(|expression| &expression.partition)
    }
}

/// A [`Change`] over the classes of its rule.
#[derive(Clone, Debug)]
pub(super) struct Part {
    /// Its index among the changes, of which those that match nothing have no part.
    pub(super) change: usize,
    /// Trimmed, and free of ε:ε arcs.
    pub(super) tau: Machine,
    /// What `tau` reads. This and the contexts are minimal deterministic acceptors.
    pub(super) phi: Machine,
    pub(super) contexts: Vec<Context<Machine>>,
}

impl Part {
    /// Whether φ is the empty string.
    pub(super) fn inserts(&self) -> bool {
        self.phi.num_arcs() == 0
    }
}

/// Changes that share one pass over the string.
#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub(super) partition: Partition,
    /// The classes of the alphabet: the paper's Σ.
    pub(super) sigma: Vec<Label>,
    /// The classes of [`START`] and [`END`]; epsilon, if no context has one.
    pub(super) edges: [Label; 2],
    pub(super) parts: Vec<Part>,
    pub(super) mode: Mode,
}

impl Rule {
    pub(crate) fn new(
        alphabet: &SymbolSet,
        changes: &[Change],
        mode: Mode,
        budget: &Budget,
    ) -> Result<Self> {
        let whole = Partition::of_set(alphabet);
        let partition =
            Partition::common(changes.iter().flat_map(Change::partitions).chain([&whole]));

        let acceptor =
            |expression: &Expression| ops::compact(expression.over(&partition, budget)?, budget);
        let mut parts = Vec::new();
        for (index, change) in changes.iter().enumerate() {
            let mut contexts = Vec::new();
            for Context { lambda, rho } in &change.contexts {
                contexts.push(Context { lambda: acceptor(lambda)?, rho: acceptor(rho)? });
            }
            contexts.retain(|c| c.lambda.start().is_some() && c.rho.start().is_some());
            let tau = ops::compact(change.tau.over(&partition, budget)?, budget)?;
            if tau.start().is_some() && !contexts.is_empty() {
                parts.push(Part { change: index, phi: domain(&tau, budget)?, tau, contexts });
            }
        }
        let sigma = partition.classes_meeting(alphabet);
        let edges = [START, END].map(|edge| partition.class_of(edge).unwrap_or(EPSILON));
        Ok(Rule { partition, sigma, edges, parts, mode })
    }

    /// The rule's transducer, compacted. Each derivation is one path.
    pub(crate) fn compile<W: Weight>(&self, budget: &Budget) -> Result<ClassFst<W>> {
        // Mirroring compacts each part, so it comes before pooling, whose paths must stay apart.
        let is_mirrored =
            self.mode.direction == Direction::RightToLeft && !self.matches_whole_words();
        let mirror = is_mirrored.then(|| self.mirror(budget)).transpose()?;
        let rule = mirror.as_ref().unwrap_or(self);
        match rule.parts.len() {
            ..2 => rule.construct(is_mirrored, budget),
            _ => rule.pooled(!W::IDEMPOTENT, budget)?.construct(is_mirrored, budget),
        }
    }

    /// The rule with one part for all that have the same contexts, as if they were a table. A place
    /// then starts one match and not one for each.
    fn pooled(&self, counts_paths: bool, budget: &Budget) -> Result<Rule> {
        let mut pools: Vec<Vec<&Part>> = Vec::new();
        for part in &self.parts {
            let is_like = |other: &Part| {
                !part.inserts() && !other.inserts() && other.contexts == part.contexts
            };
            match pools.iter_mut().find(|pool| is_like(pool[0])) {
                Some(pool) => pool.push(part),
                None => pools.push(vec![part]),
            }
        }
        let join = |pool: Vec<&Part>| {
            let [first, _, ..] = pool[..] else { return Ok(pool[0].clone()) };
            let all = ops::union(pool.iter().map(|part| &part.tau));
            // Compacting would make one derivation of two parts that do the same.
            let tau = if counts_paths {
                ops::rmepsilon(all, budget)?
            } else {
                ops::compact(all, budget)?
            };
            Ok(Part { phi: domain(&tau, budget)?, tau, ..first.clone() })
        };
        let parts = pools.into_iter().map(join).collect::<Result<_>>()?;
        Ok(Rule { parts, partition: self.partition.clone(), sigma: self.sigma.clone(), ..*self })
    }

    /// The transducer of the rule taken from the left, and reversed if it `is_mirrored`.
    fn construct<W: Weight>(&self, is_mirrored: bool, budget: &Budget) -> Result<ClassFst<W>> {
        let explore = |budget: &Budget| {
            let machine = product::explore(self, budget)?;
            let machine = if is_mirrored { ops::reverse(&machine) } else { machine };
            ops::compact(machine.convert(), budget)
        };
        let compose_stages = |budget: &Budget| {
            let stages = five::stages(self, budget)?;
            (if is_mirrored { stages.mirror() } else { stages }).compose(budget)
        };
        // The product follows right contexts forwards and the paper backwards, and some are
        // exponential in just one direction (`c .{30}` forwards). So each gets a modest try first.
        let size: usize = self.parts.iter().map(|part| part.tau.num_states()).sum();
        let modest = budget.at_most(20_000 + 20 * size);
        let is_too_large =
            |result: &Result<Fst<W>>| result.as_ref().is_err_and(Error::is_too_large);
        let mut result = explore(&modest);
        if is_too_large(&result) {
            result = compose_stages(&modest);
        }
        if is_too_large(&result) {
            result = explore(budget);
        }
        Ok(ClassFst { partition: self.partition.clone(), fst: result? })
    }

    /// Whether each context is one symbol on either side, which no φ reads. Matches then neither
    /// overlap nor change a context, and the direction makes no difference.
    fn matches_whole_words(&self) -> bool {
        let mut is_read = vec![false; self.partition.len() as usize + 1];
        let arcs = self.parts.iter().flat_map(|part| part.phi.all_arcs());
        arcs.for_each(|arc| is_read[arc.ilabel as usize] = true);
        let is_separator = |side: &Machine| {
            let ends = |arc: &Arc<_>| side.arcs(arc.nextstate).is_empty();
            side.start().is_some_and(|start| !side.is_final(start))
                && side.all_arcs().iter().all(|arc| ends(arc) && !is_read[arc.ilabel as usize])
        };
        !self.parts.iter().any(Part::inserts)
            && self.contexts().all(|(_, c)| is_separator(&c.lambda) && is_separator(&c.rho))
    }

    /// The paper's transducers for this rule.
    pub(crate) fn stages(&self, budget: &Budget) -> Result<super::Stages> {
        match self.mode.direction {
            Direction::RightToLeft => Ok(five::stages(&self.mirror(budget)?, budget)?.mirror()),
            _ => five::stages(self, budget),
        }
    }

    /// The left-to-right rule that does to reversed strings what this right-to-left one does.
    pub(super) fn mirror(&self, budget: &Budget) -> Result<Rule> {
        let reversed = |machine: &Machine| ops::compact(ops::reverse(machine), budget);
        let mut parts = Vec::new();
        for part in &self.parts {
            let mut contexts = Vec::new();
            for Context { lambda, rho } in &part.contexts {
                contexts.push(Context { lambda: reversed(rho)?, rho: reversed(lambda)? });
            }
            let (tau, phi) = (reversed(&part.tau)?, reversed(&part.phi)?);
            parts.push(Part { change: part.change, tau, phi, contexts });
        }
        Ok(Rule {
            partition: self.partition.clone(),
            sigma: self.sigma.clone(),
            edges: [self.edges[1], self.edges[0]],
            parts,
            mode: Mode { direction: Direction::LeftToRight, ..self.mode },
        })
    }

    /// Every context of the rule, with the index of its part.
    pub(super) fn contexts(&self) -> impl Iterator<Item = (usize, &Context<Machine>)> {
        let parts = self.parts.iter().enumerate();
        parts.flat_map(|(index, part)| part.contexts.iter().map(move |context| (index, context)))
    }
}
