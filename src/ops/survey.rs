//! What a machine is like: all of OpenFst's properties, and the counts that `fstinfo` gives.

use super::Side;
use super::connect::{accessible, coaccessible};
use crate::fst::properties::{Properties, Property};
use crate::fst::{Fst, Log64, StateId, Weight};
use crate::support::Components;

/// How the states of a machine hang together. All is 0 if it has no start state.
#[derive(Default)]
pub(crate) struct Connectivity {
    pub(crate) accessible: usize,
    pub(crate) coaccessible: usize,
    /// States that are both.
    pub(crate) connected: usize,
    /// Components if arcs may be followed either way.
    pub(crate) components: usize,
    pub(crate) strong_components: usize,
}

impl Connectivity {
    pub(crate) fn new(fst: &Fst<Log64>) -> Self {
        if fst.start().is_none() {
            return Self::default();
        }
        let (forward, backward) = (accessible(fst), coaccessible(fst));
        Connectivity {
            accessible: forward.iter().filter(|&&reached| reached).count(),
            coaccessible: backward.iter().filter(|&&reached| reached).count(),
            connected: forward.iter().zip(&backward).filter(|(a, b)| **a && **b).count(),
            components: weak_components(fst),
            strong_components: Components::new(fst).len(),
        }
    }
}

/// Union-find with path halving.
fn weak_components(fst: &Fst<Log64>) -> usize {
    let mut parents: Vec<StateId> = fst.states().collect();
    let mut count = parents.len();
    for state in fst.states() {
        for arc in fst.arcs(state) {
            let [a, b] = [state, arc.nextstate].map(|mut state| {
                while parents[state as usize] != state {
                    parents[state as usize] = parents[parents[state as usize] as usize];
                    state = parents[state as usize];
                }
                state
            });
            parents[a.max(b) as usize] = a.min(b);
            count -= usize::from(a != b);
        }
    }
    count
}

/// Summed over the arcs: how many arcs of its state have its label on `side`. That is the number of
/// arcs just if the side is deterministic.
pub(crate) fn label_sharing(fst: &Fst<Log64>, side: Side) -> usize {
    let mut labels = Vec::new();
    let sharing = |state| {
        labels.clear();
        labels.extend(fst.arcs(state).iter().map(|arc| side.label(arc)));
        labels.sort_unstable();
        labels.chunk_by(PartialEq::eq).map(|run| run.len() * run.len()).sum::<usize>()
    };
    fst.states().map(sharing).sum()
}

/// Every property of `fst`, by OpenFst's definitions.
pub(crate) fn properties(fst: &Fst<Log64>) -> Properties {
    let components = Components::new(fst);
    let (mut cyclic, mut initial_cyclic, mut weighted_cycles) = (false, false, false);
    for state in fst.states() {
        for arc in fst.arcs(state).iter().filter(|arc| components.is_on_cycle(state, arc)) {
            cyclic = true;
            initial_cyclic |= Some(state) == fst.start();
            weighted_cycles |= arc.weight != Log64::ONE && arc.weight != Log64::ZERO;
        }
    }
    let is_link = |state: StateId| match fst.arcs(state) {
        [] => fst.is_final(state) && state as usize + 1 == fst.num_states(),
        [arc] => arc.nextstate == state + 1 && !fst.is_final(state),
        _ => false,
    };
    let is_deterministic = |side| label_sharing(fst, side) == fst.num_arcs();
    Properties::local(fst)
        .with(Property::InputDeterministic, is_deterministic(Side::Input))
        .with(Property::OutputDeterministic, is_deterministic(Side::Output))
        .with(Property::Cyclic, cyclic)
        .with(Property::InitialCyclic, initial_cyclic)
        .with(Property::WeightedCycles, weighted_cycles)
        .with(Property::Accessible, !accessible(fst).contains(&false))
        .with(Property::Coaccessible, !coaccessible(fst).contains(&false))
        .with(Property::String, fst.start().unwrap_or(0) == 0 && fst.states().all(is_link))
}
