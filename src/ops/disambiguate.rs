//! Disambiguation (Mohri and Riley, 2017): one path for each input.
//!
//! A state of the result is a state of the input, its *head*, with a weighted subset as in
//! determinization. But the subset holds only the states that share a future with the head, so it
//! is small where the machine is nearly unambiguous. Of the members that have the same way on, only
//! the lowest may take it as head, which leaves one path.

use rustc_hash::FxHashMap;

use super::{Budget, Error, Result, Side, Thresholds, connect, is_functional, prune, relabel};
use crate::fst::{Arc, Builder, EPSILON, Fst, Label, State, StateId, Storage, Weight};
use crate::support::arc_order::{reading, without_blocked_arcs};
use crate::support::prefetch::{prefetch, prefetch_arcs};
use crate::support::reach::coaccessible;
use crate::support::tolerance::DELTA;
use crate::support::{Origin, SubsetNumbers};

/// Choices for [`disambiguate`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DisambiguateOptions {
    /// Weights that are carried from state to state are rounded to multiples of this.
    pub delta: f32,
    /// Keeps only the paths that cost at most this much more than the cheapest.
    pub weight_threshold: Option<f64>,
    /// Keeps at most so many states, from the cheapest paths outwards.
    pub state_threshold: Option<usize>,
}

impl Default for DisambiguateOptions {
    fn default() -> Self {
        DisambiguateOptions { delta: DELTA, weight_threshold: None, state_threshold: None }
    }
}

/// An equivalent trim machine in which no two successful paths read the same labels. As in OpenFst,
/// epsilon counts as a label.
///
/// It visits each two states that one input reaches. The result can be exponentially smaller than
/// the deterministic machine, and exists for every functional machine without weights.
///
/// # Errors
/// [`Error::NotFunctional`] with a witness, or if the result exceeds the `budget`, as it does when
/// the weights of two paths for one input drift apart without bound.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, disambiguate, paths, union};
///
/// let word: Fst = Fst::string(&[1, 2]);
/// let once = disambiguate(union([&word, &word]), &Default::default(), &Budget::default())?;
/// assert_eq!(paths(&once)?.count(), 1);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn disambiguate<W: Weight>(
    fst: Fst<W>,
    options: &DisambiguateOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let mut fst = connect(without_blocked_arcs(fst));
    let Some(start) = fst.start() else { return Ok(fst) };
    let mut has_parallel_arcs = false;
    for state in fst.states() {
        if !fst.arcs(state).is_sorted_by(|a, b| step(a) < step(b)) {
            fst.arcs_mut(state).sort_by_key(step);
            has_parallel_arcs |= !fst.arcs(state).is_sorted_by(|a, b| step(a) < step(b));
        }
    }
    let futures = CommonFutures::new(&fst, budget)?;
    if has_parallel_arcs || futures.shared.contains(&true) {
        refuse_two_outputs(&fst, budget)?;
        fst = connect(Construction::new(&fst, &futures, options.delta).run(start, budget)?);
    }
    prune(fst, Thresholds { weight: options.weight_threshold, states: options.state_threshold })
}

/// What an arc reads, and where it leads.
#[inline]
fn step<W>(arc: &Arc<W>) -> (Label, StateId) {
    (arc.ilabel, arc.nextstate)
}

/// Any path can stand for the others only if they all write the same.
fn refuse_two_outputs<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<()> {
    const STAND_IN: Label = Label::MAX;
    if fst.is_acceptor() {
        return Ok(());
    }
    let verdict =
        is_functional(&relabel(fst.clone(), Side::Input, &[(EPSILON, STAND_IN)]), budget)?;
    verdict.map_err(|mut witness| {
        witness.input.retain(|&label| label != STAND_IN);
        Error::NotFunctional(witness.into())
    })
}

/// The pairs of different states that one input reaches, and whether one input ends from both.
struct CommonFutures {
    /// By the lower state and then the higher.
    numbers: FxHashMap<[StateId; 2], StateId>,
    shared: Vec<bool>,
}

impl CommonFutures {
    fn new<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<Self> {
        let (mut numbers, mut pairs) = (FxHashMap::default(), Vec::new());
        let mut number = |pairs: &mut Vec<[StateId; 2]>, p: StateId, q: StateId| {
            *numbers.entry([p.min(q), p.max(q)]).or_insert_with(|| {
                pairs.push([p, q]);
                pairs.len() as StateId - 1
            })
        };
        for state in fst.states() {
            for rivals in fst.arcs(state).chunk_by(|a, b| a.ilabel == b.ilabel) {
                for (place, a) in rivals.iter().enumerate().skip(1) {
                    for b in rivals[..place].iter().filter(|b| b.nextstate != a.nextstate) {
                        number(&mut pairs, a.nextstate, b.nextstate);
                    }
                    budget.check(pairs.len(), 0)?;
                }
            }
        }
        // A pair is final here if its paths can end, or can meet: the machine is trim.
        let mut square = Builder::<W>::new();
        while let Some(&[mut p, mut q]) = pairs.get(square.num_states()) {
            let pair = square.add_state();
            square
                .set_final(pair, if fst.is_final(p) && fst.is_final(q) { W::ONE } else { W::ZERO });
            if fst.arcs(p).len() > fst.arcs(q).len() {
                (p, q) = (q, p);
            }
            for a in fst.arcs(p) {
                for b in reading(fst.arcs(q), a.ilabel) {
                    if a.nextstate == b.nextstate {
                        square.set_final(pair, W::ONE);
                    } else {
                        let next = number(&mut pairs, a.nextstate, b.nextstate);
                        square.add_arc(pair, Arc::unweighted(EPSILON, EPSILON, next));
                    }
                }
                budget.check(pairs.len(), square.num_arcs())?;
            }
        }
        Ok(CommonFutures { numbers, shared: coaccessible(&square.build()) })
    }

    #[inline]
    fn is_shared(&self, p: StateId, q: StateId) -> bool {
        p == q || self.numbers.get(&[p.min(q), p.max(q)]).is_some_and(|&n| self.shared[n as usize])
    }
}

/// A state of the input and the bits of its residual weight.
type Member = (StateId, u64);

struct Construction<'a, W> {
    fst: &'a Fst<W>,
    futures: &'a CommonFutures,
    delta: f32,
    /// A subset that holds more than its head ends with the head once more, to tell heads apart.
    subsets: SubsetNumbers<Member>,
    moves: Vec<(StateId, W)>,
    key: Vec<Member>,
}

impl<'a, W: Weight> Construction<'a, W> {
    fn new(fst: &'a Fst<W>, futures: &'a CommonFutures, delta: f32) -> Self {
        let subsets = SubsetNumbers::new(fst.num_states());
        Construction { fst, futures, delta, subsets, moves: Vec::new(), key: Vec::new() }
    }

    /// The head of the result's `state`, and the members of its subset if that holds more.
    #[inline]
    fn origin(&self, state: usize) -> Option<(StateId, &[Member])> {
        match *self.subsets.origins().get(state)? {
            Origin::Single(head) => Some((head, &[])),
            Origin::Subset(id) => self.subsets[id].split_last().map(|(head, all)| (head.0, all)),
        }
    }

    fn run(mut self, start: StateId, budget: &Budget) -> Result<Fst<W>> {
        let fst = self.fst;
        let mut states = Vec::with_capacity(fst.num_states() + 1);
        let mut arcs = Vec::with_capacity(fst.num_arcs());
        let mut members = Vec::new();
        self.subsets.single(start);
        while let Some((head, subset)) = self.origin(states.len()) {
            if let Some((later, _)) = self.origin(states.len() + 16) {
                prefetch(fst.row(later));
            }
            if let Some((sooner, _)) = self.origin(states.len() + 8) {
                prefetch_arcs(fst, sooner);
            }
            members.clear();
            members.extend(subset.iter().map(|&(q, bits)| (q, W::from_bits(bits))));
            if members.is_empty() {
                members.push((head, W::ONE));
            }
            let mut final_weight = W::ZERO;
            if members.iter().find(|(q, _)| fst.is_final(*q)).is_some_and(|&(q, _)| q == head) {
                let endings = members.iter().map(|&(q, weight)| weight.times(fst.final_weight(q)));
                final_weight = endings.fold(W::ZERO, W::plus);
            }
            states.push(State { first_arc: arcs.len() as u32, final_weight });
            for parallel in fst.arcs(head).chunk_by(|a, b| step(a) == step(b)) {
                arcs.extend(self.follow(head, &members, &parallel[0]));
            }
            budget.check(self.subsets.origins().len(), arcs.len() + self.subsets.total_len())?;
        }
        Ok(Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(fst))
    }

    /// What becomes of the head's `arc`, unless a lower member goes the same way.
    fn follow(&mut self, head: StateId, members: &[(StateId, W)], arc: &Arc<W>) -> Option<Arc<W>> {
        self.moves.clear();
        for &(member, residual) in members {
            for other in reading(self.fst.arcs(member), arc.ilabel) {
                if member < head && other.nextstate == arc.nextstate {
                    return None;
                }
                if self.futures.is_shared(other.nextstate, arc.nextstate) {
                    self.moves.push((other.nextstate, residual.times(other.weight)));
                }
            }
        }
        self.moves.sort_by_key(|&(state, _)| state);
        let sum = |moves: &[(StateId, W)]| moves.iter().map(|&(_, weight)| weight).reduce(W::plus);
        let weight = sum(&self.moves).filter(|&weight| weight != W::ZERO)?;
        self.key.clear();
        for same in self.moves.chunk_by(|a, b| a.0 == b.0) {
            self.key.push((same[0].0, sum(same)?.divide(weight).quantize(self.delta).bits()));
        }
        if self.key.len() == 1 {
            return Some(Arc { weight, nextstate: self.subsets.single(arc.nextstate), ..*arc });
        }
        self.key.push((arc.nextstate, 0));
        Some(Arc { weight, nextstate: self.subsets.subset(&self.key), ..*arc })
    }
}
