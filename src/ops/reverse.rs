//! Reversal.

use super::connect::retain_states;
use super::reweight::{extend_state, is_on_cycle};
use crate::fst::{Arc, EPSILON, Fst, State, StateId, Storage, Weight};

/// The machine that reads and writes the strings of `fst` backwards, at the same cost.
///
/// As in OpenFst, state 0 is a new start with an epsilon arc to each old final state, and the old
/// state `q` becomes `q + 1`. Takes linear time.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{paths, reverse};
///
/// let backwards: Fst = reverse(&Fst::string(&[1, 2, 3]));
/// assert_eq!(paths(&backwards)?.next().unwrap().input, [3, 2, 1]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn reverse<W: Weight>(fst: &Fst<W>) -> Fst<W> {
    // A counting sort by target. Each row first holds the end of its arcs, and filling them from
    // the back leaves it at their beginning.
    let mut states = Vec::with_capacity(fst.num_states() + 2);
    states.resize(fst.num_states() + 1, State { first_arc: 0, final_weight: W::ZERO });
    states[0].first_arc = fst.num_finals() as u32;
    for arc in fst.all_arcs() {
        states[arc.nextstate as usize + 1].first_arc += 1;
    }
    let mut total = 0;
    for row in &mut states {
        total += row.first_arc;
        row.first_arc = total;
    }
    let mut arcs = vec![Arc::unweighted(EPSILON, EPSILON, 0); total as usize];
    let mut place = |source: StateId, arc: Arc<W>| {
        let first_arc = &mut states[source as usize].first_arc;
        *first_arc -= 1;
        arcs[*first_arc as usize] = arc;
    };
    for state in fst.states().rev() {
        for arc in fst.arcs(state).iter().rev() {
            place(arc.nextstate + 1, Arc { nextstate: state + 1, ..*arc });
        }
        if fst.is_final(state) {
            place(0, Arc::new(EPSILON, EPSILON, fst.final_weight(state), state + 1));
        }
    }
    if let Some(start) = fst.start() {
        states[start as usize + 1].final_weight = W::ONE;
    }
    Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(fst)
}

/// [`reverse`], which adds no state unless told to `require_superinitial` or unless it has to: that
/// is, unless there is not just one final state, or that one has a weight and lies on a cycle.
pub fn reverse_with<W: Weight>(fst: &Fst<W>, require_superinitial: bool) -> Fst<W> {
    let reversed = reverse(fst);
    let &[Arc { weight, nextstate: start, .. }] = reversed.arcs(0) else { return reversed };
    if require_superinitial || (weight != W::ONE && is_on_cycle(&reversed, start)) {
        return reversed;
    }
    let mut keep = vec![true; reversed.num_states()];
    keep[0] = false;
    let mut reversed = retain_states(reversed, &keep);
    reversed.set_start(start - 1);
    extend_state(&mut reversed, start - 1, weight);
    reversed
}
