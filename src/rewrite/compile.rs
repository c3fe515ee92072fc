//! From a [`Rule`] to its transducer, by whichever construction suits it.

use super::regular::{Machine, domain};
use super::rule::{Direction, Part, Rule};
use super::stages::Stages;
use super::{five, product};
use crate::classes::ClassFst;
use crate::fst::{Arc, Fst, Weight};
use crate::ops::{self, Budget, Error, Result};

/// The states of a first try. So many take a few milliseconds, and few written rules need more.
const MODEST_STATES: usize = 20_000;
/// A table's rule is some multiple of the table, so a try has so many more for each state of τ.
const MODEST_GROWTH: usize = 20;

impl Rule {
    /// The rule's transducer, compacted. Each derivation is one path.
    pub(crate) fn compile<W: Weight>(&self, budget: &Budget) -> Result<ClassFst<W>> {
        let is_mirrored =
            self.mode.direction == Direction::RightToLeft && !self.matches_whole_words();
        let mirror = is_mirrored.then(|| self.mirror(budget)).transpose()?;
        let rule = mirror.as_ref().unwrap_or(self);
        match rule.parts.len() {
            ..2 => rule.construct(is_mirrored, budget),
            _ => rule.pooled(budget)?.construct(is_mirrored, budget),
        }
    }

    /// The rule with one part for all that have the same contexts, as if they were a table. A place
    /// then starts one match and not one for each.
    pub(super) fn pooled(&self, budget: &Budget) -> Result<Rule> {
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
            let tau = self.paths.compact(all, budget)?;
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
        let modest = budget.at_most(MODEST_STATES + MODEST_GROWTH * size);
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
