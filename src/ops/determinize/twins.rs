//! The search for two loops that are not twins, which would keep determinization going for ever.
//!
//! It walks two paths on the same input, and keeps how far apart they are in output or in weight.
//! If a walk comes back to a pair of states at another distance, each further round adds to that.
//! A witness is given only with a proof that the subset construction does not end.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::source::{Route, Source};
use super::square::{Delay, NO_DELAY, Square, advance};
use super::{DeterminizeOptions, DeterminizeType};
use crate::fst::{Arc, Builder, Fst, Label, StateId, Tropical, Weight};
use crate::ops::{Branch, Error, Result, TwoLoops, connect, distance};
use crate::support::components::state_on_cycle;
use crate::support::cost::Sum;
use crate::support::strings::Strings;
use crate::support::witness::Names;

/// What may drift apart.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Drift {
    Output,
    Weight,
}

/// Breadth first gives the shortest witness; depth first gets past a wide beginning.
#[derive(Clone, Copy)]
enum Order {
    BreadthFirst,
    DepthFirst,
}

/// Where a walk has got to.
#[derive(Clone, Copy)]
struct Node {
    states: [StateId; 2],
    delay: Delay,
    /// How much more the first path has cost.
    lead: f64,
    parent: u32,
    step: [u32; 2],
}

pub(super) struct TwinsSearch<'a> {
    square: Square,
    sum: Sum,
    options: &'a DeterminizeOptions,
    /// What has not been ruled out.
    open: Vec<Drift>,
}

impl<'a> TwinsSearch<'a> {
    /// A search in the `square` of a machine that has no dead ends, and whose paths add up as `sum`.
    pub(super) fn new(square: Square, sum: Sum, options: &'a DeterminizeOptions) -> Self {
        let (Source { fst, words }, mut open) = (&square.source, Vec::new());
        if state_on_cycle(fst).is_some() {
            if words.is_some() || !fst.is_acceptor() {
                open.push(Drift::Output);
            }
            if !fst.is_unweighted() {
                open.push(Drift::Weight);
            }
        }
        TwinsSearch { square, sum, options, open }
    }

    /// Fails with a witness, if a walk of about `effort` steps finds one.
    pub(super) fn check(&mut self, effort: usize) -> Result<()> {
        for drift in self.open.clone() {
            if self.walk(drift, Order::BreadthFirst, effort)?
                || self.walk(drift, Order::DepthFirst, effort)?
            {
                self.open.retain(|&other| other != drift);
            }
        }
        Ok(())
    }

    /// Says whether the walk saw all there is before its effort ran out.
    fn walk(&self, drift: Drift, order: Order, effort: usize) -> Result<bool> {
        let (square, fst) = (&self.square, self.square.source.fst.as_ref());
        let Some(start) = fst.start() else { return Ok(true) };
        let root = Node { states: [start; 2], delay: NO_DELAY, lead: 0.0, parent: 0, step: [0; 2] };
        let grain = f64::from(self.options.delta).max(1e-6);
        let key = |node: &Node| (node.states, node.delay, (node.lead / grain).round() as i64);
        let (mut nodes, mut pending) = (vec![root], VecDeque::from([0]));
        let mut seen = FxHashSet::from_iter([key(&root)]);
        let mut seen_states = FxHashSet::from_iter([root.states]);
        let (mut strings, mut spent) = (Strings::default(), 0);
        while let Some(parent) = match order {
            Order::BreadthFirst => pending.pop_front(),
            Order::DepthFirst => pending.pop_back(),
        } {
            let from = nodes[parent as usize];
            spent += fst.arcs(from.states[0]).len() / 4;
            for step in square.steps(from.states) {
                spent += 1;
                if spent + strings.len() > effort {
                    return Ok(false);
                }
                let states = square.targets(step);
                let mut node = Node { states, parent, step: step.map(|at| at as u32), ..from };
                let [left, right] = step.map(|at| fst.all_arcs()[at].weight.cost());
                match drift {
                    Drift::Output => {
                        node.delay = advance(&mut strings, from.delay, square.outputs(step))
                    }
                    Drift::Weight => node.lead += left - right,
                }
                if !seen.insert(key(&node)) {
                    continue;
                }
                nodes.push(node);
                let last = nodes.len() - 1;
                let earlier = (!seen_states.insert(states)).then(|| {
                    let mut way = ancestors(&nodes, parent as usize).inspect(|_| spent += 1);
                    way.find(|&at| nodes[at].states == states)
                });
                match earlier.flatten() {
                    None => pending.push_back(last as u32),
                    Some(entry) => {
                        let lasso = Lasso::new(&nodes, entry, last);
                        self.judge(drift, &lasso, &mut spent)?;
                    }
                }
            }
        }
        Ok(true)
    }

    /// Fails if the loops of `lasso`, which are not twins, provably keep the construction going.
    fn judge(&self, drift: Drift, lasso: &Lasso, spent: &mut usize) -> Result<()> {
        let source = &self.square.source;
        let cost = |side: usize| source.arcs_of(&lasso.cycles[side]).map(|a| a.weight.cost()).sum();
        let costs: [f64; 2] = [cost(0), cost(1)];
        let mut paths_to = |side: usize, discount: f64| {
            let paths = lasso.paths_to(source, lasso.states[side], discount);
            *spent += paths.num_states() + paths.num_arcs();
            connect(paths)
        };
        let proved = match drift {
            // Every output is kept, so the delay shows in the subsets (Choffrut, 1977).
            Drift::Output if self.options.det_type != DeterminizeType::Disambiguate => true,
            // A path that has no rival cannot be dropped for a cheaper one.
            Drift::Output => [0, 1].into_iter().all(|side| {
                let paths = paths_to(side, 0.0);
                paths.states().all(|state| paths.arcs(state).len() == 1)
            }),
            // Other paths may keep the dearer state cheap, and rounding may hide a small gap.
            // Neither happens if the sum of all paths to it converges though each round is
            // discounted by the cost of the cheaper loop and all that rounding can take.
            Drift::Weight => {
                let dearer = usize::from(costs[1] > costs[0]);
                let noise = 1e-5 * costs[dearer].abs().max(1.0);
                let rounding = f64::from(self.options.delta) * lasso.cycles[0].len() as f64;
                let discount = costs[1 - dearer] + rounding.max(noise);
                costs[dearer] > discount
                    && distance::costs(&paths_to(dearer, discount), false, self.sum).is_ok()
            }
        };
        if !proved {
            return Ok(());
        }
        let branches = [0, 1].map(|side| {
            let suffix = source.way_out(lasso.states[side]);
            Branch {
                prefix_output: source.writes(&lasso.prefixes[side]),
                cycle_output: source.writes(&lasso.cycles[side]),
                cycle_cost: costs[side],
                suffix: source.reads(&suffix),
                suffix_output: source.writes(&suffix),
            }
        });
        let (prefix, cycle) = (source.reads(&lasso.prefixes[0]), source.reads(&lasso.cycles[0]));
        let loops = Box::new(TwoLoops { prefix, cycle, branches, names: Names::of(&source.fst) });
        Err(if drift == Drift::Output {
            Error::UnboundedDelay(loops)
        } else {
            Error::NotTwins(loops)
        })
    }
}

/// The node `at` and those before it, back to the root.
fn ancestors(nodes: &[Node], at: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(at), |&at| (at > 0).then_some(nodes[at].parent as usize))
}

/// Two paths on the same input that each lead to a state and then round to it again.
struct Lasso {
    states: [StateId; 2],
    prefixes: [Route; 2],
    cycles: [Route; 2],
}

impl Lasso {
    fn new(nodes: &[Node], entry: usize, last: usize) -> Self {
        let routes = |from: usize, to: usize| {
            let way: Vec<_> = ancestors(nodes, to).take_while(|&at| at != from).collect();
            [0, 1].map(|side| way.iter().rev().map(|&at| nodes[at].step[side] as usize).collect())
        };
        Lasso {
            states: nodes[last].states,
            prefixes: routes(0, entry),
            cycles: routes(entry, last),
        }
    }

    /// All paths of `source` to `goal` that read the prefix and then any number of rounds, with
    /// `discount` taken off each round.
    fn paths_to(&self, source: &Source<Tropical>, goal: StateId, discount: f64) -> Fst {
        let (fst, entry) = (source.fst.as_ref(), self.prefixes[0].len());
        let arcs = source.arcs_of(&self.prefixes[0]).chain(source.arcs_of(&self.cycles[0]));
        let input: Vec<Label> = arcs.map(|arc| arc.ilabel).collect();
        let mut paths = Builder::new();
        let mut places = Vec::from_iter(fst.start().map(|start| (start, 0)));
        let mut numbers = FxHashMap::from_iter(places.iter().map(|&place| (place, 0)));
        while let Some(&(state, at)) = places.get(paths.num_states()) {
            let from = paths.add_state();
            paths.set_start(0);
            if (state, at) == (goal, entry) {
                paths.set_final(from, Tropical::ONE);
            }
            let (after, off) =
                if at + 1 == input.len() { (entry, discount) } else { (at + 1, 0.0) };
            for arc in fst.arcs(state).iter().filter(|arc| arc.ilabel == input[at]) {
                let next = match numbers.entry((arc.nextstate, after)) {
                    Entry::Occupied(known) => *known.get(),
                    Entry::Vacant(slot) => {
                        places.push(*slot.key());
                        *slot.insert(places.len() as StateId - 1)
                    }
                };
                let weight = Tropical::new(arc.weight.cost() - off);
                paths.add_arc(from, Arc { weight, nextstate: next, ..*arc });
            }
        }
        paths.build()
    }
}
