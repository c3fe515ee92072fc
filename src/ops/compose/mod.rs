//! Composition: feeding what one machine writes to another.
//!
//! A state of the result is a [`Pair`] of states and the state of an epsilon [filter](filter).
//! Pairs are expanded in the order they are found, straight into the result's arrays. Arcs with
//! equal labels are found by a [`Matcher`]. Once enough pairs have led nowhere, a [`Lookahead`] rules
//! out most others before they are built.

mod explain;
mod filter;
mod lookahead;
mod matcher;
mod pairs;

use std::borrow::Cow;

pub use explain::{EmptyKind, EmptyReason, explain_empty};
pub use filter::ComposeFilter;
pub(super) use matcher::Matcher;
pub(super) use pairs::{Pair, Pairs};

use super::connect::connect_accessible;
use super::{Budget, Result, Side};
use crate::fst::{Arc, EPSILON, Fst, NO_STATE, State, Storage, Weight};
use crate::support::by_name::renumber;
use crate::support::prefetch::prefetch;
use filter::{Epsilons, Moves};
use lookahead::Lookahead;
use matcher::Matches;

/// The settings of [`compose_with`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComposeOptions {
    /// How epsilons are paired.
    pub filter: ComposeFilter,
    /// Whether to leave out the states that reach no final state. The default is true.
    pub connect: bool,
    /// Whether labels are matched by name when the left machine's output table differs from the
    /// right one's input table. The default is true; otherwise they are matched by number.
    pub match_by_name: bool,
    /// Whether states and arcs come in OpenFst's order, so that ties among the result's paths break
    /// as they do there. That holds if the left machine is sorted by output and the right one by
    /// input, as Pynini sorts them. The default is false: whichever order is quickest.
    pub openfst_order: bool,
}

impl Default for ComposeOptions {
    fn default() -> Self {
        let filter = ComposeFilter::Auto;
        ComposeOptions { filter, connect: true, match_by_name: true, openfst_order: false }
    }
}

/// The machine that maps `x` to `z` when `left` maps `x` to some `y` and `right` maps `y` to `z`.
/// Of two acceptors, it is their intersection.
///
/// Arcs may be in any order. The result is trimmed and has one path for each pair of paths, so
/// that log weights add up rightly. It carries the input table of `left` and the output table of
/// `right`; where the two inner tables differ, labels are matched by name.
///
/// It takes time about in proportion to the arcs built, at most the product of the machines' arcs.
///
/// # Errors
/// If the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, compose, cross};
///
/// let budget = Budget::default();
/// let [a, b, c]: [Fst; 3] = [1, 2, 3].map(|label| Fst::string(&[label]));
/// let a_to_c = compose(&cross(&a, &b, &budget)?, &cross(&b, &c, &budget)?, &budget)?;
/// assert_eq!(a_to_c, cross(&a, &c, &budget)?);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn compose<W: Weight>(left: &Fst<W>, right: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    compose_with(left, right, &ComposeOptions::default(), budget)
}

/// [`compose`] with a choice of epsilon filter, trimming and label matching.
///
/// # Errors
/// If the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, ComposeOptions, compose_with};
///
/// let mut options = ComposeOptions::default();
/// options.connect = false;
/// let (left, right): (Fst, Fst) = (Fst::string(&[1, 2, 3]), Fst::string(&[1, 2, 4]));
/// let common_prefix = compose_with(&left, &right, &options, &Budget::default())?;
/// assert_eq!(common_prefix.num_arcs(), 2);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn compose_with<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    options: &ComposeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    // The inner labels vanish in the result, so the machine that is cheaper to copy gives way.
    let (mut first, mut second) = (Cow::Borrowed(left), Cow::Borrowed(right));
    if options.match_by_name && left.num_arcs() < right.num_arcs() {
        first = renumber(first, Side::Output, right.input_symbols());
    } else if options.match_by_name {
        second = renumber(second, Side::Input, left.output_symbols());
    }
    let mut result = product(&first, &second, options, budget)?;
    if options.connect {
        result = connect_accessible(result);
    }
    Ok(result.with_symbols(left.input_symbols().cloned(), right.output_symbols().cloned()))
}

/// What a dead end has cost, in arcs that could have been surveyed: it is the end of a chain of
/// pairs, and others like it are already in the queue.
const DEAD_END_COST: usize = 256;
/// Machines of so many arcs together stay in the processor's cache, and prefetching only costs time.
const CACHED_ARCS: usize = 1 << 17;

/// So many targets are numbered together: enough to wait for memory once for all of them.
const BATCH: usize = 128;

/// All pairs that the start reaches, less those that looking ahead shows to be dead ends.
fn product<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    options: &ComposeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let (Some(left_start), Some(right_start)) = (left.start(), right.start()) else {
        return Ok(Fst::empty());
    };
    let mut left_matcher = Matcher::new(left, Side::Output);
    let mut right_matcher = Matcher::new(right, Side::Input);
    let mut product = Product {
        left: Lookahead::blind(left, Side::Output),
        right: Lookahead::blind(right, Side::Input),
        pairs: Pairs::new(left, right),
        arcs: Vec::with_capacity(left.num_arcs().min(right.num_arcs()).max(64)),
        targets: Vec::new(),
    };
    product.pairs.number(Pair::new(left_start, right_start, 0));
    let mut states = Vec::with_capacity(left.num_states().min(right.num_states()).max(32));
    // The left machine leads by default, since the result then keeps the order of its arcs. But it
    // is better to stream through a machine that is too large for the cache than to index it.
    let prefer_left = right.num_arcs() < (8 * left.num_arcs()).max(CACHED_ARCS);
    let size = left.num_arcs() + right.num_arcs();
    let (mut may_survey, mut dead_ends) = (options.connect, 0);
    while let Some(pair) = product.pair(states.len()) {
        // Surveying reads both machines whole. It waits until as much has been spent without it.
        if may_survey && product.arcs.len() + DEAD_END_COST * dead_ends > size {
            product.left.survey();
            product.right.survey();
            may_survey = false;
            // A product that has come so far tends to go on, and growing its tables is dear.
            product.arcs.reserve(2 * size);
            states.reserve(2 * size);
            product.pairs.reserve(2 * size);
        }
        if size > CACHED_ARCS {
            product.prefetch(states.len(), left, right);
        }
        let (p, q, first_arc) = (pair.left(), pair.right(), product.arcs.len());
        let left_epsilons = product.left.epsilons(p);
        if left_epsilons == Epsilons::Only && options.filter.is_left_first() {
            // Inside a word of a lexicon, the right machine need not even be looked at.
            states.push(State { first_arc: first_arc as u32, final_weight: W::ZERO });
            for arc in left.arcs(p) {
                product.add::<true>(arc, &Arc::unweighted(EPSILON, EPSILON, q), 0);
            }
            dead_ends += usize::from(product.arcs.len() == first_arc);
            budget.check(product.pairs.len(), product.arcs.len())?;
            continue;
        }
        let final_weight = left.final_weight(p).times(right.final_weight(q));
        states.push(State { first_arc: first_arc as u32, final_weight });
        let moves = options.filter.moves(pair.filter(), left_epsilons, product.right.epsilons(q));
        let (left_arcs, right_arcs) = (left.arcs(p), right.arcs(q));
        let dwarfs = |a: &[Arc<W>], b: &[Arc<W>]| a.len() > 4 * b.len() + 4;
        let left_leads = if options.openfst_order {
            left_arcs.len() <= right_arcs.len()
        } else {
            dwarfs(right_arcs, left_arcs) || (prefer_left && !dwarfs(left_arcs, right_arcs))
        };
        if left_leads {
            product.expand::<true>(pair, moves, left_arcs, right_matcher.at(q), budget)?;
        } else {
            product.expand::<false>(pair, moves, right_arcs, left_matcher.at(p), budget)?;
        }
        dead_ends += usize::from(product.arcs.len() == first_arc && final_weight == W::ZERO);
    }
    product.arcs.shrink_to(2 * product.arcs.len());
    states.shrink_to(2 * states.len());
    Ok(Fst::from_parts(Some(0), states, Storage::Owned(product.arcs)))
}

/// A composition under way.
struct Product<'a, W> {
    left: Lookahead<'a, W>,
    right: Lookahead<'a, W>,
    pairs: Pairs,
    arcs: Vec<Arc<W>>,
    /// Where the last of the `arcs` lead. They are numbered in batches, so that their reads from
    /// the table overlap.
    targets: Vec<Pair>,
}

impl<W: Weight> Product<'_, W> {
    /// The pair with this number, unless all have been expanded.
    #[inline(always)]
    fn pair(&mut self, number: usize) -> Option<Pair> {
        if self.targets.len() >= BATCH || number == self.pairs.len() {
            self.number_targets();
        }
        self.pairs.get(number)
    }

    #[inline(never)]
    fn number_targets(&mut self) {
        let first = self.arcs.len() - self.targets.len();
        for (arc, target) in self.arcs[first..].iter_mut().zip(self.targets.drain(..)) {
            arc.nextstate = self.pairs.number(target);
        }
    }

    /// Starts to load what the pairs after number `current` will need. First come their states, which
    /// say where their arcs are.
    #[inline(always)]
    fn prefetch(&self, current: usize, left: &Fst<W>, right: &Fst<W>) {
        /// So many pairs take about as long as one read from memory.
        const STEP: usize = 8;
        if let Some(pair) = self.pairs.get(current + 2 * STEP) {
            prefetch(left.row(pair.left()));
            prefetch(right.row(pair.right()));
        }
        if let Some(pair) = self.pairs.get(current + STEP) {
            for (fst, state) in [(left, pair.left()), (right, pair.right())] {
                fst.arcs(state).iter().take(1).for_each(prefetch);
            }
        }
    }

    /// Adds the arcs of `pair`, by looking up each of the `leading` machine's among the `other`'s.
    #[inline(always)]
    fn expand<const LEFT_LEADS: bool>(
        &mut self,
        pair: Pair,
        moves: Moves,
        leading: &[Arc<W>],
        other: Matches<'_, W>,
        budget: &Budget,
    ) -> Result<()> {
        // A machine that waits while the other takes an epsilon is as if it took an epsilon loop.
        let wait = |state| Arc::unweighted(EPSILON, EPSILON, state);
        let left = (Side::Output, wait(pair.left()), moves.left_alone);
        let right = (Side::Input, wait(pair.right()), moves.right_alone);
        let ((side, leader_waits, leader_alone), (other_side, other_waits, other_alone)) =
            if LEFT_LEADS { (left, right) } else { (right, left) };

        if other.are_many() && leading.len() <= BATCH {
            leading.iter().for_each(|arc| other.prefetch(side.label(arc)));
        }
        if let Some(filter) = other_alone {
            for arc in other.find(other_side, EPSILON) {
                self.add::<LEFT_LEADS>(&leader_waits, arc, filter);
            }
        }
        for arc in leading {
            let label = side.label(arc);
            if label == EPSILON {
                if let Some(filter) = leader_alone {
                    self.add::<LEFT_LEADS>(arc, &other_waits, filter);
                }
                if !moves.together {
                    continue;
                }
            }
            for partner in other.find(other_side, label) {
                self.add::<LEFT_LEADS>(arc, partner, 0);
            }
            // One pair alone can have as many arcs as the product of its states'.
            if self.targets.len() >= BATCH {
                self.number_targets();
                budget.check(self.pairs.len(), self.arcs.len())?;
            }
        }
        budget.check(self.pairs.len(), self.arcs.len())
    }

    /// Adds the arc on which both machines move, unless it leads to a dead end.
    #[inline(always)]
    fn add<const LEFT_LEADS: bool>(&mut self, leading: &Arc<W>, other: &Arc<W>, filter: u8) {
        let (left, right) = if LEFT_LEADS { (leading, other) } else { (other, leading) };
        if self.left.next_labels(left.nextstate) & self.right.next_labels(right.nextstate) != 0 {
            let target = Pair::new(left.nextstate, right.nextstate, filter);
            self.pairs.prefetch(target);
            self.targets.push(target);
            let weight = left.weight.times(right.weight);
            self.arcs.push(Arc::new(left.ilabel, right.olabel, weight, NO_STATE));
        }
    }
}
