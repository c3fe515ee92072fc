//! Mohri's subset construction, a state at a time.
//!
//! A state of the result stands for a set of input states, each with the output and the weight that
//! its paths have gathered beyond what the result has already given out: its *residual*.

use std::collections::VecDeque;
use std::hash::{Hash, Hasher};

use super::source::Source;
use super::{DeterminizeOptions, DeterminizeType};
use crate::fst::{Arc, EPSILON, Fst, Label, NO_STATE, StateId, Weight};
use crate::support::arc_order::label_pair;
use crate::support::prefetch::{is_large, prefetch, prefetch_arcs};
use crate::support::strings::{StringId, Strings};
use crate::support::{Origin, SubsetNumbers};

/// A state of the input with its residual.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::ops) struct Element<W> {
    pub(in crate::ops) state: StateId,
    pub(in crate::ops) output: StringId,
    pub(in crate::ops) weight: W,
}

impl<W: Weight> Eq for Element<W> {}

impl<W: Weight> Hash for Element<W> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.state) << 32 | u64::from(self.output));
        hasher.write_u64(self.weight.bits());
    }
}

/// Sorts `elements`, and makes one of those that differ only in weight.
pub(super) fn sum_equal<W: Weight>(elements: &mut Vec<Element<W>>) {
    elements.sort_unstable_by_key(|element| (element.state, element.output));
    elements.dedup_by(|later, kept| {
        let equal = (later.state, later.output) == (kept.state, kept.output);
        if equal {
            kept.weight = kept.weight.plus(later.weight);
        }
        equal
    });
}

/// An element that an arc leads to, with the labels that select the arc.
#[derive(Clone, Copy)]
struct Move<W> {
    /// The input label in the high half; in the low half the output label, if both are read as one.
    labels: u64,
    to: Element<W>,
}

/// From the state being expanded, `label` leads to `state` with either of two `outputs`. If there
/// is no state, the input ends with them.
pub(super) struct Conflict {
    pub(super) label: Label,
    pub(super) state: Option<StateId>,
    pub(super) outputs: [StringId; 2],
}

pub(super) struct Construction<'a, W: Weight> {
    source: &'a Source<'a, W>,
    fst: &'a Fst<W>,
    options: &'a DeterminizeOptions,
    /// Whether an arc's two labels are read as one, so that no output is ever delayed.
    paired: bool,
    subsets: SubsetNumbers<Element<W>>,
    /// The unrounded residual weights of the subsets that have yet to be expanded, if those count.
    exact: VecDeque<W>,
    /// The state in which final outputs end. It stands for the empty subset.
    pub(super) end: Option<StateId>,
    pub(super) strings: Strings,
    /// The places of the arcs that write more than their one label, in order, with the rest.
    pub(super) overflow: Vec<(usize, StringId)>,
    unsorted: Vec<Move<W>>,
    keys: Vec<u128>,
    moves: Vec<Move<W>>,
    endings: Vec<Element<W>>,
    elements: Vec<Element<W>>,
}

impl<'a, W: Weight> Construction<'a, W> {
    /// A construction whose state 0 stands for `start`.
    pub(super) fn new(
        source: &'a Source<'a, W>,
        start: StateId,
        options: &'a DeterminizeOptions,
        paired: bool,
    ) -> Self {
        let fst = source.fst.as_ref();
        let mut this = Construction {
            source,
            fst,
            options,
            paired,
            subsets: SubsetNumbers::new(fst.num_states()),
            exact: VecDeque::new(),
            end: None,
            strings: Strings::default(),
            overflow: Vec::new(),
            unsorted: Vec::new(),
            keys: Vec::new(),
            moves: Vec::new(),
            endings: Vec::new(),
            elements: vec![Element { state: start, output: EPSILON, weight: W::ONE }],
        };
        // What a real-time machine writes before it reads is a residual from the start.
        if source.words.is_some() && fst.arcs(start).iter().any(|arc| arc.ilabel == EPSILON) {
            this.gather();
            this.elements = this.moves.iter().map(|step| step.to).collect();
        }
        this.number_elements();
        this
    }

    /// How many states have been met.
    #[inline]
    pub(super) fn num_states(&self) -> usize {
        self.subsets.origins().len()
    }

    /// The room that subsets and strings take, in units of about one arc.
    #[inline]
    pub(super) fn load(&self) -> usize {
        self.subsets.total_len() + 3 * self.strings.len()
    }

    /// The least of `cost(input state)` plus its residual weight, over what `state` stands for.
    pub(super) fn cheapest(&self, state: StateId, cost: impl Fn(StateId) -> f64) -> f64 {
        match self.subsets.origins()[state as usize] {
            Origin::Single(only) => cost(only),
            Origin::Subset(_) if self.end == Some(state) => 0.0,
            Origin::Subset(id) => {
                let costs = self.subsets[id].iter().map(|e| e.weight.cost() + cost(e.state));
                costs.fold(f64::INFINITY, f64::min)
            }
        }
    }

    /// Starts to load what the states after `state` will read. Each load needs the one before it.
    #[inline]
    pub(super) fn look_ahead(&self, state: StateId) {
        const STEP: StateId = 8;
        let fst = self.fst;
        if is_large(fst) {
            self.for_members(state + 3 * STEP, |member| prefetch(fst.row(member)));
            self.for_members(state + 2 * STEP, |member| prefetch_arcs(fst, member));
            self.for_members(state + STEP, |member| {
                for arc in fst.arcs(member).iter().take(4) {
                    self.subsets.prefetch_single(arc.nextstate);
                }
            });
        }
    }

    /// Visits the first input states that `state` stands for, if it has been met.
    #[inline(always)]
    fn for_members(&self, state: StateId, visit: impl Fn(StateId)) {
        match self.subsets.origins().get(state as usize) {
            Some(&Origin::Single(only)) => visit(only),
            Some(&Origin::Subset(id)) => {
                self.subsets[id].iter().take(32).for_each(|element| visit(element.state));
            }
            None => {}
        }
    }

    /// Appends the arcs of `state` to `arcs`, and returns its final weight.
    #[inline]
    pub(super) fn expand(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) -> Result<W, Conflict> {
        match self.subsets.origins()[state as usize] {
            Origin::Single(only) if self.can_copy(only) => {
                for arc in self.fst.arcs(only) {
                    arcs.push(Arc { nextstate: self.subsets.single(arc.nextstate), ..*arc });
                }
                return Ok(self.fst.final_weight(only));
            }
            Origin::Single(state) => {
                self.elements.clear();
                self.elements.push(Element { state, output: EPSILON, weight: W::ONE });
            }
            Origin::Subset(_) if self.end == Some(state) => return Ok(W::ONE),
            Origin::Subset(id) => {
                self.subsets[id].clone_into(&mut self.elements);
                // The start is met without rounding.
                if self.options.exact_residuals && state > 0 {
                    let weights = self.exact.drain(..self.elements.len());
                    self.elements.iter_mut().zip(weights).for_each(|(e, exact)| e.weight = exact);
                }
            }
        }
        self.expand_elements(arcs)
    }

    /// Whether the arcs of the input's `state` are deterministic and sorted as they stand.
    #[inline]
    fn can_copy(&self, state: StateId) -> bool {
        let (arcs, mask) = (self.fst.arcs(state), self.label_mask());
        self.source.words.is_none()
            && arcs.is_sorted_by(|a, b| label_pair(a) & mask < label_pair(b) & mask)
            && arcs.iter().all(|arc| arc.weight != W::ZERO)
    }

    #[inline]
    fn label_mask(&self) -> u64 {
        if self.paired { u64::MAX } else { u64::MAX << 32 }
    }

    fn expand_elements(&mut self, arcs: &mut Vec<Arc<W>>) -> Result<W, Conflict> {
        self.gather();
        let moves = std::mem::take(&mut self.moves);
        for group in moves.chunk_by(|a, b| a.labels == b.labels) {
            let arc = self.arc(group, arcs.len())?;
            arcs.push(arc);
        }
        self.moves = moves;
        if self.endings.is_empty() { Ok(W::ZERO) } else { self.finish(arcs) }
    }

    /// Follows all arcs from `elements` into `moves`, by label and state, and collects `endings`.
    fn gather(&mut self) {
        self.unsorted.clear();
        self.endings.clear();
        let mask = self.label_mask();
        for from in &self.elements {
            let weight = from.weight.times(self.fst.final_weight(from.state));
            if weight != W::ZERO {
                self.endings.push(Element { state: NO_STATE, weight, ..*from });
            }
            for arc in self.fst.arcs(from.state) {
                let weight = from.weight.times(arc.weight);
                if weight == W::ZERO {
                    continue;
                }
                let output = match &self.source.words {
                    _ if self.paired => EPSILON,
                    None => self.strings.push(from.output, arc.olabel),
                    Some(words) => self.strings.extend(from.output, &words[arc.olabel]),
                };
                let to = Element { state: arc.nextstate, output, weight };
                self.unsorted.push(Move { labels: label_pair(arc) & mask, to });
            }
        }
        // Plain numbers sort fastest. The move's place breaks ties as OpenFst does.
        let key = |(place, step): (u64, &Move<W>)| {
            u128::from(step.labels) << 64 | u128::from(u64::from(step.to.state) << 32 | place)
        };
        self.keys.clear();
        self.keys.extend((0..).zip(&self.unsorted).map(key));
        self.keys.sort_unstable();
        self.moves.clear();
        self.moves.extend(self.keys.iter().map(|&key| self.unsorted[key as u32 as usize]));
    }

    /// The arc for `group`, all the moves on one label. It will stand at `place` among the arcs.
    #[inline]
    fn arc(&mut self, group: &[Move<W>], place: usize) -> Result<Arc<W>, Conflict> {
        let Move { labels, to: first } = group[0];
        let ilabel = (labels >> 32) as Label;
        // The arc gives out all the weight that it can, and the label that all outputs start with.
        let (mut common, mut weight) = (self.strings.first(first.output), first.weight);
        for other in &group[1..] {
            weight = weight.plus(other.to.weight);
            if self.strings.first(other.to.output) != common {
                common = EPSILON;
            }
        }
        self.elements.clear();
        for same in group.chunk_by(|a, b| a.to.state == b.to.state) {
            match same {
                [only] => self.elements.push(only.to),
                _ => self.join(same, ilabel)?,
            }
        }
        let (pending, members) = (self.exact.len(), self.subsets.total_len());
        for element in &mut self.elements {
            let residual = element.weight.divide(weight);
            if self.options.exact_residuals {
                self.exact.push_back(residual);
            }
            element.weight =
                if residual == W::ONE { W::ONE } else { residual.quantize(self.options.delta) };
            if common != EPSILON {
                element.output = self.strings.rest(element.output);
            }
        }
        if self.options.p_subsequential && common != EPSILON {
            self.give_out_common_prefix(place);
        }
        if self.options.det_type == DeterminizeType::Nonfunctional {
            sum_equal(&mut self.elements);
        }
        let nextstate = self.number_elements();
        if self.subsets.total_len() == members {
            self.exact.truncate(pending);
        }
        Ok(Arc::new(ilabel, labels as Label | common, weight, nextstate))
    }

    /// Adds to `elements` what becomes of several moves on `label` to one state.
    fn join(&mut self, same: &[Move<W>], label: Label) -> Result<(), Conflict> {
        let (first, others) = (same[0].to, same[1..].iter().map(|step| step.to));
        let Some(rival) = others.clone().find(|other| other.output != first.output) else {
            let weight = others.fold(first.weight, |sum, other| sum.plus(other.weight));
            self.elements.push(Element { weight, ..first });
            return Ok(());
        };
        match self.options.det_type {
            DeterminizeType::Functional => {
                let outputs = [first.output, rival.output];
                return Err(Conflict { label, state: Some(first.state), outputs });
            }
            DeterminizeType::Disambiguate => self.elements.push(others.fold(first, cheaper)),
            DeterminizeType::Nonfunctional => {
                let mut all = same.iter().map(|step| step.to).collect();
                sum_equal(&mut all);
                self.elements.append(&mut all);
            }
        }
        Ok(())
    }

    /// Has the arc at `place` also write what all `elements` still have in common. OpenFst's one
    /// label for each arc would never catch up with a machine that writes more than it reads.
    fn give_out_common_prefix(&mut self, place: usize) {
        let first = self.strings.first(self.elements[0].output);
        if first == EPSILON || self.elements.iter().any(|e| self.strings.first(e.output) != first) {
            return;
        }
        let outputs: Vec<_> = self.elements.iter().map(|e| self.strings.labels(e.output)).collect();
        let shared =
            |other: &Vec<Label>| outputs[0].iter().zip(other).take_while(|(a, b)| a == b).count();
        let length = outputs.iter().map(shared).min().unwrap_or(0);
        self.overflow.push((place, self.strings.extend(EPSILON, &outputs[0][..length])));
        for (element, output) in self.elements.iter_mut().zip(&outputs) {
            element.output = self.strings.extend(EPSILON, &output[length..]);
        }
    }

    /// Turns `endings` into a final weight, and into arcs that write what is left.
    fn finish(&mut self, arcs: &mut Vec<Arc<W>>) -> Result<W, Conflict> {
        let options = self.options;
        if options.det_type == DeterminizeType::Disambiguate {
            // Of equally cheap endings OpenFst keeps the last.
            let best = self.endings.drain(..).rev().reduce(cheaper);
            self.endings.extend(best);
        }
        sum_equal(&mut self.endings);
        match self.endings[..] {
            [Element { output: EPSILON, weight, .. }] => return Ok(weight),
            [a, b, ..] if options.det_type == DeterminizeType::Functional => {
                return Err(Conflict {
                    label: EPSILON,
                    state: None,
                    outputs: [a.output, b.output],
                });
            }
            _ => {}
        }
        let spelled = |ending: &Element<W>| {
            let output = self.strings.labels(ending.output);
            (output.len(), output, ending.weight.bits())
        };
        let mut outputs: Vec<_> = self.endings.iter().map(spelled).collect();
        outputs.sort_unstable();
        let end = *self.end.get_or_insert_with(|| self.subsets.subset(&[]));
        let (mut ilabel, mut final_weight) = (options.subsequential_label, W::ZERO);
        for (_, output, weight) in outputs {
            let weight = W::from_bits(weight);
            if output.is_empty() && options.p_subsequential {
                final_weight = weight;
                continue;
            }
            if output.len() > 1 {
                self.overflow.push((arcs.len(), self.strings.extend(EPSILON, &output[1..])));
            }
            arcs.push(Arc::new(ilabel, output.first().copied().unwrap_or(EPSILON), weight, end));
            ilabel = ilabel.wrapping_add(options.increment_subsequential_label.into());
        }
        Ok(final_weight)
    }

    /// The state that stands for `elements`.
    #[inline]
    fn number_elements(&mut self) -> StateId {
        if let [Element { state, output: EPSILON, weight }] = self.elements[..]
            && weight == W::ONE
        {
            return self.subsets.single(state);
        }
        self.subsets.subset(&self.elements)
    }
}

/// The cheaper of two elements; the first, if they cost the same.
fn cheaper<W: Weight>(a: Element<W>, b: Element<W>) -> Element<W> {
    if b.weight.cost() < a.weight.cost() { b } else { a }
}
