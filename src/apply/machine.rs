//! A machine as the search sees it: whatever its weights, arcs by state and input label.

use std::sync::OnceLock;

use super::labels::Renaming;
use super::lengths::Lengths;
use super::special::Special;
use super::unbuilt::Unbuilt;
use crate::fst::{AnyFst, EPSILON, Fst, Label, StateId, Weight, with_fst};
use crate::ops::{self, Budget};
use crate::support::cost::Sum;

/// A cost this high means no path. Below it, no sum of costs can overflow.
const IMPASSABLE: f64 = 1e280;

#[derive(Debug)]
pub(super) struct Machine {
    /// Sorted by input label.
    fst: AnyFst,
    renaming: Renaming,
    state_bits: u32,
    special: Option<Special>,
    /// The cheapest way on from each state, once a search has asked. It is empty if nothing costs
    /// anything, and `None` if there is a negative cycle.
    lower_bounds: OnceLock<Option<Vec<f64>>>,
    /// How much is still to be read from each state, once a search has asked.
    lengths: OnceLock<Vec<Lengths>>,
    /// The rule that `fst` only stands in for.
    deferred: Option<Box<Deferred>>,
}

#[derive(Debug)]
struct Deferred {
    rule: Unbuilt,
    built: OnceLock<Machine>,
}

impl Machine {
    /// `renaming` turns the labels that the machine is offered into those that it has.
    pub(super) fn new(mut fst: AnyFst, renaming: Renaming) -> Self {
        with_fst!(&mut fst, fst => sort_by_input(fst));
        let state_bits = with_fst!(&fst, fst => fst.num_states().next_power_of_two().ilog2());
        let (lower_bounds, lengths) = (OnceLock::new(), OnceLock::new());
        Machine { fst, renaming, state_bits, special: None, lower_bounds, lengths, deferred: None }
    }

    /// The same as a mere stand-in, if there is a `rule`.
    pub(super) fn standing_for(self, rule: Option<Unbuilt>) -> Self {
        let deferred = rule.map(|rule| Box::new(Deferred { rule, built: OnceLock::new() }));
        Machine { deferred, ..self }
    }

    /// The rule to apply in place of its arcs, if there is one.
    #[inline]
    pub(super) fn rule(&self) -> Option<&Unbuilt> {
        self.deferred.as_ref().map(|deferred| &deferred.rule)
    }

    /// What to offer so many `labels` to: this, or the machine of its rule once that is built.
    #[inline]
    pub(super) fn ready_for(&self, labels: usize, budget: &Budget) -> &Machine {
        let Some(Deferred { rule, built }) = self.deferred.as_deref() else { return self };
        if built.get().is_none()
            && let Some(fst) = rule.build_if_due(labels, budget)
        {
            return built.get_or_init(|| Machine::new(fst, self.renaming.clone()));
        }
        built.get().unwrap_or(self)
    }

    /// The machine as one whose arcs alone do not say what it does.
    pub(super) fn with_special(self, special: Option<Special>) -> Self {
        Machine { special, ..self }
    }

    #[inline]
    pub(super) fn special(&self) -> Option<&Special> {
        self.special.as_ref()
    }

    /// Whether its arcs say all that it does.
    pub(super) fn is_plain(&self) -> bool {
        self.deferred.is_none() && self.special.is_none()
    }

    pub(super) fn fst(&self) -> &AnyFst {
        &self.fst
    }

    /// How many bits the number of a state takes.
    #[inline]
    pub(super) fn state_bits(&self) -> u32 {
        self.state_bits
    }

    pub(super) fn as_tropical(&self) -> Option<&Fst> {
        if let AnyFst::Standard(fst) = &self.fst { Some(fst) } else { None }
    }

    /// The machine's own label for one that it is offered, if it has any.
    pub(super) fn rename(&self, label: Label) -> Option<Label> {
        self.renaming.rename(label)
    }

    pub(super) fn start(&self) -> Option<StateId> {
        with_fst!(&self.fst, fst => fst.start())
    }

    #[inline]
    pub(super) fn final_cost(&self, state: StateId) -> Option<f64> {
        let cost = with_fst!(&self.fst, fst => fst.final_weight(state).cost());
        (cost < IMPASSABLE).then_some(cost)
    }

    /// Calls `visit` with the output, cost and target of each arc of `state` that reads `label`.
    #[inline]
    pub(super) fn arcs(
        &self,
        state: StateId,
        label: Label,
        mut visit: impl FnMut(Label, f64, StateId),
    ) {
        let Some(label) = self.renaming.rename(label) else { return };
        with_fst!(&self.fst, fst => {
            let arcs = fst.arcs(state);
            let first = if label == EPSILON { 0 } else { arcs.partition_point(|a| a.ilabel < label) };
            for arc in arcs[first..].iter().take_while(|arc| arc.ilabel == label) {
                if arc.weight.cost() < IMPASSABLE {
                    visit(arc.olabel, arc.weight.cost(), arc.nextstate);
                }
            }
        })
    }

    /// The least that a path from `state` to the end costs, whatever it reads; `None` if the machine
    /// has a negative cycle. The first call takes a pass over all arcs.
    #[inline]
    pub(super) fn lower_bound(&self, state: StateId) -> Option<f64> {
        let bounds = self.lower_bounds.get_or_init(|| {
            with_fst!(&self.fst, fst => match fst.is_unweighted() {
                true => Some(Vec::new()),
                false => ops::costs(fst, true, Sum::Tropical).ok(),
            })
        });
        Some(bounds.as_ref()?.get(state as usize).copied().unwrap_or(0.0))
    }

    /// How many labels a path from `state` to the end reads. The first call takes a pass over all arcs.
    #[inline]
    pub(super) fn lengths(&self, state: StateId) -> Lengths {
        self.lengths.get_or_init(|| with_fst!(&self.fst, fst => Lengths::of_states(fst)))
            [state as usize]
    }

    /// Which labels below 256 some arc reads.
    pub(super) fn bytes_read(&self) -> [bool; 256] {
        let mut read = [false; 256];
        with_fst!(&self.fst, fst => {
            let labels = fst.all_arcs().iter().map(|arc| arc.ilabel as usize);
            labels.filter(|&label| label < 256).for_each(|label| read[label] = true);
        });
        read
    }
}

/// Arcs that are already in order stay where they are, which may be in a mapped file.
fn sort_by_input<W: Weight>(fst: &mut Fst<W>) {
    for state in fst.states() {
        if !fst.arcs(state).is_sorted_by_key(|arc| arc.ilabel) {
            fst.arcs_mut(state).sort_by_key(|arc| arc.ilabel);
        }
    }
}
