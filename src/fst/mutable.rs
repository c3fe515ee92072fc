//! A machine that can be changed.

use std::ops::Range;
use std::sync::Arc as Shared;

use super::{Arc, Fst, NO_STATE, State, StateId, Storage, SymbolTable, Tropical, Weight};

/// A machine whose states and arcs can be added, changed and deleted in any order.
///
/// The [operations](crate::ops) take the flat [`Fst`]. Turning one into the other with `into` is a
/// pass over the states; the arcs are copied only if changes have left them out of order. Methods
/// that take a state panic if the machine does not have it.
///
/// ```
/// use rwfst::fst::{Arc, Fst, MutableFst, Tropical, Weight};
///
/// let mut machine = MutableFst::new();
/// let (from, to) = (machine.add_state(), machine.add_state());
/// machine.set_start(from);
/// machine.set_final(to, Tropical::ONE);
/// machine.add_arc(from, Arc::new(1, 2, Tropical(0.5), to));
/// machine.union(&Fst::string(&[3]));
/// assert_eq!(rwfst::ops::paths(&machine.into())?.count(), 2);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct MutableFst<W = Tropical> {
    start: Option<StateId>,
    rows: Vec<Row<W>>,
    /// Each state owns one stretch. A state that outgrows its stretch moves to the end and takes
    /// twice the room, so the stretches that it has left are together smaller than its own.
    arcs: Vec<Arc<W>>,
    num_arcs: usize,
    /// Every final state, so that concatenation need not look for them. A state may stand here
    /// twice, or be final no longer.
    maybe_final: Vec<StateId>,
    /// Whether some arc leads to the start state, if that is known.
    is_start_entered: Option<bool>,
    isymbols: Option<Shared<SymbolTable>>,
    osymbols: Option<Shared<SymbolTable>>,
}

/// A state owns `capacity` places from `first`, and its arcs are in the first `len` of them.
#[derive(Clone, Copy, Debug)]
struct Row<W> {
    first: usize,
    len: u32,
    capacity: u32,
    final_weight: W,
}

impl<W> Row<W> {
    fn range(&self) -> Range<usize> {
        self.first..self.first + self.len as usize
    }
}

impl<W: Weight> Default for MutableFst<W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<W: Weight> MutableFst<W> {
    /// The machine without states, which accepts nothing.
    pub fn new() -> Self {
        Fst::empty().into()
    }

    /// The start state. A machine without one accepts nothing.
    pub fn start(&self) -> Option<StateId> {
        self.start
    }

    /// The number of states.
    pub fn num_states(&self) -> usize {
        self.rows.len()
    }

    /// The number of arcs of all states together.
    pub fn num_arcs(&self) -> usize {
        self.num_arcs
    }

    /// The numbers of all states.
    pub fn states(&self) -> Range<StateId> {
        0..self.rows.len() as StateId
    }

    /// The arcs that leave `state`, in the order in which they were added.
    pub fn arcs(&self, state: StateId) -> &[Arc<W>] {
        &self.arcs[self.rows[state as usize].range()]
    }

    /// The weight of ending in `state`: [`Weight::ZERO`] if it is not final.
    pub fn final_weight(&self, state: StateId) -> W {
        self.rows[state as usize].final_weight
    }

    /// Whether a path may end in `state`.
    pub fn is_final(&self, state: StateId) -> bool {
        self.final_weight(state) != W::ZERO
    }

    /// The names of the input labels.
    pub fn input_symbols(&self) -> Option<&Shared<SymbolTable>> {
        self.isymbols.as_ref()
    }

    /// The names of the output labels.
    pub fn output_symbols(&self) -> Option<&Shared<SymbolTable>> {
        self.osymbols.as_ref()
    }

    /// Sets the names of the input labels. No label changes.
    pub fn set_input_symbols(&mut self, table: Option<Shared<SymbolTable>>) {
        self.isymbols = table;
    }

    /// Sets the names of the output labels. No label changes.
    pub fn set_output_symbols(&mut self, table: Option<Shared<SymbolTable>>) {
        self.osymbols = table;
    }

    /// Adds a state that is not final, and returns its number.
    pub fn add_state(&mut self) -> StateId {
        self.rows.push(Row { first: self.arcs.len(), len: 0, capacity: 0, final_weight: W::ZERO });
        (self.rows.len() - 1) as StateId
    }

    /// Makes `state` the start state. With `None`, the machine has none.
    pub fn set_start(&mut self, state: impl Into<Option<StateId>>) {
        let state = state.into();
        assert!(state.is_none_or(|state| self.states().contains(&state)), "no such state");
        self.start = state;
        self.is_start_entered = None;
    }

    /// Sets the weight of ending in `state`. With [`Weight::ZERO`], it is no longer final.
    pub fn set_final(&mut self, state: StateId, weight: W) {
        if weight != W::ZERO && !self.is_final(state) {
            self.maybe_final.push(state);
        }
        self.rows[state as usize].final_weight = weight;
    }

    /// Adds an arc behind the others that leave `source`, in constant time on average. Its target
    /// may be added later, but before the machine is turned into an [`Fst`].
    pub fn add_arc(&mut self, source: StateId, arc: Arc<W>) {
        let row = &mut self.rows[source as usize];
        if row.len == row.capacity {
            if row.range().end == self.arcs.len() {
                row.capacity += 1;
            } else {
                let old = row.range();
                row.first = self.arcs.len();
                row.capacity = (2 * row.len).max(1);
                self.arcs.extend_from_within(old);
            }
            self.arcs.resize(row.first + row.capacity as usize, arc);
        }
        self.arcs[row.range().end] = arc;
        row.len += 1;
        self.num_arcs += 1;
        if Some(arc.nextstate) == self.start {
            self.is_start_entered = Some(true);
        }
    }

    /// The arcs that leave `state`, to be changed or sorted.
    pub fn arcs_mut(&mut self, state: StateId) -> &mut [Arc<W>] {
        self.is_start_entered = None;
        &mut self.arcs[self.rows[state as usize].range()]
    }

    /// Deletes the arcs of `state` for which `keep` is false. The others keep their order.
    pub fn retain_arcs(&mut self, state: StateId, mut keep: impl FnMut(&Arc<W>) -> bool) {
        let arcs = self.arcs_mut(state);
        let (old_len, mut len) = (arcs.len(), 0);
        for index in 0..old_len {
            if keep(&arcs[index]) {
                arcs[len] = arcs[index];
                len += 1;
            }
        }
        self.rows[state as usize].len = len as u32;
        self.num_arcs -= old_len - len;
    }

    /// Deletes all arcs that leave `state`.
    pub fn delete_arcs(&mut self, state: StateId) {
        self.retain_arcs(state, |_| false);
    }

    /// Deletes `states` and the arcs that lead to them. The other states keep their order, and are
    /// numbered without gaps. It takes a pass over the whole machine, so delete many at a time.
    pub fn delete_states(&mut self, states: impl IntoIterator<Item = StateId>) {
        let mut numbers = vec![0; self.rows.len()];
        for state in states {
            numbers[state as usize] = NO_STATE;
        }
        for (new, number) in (0..).zip(numbers.iter_mut().filter(|number| **number != NO_STATE)) {
            *number = new;
        }
        let survivor = |old: StateId| numbers.get(old as usize).copied().filter(|&n| n != NO_STATE);
        let old = std::mem::take(self);
        for state in old.states().filter(|&state| survivor(state).is_some()) {
            let copy = self.add_state();
            self.set_final(copy, old.final_weight(state));
            for arc in old.arcs(state) {
                if let Some(nextstate) = survivor(arc.nextstate) {
                    self.add_arc(copy, Arc { nextstate, ..*arc });
                }
            }
        }
        self.set_start(old.start.and_then(survivor));
        (self.isymbols, self.osymbols) = (old.isymbols, old.osymbols);
    }

    /// A flat copy. Panics if an arc leads to a state that was never added.
    pub fn to_fst(&self) -> Fst<W> {
        let mut arcs = Vec::with_capacity(self.num_arcs);
        for row in &self.rows {
            arcs.extend_from_slice(&self.arcs[row.range()]);
        }
        self.flat_with(arcs)
    }

    /// The flat machine, given the arcs of all states in order.
    fn flat_with(&self, arcs: Vec<Arc<W>>) -> Fst<W> {
        let highest = arcs.iter().map(|arc| arc.nextstate).max();
        assert!(highest.is_none_or(|s| self.states().contains(&s)), "a state was never added");
        let (mut states, mut first_arc) = (Vec::with_capacity(self.rows.len() + 1), 0);
        for row in &self.rows {
            states.push(State { first_arc, final_weight: row.final_weight });
            first_arc += row.len;
        }
        Fst::from_parts(self.start, states, Storage::Owned(arcs))
            .with_symbols(self.isymbols.clone(), self.osymbols.clone())
    }

    /// Adds the states and arcs of `other` behind our own, and returns what was added to their
    /// numbers.
    pub(crate) fn append(&mut self, other: &Fst<W>) -> StateId {
        let (offset, first) = (self.rows.len() as StateId, self.arcs.len());
        let moved = |arc: &Arc<W>| Arc { nextstate: arc.nextstate + offset, ..*arc };
        self.arcs.extend(other.all_arcs().iter().map(moved));
        self.append_rows(other, first);
        offset
    }

    /// Adds the states of `other`, whose arcs lie from `first`.
    fn append_rows(&mut self, other: &Fst<W>, first: usize) {
        self.rows.reserve(other.num_states());
        for state in other.states() {
            let (range, final_weight) = (other.arc_range(state), other.final_weight(state));
            if final_weight != W::ZERO {
                self.maybe_final.push(self.rows.len() as StateId);
            }
            let len = range.len() as u32;
            self.rows.push(Row { first: first + range.start, len, capacity: len, final_weight });
        }
        self.num_arcs += other.num_arcs();
    }

    /// Adds a state and makes it the start.
    pub(crate) fn add_start(&mut self) -> StateId {
        let state = self.add_state();
        (self.start, self.is_start_entered) = (Some(state), Some(false));
        state
    }

    /// The final states, ascending. The cost does not depend on how many other states there are.
    pub(crate) fn final_states(&mut self) -> Vec<StateId> {
        let rows = &self.rows;
        self.maybe_final.retain(|&state| rows[state as usize].final_weight != W::ZERO);
        self.maybe_final.sort_unstable();
        self.maybe_final.dedup();
        self.maybe_final.clone()
    }

    /// Whether some arc leads to the start state. Only the first call looks at the arcs.
    pub(crate) fn is_start_entered(&mut self) -> bool {
        let enters = |arc: &Arc<W>| Some(arc.nextstate) == self.start;
        let search = || self.states().any(|state| self.arcs(state).iter().any(enters));
        let is_entered = self.is_start_entered.unwrap_or_else(search);
        self.is_start_entered = Some(is_entered);
        is_entered
    }

    /// The tables of the input and of the output.
    pub(crate) fn symbols_mut(&mut self) -> [&mut Option<Shared<SymbolTable>>; 2] {
        [&mut self.isymbols, &mut self.osymbols]
    }
}

impl<W: Weight> From<Fst<W>> for MutableFst<W> {
    fn from(fst: Fst<W>) -> Self {
        let mut machine = MutableFst {
            start: fst.start(),
            rows: Vec::new(),
            arcs: Vec::new(),
            num_arcs: 0,
            maybe_final: Vec::new(),
            is_start_entered: None,
            isymbols: fst.input_symbols().cloned(),
            osymbols: fst.output_symbols().cloned(),
        };
        machine.append_rows(&fst, 0);
        (_, _, machine.arcs) = fst.into_parts();
        machine
    }
}

/// Panics if an arc leads to a state that was never added.
impl<W: Weight> From<MutableFst<W>> for Fst<W> {
    fn from(mut machine: MutableFst<W>) -> Self {
        let mut end = 0;
        let is_in_order = machine.rows.iter().filter(|row| row.len > 0).all(|row| {
            let follows = row.first == end;
            end += row.len as usize;
            follows
        });
        if !is_in_order {
            return machine.to_fst();
        }
        let mut arcs = std::mem::take(&mut machine.arcs);
        arcs.truncate(machine.num_arcs);
        machine.flat_with(arcs)
    }
}
