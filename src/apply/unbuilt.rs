//! A rule whose transducer has not been built, as a member of a cascade.
//!
//! It is expanded on demand for each string. That answers at once, but costs many times more for each
//! symbol than a machine does. So once the strings have taken about as long as building might, it
//! is built after all, if it can be. The answers are the same either way.

use std::sync::Arc as Shared;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::classes::utf8_decoded;
use crate::fst::{AnyFst, Fst, Log64, Tropical, Tropical64, Weight, with_fst};
use crate::ops::{self, Budget, Result};
use crate::rewrite::OnDemand;
use crate::support::utf8::utf8_encoded;

/// Expanding a rule for one label takes about as long as building so many arcs of it.
const ARCS_PER_LABEL: usize = 4;
/// And so many more for the string as a whole.
const ARCS_PER_STRING: usize = 40;
/// The size of the first try at building, which takes about a tenth of a second.
const FIRST_TRY: usize = 1 << 20;
/// Each try is so many times larger than the last, so that those which fail waste little.
const GROWTH: usize = 4;
/// Tables and lists come to less than so many arcs for each of their own. A rule that takes more is
/// not worth its memory.
const MAX_EXPANSION: usize = 200;

#[derive(Debug)]
pub(crate) struct Unbuilt {
    rule: Shared<OnDemand>,
    /// Whether its labels are UTF-8 bytes, and not its symbols.
    has_bytes: bool,
    is_inverted: bool,
    /// The work of expanding it so far, in arcs that could have been built.
    spent: AtomicUsize,
    /// The value of `spent` at which to try building it.
    next_try: AtomicUsize,
}

impl Clone for Unbuilt {
    fn clone(&self) -> Self {
        Unbuilt { is_inverted: self.is_inverted, ..Unbuilt::new(self.rule.clone(), self.has_bytes) }
    }
}

impl Unbuilt {
    pub(crate) fn new(rule: Shared<OnDemand>, has_bytes: bool) -> Self {
        let (spent, next_try) = (AtomicUsize::new(0), AtomicUsize::new(FIRST_TRY));
        Unbuilt { rule, has_bytes, is_inverted: false, spent, next_try }
    }

    pub(super) fn inverted(self) -> Self {
        Unbuilt { is_inverted: !self.is_inverted, ..self }
    }

    /// The composition of `strings` with the rule, over labels and with dead ends. With bytes,
    /// `strings` is an acceptor.
    pub(super) fn apply(
        &self,
        strings: Fst<Tropical64>,
        budget: &Budget,
    ) -> Result<Fst<Tropical64>> {
        let strings = if self.has_bytes { utf8_decoded(&strings, budget)? } else { strings };
        let paths = match self.is_inverted {
            false => self.rule.apply(&strings, budget)?,
            true => self.rule.apply_inverse(&strings, budget)?,
        };
        Ok(if self.has_bytes { utf8_encoded(paths) } else { paths })
    }

    /// Counts `labels` that are about to go through the rule. If it is then time for a try at
    /// building, the one caller that finds so makes it.
    pub(super) fn build_if_due(&self, labels: usize, budget: &Budget) -> Option<AnyFst> {
        let work = ARCS_PER_STRING + labels.saturating_mul(ARCS_PER_LABEL);
        let spent = self.spent.fetch_add(work, Ordering::Relaxed).saturating_add(work);
        let claim = |due| (due <= spent).then_some(usize::MAX);
        self.next_try.fetch_update(Ordering::Relaxed, Ordering::Relaxed, claim).ok()?;
        let built = self.build(spent.min(self.max_size()), budget);
        if built.is_none() && spent < self.max_size() {
            self.next_try.store(spent.saturating_mul(GROWTH), Ordering::Relaxed);
        }
        built
    }

    /// The rule's machine, if it is worth building for any amount of text.
    pub(super) fn build_now(&self, budget: &Budget) -> Option<AnyFst> {
        self.build(self.max_size(), budget)
    }

    fn max_size(&self) -> usize {
        GROWTH * FIRST_TRY + MAX_EXPANSION * self.rule.given().size()
    }

    fn build(&self, max_size: usize, budget: &Budget) -> Option<AnyFst> {
        // In double precision, costs add up to just what they do on demand.
        let fst: AnyFst = match self.rule.given().is_unweighted() {
            true => self.spelled::<Tropical>(max_size, budget).ok()?.into(),
            false => {
                self.spelled::<Tropical64>(max_size, budget).ok()?.into_weights::<Log64>().into()
            }
        };
        Some(if self.is_inverted { with_fst!(fst, fst => ops::invert(fst).into()) } else { fst })
    }

    fn spelled<W: Weight>(&self, max_size: usize, budget: &Budget) -> Result<Fst<W>> {
        self.rule.given().build_within::<W>(max_size, budget)?.spelled(self.has_bytes, budget)
    }
}
