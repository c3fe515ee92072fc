//! From a [`Rule`] to its transducer, by whichever construction suits it.

use std::borrow::Cow;
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::five;
use super::product::Product;
use super::regular::{Machine, domain};
use super::rule::{Direction, Part, Rule};
use super::stages::Stages;
use crate::classes::{ClassFst, Transducer};
use crate::fst::{Arc, Weight};
use crate::ops::{self, Budget, Error, Result};
use crate::support::within_budget;

/// The states of a first try. So many take a few milliseconds, and few written rules need more.
const MODEST_STATES: usize = 20_000;
/// A rule with a table or a list is some multiple of that, so a try has so many more for each state
/// of its machines.
const MODEST_GROWTH: usize = 20;
/// The paper's transducers have an arc for each class in each state. So many take under a second.
const MODEST_ARCS: usize = 4_000_000;
/// A list over the Latin letters gives them up to so many more for each of its own.
const MODEST_EXPANSION: usize = 100;

/// Failure transitions stay only where there are more classes than bytes, since a state over bytes
/// then has fewer arcs than one over classes,
const MANY_CLASSES: usize = 256;
/// and only if they save this factor of a size that matters.
const SAVING: usize = 8;
const SMALL_ARCS: usize = 100_000;

/// So much of a product shows how it grows, and takes a few hundredths of a second.
const SAMPLE_SIZE: usize = 500_000;

impl Rule {
    /// The rule's transducer, compacted. Each derivation is one path.
    pub(crate) fn compile<W: Weight>(&self, budget: &Budget) -> Result<ClassFst<W>> {
        self.build(budget)?.into_plain(budget)
    }

    /// The same, with failure transitions if it is far smaller for them.
    pub(crate) fn build<W: Weight>(&self, budget: &Budget) -> Result<Transducer<W>> {
        self.build_within(usize::MAX, budget)
    }

    /// The same, unless that takes longer than making about `max_arcs` arcs.
    pub(crate) fn build_within<W: Weight>(
        &self,
        max_arcs: usize,
        budget: &Budget,
    ) -> Result<Transducer<W>> {
        let too_large = Error::TooManyArcs { limit: max_arcs };
        // A machine has at least the arcs of its table, and seldom only a few times as many.
        if self.size() > max_arcs / 4 {
            return Err(too_large);
        }
        let rule = self.pooled(budget)?;
        let patterns = rule.left_patterns();
        let mut product = Product::new(&rule, &patterns);

        // The product follows right contexts forwards and the paper backwards, and some are
        // exponential in just one direction (`c .{30}` forwards). So each gets a modest try first.
        let modest = MODEST_STATES + MODEST_GROWTH * rule.num_states();
        match product.explore(max_arcs, &budget.at_most(modest)) {
            Err(Error::TooManyStates { .. }) => {
                let arcs = max_arcs.min(MODEST_ARCS + MODEST_EXPANSION * rule.size());
                let modest = budget.at_most(modest.min(arcs / rule.sigma.len().max(1)));
                let composed =
                    rule.stages(&modest).and_then(|stages| stages.compile_small(&modest));
                if let Some(machine) = within_budget(composed)? {
                    return Ok(Transducer::Plain(machine));
                }
                product.explore(max_arcs, budget)?;
            }
            result => result?,
        }

        let machine = product.finish();
        let plain_arcs = machine.num_plain_arcs();
        if machine.num_classes() > MANY_CLASSES
            && plain_arcs > SMALL_ARCS.max(SAVING * machine.num_arcs())
        {
            Ok(Transducer::Failure(machine.minimized()))
        } else if plain_arcs > max_arcs {
            Err(too_large)
        } else {
            Transducer::Failure(machine).into_plain(budget).map(Transducer::Plain)
        }
    }

    /// Whether the states of its transducer multiply with each further symbol that they remember,
    /// far beyond the size of the rule. It looks only at the first of them.
    pub(crate) fn grows_exponentially(&self, budget: &Budget) -> bool {
        // Twice as far from the start, a polynomial of degree four has 16 times as many states.
        const BEYOND_POLYNOMIAL: usize = 20;
        let Ok(rule) = self.pooled(budget) else { return false };
        let patterns = rule.left_patterns();
        let (mut product, least) =
            (Product::new(&rule, &patterns), MODEST_GROWTH * rule.num_states());
        // The states within 0, 1, 2, … arcs of the start.
        let mut totals = vec![1];
        while let Some(total) = product.explore_level(SAMPLE_SIZE) {
            totals.push(total);
            if total > least.max(BEYOND_POLYNOMIAL * totals[totals.len() / 2]) {
                return true;
            }
        }
        false
    }

    fn num_states(&self) -> usize {
        self.machines().map(Machine::num_states).sum()
    }

    /// The rule with one part for all that have the same contexts, as if they were a table. A place
    /// then starts one match and not one for each.
    pub(super) fn pooled(&self, budget: &Budget) -> Result<Cow<'_, Rule>> {
        if self.parts.len() < 2 {
            return Ok(Cow::Borrowed(self));
        }
        let mut pools: Vec<Vec<&Part>> = Vec::new();
        let mut by_hash: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        for part in &self.parts {
            let is_like = |other: &Part| {
                !part.inserts() && !other.inserts() && other.contexts == part.contexts
            };
            let candidates = by_hash.entry(hash_of_contexts(part)).or_default();
            match candidates.iter().find(|&&pool| is_like(pools[pool][0])) {
                Some(&pool) => pools[pool].push(part),
                None => {
                    candidates.push(pools.len());
                    pools.push(vec![part]);
                }
            }
        }
        let join = |pool: Vec<&Part>| {
            let [first, _, ..] = pool[..] else { return Ok(pool[0].clone()) };
            let all = ops::union(pool.iter().map(|part| &part.tau));
            let tau = self.paths.compact(all, budget)?;
            Ok(Part { phi: domain(&tau, budget)?, tau, ..first.clone() })
        };
        let parts = pools.into_iter().map(join).collect::<Result<_>>()?;
        Ok(Cow::Owned(self.with_parts(parts)))
    }

    /// Whether each context is one symbol on either side, which no φ reads. Matches then neither
    /// overlap nor change a context, and the direction makes no difference.
    pub(super) fn matches_whole_words(&self) -> bool {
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
    pub(crate) fn stages(&self, budget: &Budget) -> Result<Stages> {
        match self.mode.direction {
            Direction::RightToLeft => Ok(five::stages(&self.mirror(budget)?, budget)?.mirror()),
            _ => five::stages(self, budget),
        }
    }
}

fn hash_of_contexts(part: &Part) -> u64 {
    let mut hasher = FxHasher::default();
    for side in part.contexts.iter().flat_map(|context| [&context.lambda, &context.rho]) {
        side.num_states().hash(&mut hasher);
        side.all_arcs().iter().for_each(|arc| (arc.ilabel, arc.nextstate).hash(&mut hasher));
    }
    hasher.finish()
}
