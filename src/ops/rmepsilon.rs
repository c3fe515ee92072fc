//! Epsilon removal.

use super::connect::{retain_states, useful};
use super::distance::{DISTANCE_DELTA, Distances, Sum};
use super::{Budget, Result};
use crate::fst::{Arc, Builder, Fst, NO_STATE, State, StateId, Storage, Weight};

/// An equivalent machine without arcs that neither read nor write.
///
/// Each state takes over the arcs of the states that it reaches by epsilons, so the arcs can grow
/// quadratically. The result is trimmed, its arcs are sorted by input and then by output label, and
/// arcs that differ only in weight are merged.
///
/// # Errors
/// If the epsilon cycles have no finite sum, or the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, concat, rmepsilon};
///
/// let joined: Fst = concat([&Fst::string(&[1]), &Fst::string(&[2])]);
/// assert_eq!(rmepsilon(joined, &Budget::default())?, Fst::string(&[1, 2]));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn rmepsilon<W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    rmepsilon_with(fst, true, DISTANCE_DELTA, budget)
}

/// [`rmepsilon`] that sums cycles to within `delta`, and keeps every state unless told to `connect`.
pub(crate) fn rmepsilon_with<W: Weight>(
    fst: Fst<W>,
    connect: bool,
    delta: f32,
    budget: &Budget,
) -> Result<Fst<W>> {
    let useful = if connect { useful(&fst) } else { vec![true; fst.num_states()] };
    let is_tidy = |state| {
        let arcs = fst.arcs(state);
        arcs.first().is_none_or(|arc| !arc.is_epsilon()) && is_strictly_sorted(arcs)
    };
    if fst.states().all(is_tidy) {
        return Ok(retain_states(fst, &useful));
    }

    let (numbers, count) = number_survivors(&fst, &useful, connect);
    let epsilons = epsilon_graph(&fst, &useful);
    let mut closure = Distances::new(&epsilons, Sum::of::<W>(), delta);
    let (mut states, mut arcs) =
        (Vec::with_capacity(count + 1), Vec::with_capacity(fst.num_arcs()));
    for state in fst.states().filter(|&state| numbers[state as usize] != NO_STATE) {
        let first_arc = arcs.len();
        let mut final_weight = W::ZERO;
        let mut inherit = |from: StateId, distance: W| {
            final_weight = final_weight.plus(distance.times(fst.final_weight(from)));
            for arc in fst.arcs(from) {
                let nextstate = numbers[arc.nextstate as usize];
                if !arc.is_epsilon() && nextstate != NO_STATE {
                    arcs.push(Arc { weight: distance.times(arc.weight), nextstate, ..*arc });
                }
            }
        };
        if epsilons.arcs(state).is_empty() {
            inherit(state, W::ONE);
        } else {
            closure.run(state)?;
            closure.reached().for_each(|(from, distance)| inherit(from, W::new(distance)));
        }
        merge_parallel_arcs(&mut arcs, first_arc);
        states.push(State { first_arc: first_arc as u32, final_weight });
        budget.check(states.len(), arcs.len())?;
    }
    let start = fst.start().map(|start| numbers[start as usize]).filter(|&start| start != NO_STATE);
    let result = Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols_of(&fst);
    // An epsilon arc of infinite cost is no path, which may strand the states around it.
    let strands = connect && epsilons.all_arcs().iter().any(|arc| arc.weight == W::ZERO);
    Ok(if strands { super::connect(result) } else { result })
}

/// New numbers for the states that stay, and their count. Trimming drops those that only epsilon
/// arcs enter, so their closures need not be found.
fn number_survivors<W: Weight>(
    fst: &Fst<W>,
    useful: &[bool],
    connect: bool,
) -> (Vec<StateId>, usize) {
    let mut entered = vec![!connect; fst.num_states()];
    if let Some(start) = fst.start() {
        entered[start as usize] = true;
    }
    for state in fst.states().filter(|&state| useful[state as usize]) {
        for arc in fst.arcs(state) {
            entered[arc.nextstate as usize] |= !arc.is_epsilon();
        }
    }
    let mut count = 0;
    let number = |(&entered, &useful): (&bool, &bool)| {
        count += StateId::from(entered && useful);
        if entered && useful { count - 1 } else { NO_STATE }
    };
    (entered.iter().zip(useful).map(number).collect(), count as usize)
}

/// The states of `fst`, with only its epsilon arcs into `useful` states.
fn epsilon_graph<W: Weight>(fst: &Fst<W>, useful: &[bool]) -> Fst<W> {
    let mut graph = Builder::with_capacity(fst.num_states(), 0);
    for state in fst.states() {
        graph.add_state();
        for arc in fst.arcs(state) {
            if arc.is_epsilon() && useful[arc.nextstate as usize] {
                graph.add_arc(state, *arc);
            }
        }
    }
    graph.build()
}

#[inline]
fn key<W>(arc: &Arc<W>) -> (u64, StateId) {
    (u64::from(arc.ilabel) << 32 | u64::from(arc.olabel), arc.nextstate)
}

#[inline]
fn is_strictly_sorted<W>(arcs: &[Arc<W>]) -> bool {
    arcs.is_sorted_by(|a, b| key(a) < key(b))
}

/// Sorts `arcs[first..]`, and sums those that differ only in weight.
fn merge_parallel_arcs<W: Weight>(arcs: &mut Vec<Arc<W>>, first: usize) {
    if is_strictly_sorted(&arcs[first..]) {
        return;
    }
    // The stable sort, because it merges the sorted runs that came from each state.
    arcs[first..].sort_by_key(key);
    let mut last = first;
    for index in first + 1..arcs.len() {
        if key(&arcs[index]) == key(&arcs[last]) {
            arcs[last].weight = arcs[last].weight.plus(arcs[index].weight);
        } else {
            last += 1;
            arcs[last] = arcs[index];
        }
    }
    arcs.truncate(last + 1);
}
