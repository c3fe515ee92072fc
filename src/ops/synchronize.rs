//! Synchronization (Mohri, 2003).

use rustc_hash::FxHashMap;

use super::connect::on_useful_part;
use super::distance::refuse_drift;
use super::{Budget, Result, Side};
use crate::fst::{Arc, EPSILON, Fst, Label, NO_STATE, State, StateId, Storage, Weight};
use crate::support::prefetch::{prefetch, prefetch_arcs};
use crate::support::reach::coaccessible;
use crate::support::strings::{StringId, Strings};

/// An equivalent machine on whose paths each arc has two labels or none, until one string is used up.
///
/// A state of the result is a state of `fst` with the labels by which one side is ahead, so there
/// can be exponentially many. States that reach no final state are left out.
///
/// # Errors
/// [`Error::Drift`](super::Error::Drift) if a cycle reads more or fewer labels than it writes; or
/// if the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, MapType, concat, map, synchronize};
///
/// let reads: Fst = map(Fst::string(&[1]), MapType::OutputEpsilon);
/// let writes: Fst = map(Fst::string(&[2]), MapType::InputEpsilon);
/// let both = synchronize(&concat([&reads, &writes]), &Budget::default())?;
/// assert!(both.states().flat_map(|q| both.arcs(q)).any(|arc| (arc.ilabel, arc.olabel) == (1, 2)));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn synchronize<W: Weight>(fst: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let live = coaccessible(fst);
    let Some(start) = fst.start().filter(|&start| live[start as usize]) else {
        return Ok(Fst::empty().with_symbols_of(fst));
    };
    // Looking for the cycle that makes the work endless waits until there is reason to suspect one.
    let suspicious = (4 * fst.num_states() + 64).min(budget.max_states());
    let mut may_drift = true;
    let mut strings = Strings::default();
    let mut origins = Origins::new(fst.num_states());
    origins.number(Origin { state: start, input: EPSILON, output: EPSILON });
    let mut states = Vec::with_capacity(fst.num_states() + 1);
    let mut arcs = Vec::with_capacity(fst.num_arcs());
    while let Some(&Origin { state, input, output }) = origins.all.get(states.len()) {
        if may_drift && origins.all.len() > suspicious {
            may_drift = false;
            on_useful_part(fst, refuse_any_drift)?;
        }
        budget.check(origins.all.len(), arcs.len() + 3 * strings.len())?;
        origins.look_ahead(fst, states.len());
        let first_arc = arcs.len() as u32;
        let (own_arcs, mut final_weight) = match state {
            NO_STATE => (&[][..], W::ONE),
            _ => (fst.arcs(state), fst.final_weight(state)),
        };
        for arc in own_arcs.iter().filter(|arc| live[arc.nextstate as usize]) {
            let (input, output) =
                (strings.push(input, arc.ilabel), strings.push(output, arc.olabel));
            let mut next = Origin { state: arc.nextstate, input, output };
            let mut labels = [EPSILON; 2];
            if input != EPSILON && output != EPSILON {
                labels = next.release(&mut strings);
            }
            arcs.push(Arc::new(labels[0], labels[1], arc.weight, origins.number(next)));
        }
        if final_weight != W::ZERO && (input, output) != (EPSILON, EPSILON) {
            let mut next = Origin { state: NO_STATE, input, output };
            let [ilabel, olabel] = next.release(&mut strings);
            arcs.push(Arc::new(ilabel, olabel, final_weight, origins.number(next)));
            final_weight = W::ZERO;
        }
        states.push(State { first_arc, final_weight });
    }
    Ok(Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(fst))
}

fn refuse_any_drift<W: Weight>(fst: &Fst<W>) -> Result<()> {
    let lead = |arc: &Arc<W>| i32::from(arc.ilabel != EPSILON) - i32::from(arc.olabel != EPSILON);
    refuse_drift(fst, Side::Input, lead)?;
    refuse_drift(fst, Side::Output, |arc| -lead(arc))
}

/// A state of the input, or none once that has ended, with the labels held back on each side.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Origin {
    state: StateId,
    input: StringId,
    output: StringId,
}

impl Origin {
    /// Takes the first label from each side.
    #[inline]
    fn release(&mut self, strings: &mut Strings) -> [Label; 2] {
        let labels = [strings.first(self.input), strings.first(self.output)];
        (self.input, self.output) = (strings.rest(self.input), strings.rest(self.output));
        labels
    }
}

/// The states of the result, numbered as they are met.
struct Origins {
    all: Vec<Origin>,
    /// For each state of the input, the first origin with it. Most have no other, and need no hashing.
    firsts: Vec<(StateId, [StringId; 2])>,
    others: FxHashMap<Origin, StateId>,
}

impl Origins {
    fn new(states: usize) -> Self {
        let firsts = vec![(NO_STATE, [EPSILON; 2]); states];
        Origins { all: Vec::with_capacity(states), firsts, others: FxHashMap::default() }
    }

    #[inline]
    fn number(&mut self, origin: Origin) -> StateId {
        let (new, held) = (self.all.len() as StateId, [origin.input, origin.output]);
        let number = match self.firsts.get_mut(origin.state as usize) {
            Some(first @ (NO_STATE, _)) => {
                *first = (new, held);
                new
            }
            Some(&mut (number, known)) if known == held => number,
            _ => *self.others.entry(origin).or_insert(new),
        };
        if number == new {
            self.all.push(origin);
        }
        number
    }

    /// Starts to load what the states after `number` will read.
    #[inline]
    fn look_ahead<W: Weight>(&self, fst: &Fst<W>, number: usize) {
        let state = |ahead: usize| self.all.get(number + ahead).map_or(NO_STATE, |it| it.state);
        let (later, soon) = (state(16), state(8));
        if later != NO_STATE && soon != NO_STATE {
            prefetch(fst.row(later));
            prefetch_arcs(fst, soon);
        }
    }
}
