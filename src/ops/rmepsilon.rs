//! Epsilon removal.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::connect::{retain_states, useful};
use super::distance::Distances;
use super::{Budget, Result, Thresholds, prune};
use crate::fst::{Arc, Builder, Fst, NO_STATE, State, StateId, Storage, Weight};
use crate::support::arc_order::label_pair;
use crate::support::cost::Sum;
use crate::support::shrink::number_kept;
use crate::support::tolerance::{DISTANCE_DELTA, times_without_noise};

/// An equivalent machine without arcs that neither read nor write.
///
/// Each state takes over the arcs of the states that it reaches by epsilons, so the arcs can grow
/// quadratically, and the time with them. The result is trimmed, its arcs are sorted by input and
/// then by output label, and arcs that differ only in weight are merged.
///
/// # Errors
/// If the epsilon cycles have no finite sum, or the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, concat, rmepsilon};
///
/// let joined: Fst = concat([&Fst::string(&[1]), &Fst::string(&[2])]);
/// assert_eq!(rmepsilon(joined, &Budget::default())?, Fst::string(&[1, 2]));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn rmepsilon<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    rmepsilon_with(fst, &RmEpsilonOptions::default(), budget)
}

/// Choices for [`rmepsilon_with`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RmEpsilonOptions {
    /// Whether to leave out the states that lie on no successful path.
    pub connect: bool,
    /// How closely log weights are summed over epsilon cycles, and how much such a cycle must save
    /// to count as negative.
    pub delta: f32,
    /// How the result is [pruned](prune).
    pub thresholds: Thresholds,
}

impl Default for RmEpsilonOptions {
    fn default() -> Self {
        RmEpsilonOptions { connect: true, delta: DISTANCE_DELTA, thresholds: Thresholds::default() }
    }
}

/// [`rmepsilon`] with options.
///
/// # Errors
/// As for [`rmepsilon`] and [`prune`].
pub fn rmepsilon_with<W: Weight>(
    fst: Fst<W>,
    options: &RmEpsilonOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    prune(remove(fst, options.connect, options.delta, budget)?, options.thresholds)
}

fn remove<W: Weight>(fst: Fst<W>, connect: bool, delta: f32, budget: &Budget) -> Result<Fst<W>> {
    let useful = if connect { useful(&fst) } else { vec![true; fst.num_states()] };
    let is_tidy = |state| {
        let arcs = fst.arcs(state);
        arcs.first().is_none_or(|arc| !arc.is_epsilon()) && is_strictly_sorted(arcs)
    };
    if fst.states().all(is_tidy) {
        return Ok(retain_states(fst, &useful));
    }

    let (numbers, count) = number_survivors(&fst, &useful, connect);
    let epsilons = epsilon_graph(&fst, &useful);
    let mut closures = Closures::new(&fst, &epsilons, &numbers, delta);
    let mut states = Vec::with_capacity(count + 1);
    let mut arcs = Vec::with_capacity(fst.num_arcs());
    for state in fst.states().filter(|&state| numbers[state as usize] != NO_STATE) {
        let first_arc = arcs.len();
        let final_weight = closures.gather(state, &mut arcs)?;
        merge_parallel_arcs(&mut arcs, first_arc);
        states.push(State { first_arc: first_arc as u32, final_weight });
        budget.check(states.len(), arcs.len())?;
    }
    let start = fst.start().map(|start| numbers[start as usize]).filter(|&start| start != NO_STATE);
    let result = Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols_of(&fst);
    // An epsilon arc of infinite cost is no path, which may strand the states around it.
    let strands = connect && epsilons.all_arcs().iter().any(|arc| arc.weight == W::ZERO);
    Ok(if strands { super::connect(result) } else { result })
}

/// Finds what each state takes over from the states that it reaches by epsilons.
struct Closures<'a, W> {
    fst: &'a Fst<W>,
    epsilons: &'a Fst<W>,
    numbers: &'a [StateId],
    delta: f32,
    /// Set up only once epsilons branch.
    search: Option<Distances<'a, W>>,
    /// How many epsilon arcs enter each state, up to 255.
    entries: Vec<u8>,
    /// The place in `shared_arcs` and the final weight of the closures that several states lead to.
    /// Each is part of some state's arcs, so together they are no larger than the result.
    shared: FxHashMap<StateId, (Range<usize>, W)>,
    shared_arcs: Vec<Arc<W>>,
}

impl<'a, W: Weight> Closures<'a, W> {
    fn new(fst: &'a Fst<W>, epsilons: &'a Fst<W>, numbers: &'a [StateId], delta: f32) -> Self {
        let mut entries = vec![0u8; fst.num_states()];
        for arc in epsilons.all_arcs() {
            entries[arc.nextstate as usize] = entries[arc.nextstate as usize].saturating_add(1);
        }
        let (search, shared, shared_arcs) = Default::default();
        Closures { fst, epsilons, numbers, delta, search, entries, shared, shared_arcs }
    }

    /// Appends the new arcs of `state`, and returns its new final weight.
    ///
    /// Concatenation and closure leave many states with a single epsilon arc, often into the same
    /// union. Such a chain is followed without a search, and where chains meet, one search serves all.
    fn gather(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) -> Result<W> {
        let first_arc = arcs.len();
        let (mut at, mut distance, mut final_weight) = (state, W::ONE, W::ZERO);
        let rest = loop {
            let link = match self.epsilons.arcs(at) {
                [] => break self.inherit(at, distance, arcs),
                [link] if link.nextstate != state => link,
                [_] => {
                    arcs.truncate(first_arc);
                    return self.search(state, W::ONE, arcs);
                }
                _ => break self.search(at, distance, arcs)?,
            };
            final_weight = final_weight.plus(self.inherit(at, distance, arcs));
            (at, distance) = (link.nextstate, times_without_noise(distance, link.weight));
            if self.entries[at as usize] > 1 && !self.epsilons.arcs(at).is_empty() {
                break self.share(at, distance, arcs)?;
            }
        };
        Ok(final_weight.plus(rest))
    }

    /// Like [`search`](Self::search), but searches only once from each state.
    fn share(&mut self, from: StateId, distance: W, arcs: &mut Vec<Arc<W>>) -> Result<W> {
        if !self.shared.contains_key(&from) {
            let mut shared_arcs = std::mem::take(&mut self.shared_arcs);
            let first = shared_arcs.len();
            let final_weight = self.search(from, W::ONE, &mut shared_arcs)?;
            merge_parallel_arcs(&mut shared_arcs, first);
            self.shared.insert(from, (first..shared_arcs.len(), final_weight));
            self.shared_arcs = shared_arcs;
        }
        let (range, final_weight) = self.shared[&from].clone();
        let extend =
            |arc: &Arc<W>| Arc { weight: times_without_noise(distance, arc.weight), ..*arc };
        arcs.extend(self.shared_arcs[range].iter().map(extend));
        Ok(distance.times(final_weight))
    }

    /// [Inherits](Self::inherit) from every state that `from` reaches by epsilons, and from itself.
    fn search(&mut self, from: StateId, distance: W, arcs: &mut Vec<Arc<W>>) -> Result<W> {
        let new = || Distances::new(self.epsilons, Sum::of::<W>(), self.delta);
        self.search.get_or_insert_with(new).run(from)?;
        let reached = self.search.iter().flat_map(Distances::reached);
        Ok(reached.fold(W::ZERO, |sum, (state, cost)| {
            sum.plus(self.inherit(state, distance.times(W::new(cost)), arcs))
        }))
    }

    /// Appends the labelled arcs of `from`, `distance` away, and returns the weight of ending there.
    #[inline]
    fn inherit(&self, from: StateId, distance: W, arcs: &mut Vec<Arc<W>>) -> W {
        for arc in self.fst.arcs(from) {
            let nextstate = self.numbers[arc.nextstate as usize];
            if !arc.is_epsilon() && nextstate != NO_STATE {
                arcs.push(Arc {
                    weight: times_without_noise(distance, arc.weight),
                    nextstate,
                    ..*arc
                });
            }
        }
        distance.times(self.fst.final_weight(from))
    }
}

/// New numbers for the states that stay, and their count. Trimming drops those that only epsilon
/// arcs enter, so their closures need not be found.
fn number_survivors<W: Weight>(
    fst: &Fst<W>,
    useful: &[bool],
    connect: bool,
) -> (Vec<StateId>, usize) {
    let mut entered = vec![!connect; fst.num_states()];
    if let Some(start) = fst.start() {
        entered[start as usize] = true;
    }
    for state in fst.states().filter(|&state| useful[state as usize]) {
        for arc in fst.arcs(state) {
            entered[arc.nextstate as usize] |= !arc.is_epsilon();
        }
    }
    number_kept(entered.iter().zip(useful).map(|(&entered, &useful)| entered && useful))
}

/// The states of `fst`, with only its epsilon arcs into `useful` states.
fn epsilon_graph<W: Weight>(fst: &Fst<W>, useful: &[bool]) -> Fst<W> {
    let mut graph = Builder::with_capacity(fst.num_states(), 0);
    for state in fst.states() {
        graph.add_state();
        for arc in fst.arcs(state) {
            if arc.is_epsilon() && useful[arc.nextstate as usize] {
                graph.add_arc(state, *arc);
            }
        }
    }
    graph.build()
}

#[inline]
fn key<W>(arc: &Arc<W>) -> (u64, StateId) {
    (label_pair(arc), arc.nextstate)
}

#[inline]
fn is_strictly_sorted<W>(arcs: &[Arc<W>]) -> bool {
    arcs.is_sorted_by(|a, b| key(a) < key(b))
}

/// Sorts `arcs[first..]`, and sums those that differ only in weight.
fn merge_parallel_arcs<W: Weight>(arcs: &mut Vec<Arc<W>>, first: usize) {
    if is_strictly_sorted(&arcs[first..]) {
        return;
    }
    // The stable sort, because it merges the sorted runs that came from each state.
    arcs[first..].sort_by_key(key);
    let mut last = first;
    for index in first + 1..arcs.len() {
        if key(&arcs[index]) == key(&arcs[last]) {
            arcs[last].weight = arcs[last].weight.plus(arcs[index].weight);
        } else {
            last += 1;
            arcs[last] = arcs[index];
        }
    }
    arcs.truncate(last + 1);
}
