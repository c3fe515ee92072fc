//! What a machine is like: all of OpenFst's properties, and the counts that `fstinfo` gives.

use super::Side;
use crate::fst::{Arc, EPSILON, Fst, Label, Properties, Property, StateId, Weight};
use crate::support::reach::coaccessible;
use crate::support::{Components, filter_map};

/// The figures of a machine that take a pass over it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Survey {
    /// Every property, by OpenFst's definitions.
    pub properties: Properties,
    /// The number of final states.
    pub final_states: usize,
    /// The number of arcs that neither read nor write.
    pub epsilons: usize,
    /// The number of arcs that read nothing.
    pub input_epsilons: usize,
    /// The number of arcs that write nothing.
    pub output_epsilons: usize,
    /// How many arcs of its state read what an arc reads, on average. It is 1 for a deterministic
    /// machine, and 0 without arcs.
    pub input_multiplicity: f64,
    /// The same for what arcs write.
    pub output_multiplicity: f64,
    /// How the states hang together.
    pub connectivity: Connectivity,
}

/// How the states of a machine hang together. All is 0 if it has no start state.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connectivity {
    /// The number of states that the start reaches.
    pub accessible: usize,
    /// The number of states that reach a final state.
    pub coaccessible: usize,
    /// The number of states that are both.
    pub connected: usize,
    /// The number of components if arcs may be followed either way.
    pub components: usize,
    /// The number of strongly connected components.
    pub strong_components: usize,
}

/// What `rwinfo` shows of `fst`. Takes linear time, apart from sorting the labels of each state.
///
/// ```
/// use rwfst::fst::{Fst, Property};
/// use rwfst::ops::survey;
///
/// let word: Fst = Fst::string(&[1, 2]);
/// assert_eq!(survey(&word).connectivity.strong_components, 3);
/// assert_eq!(survey(&word).properties.get(Property::Cyclic), Some(false));
/// ```
pub fn survey<W: Weight>(fst: &Fst<W>) -> Survey {
    let (local, tally) = (Properties::local(fst), Tally::new(fst));
    let graph = Graph::new(fst);
    let is_link = |state: StateId| match fst.arcs(state) {
        [] => fst.is_final(state) && state as usize + 1 == fst.num_states(),
        [arc] => arc.nextstate == state + 1 && !fst.is_final(state),
        _ => false,
    };
    let has_cycle = |counts: &dyn Fn(&Arc<W>) -> bool| {
        fst.states().any(|q| {
            fst.arcs(q).iter().any(|arc| counts(arc) && graph.components.is_on_cycle(q, arc))
        })
    };
    let cyclic = tally.has_loop || graph.components.len() < fst.num_states();
    let weighted_cycles = cyclic
        && local.get(Property::Weighted) == Some(true)
        && has_cycle(&|arc| arc.weight != W::ONE && arc.weight != W::ZERO);
    let returns =
        |start| fst.arcs(start).iter().any(|arc| graph.components.is_on_cycle(start, arc));
    let properties = local
        .with(Property::InputDeterministic, tally.sharing[0] == fst.num_arcs())
        .with(Property::OutputDeterministic, tally.sharing[1] == fst.num_arcs())
        .with(Property::Cyclic, cyclic)
        .with(Property::InitialCyclic, fst.start().is_some_and(returns))
        .with(Property::WeightedCycles, weighted_cycles)
        .with(Property::Accessible, graph.counts.accessible == fst.num_states())
        .with(Property::Coaccessible, !graph.live.contains(&false))
        .with(Property::String, fst.start().unwrap_or(0) == 0 && fst.states().all(is_link));
    let multiplicity = tally.sharing.map(|sum| sum as f64 / fst.num_arcs().max(1) as f64);
    Survey {
        properties,
        final_states: tally.final_states,
        epsilons: tally.epsilons,
        input_epsilons: tally.input_epsilons,
        output_epsilons: tally.output_epsilons,
        input_multiplicity: multiplicity[0],
        output_multiplicity: multiplicity[1],
        connectivity: graph.counts,
    }
}

/// How the states of `fst` hang together by the arcs that pass `follow`. Takes linear time.
pub fn connectivity<W: Weight>(fst: &Fst<W>, follow: impl Fn(&Arc<W>) -> bool) -> Connectivity {
    Graph::new(&filter_map(fst, |_, arc| follow(arc).then_some(*arc), |_, weight| weight)).counts
}

/// What can be counted one state at a time.
#[derive(Default)]
struct Tally {
    final_states: usize,
    epsilons: usize,
    input_epsilons: usize,
    output_epsilons: usize,
    has_loop: bool,
    /// Summed over the arcs: how many arcs of its state have its input label, and its output label.
    sharing: [usize; 2],
}

impl Tally {
    fn new<W: Weight>(fst: &Fst<W>) -> Self {
        let (mut tally, mut labels) = (Tally::default(), Vec::new());
        for state in fst.states() {
            let arcs = fst.arcs(state);
            tally.final_states += usize::from(fst.is_final(state));
            for arc in arcs {
                tally.epsilons += usize::from(arc.is_epsilon());
                tally.input_epsilons += usize::from(arc.ilabel == EPSILON);
                tally.output_epsilons += usize::from(arc.olabel == EPSILON);
                tally.has_loop |= arc.nextstate == state;
            }
            tally.sharing[0] += sharing(arcs, Side::Input, &mut labels);
            tally.sharing[1] += sharing(arcs, Side::Output, &mut labels);
        }
        tally
    }
}

/// The number of ordered pairs of `arcs` with the same label on `side`.
#[inline(always)]
fn sharing<W>(arcs: &[Arc<W>], side: Side, labels: &mut Vec<Label>) -> usize {
    /// Up to so many arcs, comparing all pairs is quicker than sorting.
    const FEW: usize = 12;
    if arcs.len() <= FEW {
        let mut pairs = arcs.len();
        for (place, arc) in arcs.iter().enumerate() {
            let same = arcs[..place].iter().filter(|other| side.label(other) == side.label(arc));
            pairs += 2 * same.count();
        }
        return pairs;
    }
    labels.clear();
    labels.extend(arcs.iter().map(|arc| side.label(arc)));
    labels.sort_unstable();
    labels.chunk_by(PartialEq::eq).map(|run| run.len() * run.len()).sum()
}

/// What takes a search.
struct Graph {
    components: Components,
    live: Vec<bool>,
    counts: Connectivity,
}

impl Graph {
    fn new<W: Weight>(fst: &Fst<W>) -> Self {
        let (components, live) = (Components::accessible_last(fst), coaccessible(fst));
        let mut counts = Connectivity::default();
        if let Some(start) = fst.start() {
            for (state, &is_live) in fst.states().zip(&live) {
                let is_reached = components.of(state) >= components.of(start);
                counts.accessible += usize::from(is_reached);
                counts.coaccessible += usize::from(is_live);
                counts.connected += usize::from(is_reached && is_live);
            }
            let is_whole = counts.accessible == fst.num_states();
            counts.components = if is_whole { 1 } else { weak_components(fst) };
            counts.strong_components = components.len();
        }
        Graph { components, live, counts }
    }
}

/// Union-find with path halving.
fn weak_components<W: Weight>(fst: &Fst<W>) -> usize {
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
