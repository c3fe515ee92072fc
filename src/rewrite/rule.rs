//! A rewrite rule φ → ψ / λ _ ρ, or a batch of them, over the classes that it tells apart.

use super::regular::{Expression, Machine, Paths, accepts_some, domain};
use crate::classes::{Partition, RAW, SymbolSet};
use crate::fst::{Arc, EPSILON, Label, Tropical, Tropical64};
use crate::ops::{self, Budget, Result};

/// The labels above this are for the edges and the markers.
pub(crate) const HIGHEST_SYMBOL: Label = 2_000_000_000;
/// The symbol that a left context finds before the start of the string.
pub(crate) const START: Label = RAW - 2;
/// The symbol that a right context finds after its end.
pub(crate) const END: Label = RAW - 1;

/// Which of a rule's contexts sees the rule's own output.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Direction {
    /// The left one.
    #[default]
    LeftToRight,
    /// The right one.
    RightToLeft,
    /// Neither.
    Simultaneous,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Modes {
    pub(crate) direction: Direction,
    /// A match may be passed by.
    pub(crate) optional: bool,
    /// Of the matches that start at one place, only the longest counts.
    pub(crate) longest: bool,
    /// Of an optional rule's taking a match where one is live; below 1.
    pub(crate) probability: Option<f64>,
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

    pub(crate) fn partitions(&self) -> impl Iterator<Item = &Partition> + Clone {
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
    /// For each of the [`contexts`](Self::contexts), the index of its part.
    part_indices: Vec<u32>,
    pub(super) mode: Modes,
    /// The cost of taking no match where one is live, if there is a probability.
    pub(super) cost_of_passing: Option<Tropical64>,
    pub(super) paths: Paths,
}

impl Rule {
    pub(crate) fn new(
        alphabet: &SymbolSet,
        changes: &[Change],
        mode: Modes,
        paths: Paths,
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
            let mut tau = paths.compact(change.tau.over(&partition, budget)?, budget)?;
            if let Some(p) = mode.probability {
                tau = tau.times(Tropical64(-p.ln()));
            }
            if tau.start().is_some() && !contexts.is_empty() {
                parts.push(Part { change: index, phi: domain(&tau, budget)?, tau, contexts });
            }
        }
        let sigma = partition.classes_meeting(alphabet);
        let edges = [START, END].map(|edge| partition.class_of(edge).unwrap_or(EPSILON));
        let cost_of_passing = mode.probability.map(|p| Tropical64(-(-p).ln_1p()));
        let part_indices = part_indices(&parts);
        Ok(Rule { partition, sigma, edges, parts, part_indices, mode, cost_of_passing, paths })
    }

    /// The rule with other `parts`, over the same classes.
    pub(super) fn with_parts(&self, parts: Vec<Part>) -> Rule {
        let (partition, sigma) = (self.partition.clone(), self.sigma.clone());
        Rule { partition, sigma, part_indices: part_indices(&parts), parts, ..*self }
    }

    /// The machines that it is made of.
    pub(super) fn machines(&self) -> impl Iterator<Item = &Machine> {
        let sides = self.contexts().flat_map(|(_, context)| [&context.lambda, &context.rho]);
        self.parts.iter().map(|part| &part.tau).chain(sides)
    }

    /// The arcs of those machines.
    pub(crate) fn size(&self) -> usize {
        self.machines().map(Machine::num_arcs).sum()
    }

    pub(crate) fn is_unweighted(&self) -> bool {
        self.cost_of_passing.is_none() && self.machines().all(Machine::is_unweighted)
    }

    /// The rule with its costs as a file of standard arcs would hold them.
    pub(super) fn in_single_precision(mut self) -> Rule {
        for part in &mut self.parts {
            part.tau = part.tau.convert::<Tropical>().into_weights();
        }
        self.cost_of_passing = self.cost_of_passing.map(|cost| Tropical64((cost.0 as f32).into()));
        self
    }

    /// The symbols that its changes write.
    pub(crate) fn written(&self) -> SymbolSet {
        let mut is_written = vec![false; self.partition.len() as usize + 1];
        for arc in self.parts.iter().flat_map(|part| part.tau.all_arcs()) {
            is_written[arc.olabel as usize] |= arc.olabel != arc.ilabel;
        }
        self.partition.symbols(|class| is_written[class as usize])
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
            let tau = self.paths.compact(ops::reverse(&part.tau), budget)?;
            let phi = reversed(&part.phi)?;
            parts.push(Part { change: part.change, tau, phi, contexts });
        }
        Ok(Rule {
            edges: [self.edges[1], self.edges[0]],
            mode: Modes { direction: Direction::LeftToRight, ..self.mode },
            ..self.with_parts(parts)
        })
    }

    /// Every context of the rule, with the index of its part. They are numbered in this order.
    pub(super) fn contexts(&self) -> impl Iterator<Item = (usize, &Context<Machine>)> {
        let parts = self.parts.iter().enumerate();
        parts.flat_map(|(index, part)| part.contexts.iter().map(move |context| (index, context)))
    }

    /// The index of the part that `context` belongs to.
    #[inline]
    pub(super) fn part_index(&self, context: u32) -> u32 {
        self.part_indices[context as usize]
    }

    /// That part.
    #[inline]
    pub(super) fn part(&self, context: u32) -> &Part {
        &self.parts[self.part_index(context) as usize]
    }
}

fn part_indices(parts: &[Part]) -> Vec<u32> {
    (0..).zip(parts).flat_map(|(index, part)| part.contexts.iter().map(move |_| index)).collect()
}
