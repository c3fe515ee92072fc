//! The cheapest paths.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::connect::on_useful_part;
use super::distance::{Cost, DISTANCE_DELTA, Distances, Sum};
use super::{Budget, Interner, Result, Thresholds, connect, reverse};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};

/// The `n` cheapest paths of `fst`, or all if it has fewer. Log weights are read as tropical.
///
/// If `unique`, paths that read and write the same strings count once, wherever their epsilons
/// lie. As in OpenFst, a single path is a chain numbered from its end, and for a larger `n` the
/// start has an epsilon arc to each path, cheapest first.
///
/// # Errors
/// [`NegativeCycle`](super::Error::NegativeCycle) if a successful path can go through one, or if
/// the search exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, closure, paths, shortest_path};
///
/// let budget = Budget::default();
/// let star: Fst = closure(&Fst::string(&[7]), 0, None, &budget)?;
/// let best = shortest_path(&star, 3, true, &budget)?;
/// let strings: Vec<_> = paths(&best)?.map(|path| path.input).collect();
/// assert_eq!(strings, [vec![], vec![7], vec![7, 7]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn shortest_path<W: Weight>(
    fst: &Fst<W>,
    n: usize,
    unique: bool,
    budget: &Budget,
) -> Result<Fst<W>> {
    let options =
        PathOptions { n, unique, delta: DISTANCE_DELTA, thresholds: Thresholds::default() };
    shortest_path_with(fst, &options, budget)
}

/// The flags of `fstshortestpath`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PathOptions {
    pub(crate) n: usize,
    pub(crate) unique: bool,
    /// A cycle counts as negative only if it is more so than this.
    pub(crate) delta: f32,
    /// As in OpenFst, they apply only if `n` is more than 1.
    pub(crate) thresholds: Thresholds,
}

pub(crate) fn shortest_path_with<W: Weight>(
    fst: &Fst<W>,
    options: &PathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let result = on_useful_part(fst, |fst| {
        let Some(start) = fst.start().filter(|_| options.n > 0) else { return Ok(Fst::empty()) };
        let mut distances = Distances::new(fst, Sum::Tropical, options.delta);
        distances.run(start)?;
        match options.n {
            1 => Ok(cheapest(fst, &distances)),
            _ => n_cheapest(fst, start, distances.into_costs(), options, budget),
        }
    });
    Ok(result?.with_symbols_of(fst))
}

/// Follows the parents back from the best final state.
fn cheapest<W: Weight>(fst: &Fst<W>, distances: &Distances<'_, W>) -> Fst<W> {
    let totals = distances.reached().map(|(q, cost)| (Cost(cost + fst.final_weight(q).cost()), q));
    let Some((_, mut state)) = totals.min().filter(|(total, _)| total.0 < f64::INFINITY) else {
        return Fst::empty();
    };
    let mut chain = Builder::new();
    let mut head = chain.add_state();
    chain.set_final(head, fst.final_weight(state));
    while let Some(parent) = distances.parent(state) {
        let arcs = fst.arcs(parent).iter().filter(|arc| arc.nextstate == state);
        let arc = arcs.min_by_key(|arc| Cost(arc.weight.cost())).expect("a parent has such an arc");
        let nextstate = std::mem::replace(&mut head, chain.add_state());
        chain.add_arc(head, Arc { nextstate, ..*arc });
        state = parent;
    }
    chain.set_start(head);
    chain.build()
}

/// A path from some state to the end, waiting to be taken up. The fields before `arc` give the
/// order: the cheapest first, then that with the fewest arcs, then the one nearest to completion.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// How much its best completion costs beyond the cheapest path.
    excess: Cost,
    /// The number of arcs of that completion, and how many of them are yet to be found.
    total_arcs: u32,
    missing_arcs: u32,
    /// The suffix that it extends, and by which arc of the reversed machine.
    suffix: StateId,
    arc: u32,
}

/// Mohri and Riley's search ("An efficient algorithm for the n-best-strings problem"): A* from the
/// end backwards, guided by the exact distances `from_start`.
///
/// No state needs more than its `n` best suffixes. That also holds for the `n` best distinct ones,
/// so uniqueness takes no determinization.
fn n_cheapest<W: Weight>(
    fst: &Fst<W>,
    start: StateId,
    from_start: Vec<f64>,
    options: &PathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let depths = depths(fst, start, &from_start);
    let reversed = reverse(fst);
    let totals = fst.states().map(|q| from_start[q as usize] + fst.final_weight(q).cost());
    let best = totals.fold(f64::INFINITY, f64::min);
    let margin = options.thresholds.margin();

    // Each suffix is a state of the result, with one arc to the suffix that it extends.
    let mut result = Builder::new();
    let mut suffixes = Suffixes::new(options.unique);
    let mut visits = vec![0; fst.num_states()];
    let mut heap = BinaryHeap::new();
    let mut complete = Vec::new();
    // The newest suffix: its state in `reversed`, that state's distance, its excess and its length.
    let mut newest = Some((0, best, 0.0, 0));
    let end = result.add_state();
    result.set_final(end, W::ONE);
    while complete.len() < options.n {
        if let Some((state, distance, excess, length)) = newest.take() {
            let suffix = result.num_states() as StateId - 1;
            for (index, arc) in reversed.arc_range(state).zip(reversed.arcs(state)) {
                let source = arc.nextstate as usize - 1;
                let detour = from_start[source] + arc.weight.cost() - distance;
                let excess = excess + detour.clamp(0.0, f64::INFINITY);
                if excess <= margin && visits[source] < options.n {
                    let missing_arcs = depths[source];
                    let total_arcs = missing_arcs.saturating_add(length + 1);
                    let (excess, arc) = (Cost(excess), index as u32);
                    heap.push(Reverse(Candidate { excess, total_arcs, missing_arcs, suffix, arc }));
                }
            }
            budget.check(result.num_states(), heap.len())?;
        }
        let Some(Reverse(candidate)) = heap.pop() else { break };
        let arc = reversed.all_arcs()[candidate.arc as usize];
        let source = arc.nextstate - 1;
        if visits[source as usize] == options.n || !suffixes.add(candidate.suffix, &arc) {
            continue;
        }
        visits[source as usize] += 1;
        let suffix = result.add_state();
        result.add_arc(suffix, Arc { nextstate: candidate.suffix, ..arc });
        if source == start {
            if options.thresholds.states.is_some_and(|most| suffixes.keep(suffix) + 1 > most) {
                break;
            }
            complete.push(suffix);
        }
        let length = candidate.total_arcs - candidate.missing_arcs;
        newest = Some((arc.nextstate, from_start[source as usize], candidate.excess.0, length));
    }
    let hub = result.add_state();
    result.set_start(hub);
    for suffix in complete {
        result.add_arc(hub, Arc::unweighted(EPSILON, EPSILON, suffix));
    }
    Ok(connect(result.build()))
}

/// The fewest arcs on a cheapest path to each state. Breaking ties by it heads straight for the
/// start, where a machine without weights would otherwise be searched in full `n` times.
fn depths<W: Weight>(fst: &Fst<W>, start: StateId, from_start: &[f64]) -> Vec<u32> {
    let mut depths = vec![u32::MAX; fst.num_states()];
    depths[start as usize] = 0;
    let mut queue = VecDeque::from([start as usize]);
    while let Some(state) = queue.pop_front() {
        for arc in fst.arcs(state as StateId) {
            let next = arc.nextstate as usize;
            if depths[next] == u32::MAX && from_start[state] + arc.weight.cost() <= from_start[next]
            {
                depths[next] = depths[state] + 1;
                queue.push_back(next);
            }
        }
    }
    depths
}

/// The tree of the suffixes taken up so far. Number 0 is the empty one.
struct Suffixes {
    parents: Vec<StateId>,
    /// Which suffixes belong to a complete path, and how many do.
    kept: Vec<bool>,
    kept_count: usize,
    /// Only if paths must be unique: the numbers of each suffix's input and output string.
    strings: Vec<[u32; 2]>,
    /// A string is its first label and the number of the rest; the empty string is 0.
    string_numbers: Interner<u32>,
    /// A state, an input and an output.
    seen: Interner<u32>,
}

impl Suffixes {
    fn new(unique: bool) -> Self {
        Suffixes {
            parents: vec![0],
            kept: vec![true],
            kept_count: 1,
            strings: if unique { vec![[0, 0]] } else { Vec::new() },
            string_numbers: Interner::default(),
            seen: Interner::default(),
        }
    }

    /// Extends `suffix` by a reversed `arc`, unless that repeats the strings of an earlier suffix.
    fn add<W>(&mut self, suffix: StateId, arc: &Arc<W>) -> bool {
        if let Some(&[input, output]) = self.strings.get(suffix as usize) {
            let mut prepend = |label: Label, rest| match label {
                EPSILON => rest,
                _ => self.string_numbers.intern(&[label, rest]) + 1,
            };
            let (input, output) = (prepend(arc.ilabel, input), prepend(arc.olabel, output));
            let known = self.seen.len();
            if (self.seen.intern(&[arc.nextstate, input, output]) as usize) < known {
                return false;
            }
            self.strings.push([input, output]);
        }
        self.parents.push(suffix);
        self.kept.push(false);
        true
    }

    /// Marks the path from `suffix` to the end as kept, and gives the number of states kept in all.
    fn keep(&mut self, mut suffix: StateId) -> usize {
        while !std::mem::replace(&mut self.kept[suffix as usize], true) {
            self.kept_count += 1;
            suffix = self.parents[suffix as usize];
        }
        self.kept_count
    }
}
