//! How far the probabilities that leave each state are from adding up to one.

use crate::fst::{Fst, StateId, Weight};

/// The range of a machine's state totals. A state's *total* is the sum of its final weight and the
/// weights of its arcs, and a cost of zero is a probability of one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Stochasticity {
    /// The lowest cost of a total. It is negative if a state gives out too much probability.
    pub lowest: f64,
    /// The highest. It is infinite if a state is a dead end.
    pub highest: f64,
    /// The first state whose total is furthest from zero, unless all are zero.
    pub worst_state: Option<StateId>,
}

impl Stochasticity {
    /// Whether every total is within `delta` of zero.
    pub fn is_within(&self, delta: f64) -> bool {
        -delta <= self.lowest && self.highest <= delta
    }
}

/// Adds up the weights that leave each state in the semiring `S`, as Kaldi's `fstisstochastic` does.
/// Takes linear time.
///
/// ```
/// use rwfst::fst::{Fst, Log, Tropical};
/// use rwfst::ops::{stochasticity, union};
///
/// let either: Fst = union([&Fst::string(&[1]), &Fst::string(&[2])]);
/// assert!(stochasticity::<Tropical>(&either).is_within(0.01));
/// // Both choices have a probability of one.
/// assert!((stochasticity::<Log>(&either).lowest + 2f64.ln()).abs() < 1e-6);
/// ```
pub fn stochasticity<S: Weight>(fst: &Fst<impl Weight>) -> Stochasticity {
    if fst.num_states() == 0 {
        return Stochasticity::default();
    }
    let (mut lowest, mut highest, mut worst_state) = (f64::INFINITY, f64::NEG_INFINITY, None);
    let mut worst = 0.0;
    for state in fst.states() {
        let costs = fst.arcs(state).iter().map(|arc| S::new(arc.weight.cost()));
        // Adding zero turns −0 into 0.
        let total = costs.fold(S::new(fst.final_weight(state).cost()), S::plus).cost() + 0.0;
        (lowest, highest) = (lowest.min(total), highest.max(total));
        if total.abs() > worst {
            (worst, worst_state) = (total.abs(), Some(state));
        }
    }
    Stochasticity { lowest, highest, worst_state }
}
