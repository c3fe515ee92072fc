//! Determinization of weighted acceptors and transducers (Mohri, 1997).

mod construction;

use construction::Construction;

use super::{Budget, Error, Result};
use crate::fst::{EPSILON, Fst, Label, State, StateId, Storage, Weight};

/// What to do when one input has several outputs: OpenFst's `--det_type`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum DeterminizeType {
    /// Refuse the machine.
    #[default]
    Functional,
    /// Keep them all, as several final outputs.
    Nonfunctional,
    /// Keep the cheapest. Needs tropical weights.
    Disambiguate,
}

/// Choices for [`determinize_with`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DeterminizeOptions {
    /// What to do when one input has several outputs.
    pub det_type: DeterminizeType,
    /// Weights that are carried from state to state are rounded to multiples of this.
    pub delta: f32,
    /// What the arcs that write a final output read.
    pub subsequential_label: Label,
    /// Whether a state's second final output reads `subsequential_label + 1`, and so on.
    pub increment_subsequential_label: bool,
}

impl Default for DeterminizeOptions {
    fn default() -> Self {
        DeterminizeOptions {
            det_type: DeterminizeType::Functional,
            delta: 1.0 / 1024.0,
            subsequential_label: EPSILON,
            increment_subsequential_label: false,
        }
    }
}

/// An equivalent machine in which no state reads a label twice. Epsilon counts as a label.
pub fn determinize<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    determinize_with(fst, &DeterminizeOptions::default(), budget)
}

/// [`determinize`] with options.
pub fn determinize_with<W: Weight>(
    fst: &Fst<W>,
    options: &DeterminizeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    construct(fst, options, fst.all_arcs().iter().all(|arc| arc.ilabel == arc.olabel), budget)
}

/// Determinizes `fst` as an acceptor of pairs of labels.
pub(super) fn determinize_pairs<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    construct(fst, &DeterminizeOptions::default(), true, budget)
}

fn construct<W: Weight>(
    fst: &Fst<W>,
    options: &DeterminizeOptions,
    paired: bool,
    budget: &Budget,
) -> Result<Fst<W>> {
    let Some(start) = fst.start() else { return Ok(Fst::empty().with_symbols_of(fst)) };
    let mut construction = Construction::new(fst, start, options, paired);
    let mut states = Vec::with_capacity(fst.num_states() + 1);
    let mut arcs = Vec::with_capacity(fst.num_arcs());
    while states.len() < construction.num_states() {
        budget.check(construction.num_states(), arcs.len() + construction.load())?;
        let first_arc = arcs.len() as u32;
        let final_weight = construction
            .expand(states.len() as StateId, &mut arcs)
            .or(Err(Error::NotFunctional))?;
        states.push(State { first_arc, final_weight });
    }
    Ok(Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(fst))
}
