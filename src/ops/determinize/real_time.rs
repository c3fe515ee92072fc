//! Removing input epsilons: the arc before them writes their outputs too.

use std::borrow::Cow;
use std::ops::Range;

use super::construction::{Element, sum_equal};
use super::source::{Source, route};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::compact::trim_without_epsilons;
use crate::ops::{Budget, Error, Result};
use crate::support::arc_order::without_blocked_arcs;
use crate::support::strings::Lists;
use crate::support::{Components, Interner};

/// Whether an input may have several outputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::ops) enum Outputs {
    One,
    Several,
}

/// An equivalent trim machine whose arcs all read a label, and write strings. If output comes before
/// any input, its start is a state of its own with only epsilon arcs.
pub(super) fn real_time<W: Weight>(
    fst: Fst<W>,
    outputs: Outputs,
    budget: &Budget,
) -> Result<Source<'static, W>> {
    let fst = trim_without_epsilons(without_blocked_arcs(fst), budget)?;
    let Some(start) = fst.start().filter(|_| fst.all_arcs().iter().any(is_silent)) else {
        return Ok(Source { fst: Cow::Owned(fst), words: None });
    };
    let closures = Closures::new(&fst, outputs, budget)?;
    let mut words = Interner::default();
    let mut word = Vec::new();
    let mut builder = Builder::with_capacity(fst.num_states() + 1, fst.num_arcs());
    let mut add_arcs = |builder: &mut Builder<W>, source: StateId, arc: &Arc<W>| {
        for end in closures.of(arc.nextstate) {
            word.clear();
            if arc.olabel != EPSILON {
                word.push(arc.olabel);
            }
            word.extend(closures.lists.labels(end.output));
            let weight = arc.weight.times(end.weight);
            builder.add_arc(source, Arc::new(arc.ilabel, words.intern(&word), weight, end.state));
            budget.check(0, builder.num_arcs() + words.total_len())?;
        }
        Ok(())
    };
    for state in fst.states() {
        builder.add_state();
        builder.set_final(state, fst.final_weight(state));
        for arc in fst.arcs(state).iter().filter(|arc| !is_silent(arc)) {
            add_arcs(&mut builder, state, arc)?;
        }
    }
    builder.set_start(start);
    if fst.arcs(start).iter().any(is_silent) {
        let before = builder.add_state();
        builder.set_start(before);
        add_arcs(&mut builder, before, &Arc::unweighted(EPSILON, EPSILON, start))?;
    }
    Ok(Source { fst: Cow::Owned(builder.build().with_symbols_of(&fst)), words: Some(words) })
}

pub(super) fn is_silent<W>(arc: &Arc<W>) -> bool {
    arc.ilabel == EPSILON
}

/// For each state, where input epsilons alone can lead that is final or reads something.
pub(super) struct Closures<W> {
    /// Their outputs are in `lists`.
    elements: Vec<Element<W>>,
    ranges: Vec<Range<usize>>,
    pub(super) lists: Lists,
}

impl<W: Weight> Closures<W> {
    pub(super) fn new(fst: &Fst<W>, outputs: Outputs, budget: &Budget) -> Result<Self> {
        let source = Source::new(fst);
        let components = Components::over(fst, is_silent);
        let ranges = vec![0..0; fst.num_states()];
        let mut closures = Closures { elements: Vec::new(), ranges, lists: Lists::default() };
        let mut own = Vec::new();
        let witness = |state, middles: [Vec<Label>; 2], end| {
            let prefix = source.way_in(state);
            let outputs = middles.map(|middle| [source.writes(&prefix), middle].concat());
            source.two_outputs(source.reads(&prefix), outputs, Some(end))
        };
        for &state in components.order().iter().rev() {
            own.clear();
            if fst.is_final(state) || !fst.arcs(state).iter().all(is_silent) {
                own.push(Element { state, output: EPSILON, weight: W::ONE });
            }
            for arc in fst.arcs(state).iter().filter(|arc| is_silent(arc)) {
                if components.is_on_cycle(state, arc) {
                    let back = route(fst, arc.nextstate, is_silent, |q| q == state);
                    let cycle = [vec![arc.olabel], source.writes(&back.unwrap_or_default())];
                    let outputs = [Vec::new(), cycle.concat()];
                    return Err(Error::EndlessOutputs(witness(state, outputs, state)));
                }
                for end in &closures.elements[closures.ranges[arc.nextstate as usize].clone()] {
                    let output = closures.lists.cons(arc.olabel, end.output);
                    own.push(Element { output, weight: arc.weight.times(end.weight), ..*end });
                }
                budget.check(0, 4 * (closures.elements.len() + own.len()))?;
            }
            sum_equal(&mut own);
            if outputs == Outputs::One
                && let Some([a, b]) = own.windows(2).find(|pair| pair[0].state == pair[1].state)
            {
                let outputs = [a, b].map(|end| closures.lists.labels(end.output).collect());
                return Err(Error::NotFunctional(witness(state, outputs, a.state)));
            }
            let begin = closures.elements.len();
            closures.elements.extend_from_slice(&own);
            closures.ranges[state as usize] = begin..closures.elements.len();
        }
        Ok(closures)
    }

    pub(super) fn of(&self, state: StateId) -> &[Element<W>] {
        &self.elements[self.ranges[state as usize].clone()]
    }
}
