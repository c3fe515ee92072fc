//! Mohri and Riley's search for the n best paths, with ties as in OpenFst.
//!
//! It is A* from the end backwards, guided by the distances from the start. For distinct strings the
//! reversed machine is determinized as far as the search goes. Ties fall as they do in the heap of
//! GNU's C++ library, which OpenFst and Pynini use on Linux.

use super::ShortestPathOptions;
use crate::fst::{Arc, Builder, EPSILON, Fst, NO_STATE, StateId, Tropical, Tropical64, Weight};
use crate::ops::determinize::{LazyAcceptor, with_lazy_acceptor};
use crate::ops::{Budget, Result, connect, reverse};
use crate::support::tolerance::noise;
use crate::support::within_budget;

/// Whether OpenFst's search means the same as ours. For distinct paths it takes only acceptors, and
/// tells strings apart by their epsilons.
pub(super) fn is_suited<W: Weight>(fst: &Fst<W>, options: &ShortestPathOptions) -> bool {
    let is_plain = |arc: &Arc<W>| arc.ilabel == arc.olabel && arc.ilabel != EPSILON;
    !options.unique || fst.all_arcs().iter().all(is_plain)
}

/// The cheapest paths, given the `distances` from the start. `None` if the search grows too large.
pub(super) fn cheapest_paths<W: Weight>(
    fst: &Fst<W>,
    distances: &[W],
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Option<Fst<W>>> {
    let endings = fst.states().map(|q| distances[q as usize].times(fst.final_weight(q)).cost());
    let best = endings.fold(f64::INFINITY, f64::min);
    let ahead =
        |state: StateId| state.checked_sub(1).map_or(best, |q| distances[q as usize].cost());
    // Each visit adds all arcs of a state, so that a wide one can make this search far larger than
    // its result. The other one is never so.
    let most = options.n.saturating_mul(256).saturating_add(1 << 20);
    // OpenFst's state threshold counts states that it later drops, and ours does not. They mean the
    // same only while this search stays below it.
    let modest = budget.at_most(most.min(options.thresholds.states.unwrap_or(most)));
    let reversed = reverse(fst);
    let paths = if !options.unique {
        search(&mut Stored { fst: &reversed, ahead }, options, &modest)
    } else if size_of::<W>() == size_of::<Tropical>() {
        search_distinct::<W, Tropical>(reversed, ahead, options, &modest)
    } else {
        search_distinct::<W, Tropical64>(reversed, ahead, options, &modest)
    };
    within_budget(paths)
}

/// Determinizes in `V`, the tropical semiring of the same precision.
fn search_distinct<W: Weight, V: Weight>(
    reversed: Fst<W>,
    ahead: impl Fn(StateId) -> f64,
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let paths = with_lazy_acceptor(&reversed.into_weights::<V>(), options.delta, |acceptor| {
        search(&mut Determinized { acceptor, ahead, budget }, options, budget)
    });
    Ok(paths?.into_weights())
}

/// The reversed machine as the search sees it. It starts in state 0.
trait Reversed<W> {
    /// Appends the arcs of `state`, and returns its final weight.
    fn expand(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) -> Result<W>;
    /// The cheapest way on from `state`.
    fn ahead(&self, state: StateId) -> W;
}

struct Stored<'a, W, F> {
    fst: &'a Fst<W>,
    ahead: F,
}

impl<W: Weight, F: Fn(StateId) -> f64> Reversed<W> for Stored<'_, W, F> {
    fn expand(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) -> Result<W> {
        arcs.extend(self.fst.arcs(state));
        Ok(self.fst.final_weight(state))
    }

    fn ahead(&self, state: StateId) -> W {
        W::new((self.ahead)(state))
    }
}

struct Determinized<'a, W: Weight, F> {
    acceptor: LazyAcceptor<'a, W>,
    ahead: F,
    budget: &'a Budget,
}

impl<W: Weight, F: Fn(StateId) -> f64> Reversed<W> for Determinized<'_, W, F> {
    fn expand(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) -> Result<W> {
        self.acceptor.expand(state, arcs, self.budget)
    }

    fn ahead(&self, state: StateId) -> W {
        W::new(self.acceptor.cheapest(state, &self.ahead))
    }
}

/// A path from some state to the end, which waits to be made longer.
#[derive(Clone, Copy)]
struct Suffix<W> {
    /// Its first state in the reversed machine, or [`NO_STATE`] once it is a whole path.
    state: StateId,
    /// Its first state in the result.
    head: StateId,
    weight: W,
    /// The weight of the cheapest path that ends with it.
    bound: W,
}

impl<W: Weight> Suffix<W> {
    /// Whether it is taken after `other`. A whole path waits for those that are within `delta` of
    /// it, since their bounds may be a little too high.
    fn follows(&self, other: &Self, delta: W) -> bool {
        let exceeds = |a: W, b: W| a.cost() > b.times(delta).cost();
        match (self.state == NO_STATE, other.state == NO_STATE) {
            (true, false) => !exceeds(other.bound, self.bound),
            (false, true) => exceeds(self.bound, other.bound),
            _ => self.bound.cost() > other.bound.cost(),
        }
    }
}

fn search<W: Weight>(
    reversed: &mut impl Reversed<W>,
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let best = reversed.ahead(0);
    let limit = best.cost() + options.thresholds.margin() + noise::<W>(best.cost());
    let mut result = Builder::new();
    let (hub, end) = (result.add_state(), result.add_state());
    result.set_start(hub);
    result.set_final(end, W::ONE);
    let mut heap = Heap { suffixes: Vec::new(), delta: W::new(options.delta.into()) };
    heap.push(Suffix { state: 0, head: end, weight: W::ONE, bound: best });
    let (mut visits, mut arcs, mut found) = (Vec::new(), Vec::new(), 0);
    while found < options.n
        && let Some(suffix) = heap.pop()
    {
        if suffix.bound == W::ZERO || suffix.bound.cost() > limit {
            continue;
        }
        if suffix.state == NO_STATE {
            result.add_arc(hub, Arc::unweighted(EPSILON, EPSILON, suffix.head));
            found += 1;
            continue;
        }
        visits.resize(visits.len().max(suffix.state as usize + 1), 0);
        visits[suffix.state as usize] += 1;
        if visits[suffix.state as usize] > options.n {
            continue;
        }
        let final_weight = reversed.expand(suffix.state, &mut arcs)?;
        if final_weight != W::ZERO {
            arcs.push(Arc::new(EPSILON, EPSILON, final_weight, NO_STATE));
        }
        for arc in arcs.drain(..) {
            let (state, head) = (arc.nextstate, result.add_state());
            result.add_arc(head, Arc { nextstate: suffix.head, ..arc });
            let weight = suffix.weight.times(arc.weight);
            let bound =
                if state == NO_STATE { weight } else { reversed.ahead(state).times(weight) };
            heap.push(Suffix { state, head, weight, bound });
        }
        budget.check(result.num_states(), 0)?;
    }
    Ok(connect(result.build()))
}

/// A binary heap in which a new entry stays below its equals.
struct Heap<W> {
    suffixes: Vec<Suffix<W>>,
    delta: W,
}

impl<W: Weight> Heap<W> {
    fn push(&mut self, suffix: Suffix<W>) {
        self.suffixes.push(suffix);
        self.rise(self.suffixes.len() - 1, suffix);
    }

    /// Moves the gap down to a leaf, to the right among equals, and lets the last entry rise there.
    fn pop(&mut self) -> Option<Suffix<W>> {
        let (first, last) = (*self.suffixes.first()?, self.suffixes.pop()?);
        let mut gap = 0;
        while let Some(left) = self.suffixes.get(2 * gap + 1) {
            let right = self.suffixes.get(2 * gap + 2);
            let goes_right = right.is_some_and(|right| !right.follows(left, self.delta));
            let child = 2 * gap + 1 + usize::from(goes_right);
            self.suffixes[gap] = self.suffixes[child];
            gap = child;
        }
        if !self.suffixes.is_empty() {
            self.rise(gap, last);
        }
        Some(first)
    }

    fn rise(&mut self, mut gap: usize, suffix: Suffix<W>) {
        while gap > 0 && self.suffixes[(gap - 1) / 2].follows(&suffix, self.delta) {
            self.suffixes[gap] = self.suffixes[(gap - 1) / 2];
            gap = (gap - 1) / 2;
        }
        self.suffixes[gap] = suffix;
    }
}
