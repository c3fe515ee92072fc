//! Replacement: putting machines in the place of the arcs that name them.

use rustc_hash::FxHashMap;

use super::{Budget, Error, Result, topsort};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, NO_STATE, State, StateId, Storage, Weight};
use crate::support::prefetch::{prefetch, prefetch_arcs};

/// On which sides an arc into or out of a part has a label, and not epsilon.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Labeling {
    /// On neither.
    #[default]
    Neither,
    /// On the input side.
    Input,
    /// On the output side.
    Output,
    /// On both.
    Both,
}

impl Labeling {
    fn arc<W: Weight>(self, [ilabel, olabel]: [Label; 2], weight: W, next: StateId) -> Arc<W> {
        match self {
            Labeling::Neither => Arc::new(EPSILON, EPSILON, weight, next),
            Labeling::Input => Arc::new(ilabel, EPSILON, weight, next),
            Labeling::Output => Arc::new(EPSILON, olabel, weight, next),
            Labeling::Both => Arc::new(ilabel, olabel, weight, next),
        }
    }
}

/// Choices for [`replace`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReplaceOptions {
    /// Which of its labels a replaced arc keeps, on its way into the part.
    pub call_arc_labeling: Labeling,
    /// On which sides the arcs back from a part have `return_label`.
    pub return_arc_labeling: Labeling,
    /// The label of those arcs.
    pub return_label: Label,
}

impl Default for ReplaceOptions {
    fn default() -> Self {
        ReplaceOptions {
            call_arc_labeling: Labeling::Input,
            return_arc_labeling: Labeling::Neither,
            return_label: EPSILON,
        }
    }
}

/// The first of `parts`, with each arc that writes the label of a part replaced by that part, in
/// which the same is done. Of parts with the same label the last counts. Labels are taken by number,
/// and the tables are the first part's.
///
/// Takes time linear in the result, which has a copy of a part for each state that it returns to.
///
/// # Errors
/// [`Error::Recursive`] if a part that is used leads back to itself, or if the result exceeds the
/// `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, ReplaceOptions, paths, replace};
///
/// let (sentence, noun): (Fst, Fst) = (Fst::string(&[1, 101]), Fst::string(&[2, 3]));
/// let whole = replace(&[(100, &sentence), (101, &noun)], &ReplaceOptions::default(), &Budget::default())?;
/// assert_eq!(paths(&whole)?.next().unwrap().output, [1, 2, 3]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn replace<W: Weight>(
    parts: &[(Label, &Fst<W>)],
    options: &ReplaceOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let Some(&(_, root)) = parts.first() else { return Ok(Fst::empty()) };
    let Some(start) = root.start() else { return Ok(Fst::empty().with_symbols_of(root)) };
    let mut part_of: FxHashMap<Label, u32> = parts.iter().map(|part| part.0).zip(0..).collect();
    part_of.remove(&EPSILON);
    refuse_recursion(parts, &part_of)?;

    let mut places = Places::default();
    let whole = places.add_instance(root, 0, None);
    places.number(Place { instance: whole, state: start });
    let mut called = FxHashMap::default();
    let mut states = Vec::with_capacity(root.num_states() + 1);
    let mut arcs = Vec::with_capacity(root.num_arcs());
    while let Some(&Place { instance, state }) = places.met.get(states.len()) {
        places.look_ahead(parts, states.len());
        let Instance { part, way_back, .. } = places.instances[instance as usize];
        let fst = parts[part as usize].1;
        let (first_arc, mut final_weight) = (arcs.len() as u32, fst.final_weight(state));
        if let Some(way_back) = way_back.filter(|_| final_weight != W::ZERO) {
            let (labels, next) = ([options.return_label; 2], places.number(way_back));
            arcs.push(options.return_arc_labeling.arc(labels, final_weight, next));
            final_weight = W::ZERO;
        }
        states.push(State { first_arc, final_weight });
        for arc in fst.arcs(state) {
            let onward = Place { instance, state: arc.nextstate };
            let Some(&inner) = part_of.get(&arc.olabel) else {
                arcs.push(Arc { nextstate: places.number(onward), ..*arc });
                continue;
            };
            let fst = parts[inner as usize].1;
            let Some(state) = fst.start() else { continue };
            let new = || places.add_instance(fst, inner, Some(onward));
            let instance = *called.entry((inner, onward)).or_insert_with(new);
            let next = places.number(Place { instance, state });
            arcs.push(options.call_arc_labeling.arc([arc.ilabel, arc.olabel], arc.weight, next));
            budget.check(places.numbers.len(), arcs.len())?;
        }
        budget.check(states.len(), arcs.len())?;
    }
    Ok(Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(root))
}

/// Looks for a cycle in the graph of the parts that the first one uses.
fn refuse_recursion<W: Weight>(
    parts: &[(Label, &Fst<W>)],
    part_of: &FxHashMap<Label, u32>,
) -> Result<()> {
    let mut graph = Builder::<W>::new();
    graph.ensure_states(parts.len());
    // The last part that was seen to use each.
    let mut user = vec![None; parts.len()];
    let mut waiting = vec![0];
    while let Some(part) = waiting.pop() {
        let arcs = parts[part as usize].1.all_arcs().iter();
        for &inner in arcs.filter_map(|arc| part_of.get(&arc.olabel)) {
            let earlier = user[inner as usize].replace(part);
            if earlier.is_none() && inner != 0 {
                waiting.push(inner);
            }
            if earlier != Some(part) {
                graph.add_arc(part, Arc::unweighted(EPSILON, EPSILON, inner));
            }
        }
    }
    match topsort(&graph.build()) {
        Err(Error::Cyclic { state }) => Err(Error::Recursive { label: parts[state as usize].0 }),
        outcome => outcome.map(drop),
    }
}

/// A copy of a part.
#[derive(Clone, Copy)]
struct Instance {
    part: u32,
    /// Where its states begin in [`Places::numbers`].
    offset: usize,
    /// Where paths go on when they end in it.
    way_back: Option<Place>,
}

/// A state of an [`Instance`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    instance: u32,
    state: StateId,
}

/// The states of the result, numbered as they are met.
#[derive(Default)]
struct Places {
    instances: Vec<Instance>,
    numbers: Vec<StateId>,
    met: Vec<Place>,
}

impl Places {
    fn add_instance<W: Weight>(&mut self, fst: &Fst<W>, part: u32, way_back: Option<Place>) -> u32 {
        let offset = self.numbers.len();
        self.numbers.resize(offset + fst.num_states(), NO_STATE);
        self.instances.push(Instance { part, offset, way_back });
        self.instances.len() as u32 - 1
    }

    #[inline]
    fn number(&mut self, place: Place) -> StateId {
        let offset = self.instances[place.instance as usize].offset;
        let number = &mut self.numbers[offset + place.state as usize];
        if *number == NO_STATE {
            *number = self.met.len() as StateId;
            self.met.push(place);
        }
        *number
    }

    /// Starts to load what the states after `number` will read.
    #[inline]
    fn look_ahead<W: Weight>(&self, parts: &[(Label, &Fst<W>)], number: usize) {
        let fst = |place: Place| parts[self.instances[place.instance as usize].part as usize].1;
        if let Some(&later) = self.met.get(number + 16) {
            let soon = self.met[number + 8];
            prefetch(fst(later).row(later.state));
            prefetch_arcs(fst(soon), soon.state);
        }
    }
}
