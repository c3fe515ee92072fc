//! OpenFst's property bits.
//!
//! They are computed when a machine is written, and never believed when one is read: a false bit
//! would give wrong answers.

use super::{EPSILON, Fst, Weight};

pub(crate) const EXPANDED: u64 = 1;
pub(crate) const MUTABLE: u64 = 2;
pub(crate) const ERROR: u64 = 4;

/// A property, as the number of the bit that affirms it. The next bit denies it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// Every arc writes what it reads.
    Acceptor = 16,
    /// No state reads a label twice. Epsilon counts as a label.
    InputDeterministic = 18,
    /// No state writes a label twice.
    OutputDeterministic = 20,
    /// Some arc neither reads nor writes.
    Epsilons = 22,
    /// Some arc reads nothing.
    InputEpsilons = 24,
    /// Some arc writes nothing.
    OutputEpsilons = 26,
    /// Each state's arcs are in order of their input labels.
    InputSorted = 28,
    /// Each state's arcs are in order of their output labels.
    OutputSorted = 30,
    /// Some weight is neither one nor zero.
    Weighted = 32,
    /// There is a cycle.
    Cyclic = 34,
    /// The start lies on a cycle.
    InitialCyclic = 36,
    /// Every arc leads to a higher state.
    TopSorted = 38,
    /// The start reaches every state.
    Accessible = 40,
    /// Every state reaches a final state.
    Coaccessible = 42,
    /// The states are a chain in order of their numbers, and only the last is final.
    String = 44,
    /// Some cycle has an arc with a weight.
    WeightedCycles = 46,
}

/// What is known of a machine, as a file's header holds it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Properties(pub(crate) u64);

impl Properties {
    /// OpenFst's word of property bits.
    pub fn bits(self) -> u64 {
        self.0
    }

    /// Whether the machine has `property`, if that is known.
    pub fn get(self, property: Property) -> Option<bool> {
        match self.0 >> property as u32 & 3 {
            0 => None,
            pair => Some(pair & 1 == 1),
        }
    }

    #[must_use]
    pub(crate) fn with(self, property: Property, holds: bool) -> Self {
        Properties(self.0 | (if holds { 1 } else { 2 }) << property as u32)
    }

    /// The properties that one pass over the arcs settles, and [`ERROR`] if a weight is no cost.
    pub(crate) fn local<W: Weight>(fst: &Fst<W>) -> Self {
        let is_weight = |weight: W| (weight != W::ONE) & (weight != W::ZERO);
        let (mut acceptor, mut input_sorted, mut output_sorted) = (true, true, true);
        let (mut epsilons, mut input_epsilons, mut output_epsilons) = (false, false, false);
        let (mut weighted, mut top_sorted, mut costs) = (false, true, true);
        for state in fst.states() {
            // OpenFst's labels are signed.
            let mut previous = (i32::MIN, i32::MIN);
            for arc in fst.arcs(state) {
                acceptor &= arc.ilabel == arc.olabel;
                epsilons |= arc.is_epsilon();
                input_epsilons |= arc.ilabel == EPSILON;
                output_epsilons |= arc.olabel == EPSILON;
                input_sorted &= previous.0 <= arc.ilabel as i32;
                output_sorted &= previous.1 <= arc.olabel as i32;
                weighted |= is_weight(arc.weight);
                costs &= arc.weight.cost() > f64::NEG_INFINITY;
                top_sorted &= arc.nextstate > state;
                previous = (arc.ilabel as i32, arc.olabel as i32);
            }
            weighted |= is_weight(fst.final_weight(state));
            costs &= fst.final_weight(state).cost() > f64::NEG_INFINITY;
        }
        Properties(if costs { 0 } else { ERROR })
            .with(Property::Acceptor, acceptor)
            .with(Property::Epsilons, epsilons)
            .with(Property::InputEpsilons, input_epsilons)
            .with(Property::OutputEpsilons, output_epsilons)
            .with(Property::InputSorted, input_sorted)
            .with(Property::OutputSorted, output_sorted)
            .with(Property::Weighted, weighted)
            .with(Property::TopSorted, top_sorted)
    }
}
