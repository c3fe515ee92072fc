//! Composing many strings with one machine.

use std::sync::Arc as Shared;

use rustc_hash::FxHashMap;

use super::connect::connect_accessible;
use super::{Budget, Result, Side, arcsort};
use crate::fst::{Arc, EPSILON, Fst, Label, State, StateId, Storage, Tropical, Weight};
use crate::support::Components;

/// A set of labels, kept as their remainders by 128, which tells all of ASCII apart. Epsilon's place
/// stands for the end of the string.
type LabelSet = u128;

fn singleton(label: Label) -> LabelSet {
    1 << (label % LabelSet::BITS)
}

/// A machine that is indexed once, so that composing a string with it costs only what the string
/// reaches.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, Lookup, cross, paths};
///
/// let budget = Budget::default();
/// let (one, two): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[2]));
/// let lookup = Lookup::new(cross(&one, &two, &budget)?.into());
/// let lattice = lookup.compose(&one, &budget).expect("it is a string")?;
/// assert_eq!(paths(&lattice)?.next().unwrap().output, [2]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Lookup<W = Tropical> {
    /// Sorted by input label.
    fst: Shared<Fst<W>>,
    /// What each state can read next, past any epsilons.
    next_labels: Vec<LabelSet>,
}

impl<W: Weight> Lookup<W> {
    /// Indexes `fst` in linear time. It is copied only if it is not sorted by input label.
    pub fn new(fst: Shared<Fst<W>>) -> Self {
        let fst = sorted(fst, Side::Input);
        let components = Components::over(&fst, |arc| arc.ilabel == EPSILON);
        let mut next_labels = vec![0; fst.num_states()];
        for members in (0..components.len() as u32).rev().map(|c| components.members(c)) {
            let mut labels = 0;
            for &state in members {
                if fst.is_final(state) {
                    labels |= singleton(EPSILON);
                }
                for arc in fst.arcs(state) {
                    labels |= match arc.ilabel {
                        EPSILON => next_labels[arc.nextstate as usize],
                        label => singleton(label),
                    };
                }
            }
            members.iter().for_each(|&state| next_labels[state as usize] = labels);
        }
        Lookup { fst, next_labels }
    }

    /// The machine, sorted by input label.
    pub fn fst(&self) -> &Shared<Fst<W>> {
        &self.fst
    }

    /// Whether [`compose`](Self::compose) takes `fst`: whether its states are one path, in the order
    /// of their numbers, on which every arc writes.
    pub fn takes(fst: &Fst<W>) -> bool {
        let is_link = |state: StateId| match fst.arcs(state) {
            [arc] => arc.nextstate == state + 1 && arc.olabel != EPSILON && !fst.is_final(state),
            _ => false,
        };
        let last = fst.num_arcs() as StateId;
        fst.start() == Some(0) && fst.num_states() == fst.num_arcs() + 1 && (0..last).all(is_link)
    }

    /// The composition of `string` and the machine, trimmed, with its states and arcs in OpenFst's
    /// order. Labels are matched by number. It is `None` unless the lookup [takes](Self::takes)
    /// `string`, and an error if the result exceeds the `budget`.
    pub fn compose(&self, string: &Fst<W>, budget: &Budget) -> Option<Result<Fst<W>>> {
        if !Self::takes(string) {
            return None;
        }
        let (isymbols, osymbols) = (string.input_symbols(), self.fst.output_symbols());
        Some(self.product(string, budget).map(|product| {
            connect_accessible(product).with_symbols(isymbols.cloned(), osymbols.cloned())
        }))
    }

    fn product(&self, string: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
        let Some(start) = self.fst.start() else { return Ok(Fst::empty()) };
        let text = string.all_arcs();
        let wanted = |at: u32| singleton(text.get(at as usize).map_or(EPSILON, |arc| arc.olabel));
        // Room for what a sentence usually reaches in a normalizer, to spare most of the growing.
        let room = 16 * text.len().min(1 << 12);
        let mut numbers = FxHashMap::with_capacity_and_hasher(room, Default::default());
        let mut pairs = vec![(0, start)];
        numbers.insert((0, start), 0);
        let (mut states, mut arcs) = (Vec::with_capacity(room), Vec::with_capacity(room));
        while let Some(&(at, state)) = pairs.get(states.len()) {
            let final_weight = string.final_weight(at).times(self.fst.final_weight(state));
            states.push(State { first_arc: arcs.len() as u32, final_weight });
            let mut follow = |label: Label, ilabel: Label, weight: W, to: u32| {
                let wanted = wanted(to);
                for arc in reading(self.fst.arcs(state), label) {
                    if self.next_labels[arc.nextstate as usize] & wanted != 0 {
                        let next = *numbers.entry((to, arc.nextstate)).or_insert_with(|| {
                            pairs.push((to, arc.nextstate));
                            pairs.len() as StateId - 1
                        });
                        arcs.push(Arc::new(ilabel, arc.olabel, weight.times(arc.weight), next));
                    }
                }
            };
            follow(EPSILON, EPSILON, W::ONE, at);
            if let Some(link) = text.get(at as usize) {
                follow(link.olabel, link.ilabel, link.weight, at + 1);
            }
            budget.check(pairs.len(), arcs.len())?;
        }
        Ok(Fst::from_parts(Some(0), states, Storage::Owned(arcs)))
    }
}

/// Those of `arcs` that read `label`. They are in the order of [`arcsort`], with negative labels first.
#[inline]
fn reading<W>(arcs: &[Arc<W>], label: Label) -> impl Iterator<Item = &Arc<W>> {
    let is_before = |arc: &Arc<W>| (arc.ilabel as i32) < label as i32;
    let first =
        if arcs.first().is_some_and(is_before) { arcs.partition_point(is_before) } else { 0 };
    arcs[first..].iter().take_while(move |arc| arc.ilabel == label)
}

/// `fst` if its labels on `side` are in order, and otherwise a [sorted](arcsort) copy. That is how
/// Pynini prepares the operands of a composition. Takes linear time, apart from sorting.
pub fn sorted<W: Weight>(fst: Shared<Fst<W>>, side: Side) -> Shared<Fst<W>> {
    let is_sorted = |state| fst.arcs(state).is_sorted_by_key(|arc| side.label(arc) as i32);
    if fst.states().all(is_sorted) {
        fst
    } else {
        arcsort(Shared::unwrap_or_clone(fst), side).into()
    }
}
