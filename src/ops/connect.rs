//! Trimming: dropping the states that lie on no successful path.

use super::Result;
use crate::fst::{Fst, NO_STATE, State, StateId, Storage, Weight};

/// Removes the states that the start does not reach, and those that reach no final state. The
/// others keep their order. Takes linear time.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{concat, connect};
///
/// let dead_end: Fst = concat([&Fst::string(&[1, 2]), &Fst::empty()]);
/// assert_eq!(connect(dead_end).num_states(), 0);
/// ```
pub fn connect<W: Weight>(fst: Fst<W>) -> Fst<W> {
    let useful = useful(&fst);
    retain_states(fst, &useful)
}

/// Runs `operation` on `fst` trimmed, so that a cycle on no successful path does no harm. An error
/// names its state by the number in `fst`.
pub(super) fn on_useful_part<W: Weight, T>(
    fst: &Fst<W>,
    operation: impl FnOnce(&Fst<W>) -> Result<T>,
) -> Result<T> {
    let useful = useful(fst);
    if !useful.contains(&false) {
        return operation(fst);
    }
    let mut kept = fst.states().filter(|&state| useful[state as usize]);
    operation(&retain_states(fst.clone(), &useful))
        .map_err(|error| error.map_state(|state| kept.nth(state as usize).unwrap_or(state)))
}

/// Whether each state lies on a successful path.
pub(crate) fn useful<W: Weight>(fst: &Fst<W>) -> Vec<bool> {
    let mut useful = coaccessible(fst);
    for (useful, accessible) in useful.iter_mut().zip(accessible(fst)) {
        *useful &= accessible;
    }
    useful
}

/// Whether the start reaches each state.
pub(crate) fn accessible<W: Weight>(fst: &Fst<W>) -> Vec<bool> {
    let mut reached = vec![false; fst.num_states()];
    let Some(start) = fst.start() else { return reached };
    reached[start as usize] = true;
    // The sweep reads memory in order; the stack holds only states that it has passed.
    let mut passed = Vec::new();
    for sweep in start..fst.states().end {
        let mut next = reached[sweep as usize].then_some(sweep);
        while let Some(state) = next {
            for arc in fst.arcs(state) {
                let is_new = !std::mem::replace(&mut reached[arc.nextstate as usize], true);
                if is_new && arc.nextstate < sweep {
                    passed.push(arc.nextstate);
                }
            }
            next = passed.pop();
        }
    }
    reached
}

/// Whether each state reaches a final state.
///
/// Most arcs lead to higher states, so a few sweeps downwards usually settle everything, and in a
/// dense machine they stop at a state's first arc. Only what they leave needs its arcs reversed.
pub(crate) fn coaccessible<W: Weight>(fst: &Fst<W>) -> Vec<bool> {
    let at_first = |state| if fst.is_final(state) { Liveness::Live } else { Liveness::Unknown };
    let mut known = Vec::from_iter(fst.states().map(at_first));
    let mut open = Vec::new();
    for state in fst.states().rev() {
        if decide(fst, state, &mut known) == Liveness::Unknown {
            open.push(state);
        }
    }
    let mut before = fst.num_states();
    // A sweep that has not halved the open states shows that the next would not pay either.
    while !open.is_empty() && open.len() <= before / 2 {
        before = open.len();
        open.retain(|&state| decide(fst, state, &mut known) == Liveness::Unknown);
        if open.len() == before {
            open.clear();
        }
    }
    let mut live: Vec<bool> =
        known.into_iter().map(|liveness| liveness == Liveness::Live).collect();
    if !open.is_empty() {
        spread_backwards(fst, &open, &mut live);
    }
    live
}

/// Whether a state reaches a final state, as far as is known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Liveness {
    Dead,
    Unknown,
    Live,
}

/// Makes `state` as live as the liveliest of the states after it.
#[inline(always)]
fn decide<W: Weight>(fst: &Fst<W>, state: StateId, known: &mut [Liveness]) -> Liveness {
    let mut liveness = if fst.is_final(state) { Liveness::Live } else { Liveness::Dead };
    // Its own loops are no help to a state.
    known[state as usize] = liveness;
    for arc in fst.arcs(state) {
        liveness = liveness.max(known[arc.nextstate as usize]);
        if liveness == Liveness::Live {
            break;
        }
    }
    known[state as usize] = liveness;
    liveness
}

/// Marks as `live` the `open` states that reach a live one.
fn spread_backwards<W: Weight>(fst: &Fst<W>, open: &[StateId], live: &mut [bool]) {
    // The sources of the arcs into each state, as lists linked through one array.
    const END: u32 = u32::MAX;
    let mut heads = vec![END; live.len()];
    let mut links: Vec<(StateId, u32)> = Vec::new();
    let mut found = Vec::new();
    for &state in open {
        let arcs = fst.arcs(state);
        if arcs.iter().any(|arc| live[arc.nextstate as usize]) {
            live[state as usize] = true;
            found.push(state);
            continue;
        }
        for arc in arcs {
            let head = std::mem::replace(&mut heads[arc.nextstate as usize], links.len() as u32);
            links.push((state, head));
        }
    }
    while let Some(state) = found.pop() {
        let mut link = heads[state as usize];
        while let Some(&(source, next)) = links.get(link as usize) {
            if !std::mem::replace(&mut live[source as usize], true) {
                found.push(source);
            }
            link = next;
        }
    }
}

/// Drops, in place, the states not marked in `keep` and the arcs into them.
pub(crate) fn retain_states<W: Weight>(fst: Fst<W>, keep: &[bool]) -> Fst<W> {
    if !keep.contains(&false) {
        return fst;
    }
    let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
    let mut count = 0;
    let number = |&kept: &bool| {
        count += StateId::from(kept);
        if kept { count - 1 } else { NO_STATE }
    };
    let numbers: Vec<StateId> = keep.iter().map(number).collect();
    let (start, mut states, mut arcs) = fst.into_parts();
    let mut filled = 0;
    for old in (0..keep.len()).filter(|&old| keep[old]) {
        let State { first_arc, final_weight } = states[old];
        let end = states.get(old + 1).map_or(arcs.len(), |next| next.first_arc as usize);
        states[numbers[old] as usize] = State { first_arc: filled as u32, final_weight };
        for index in first_arc as usize..end {
            let mut arc = arcs[index];
            arc.nextstate = numbers[arc.nextstate as usize];
            // Written even if it is dropped: a branch here would be hard to predict.
            arcs[filled] = arc;
            filled += usize::from(arc.nextstate != NO_STATE);
        }
    }
    states.truncate(count as usize);
    arcs.truncate(filled);
    let start = start.map(|start| numbers[start as usize]).filter(|&start| start != NO_STATE);
    Fst::from_parts(start, states, Storage::Owned(arcs)).with_symbols(isymbols, osymbols)
}
