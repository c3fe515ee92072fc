//! Union, concatenation and closure that are put off until the machine is needed.
//!
//! A grammar is mostly long chains of these. Done one at a time, each would copy all that came
//! before it; put off, every arc is copied once.

use std::sync::{Arc as Shared, Mutex, MutexGuard};

use super::{Budget, Result};
use crate::fst::{Arc, EPSILON, Fst, State, StateId, Storage, SymbolTable, Tropical, Weight};
use crate::threads;

/// A rational expression over machines. Cloning one, and each operation, takes constant time.
///
/// The machine that it [builds](Self::build) has the states and arcs that OpenFst's operations in
/// place would give it, in their order. Labels are taken by number, and the tables are those of the
/// first operand.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, Delayed, paths};
///
/// let [a, b, c]: [Delayed; 3] = [1, 2, 3].map(|label| Fst::string(&[label]).into());
/// let fst = a.union(&b).concat(&c).build(&Budget::default())?;
/// assert_eq!(Vec::from_iter(paths(&fst)?.map(|path| path.input)), [[1, 3], [2, 3]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
#[derive(Clone)]
pub struct Delayed<W = Tropical>(Shared<Node<W>>);

struct Node<W> {
    form: Mutex<Form<W>>,
    /// At least as many as the machine has.
    states: usize,
    /// Those of the operands, without the epsilon arcs that join them.
    arcs: usize,
    has_start: bool,
    /// Whether a union may add its arc to the start. `None` leaves it to whether an arc enters it.
    may_reuse_start: Option<bool>,
    symbols: [Option<Shared<SymbolTable>>; 2],
}

#[derive(Clone)]
enum Form<W> {
    Built(Shared<Fst<W>>),
    Pending(Operation, [Option<Delayed<W>>; 2]),
}

#[derive(Clone, Copy)]
enum Operation {
    Union,
    Concat,
    /// Concatenation of the second operand and then the first, whose states keep their numbers.
    Prepend,
    Plus,
    Star,
}

impl<W: Weight> From<Fst<W>> for Delayed<W> {
    fn from(fst: Fst<W>) -> Self {
        Delayed::leaf(fst.into(), None)
    }
}

impl<W: Weight> From<Shared<Fst<W>>> for Delayed<W> {
    fn from(fst: Shared<Fst<W>>) -> Self {
        Delayed::leaf(fst, None)
    }
}

impl<W: Weight> Delayed<W> {
    /// `fst`, to which a union always adds a new start. OpenFst does that to a machine of which it
    /// does not know whether a path comes back to the start.
    pub fn with_unknown_start(fst: Fst<W>) -> Self {
        Delayed::leaf(fst.into(), Some(false))
    }

    fn leaf(fst: Shared<Fst<W>>, may_reuse_start: Option<bool>) -> Self {
        Delayed(Shared::new(Node {
            states: fst.num_states(),
            arcs: fst.num_arcs(),
            has_start: fst.start().is_some(),
            may_reuse_start,
            symbols: [fst.input_symbols().cloned(), fst.output_symbols().cloned()],
            form: Mutex::new(Form::Built(fst)),
        }))
    }

    fn apply(&self, operation: Operation, other: Option<&Self>) -> Self {
        let (states, arcs) = other.map_or((0, 0), |other| (other.0.states, other.0.arcs));
        let may_reuse_start = match (operation, other) {
            (Operation::Union, _) => Some(true),
            (Operation::Concat, _) => self.0.may_reuse_start,
            (Operation::Prepend, Some(front)) => front.0.may_reuse_start,
            _ => Some(false),
        };
        Delayed(Shared::new(Node {
            form: Mutex::new(Form::Pending(operation, [Some(self.clone()), other.cloned()])),
            states: self.0.states.saturating_add(states).saturating_add(1),
            arcs: self.0.arcs.saturating_add(arcs),
            has_start: true,
            may_reuse_start,
            symbols: self.0.symbols.clone(),
        }))
    }

    /// What either does.
    #[must_use]
    pub fn union(&self, other: &Self) -> Self {
        match (self.0.has_start, other.0.has_start) {
            (_, false) => self.clone(),
            (false, true) => other.clone(),
            (true, true) => self.apply(Operation::Union, Some(other)),
        }
    }

    /// This, and then `other`.
    #[must_use]
    pub fn concat(&self, other: &Self) -> Self {
        if self.0.has_start { self.apply(Operation::Concat, Some(other)) } else { self.clone() }
    }

    /// From `min` to `max` repetitions, as Pynini lays them out: star is `0, None` and plus is
    /// `1, None`. Takes time in proportion to the greater of the two.
    ///
    /// # Errors
    /// If so many copies exceed the `budget`.
    pub fn closure(&self, min: usize, max: Option<usize>, budget: &Budget) -> Result<Self> {
        let copies = max.unwrap_or(min.max(1));
        if !self.0.has_start || copies < min.max(1) {
            let trivial = if min == 0 { Fst::string(&[]) } else { Fst::empty() };
            let [isymbols, osymbols] = self.0.symbols.clone();
            return Ok(trivial.with_symbols(isymbols, osymbols).into());
        }
        budget.check(copies.saturating_mul(self.0.states), copies.saturating_mul(self.0.arcs))?;
        let mut result = match (min, max) {
            (0, None) => return Ok(self.apply(Operation::Star, None)),
            (_, None) => self.apply(Operation::Plus, None),
            _ => self.clone(),
        };
        // From the last copy to the first.
        let nothing = Delayed::from(Fst::string(&[]));
        for copy in (1..=copies).rev() {
            if copy > min {
                result = result.union(&nothing);
            }
            if copy > 1 {
                result = result.apply(Operation::Prepend, Some(self));
            }
        }
        Ok(result)
    }

    /// The input table and the output table.
    pub fn symbols(&self) -> &[Option<Shared<SymbolTable>>; 2] {
        &self.0.symbols
    }

    /// The machine. The first call takes linear time, and lets go of the operands.
    ///
    /// # Errors
    /// If the machine exceeds the `budget`.
    pub fn build(&self, budget: &Budget) -> Result<Shared<Fst<W>>> {
        if let Form::Built(fst) = &*self.0.form() {
            return Ok(fst.clone());
        }
        let fst = Shared::new(self.assemble(budget)?);
        let operands = std::mem::replace(&mut *self.0.form(), Form::Built(fst.clone()));
        drop(operands);
        Ok(fst)
    }

    /// Like [`build`](Self::build), for an operation that consumes its operand. If the machine is
    /// not built yet it is not kept, which spares a copy.
    ///
    /// # Errors
    /// If the machine exceeds the `budget`.
    pub fn to_fst(&self, budget: &Budget) -> Result<Fst<W>> {
        let form = self.0.form().clone();
        if let Form::Built(fst) = form {
            return Ok(Fst::clone(&fst));
        }
        self.assemble(budget)
    }

    fn assemble(&self, budget: &Budget) -> Result<Fst<W>> {
        budget.check(self.0.states, self.0.arcs)?;
        let [isymbols, osymbols] = self.0.symbols.clone();
        Ok(Layout::of(self).fill().with_symbols(isymbols, osymbols))
    }
}

impl<W> Node<W> {
    fn form(&self) -> MutexGuard<'_, Form<W>> {
        threads::lock(&self.form)
    }

    fn give_up_operands(&mut self, to: &mut Vec<Delayed<W>>) {
        if let Ok(Form::Pending(_, operands)) = self.form.get_mut() {
            to.extend(operands.iter_mut().filter_map(Option::take));
        }
    }
}

/// A loop that adds one word at a time nests deeper than the stack could follow.
impl<W> Drop for Node<W> {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.give_up_operands(&mut orphans);
        while let Some(Delayed(orphan)) = orphans.pop() {
            if let Some(mut node) = Shared::into_inner(orphan) {
                node.give_up_operands(&mut orphans);
            }
        }
    }
}

/// Where everything goes in the machine of an expression.
struct Layout<W> {
    /// In order of their states. `None` is one new state.
    pieces: Vec<Option<Shared<Fst<W>>>>,
    states: StateId,
    links: Vec<Link<W>>,
    finals: Vec<(StateId, W)>,
    /// The operands that wait for their operation. In the end there is one.
    parts: Vec<Part>,
}

/// An epsilon arc that joins two pieces.
struct Link<W> {
    source: StateId,
    /// Whether it comes after the other arcs of its source, and not before them.
    is_appended: bool,
    arc: Arc<W>,
}

struct Part {
    start: Option<StateId>,
    /// Its final states run from here to those of the next part.
    first_final: usize,
    /// The piece that has its start.
    first_piece: usize,
    may_reuse_start: Option<bool>,
}

impl<W: Weight> Layout<W> {
    fn of(expression: &Delayed<W>) -> Self {
        enum Task<W> {
            Visit(Delayed<W>),
            Apply(Operation, Option<bool>),
        }
        let (pieces, links, finals, parts) = Default::default();
        let mut layout = Layout { pieces, states: 0, links, finals, parts };
        let mut tasks = vec![Task::Visit(expression.clone())];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(Delayed(node)) => match node.form().clone() {
                    Form::Built(fst) => layout.place(fst, node.may_reuse_start),
                    Form::Pending(operation, operands) => {
                        tasks.push(Task::Apply(operation, node.may_reuse_start));
                        tasks.extend(operands.into_iter().rev().flatten().map(Task::Visit));
                    }
                },
                Task::Apply(operation, may_reuse_start) => {
                    let part = layout.apply(operation);
                    layout.parts.push(Part { may_reuse_start, ..part });
                }
            }
        }
        layout
    }

    fn place(&mut self, fst: Shared<Fst<W>>, may_reuse_start: Option<bool>) {
        let (first_final, first_piece) = (self.finals.len(), self.pieces.len());
        let start = fst.start().map(|start| self.states + start);
        self.parts.push(Part { start, first_final, first_piece, may_reuse_start });
        for state in fst.states().filter(|&state| fst.is_final(state)) {
            self.finals.push((self.states + state, fst.final_weight(state)));
        }
        self.states += fst.num_states() as StateId;
        self.pieces.push(Some(fst));
    }

    fn apply(&mut self, operation: Operation) -> Part {
        let mut pop = || self.parts.pop().expect("each operand has left a part");
        let last = pop();
        let first =
            if matches!(operation, Operation::Plus | Operation::Star) { None } else { Some(pop()) };
        let end = self.finals.len();
        match (operation, first) {
            (Operation::Union, Some(mut first)) => {
                if !first.may_reuse_start.unwrap_or_else(|| !self.is_start_entered(&first)) {
                    first.start = Some(self.add_start(first.start));
                }
                if let Some(start) = first.start {
                    self.link(start, W::ONE, last.start);
                }
                first
            }
            (Operation::Concat, Some(first)) => {
                self.continue_at(first.first_final..last.first_final, last.start);
                self.finals.drain(first.first_final..last.first_final);
                first
            }
            (_, Some(first)) => {
                let first_link = self.links.len();
                self.continue_at(last.first_final..end, first.start);
                self.links[first_link..].iter_mut().for_each(|link| link.is_appended = false);
                self.finals.truncate(last.first_final);
                Part { first_final: first.first_final, ..last }
            }
            (_, None) => {
                self.continue_at(last.first_final..end, last.start);
                if matches!(operation, Operation::Plus) {
                    return last;
                }
                let start = self.add_start(last.start);
                self.finals.push((start, W::ONE));
                Part { start: Some(start), ..last }
            }
        }
    }

    fn is_start_entered(&self, part: &Part) -> bool {
        let enters = |fst: &Shared<Fst<W>>| fst.start().is_some_and(|start| fst.is_entered(start));
        self.pieces[part.first_piece].as_ref().is_none_or(enters)
    }

    fn add_start(&mut self, old_start: Option<StateId>) -> StateId {
        self.pieces.push(None);
        self.states += 1;
        self.link(self.states - 1, W::ONE, old_start);
        self.states - 1
    }

    fn link(&mut self, source: StateId, weight: W, target: Option<StateId>) {
        if let Some(target) = target {
            let arc = Arc::new(EPSILON, EPSILON, weight, target);
            self.links.push(Link { source, is_appended: true, arc });
        }
    }

    /// Lets the paths that end at these places of `finals` go on to `target`.
    fn continue_at(&mut self, places: std::ops::Range<usize>, target: Option<StateId>) {
        for place in places {
            let (state, weight) = self.finals[place];
            self.link(state, weight, target);
        }
    }

    fn fill(mut self) -> Fst<W> {
        self.links.sort_by_key(|link| (link.source, link.is_appended));
        let own_arcs: usize = self.pieces.iter().flatten().map(|fst| fst.num_arcs()).sum();
        let mut states = Vec::with_capacity(self.states as usize + 1);
        let mut arcs = Vec::with_capacity(own_arcs + self.links.len());
        let mut links = self.links.iter().peekable();
        let new_state = Fst::string(&[]);
        for fst in self.pieces.iter().map(|piece| piece.as_deref().unwrap_or(&new_state)) {
            let offset = states.len() as StateId;
            let mut from = 0;
            // Each round copies the states up to one that has a link, with their arcs in one go.
            while from < fst.states().end {
                let linked = links.peek().map_or(StateId::MAX, |link| link.source - offset);
                let last = linked.min(fst.states().end - 1);
                let range = fst.arc_range(from).start..fst.arc_range(last).end;
                let shift = (arcs.len() - range.start) as u32;
                let row = |state| State {
                    first_arc: fst.row(state).first_arc + shift,
                    final_weight: W::ZERO,
                };
                states.extend((from..last + 1).map(row));
                let moved = |arc: &Arc<W>| Arc { nextstate: arc.nextstate + offset, ..*arc };
                arcs.extend(fst.all_arcs()[range].iter().map(moved));
                while let Some(link) = links.next_if(|link| link.source == offset + last) {
                    let first = states[link.source as usize].first_arc as usize;
                    arcs.insert(if link.is_appended { arcs.len() } else { first }, link.arc);
                }
                from = last + 1;
            }
        }
        for &(state, weight) in &self.finals {
            states[state as usize].final_weight = weight;
        }
        Fst::from_parts(self.parts[0].start, states, Storage::Owned(arcs))
    }
}
