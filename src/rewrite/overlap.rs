//! Inputs in which a rule has a short and a long match at one place.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::regular::Machine;
use super::rule::{Context, Direction, Rule};
use crate::fst::{EPSILON, Label, StateId};
use crate::ops::{Budget, Result};

/// The search is for a warning, so it gives up after this many steps: a few milliseconds.
const PATIENCE: usize = 50_000;

/// An input, and two of its matches of which one begins the other; from the right, ends it.
pub(crate) struct Overlap {
    pub(crate) input: Vec<Label>,
    pub(crate) matches: [Vec<Label>; 2],
}

/// How far the input has come since the short match ended.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Progress {
    /// The state of the ρ of the short match; `None` once that has matched.
    short: Option<StateId>,
    long: Long,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Long {
    Phi(StateId),
    Rho(Option<StateId>),
}

/// A point of the search, with the classes that were read since the short match.
#[derive(Clone)]
struct Trail {
    progress: Progress,
    /// The state of φ at which the short match ended.
    origin: StateId,
    read: Vec<Label>,
    /// How many of those belong to the long match.
    longer_by: usize,
}

impl Rule {
    /// Up to `count` inputs with overlapping matches, as symbols. Only rules that have the same
    /// contexts are compared. For a table of whole words it costs a glance at each of its arcs.
    pub(crate) fn overlaps(&self, count: usize, budget: &Budget) -> Result<Vec<Overlap>> {
        if self.matches_whole_words() {
            return Ok(Vec::new());
        }
        let is_mirrored = self.mode.direction == Direction::RightToLeft;
        let mirror = is_mirrored.then(|| self.mirror(budget)).transpose()?;
        let rule = mirror.as_ref().unwrap_or(self);
        let rule = rule.pooled(budget)?;

        let examples = rule.partition.examples();
        let symbols = |pieces: &[&[Label]]| {
            let classes = pieces.concat().into_iter().filter(|class| !rule.edges.contains(class));
            let mut symbols = Vec::from_iter(classes.map(|class| examples[class as usize][0]));
            if is_mirrored {
                symbols.reverse();
            }
            symbols
        };
        let mut overlaps = Vec::new();
        for (part, Context { lambda, rho }) in rule.contexts() {
            let phi = &rule.parts[part].phi;
            let trails = search(phi, rho, rule.edges, count - overlaps.len());
            if trails.is_empty() {
                continue;
            }
            let (to_phi, before) = (ways_in(phi), shortest_string(lambda));
            for Trail { origin, read, longer_by, .. } in trails {
                let short = way_to(&to_phi, origin);
                let matches = [symbols(&[&short]), symbols(&[&short, &read[..longer_by]])];
                overlaps.push(Overlap { input: symbols(&[&before, &short, &read]), matches });
            }
        }
        Ok(overlaps)
    }
}

/// Up to `count` ways to go on from a match of `phi` so that it and a longer one both have `rho`
/// after them, shortest first.
fn search(phi: &Machine, rho: &Machine, [start, end]: [Label; 2], count: usize) -> Vec<Trail> {
    let unless_final = |state: StateId| (!rho.is_final(state)).then_some(state);
    let rho_start = rho.start().and_then(unless_final);
    // The outer `None` is a ρ that fails.
    let step = |state: Option<StateId>, label: Label| match state {
        None => Some(None),
        Some(state) => {
            let arc = rho.arcs(state).iter().find(|arc| arc.ilabel == label)?;
            Some(unless_final(arc.nextstate))
        }
    };
    let origins = phi.states().filter(|&state| phi.is_final(state)).map(|origin| {
        let progress = Progress { short: rho_start, long: Long::Phi(origin) };
        Trail { progress, origin, read: Vec::new(), longer_by: 0 }
    });
    let (mut pending, mut seen, mut found) =
        (VecDeque::from_iter(origins), FxHashSet::default(), Vec::new());
    while let Some(trail) =
        pending.pop_front().filter(|_| found.len() < count && seen.len() < PATIENCE)
    {
        let Progress { short, long } = trail.progress;
        let mut go = |label: Label, long: Long, is_in_phi: bool| {
            let Some(short) = step(short, label) else { return };
            let progress = Progress { short, long };
            let is_done = progress == Progress { short: None, long: Long::Rho(None) };
            if label != start && (is_done || label != end && seen.insert(progress)) {
                let read = [&trail.read[..], &[label]].concat();
                let longer_by = trail.longer_by + usize::from(is_in_phi);
                let trail = Trail { progress, origin: trail.origin, read, longer_by };
                if is_done { found.push(trail) } else { pending.push_back(trail) }
            }
        };
        match long {
            Long::Phi(state) => {
                for arc in phi.arcs(state) {
                    go(arc.ilabel, Long::Phi(arc.nextstate), true);
                    if phi.is_final(arc.nextstate) {
                        go(arc.ilabel, Long::Rho(rho_start), true);
                    }
                }
            }
            Long::Rho(state) => {
                for arc in state.or(short).map_or(&[][..], |state| rho.arcs(state)) {
                    if let Some(state) = step(state, arc.ilabel) {
                        go(arc.ilabel, Long::Rho(state), false);
                    }
                }
            }
        }
    }
    found.truncate(count);
    found
}

/// One of the shortest strings of a trim `acceptor`.
pub(super) fn shortest_string(acceptor: &Machine) -> Vec<Label> {
    let (ways, ends) = (ways_in(acceptor), acceptor.states().filter(|&q| acceptor.is_final(q)));
    ends.map(|end| way_to(&ways, end)).min_by_key(Vec::len).unwrap_or_default()
}

/// For each state, the one before it on a shortest path from the start, and the label between them.
fn ways_in(acceptor: &Machine) -> Vec<(StateId, Label)> {
    let mut ways = vec![(0, EPSILON); acceptor.num_states()];
    let mut pending = VecDeque::from_iter(acceptor.start());
    while let Some(state) = pending.pop_front() {
        for arc in acceptor.arcs(state) {
            let way = &mut ways[arc.nextstate as usize];
            if *way == (0, EPSILON) && Some(arc.nextstate) != acceptor.start() {
                *way = (state, arc.ilabel);
                pending.push_back(arc.nextstate);
            }
        }
    }
    ways
}

fn way_to(ways: &[(StateId, Label)], mut state: StateId) -> Vec<Label> {
    let mut labels = Vec::new();
    while let (before, label @ 1..) = ways[state as usize] {
        labels.push(label);
        state = before;
    }
    labels.reverse();
    labels
}
