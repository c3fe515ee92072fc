//! Which states lead to which.

use crate::fst::{Fst, StateId, Weight};

/// Whether the start reaches each state.
pub(crate) fn accessible<W: Weight>(fst: &Fst<W>) -> Vec<bool> {
    fst.start().map_or_else(|| vec![false; fst.num_states()], |start| reached_from(fst, start))
}

/// Whether `start` reaches each state.
pub(super) fn reached_from<W: Weight>(fst: &Fst<W>, start: StateId) -> Vec<bool> {
    let mut reached = vec![false; fst.num_states()];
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
pub(crate) fn coaccessible<W: Weight>(fst: &Fst<W>) -> Vec<bool> {
    reaching(fst, |state| fst.is_final(state))
}

/// Whether each state reaches one that `is_goal`.
///
/// Most arcs lead to higher states, so a few sweeps downwards usually settle everything, and in a
/// dense machine they stop at a state's first arc. Only what they leave needs its arcs reversed.
pub(super) fn reaching<W: Weight>(fst: &Fst<W>, is_goal: impl Fn(StateId) -> bool) -> Vec<bool> {
    let at_first = |state| if is_goal(state) { Liveness::Live } else { Liveness::Unknown };
    let mut known = Vec::from_iter(fst.states().map(at_first));
    let mut open = Vec::new();
    for state in fst.states().rev() {
        if decide(fst, state, is_goal(state), &mut known) == Liveness::Unknown {
            open.push(state);
        }
    }
    let mut before = fst.num_states();
    // A sweep that has not halved the open states shows that the next would not pay either.
    while !open.is_empty() && open.len() <= before / 2 {
        before = open.len();
        open.retain(|&state| decide(fst, state, is_goal(state), &mut known) == Liveness::Unknown);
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

/// Whether a state reaches a goal, as far as is known.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Liveness {
    Dead,
    Unknown,
    Live,
}

/// Makes `state` as live as the liveliest of the states after it.
#[inline(always)]
fn decide<W: Weight>(
    fst: &Fst<W>,
    state: StateId,
    is_goal: bool,
    known: &mut [Liveness],
) -> Liveness {
    let mut liveness = if is_goal { Liveness::Live } else { Liveness::Dead };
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
