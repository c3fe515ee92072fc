//! Two paths that read the same input: the square of a transducer (Béal, Carton, Prieur and
//! Sakarovitch, 2003).

use std::borrow::Cow;

use super::source::Source;
use crate::fst::{Arc, EPSILON, Label, StateId, Tropical, Weight};
use crate::support::arc_order::sort_by_labels;
use crate::support::map::filter_map;
use crate::support::strings::{StringId, Strings};

/// What each of two paths has written beyond their common prefix.
pub(super) type Delay = [StringId; 2];

pub(super) const NO_DELAY: Delay = [EPSILON; 2];

/// `delay` after the two paths have written `outputs` as well.
pub(super) fn advance(strings: &mut Strings, delay: Delay, outputs: [&[Label]; 2]) -> Delay {
    if delay == NO_DELAY && outputs[0] == outputs[1] {
        return NO_DELAY;
    }
    let [mut a, mut b] = [0, 1].map(|side| strings.extend(delay[side], outputs[side]));
    while a != b && strings.first(a) == strings.first(b) {
        (a, b) = (strings.rest(a), strings.rest(b));
    }
    if a == b { NO_DELAY } else { [a, b] }
}

/// A machine whose arcs are sorted by input label, so that two states' arcs can be paired. Its
/// weights are bare costs, whatever the semiring they came from.
pub(super) struct Square {
    pub(super) source: Source<'static, Tropical>,
}

impl Square {
    pub(super) fn new<W: Weight>(source: &Source<W>) -> Self {
        let cost = |weight: W| Tropical::new(weight.cost().clamp(f32::MIN.into(), f32::MAX.into()));
        let arc = |_, a: &Arc<W>| Some(Arc::new(a.ilabel, a.olabel, cost(a.weight), a.nextstate));
        let fst = sort_by_labels(filter_map(&source.fst, arc, |_, weight| cost(weight)));
        Square { source: Source { fst: Cow::Owned(fst), words: source.words.clone() } }
    }

    /// The places of each two arcs, one from each of `states`, that read the same label.
    pub(super) fn steps(&self, states: [StateId; 2]) -> impl Iterator<Item = [usize; 2]> {
        let fst = self.source.fst.as_ref();
        let (rights, offset) = (fst.arcs(states[1]), fst.arc_range(states[1]).start);
        fst.arc_range(states[0]).zip(fst.arcs(states[0])).flat_map(move |(left, arc)| {
            let first = rights.partition_point(|right| right.ilabel < arc.ilabel);
            let same = (first..rights.len()).take_while(move |&at| rights[at].ilabel == arc.ilabel);
            same.map(move |at| [left, offset + at])
        })
    }

    /// Where the arcs of a step lead.
    pub(super) fn targets(&self, step: [usize; 2]) -> [StateId; 2] {
        step.map(|place| self.source.fst.all_arcs()[place].nextstate)
    }

    /// What the arcs of a step write.
    pub(super) fn outputs(&self, step: [usize; 2]) -> [&[Label]; 2] {
        step.map(|place| self.source.output(&self.source.fst.all_arcs()[place]))
    }
}
