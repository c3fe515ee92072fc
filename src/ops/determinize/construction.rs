//! Mohri's subset construction, a state at a time.
//!
//! A state of the result stands for a set of input states, each with the output and the weight that
//! its paths have gathered beyond what the result has already given out: its *residual*.

use std::hash::{Hash, Hasher};

use rustc_hash::FxHashMap;

use super::{DeterminizeOptions, DeterminizeType};
use crate::fst::{Arc, EPSILON, Fst, Label, NO_STATE, StateId, Weight};
use crate::ops::Interner;
use crate::ops::strings::{StringId, Strings};

/// A state of the input with its residual.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element<W> {
    pub(super) state: StateId,
    pub(super) output: StringId,
    pub(super) weight: W,
}

impl<W: Weight> PartialEq for Element<W> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        (self.state, self.output, self.weight) == (other.state, other.output, other.weight)
    }
}

impl<W: Weight> Eq for Element<W> {}

impl<W: Weight> Hash for Element<W> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(u64::from(self.state) << 32 | u64::from(self.output));
        hasher.write_u64(self.weight.bits());
    }
}

/// An element that an arc leads to, with the labels that select the arc.
#[derive(Clone, Copy)]
struct Move<W> {
    ilabel: Label,
    /// Epsilon, unless both labels are read as one.
    olabel: Label,
    to: Element<W>,
}

/// What a state of the result stands for.
#[derive(Clone, Copy)]
enum Origin {
    /// One input state without a residual. Most are, and those need no hashing.
    Single(StateId),
    Subset(u32),
    /// A state whose one arc, `links[_]`, writes a label that no other arc had room for.
    Link(u32),
    /// The state in which final outputs end.
    End,
}

/// One input has two outputs that lead to `state`, or that end, if that is `None`.
pub(super) struct Conflict {
    pub(super) label: Option<Label>,
    pub(super) state: Option<StateId>,
}

pub(super) struct Construction<'a, W> {
    fst: &'a Fst<W>,
    options: &'a DeterminizeOptions,
    /// Whether an arc's two labels are read as one, so that no output is ever delayed.
    paired: bool,
    origins: Vec<Origin>,
    state_of_single: Vec<StateId>,
    subsets: Interner<Element<W>>,
    state_of_subset: Vec<StateId>,
    links: Vec<Arc<W>>,
    state_of_link: FxHashMap<(Label, Label, StateId), StateId>,
    end: Option<StateId>,
    strings: Strings,
    moves: Vec<Move<W>>,
    endings: Vec<(StringId, W)>,
    elements: Vec<Element<W>>,
}

impl<'a, W: Weight> Construction<'a, W> {
    /// A construction whose state 0 stands for `start`.
    pub(super) fn new(
        fst: &'a Fst<W>,
        start: StateId,
        options: &'a DeterminizeOptions,
        paired: bool,
    ) -> Self {
        let mut construction = Construction {
            fst,
            options,
            paired,
            origins: Vec::with_capacity(fst.num_states()),
            state_of_single: vec![NO_STATE; fst.num_states()],
            subsets: Interner::default(),
            state_of_subset: Vec::new(),
            links: Vec::new(),
            state_of_link: FxHashMap::default(),
            end: None,
            strings: Strings::default(),
            moves: Vec::new(),
            endings: Vec::new(),
            elements: Vec::new(),
        };
        construction.single(start);
        construction
    }

    /// How many states have been met.
    #[inline]
    pub(super) fn num_states(&self) -> usize {
        self.origins.len()
    }

    /// How many elements and strings are kept.
    #[inline]
    pub(super) fn load(&self) -> usize {
        self.subsets.total_len() + 4 * self.strings.len()
    }

    /// Appends the arcs of `state` to `arcs`, and returns its final weight.
    #[inline]
    pub(super) fn expand(&mut self, state: StateId, arcs: &mut Vec<Arc<W>>) -> Result<W, Conflict> {
        match self.origins[state as usize] {
            Origin::Single(only) if self.is_deterministic(only) => {
                let fst = self.fst;
                arcs.extend(
                    fst.arcs(only)
                        .iter()
                        .map(|a| Arc { nextstate: self.single(a.nextstate), ..*a }),
                );
                return Ok(fst.final_weight(only));
            }
            Origin::Single(state) => {
                self.elements.clear();
                self.elements.push(Element { state, output: EPSILON, weight: W::ONE });
            }
            Origin::Subset(id) => self.subsets[id].clone_into(&mut self.elements),
            Origin::Link(link) => {
                arcs.push(self.links[link as usize]);
                return Ok(W::ZERO);
            }
            Origin::End => return Ok(W::ONE),
        }
        self.gather();
        let moves = std::mem::take(&mut self.moves);
        for group in moves.chunk_by(|a, b| (a.ilabel, a.olabel) == (b.ilabel, b.olabel)) {
            arcs.push(self.arc(group)?);
        }
        self.moves = moves;
        if self.endings.is_empty() { Ok(W::ZERO) } else { self.finish(arcs) }
    }

    /// Whether the arcs of the input's `state` can be copied as they are.
    #[inline]
    fn is_deterministic(&self, state: StateId) -> bool {
        let arcs = self.fst.arcs(state);
        arcs.is_sorted_by(|a, b| a.ilabel < b.ilabel) && arcs.iter().all(|a| a.weight != W::ZERO)
    }

    /// Follows all arcs from `elements` into `moves`, by label and state, and collects `endings`.
    fn gather(&mut self) {
        self.moves.clear();
        self.endings.clear();
        for from in &self.elements {
            let ending = from.weight.times(self.fst.final_weight(from.state));
            if ending != W::ZERO {
                self.endings.push((from.output, ending));
            }
            for arc in self.fst.arcs(from.state) {
                let (olabel, output) = match self.paired {
                    true => (arc.olabel, EPSILON),
                    false => (EPSILON, self.strings.push(from.output, arc.olabel)),
                };
                let to =
                    Element { state: arc.nextstate, output, weight: from.weight.times(arc.weight) };
                if to.weight != W::ZERO {
                    self.moves.push(Move { ilabel: arc.ilabel, olabel, to });
                }
            }
        }
        self.moves.sort_by_key(|m| (u64::from(m.ilabel) << 32 | u64::from(m.olabel), m.to.state));
    }

    /// The arc for `group`, all the moves on one label.
    #[inline]
    fn arc(&mut self, group: &[Move<W>]) -> Result<Arc<W>, Conflict> {
        let Move { ilabel, olabel, to: first } = group[0];
        // As in OpenFst, an arc gives out all the weight that it can, but at most one label.
        let (mut common, mut weight) = (self.strings.first(first.output), first.weight);
        for other in &group[1..] {
            weight = weight.plus(other.to.weight);
            if self.strings.first(other.to.output) != common {
                common = EPSILON;
            }
        }
        self.elements.clear();
        for same in group.chunk_by(|a, b| a.to.state == b.to.state) {
            if let [only] = same {
                self.elements.push(only.to);
            } else if !self.join(same) {
                return Err(Conflict { label: Some(ilabel), state: Some(same[0].to.state) });
            }
        }
        for element in &mut self.elements {
            element.weight = element.weight.divide(weight).quantize(self.options.delta);
            if common != EPSILON {
                element.output = self.strings.rest(element.output);
            }
        }
        Ok(Arc::new(ilabel, olabel | common, weight, self.number_elements()))
    }

    /// Adds to `elements` what becomes of several moves to one state, unless they conflict.
    fn join(&mut self, same: &[Move<W>]) -> bool {
        let mut joined = same[0].to;
        if same.iter().all(|other| other.to.output == joined.output) {
            joined.weight = same[1..].iter().fold(joined.weight, |sum, m| sum.plus(m.to.weight));
            self.elements.push(joined);
            return true;
        }
        match self.options.det_type {
            DeterminizeType::Functional => return false,
            DeterminizeType::Disambiguate => {
                let cheaper = |a: Element<W>, b: Element<W>| {
                    if b.weight.cost() < a.weight.cost() { b } else { a }
                };
                self.elements.push(same.iter().map(|m| m.to).fold(joined, cheaper));
            }
            DeterminizeType::Nonfunctional => {
                let mut outputs: Vec<_> = same.iter().map(|m| (m.to.output, m.to.weight)).collect();
                sum_by_output(&mut outputs);
                let element = |(output, weight)| Element { output, weight, ..joined };
                self.elements.extend(outputs.into_iter().map(element));
            }
        }
        true
    }

    /// Turns `endings` into a final weight, or into chains of arcs that write what is left.
    fn finish(&mut self, arcs: &mut Vec<Arc<W>>) -> Result<W, Conflict> {
        let mut endings = std::mem::take(&mut self.endings);
        if self.options.det_type == DeterminizeType::Disambiguate {
            // Of equally cheap endings OpenFst keeps the last.
            let best = endings.iter().rev().min_by(|a, b| a.1.cost().total_cmp(&b.1.cost()));
            endings = Vec::from_iter(best.copied());
        }
        sum_by_output(&mut endings);
        if let [(EPSILON, weight)] = endings[..] {
            self.endings = endings;
            return Ok(weight);
        }
        if endings.len() > 1 && self.options.det_type == DeterminizeType::Functional {
            return Err(Conflict { label: None, state: None });
        }
        let mut outputs: Vec<_> = endings.iter().map(|e| (self.strings.labels(e.0), e.1)).collect();
        outputs.sort_by(|(a, _), (b, _)| (a.len(), a).cmp(&(b.len(), b)));
        let end = *self.end.get_or_insert_with(|| add(&mut self.origins, Origin::End));
        let mut ilabel = self.options.subsequential_label;
        for (output, weight) in outputs {
            arcs.push(self.chain(ilabel, &output, self.options.subsequential_label, weight, end));
            ilabel = ilabel.wrapping_add(self.options.increment_subsequential_label.into());
        }
        Ok(W::ZERO)
    }

    /// The first of the arcs that write `output` on the way to `target`. The others read `filler`.
    fn chain(
        &mut self,
        ilabel: Label,
        output: &[Label],
        filler: Label,
        weight: W,
        target: StateId,
    ) -> Arc<W> {
        let (&first, rest) = output.split_first().unwrap_or((&EPSILON, &[]));
        let next = rest.iter().rev().fold(target, |next, &olabel| {
            *self.state_of_link.entry((filler, olabel, next)).or_insert_with(|| {
                self.links.push(Arc::unweighted(filler, olabel, next));
                add(&mut self.origins, Origin::Link(self.links.len() as u32 - 1))
            })
        });
        Arc::new(ilabel, first, weight, next)
    }

    #[inline]
    fn single(&mut self, member: StateId) -> StateId {
        let state = &mut self.state_of_single[member as usize];
        if *state == NO_STATE {
            *state = add(&mut self.origins, Origin::Single(member));
        }
        *state
    }

    /// The state that stands for `elements`.
    #[inline]
    fn number_elements(&mut self) -> StateId {
        if let [Element { state, output: EPSILON, weight }] = self.elements[..]
            && weight == W::ONE
        {
            return self.single(state);
        }
        let id = self.subsets.intern(&self.elements);
        if id as usize == self.state_of_subset.len() {
            self.state_of_subset.push(add(&mut self.origins, Origin::Subset(id)));
        }
        self.state_of_subset[id as usize]
    }
}

#[inline]
fn add(origins: &mut Vec<Origin>, origin: Origin) -> StateId {
    origins.push(origin);
    origins.len() as StateId - 1
}

/// Leaves each output once, in order of its number, with the sum of its weights.
fn sum_by_output<W: Weight>(outputs: &mut Vec<(StringId, W)>) {
    outputs.sort_by_key(|&(output, _)| output);
    outputs.dedup_by(|later, kept| {
        if later.0 == kept.0 {
            kept.1 = kept.1.plus(later.1);
        }
        later.0 == kept.0
    });
}
