//! The cheapest paths by a rule of our own: among equals, those with the fewest arcs.
//!
//! It serves where OpenFst's searches have no answer or would take too long: distinct paths of
//! transducers, cycles that rounding has made a little negative, and states with very many arcs.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::ShortestPathOptions;
use super::chain::chain;
use crate::fst::{Arc, Builder, EPSILON, Fst, NO_STATE, StateId, Weight};
use crate::ops::distance::{Distances, costs_from_start};
use crate::ops::{Budget, Result, connect, reverse};
use crate::support::Interner;
use crate::support::cost::{Cost, Sum};
use crate::support::strings::Strings;

/// The cheapest paths of a trim machine.
pub(super) fn cheapest_paths<W: Weight>(
    fst: &Fst<W>,
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let Some(start) = fst.start() else { return Ok(Fst::empty()) };
    let mut tree = Tree::new(fst, start, costs_from_start(fst, Sum::Tropical, options.delta)?);
    if tree.depths.contains(&u32::MAX) {
        // The quick sweeps went round a cycle that rounding made negative, so that no path has
        // the costs that they found.
        let mut search = Distances::new(fst, Sum::Tropical, options.delta);
        search.run(start)?;
        tree = Tree::new(fst, start, search.into_costs());
    }
    if options.n == 1 { Ok(cheapest(fst, &tree)) } else { n_cheapest(fst, &tree, options, budget) }
}

/// The cheapest path from the start to each state; among equals, one with the fewest arcs.
struct Tree {
    costs: Vec<f64>,
    depths: Vec<u32>,
    parents: Vec<StateId>,
}

impl Tree {
    fn new<W: Weight>(fst: &Fst<W>, start: StateId, costs: Vec<f64>) -> Self {
        let (mut depths, mut parents) = (vec![u32::MAX; costs.len()], vec![NO_STATE; costs.len()]);
        depths[start as usize] = 0;
        let mut queue = VecDeque::from([start]);
        while let Some(state) = queue.pop_front() {
            for arc in fst.arcs(state) {
                let (here, next) = (state as usize, arc.nextstate as usize);
                if costs[here] + arc.weight.cost() <= costs[next] && depths[next] == u32::MAX {
                    (depths[next], parents[next]) = (depths[here] + 1, state);
                    queue.push_back(arc.nextstate);
                }
            }
        }
        Tree { costs, depths, parents }
    }

    /// What ranks the best path that comes to `state` and goes on at `weight`.
    fn rank<W: Weight>(&self, state: StateId, weight: W) -> (Cost, u32) {
        (Cost(self.costs[state as usize] + weight.cost()), self.depths[state as usize])
    }

    /// The final state of the cheapest path, and its cost.
    fn best<W: Weight>(&self, fst: &Fst<W>) -> Option<(StateId, f64)> {
        let ends = fst.states().map(|state| (self.rank(state, fst.final_weight(state)), state));
        ends.min().map(|((cost, _), state)| (state, cost.0)).filter(|best| best.1 < f64::INFINITY)
    }
}

fn cheapest<W: Weight>(fst: &Fst<W>, tree: &Tree) -> Fst<W> {
    let Some((mut state, _)) = tree.best(fst) else { return Fst::empty() };
    let (final_weight, mut backwards) = (fst.final_weight(state), Vec::new());
    while tree.depths[state as usize] > 0 {
        let parent = tree.parents[state as usize];
        let arcs = fst.arcs(parent).iter().filter(|arc| arc.nextstate == state);
        let arc = arcs.min_by_key(|arc| Cost(arc.weight.cost())).expect("a parent has such an arc");
        backwards.push(*arc);
        state = parent;
    }
    chain(&backwards, final_weight)
}

/// A path from some state to the end.
#[derive(Clone, Copy)]
struct Suffix {
    /// That state in the reversed machine, and its cost from the start.
    state: StateId,
    distance: f64,
    /// How much the best path with this suffix costs beyond the cheapest of all.
    excess: f64,
    length: u32,
}

/// A suffix and an arc to put before it. The cheapest comes first, then that with the fewest arcs,
/// then the one nearest to completion: a machine without weights is not searched in full `n` times.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    excess: Cost,
    /// The number of arcs of its best completion, and how many of them are yet to be found.
    total_arcs: u32,
    missing_arcs: u32,
    suffix: StateId,
    /// The arc's place among those into the suffix's state, which are sorted best first.
    choice: u32,
}

/// Mohri and Riley's search ("An efficient algorithm for the n-best-strings problem"): A* from the
/// end backwards, guided by the exact distances from the start.
///
/// No state needs more than its `n` best suffixes. That also holds for the `n` best distinct ones,
/// so uniqueness takes no determinization. A candidate is made only when the one before it has been
/// taken, so a state with very many arcs is not paid for on each visit.
fn n_cheapest<W: Weight>(
    fst: &Fst<W>,
    tree: &Tree,
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let Some((_, best)) = tree.best(fst) else { return Ok(Fst::empty()) };
    let mut reversed = reverse(fst);
    let rank = |arc: &Arc<W>| tree.rank(arc.nextstate - 1, arc.weight);
    reversed.arcs_mut(0).sort_by_cached_key(rank);
    let candidate = |reversed: &Fst<W>, suffixes: &[Suffix], suffix: StateId, choice: u32| {
        let Suffix { state, distance, excess, length } = suffixes[suffix as usize];
        let (cost, missing_arcs) = rank(reversed.arcs(state).get(choice as usize)?);
        let excess = Cost(excess + (cost.0 - distance).clamp(0.0, f64::INFINITY));
        let total_arcs = missing_arcs.saturating_add(length + 1);
        (excess.0 <= options.thresholds.margin()).then_some(Reverse(Candidate {
            excess,
            total_arcs,
            missing_arcs,
            suffix,
            choice,
        }))
    };

    // Each suffix is a state of the result, with one arc to the suffix that it extends.
    let mut result = Builder::new();
    let end = result.add_state();
    result.set_final(end, W::ONE);
    let mut suffixes = vec![Suffix { state: 0, distance: best, excess: 0.0, length: 0 }];
    let mut distinct = options.unique.then(Distinct::new);
    let mut visits = vec![0; reversed.num_states()];
    let mut heap = BinaryHeap::from_iter(candidate(&reversed, &suffixes, end, 0));
    let mut complete = Vec::new();
    while complete.len() < options.n
        && let Some(Reverse(Candidate { excess, suffix, choice, .. })) = heap.pop()
    {
        heap.extend(candidate(&reversed, &suffixes, suffix, choice + 1));
        let shorter = suffixes[suffix as usize];
        let arc = reversed.arcs(shorter.state)[choice as usize];
        let (state, visits) = (arc.nextstate, &mut visits[arc.nextstate as usize]);
        if *visits == options.n || distinct.as_mut().is_some_and(|seen| !seen.add(suffix, &arc)) {
            continue;
        }
        *visits += 1;
        if *visits == 1 {
            reversed.arcs_mut(state).sort_by_cached_key(rank);
        }
        let longer = result.add_state();
        result.add_arc(longer, Arc { nextstate: suffix, ..arc });
        let distance = tree.costs[state as usize - 1];
        suffixes.push(Suffix { state, distance, excess: excess.0, length: shorter.length + 1 });
        heap.extend(candidate(&reversed, &suffixes, longer, 0));
        if reversed.is_final(state) {
            complete.push(longer);
        }
        budget.check(suffixes.len(), 0)?;
    }
    Ok(join(result, &complete, options.thresholds.states.unwrap_or(usize::MAX)))
}

/// Gives the tree of `suffixes` a start, with arcs to as many of the `complete` ones as fit in
/// `max_states`, and drops the rest.
fn join<W: Weight>(suffixes: Builder<W>, complete: &[StateId], max_states: usize) -> Fst<W> {
    let mut result = suffixes.clone();
    let (tree, hub) = (suffixes.build(), result.add_state());
    result.set_start(hub);
    let (mut is_kept, mut kept) = (vec![false; tree.num_states()], 1);
    for &first in complete {
        let path = std::iter::successors(Some(first), |&q| Some(tree.arcs(q).first()?.nextstate));
        kept += path.take_while(|&q| !std::mem::replace(&mut is_kept[q as usize], true)).count();
        if kept > max_states {
            break;
        }
        result.add_arc(hub, Arc::unweighted(EPSILON, EPSILON, first));
    }
    connect(result.build())
}

/// The strings of the suffixes taken so far.
struct Distinct {
    strings: Strings,
    /// For each suffix, its state, its input and its output, both backwards.
    seen: Interner<u32>,
}

impl Distinct {
    fn new() -> Self {
        let mut seen = Interner::default();
        seen.intern(&[0, EPSILON, EPSILON]);
        Distinct { strings: Strings::default(), seen }
    }

    /// Extends `suffix` by a reversed `arc`, unless that repeats an earlier suffix.
    fn add<W>(&mut self, suffix: StateId, arc: &Arc<W>) -> bool {
        let input = self.strings.push(self.seen[suffix][1], arc.ilabel);
        let output = self.strings.push(self.seen[suffix][2], arc.olabel);
        let known = self.seen.len();
        self.seen.intern(&[arc.nextstate, input, output]) as usize == known
    }
}
