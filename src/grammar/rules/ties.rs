//! Whether some input has two cheapest outputs.
//!
//! Determinizing a machine's input side tells, for each prefix, how much dearer each state is than
//! the cheapest. An arc that keeps to these differences lies on a cheapest way to its target. So the
//! pairs of a subset and one of its states, with such arcs, form a machine whose paths are just the
//! cheapest ones, and there is a tie exactly if that machine is not functional.
//!
//! Like any weighted determinization this need not end; the question is undecidable in general. Cut
//! short, it still finds only true ties.

use std::collections::{BTreeMap, VecDeque};

use crate::fst::{Arc, Builder, EPSILON, Fst, Label, Log64, StateId, Weight};
use crate::ops::{self, Budget, Result};
use crate::support::Interner;

/// Costs are counted in whole millionths, so that equal subsets are seen to be equal.
const UNIT: f64 = 1e-6;
/// Two sums of the same cost can differ by so many units, since each term is rounded.
const SLACK: i64 = 2;
/// The states of any machine of the search: about a second's work.
const PATIENCE: usize = 1_000_000;

pub(super) enum Ties {
    None,
    Input(Vec<Label>),
    Unknown,
}

/// States, each with how much dearer it is than the cheapest.
type Subset = BTreeMap<StateId, i64>;

/// The arcs of `fst` are read as costs, of which the cheapest path counts.
pub(super) fn find_tie(fst: Fst<Log64>, budget: &Budget) -> Result<Ties> {
    let (fst, budget) = (ops::arcsort(fst, ops::Side::Input), budget.at_most(PATIENCE));
    let two_outputs = |fst: &Fst<Log64>| match ops::is_functional(fst, &budget) {
        Ok(Ok(())) => Ok(Ties::None),
        Ok(Err(witness)) => Ok(Ties::Input(witness.input)),
        Err(error) if error.is_too_large() => Ok(Ties::Unknown),
        Err(error) => Err(error),
    };
    match two_outputs(&fst)? {
        Ties::None => return Ok(Ties::None),
        ties if fst.is_unweighted() => return Ok(ties),
        _ => {}
    }
    // Most ties show in short inputs, and a small machine is far quicker to test.
    for limit in [PATIENCE / 100, PATIENCE] {
        let (cheapest, is_whole) = cheapest_paths(&fst, limit, &budget)?;
        match two_outputs(&ops::connect(cheapest))? {
            Ties::None if !is_whole => {}
            ties => return Ok(ties),
        }
    }
    Ok(Ties::Unknown)
}

fn units(weight: Log64) -> Option<i64> {
    // Costs beyond a million million are all the same, and their sums stay within 64 bits.
    (weight != Log64::ZERO).then(|| (weight.0.clamp(-1e12, 1e12) / UNIT).round() as i64)
}

/// The machine of the cheapest paths with about `limit` states at most, and whether it has them all.
fn cheapest_paths(fst: &Fst<Log64>, limit: usize, budget: &Budget) -> Result<(Fst<Log64>, bool)> {
    let (mut subsets, mut firsts, mut result) = (Interner::default(), Vec::new(), Builder::new());
    // Numbers a subset, and gives the state of the result for its first member.
    let mut first_state =
        |subset: &Subset, subsets: &mut Interner<_>, result: &mut Builder<Log64>| {
            let least = subset.values().min().copied().unwrap_or(0);
            let members = subset.iter().map(|(&state, &cost)| (state, cost.saturating_sub(least)));
            let number = subsets.intern(&Vec::from_iter(members)) as usize;
            if number == firsts.len() {
                firsts.push(result.num_states() as StateId);
                result.ensure_states(result.num_states() + subset.len());
            }
            firsts[number]
        };
    let Some(start) = fst.start() else { return Ok((Fst::empty(), true)) };
    let Some(subset) = closure(fst, Subset::from([(start, 0)])) else {
        return Ok((Fst::empty(), false));
    };
    first_state(&subset, &mut subsets, &mut result);
    result.set_start(subset.range(..start).count() as StateId);

    let (mut number, mut first, mut is_whole) = (0, 0, true);
    while (number as usize) < subsets.len() {
        budget.check(0, 0)?;
        if result.num_states() > limit || result.num_arcs() > 10 * limit {
            return Ok((result.build(), false));
        }
        let members: Vec<(StateId, i64)> = subsets[number].to_vec();
        let ending = |&(state, cost): &(StateId, i64)| {
            Some(cost.saturating_add(units(fst.final_weight(state))?))
        };
        let best = members.iter().filter_map(ending).min();
        // Each arc with its source in the result, and the cost of a path that ends with it.
        let mut arcs = Vec::new();
        for (source, member @ &(state, cost)) in (first..).zip(&members) {
            if ending(member)
                .zip(best)
                .is_some_and(|(cost, best)| cost.abs_diff(best) <= SLACK as u64)
            {
                result.set_final(source, Log64::ONE);
            }
            let taken =
                |&arc: &Arc<Log64>| Some((source, arc, cost.saturating_add(units(arc.weight)?)));
            arcs.extend(fst.arcs(state).iter().filter_map(taken));
        }
        arcs.sort_by_key(|(_, arc, _)| arc.ilabel);
        for arcs in arcs.chunk_by(|(_, a, _), (_, b, _)| a.ilabel == b.ilabel) {
            let (targets, first_target) = if arcs.iter().all(|(_, arc, _)| arc.ilabel == EPSILON) {
                (members.iter().copied().collect(), first)
            } else {
                let mut targets = Subset::new();
                for &(_, arc, cost) in arcs {
                    targets
                        .entry(arc.nextstate)
                        .and_modify(|old| *old = cost.min(*old))
                        .or_insert(cost);
                }
                let Some(targets) = closure(fst, targets) else {
                    is_whole = false;
                    continue;
                };
                let first_target = first_state(&targets, &mut subsets, &mut result);
                (targets, first_target)
            };
            let order = Vec::from_iter(targets.keys().copied());
            for &(source, arc, cost) in arcs {
                if cost.saturating_sub(targets[&arc.nextstate]) <= SLACK {
                    let target =
                        first_target + order.partition_point(|&q| q < arc.nextstate) as StateId;
                    result.add_arc(source, Arc::unweighted(arc.ilabel, arc.olabel, target));
                }
            }
        }
        (number, first) = (number + 1, first + members.len() as StateId);
    }
    Ok((result.build(), is_whole))
}

/// `subset` with all that arcs which read nothing lead to; `None` if a cycle of them is negative.
fn closure(fst: &Fst<Log64>, mut subset: Subset) -> Option<Subset> {
    let mut pending = VecDeque::from_iter(subset.keys().map(|&state| (state, 0)));
    while let Some((state, length)) = pending.pop_front() {
        if length > subset.len() {
            return None;
        }
        for arc in fst.arcs(state).iter().take_while(|arc| arc.ilabel == EPSILON) {
            let Some(cost) = units(arc.weight).map(|cost| cost.saturating_add(subset[&state]))
            else {
                continue;
            };
            if subset.get(&arc.nextstate).is_none_or(|&old| cost < old) {
                subset.insert(arc.nextstate, cost);
                pending.push_back((arc.nextstate, length + 1));
            }
        }
    }
    Some(subset)
}
