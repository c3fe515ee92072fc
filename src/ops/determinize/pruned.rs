//! Determinizing an acceptor only as far as pruning would keep it, which ends even for many
//! machines that have no deterministic equivalent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::DeterminizeOptions;
use super::construction::Construction;
use super::source::Source;
use crate::fst::{Builder, Fst, Weight};
use crate::ops::connect::on_useful_part;
use crate::ops::distance::costs;
use crate::ops::{Budget, Result, Thresholds, connect, prune};
use crate::support::arc_order::without_blocked_arcs;
use crate::support::cost::{Cost, Sum};

/// Expands the states of a determinized acceptor from the cheapest paths outwards.
pub(super) fn determinize_pruned(
    fst: Fst,
    options: &DeterminizeOptions,
    thresholds: Thresholds,
    budget: &Budget,
) -> Result<Fst> {
    on_useful_part(&without_blocked_arcs(fst), |fst| {
        let mut room = thresholds.states.unwrap_or(usize::MAX);
        let Some(start) = fst.start().filter(|_| room > 0) else {
            return Ok(Fst::empty().with_symbols_of(fst));
        };
        let to_end = costs(fst, true, Sum::Tropical)?;
        let source = Source::new(fst);
        let mut construction = Construction::new(&source, start, options, true);
        // For each state: its cheapest way on, and what the best path through it costs in excess.
        let (mut ahead, mut excess) = (vec![to_end[start as usize]], vec![0.0]);
        let mut heap = BinaryHeap::from([Reverse((Cost(0.0), 0))]);
        let (mut result, mut arcs) = (Builder::new(), Vec::new());
        // Rounded residuals blur the costs ahead, so the exact threshold is applied afterwards.
        let margin = thresholds.margin() + 8.0 * f64::from(options.delta);
        room -= 1;
        while let Some(Reverse((Cost(so_far), state))) = heap.pop() {
            if so_far > excess[state as usize] {
                continue;
            }
            arcs.clear();
            let Ok(final_weight) = construction.expand(state, &mut arcs) else {
                unreachable!("an acceptor is functional");
            };
            let count = construction.num_states();
            budget.check(count, result.num_arcs() + construction.load())?;
            let new = ahead.len() as u32..count as u32;
            ahead.extend(new.map(|new| construction.cheapest(new, |q| to_end[q as usize])));
            excess.resize(count, f64::INFINITY);
            result.ensure_states(count);
            result.set_final(state, final_weight);
            for arc in &arcs {
                let next = arc.nextstate as usize;
                let detour = arc.weight.cost() + ahead[next] - ahead[state as usize];
                let (new, is_new) = (so_far + detour.max(0.0), excess[next].is_infinite());
                if new > margin || (is_new && room == 0) {
                    continue;
                }
                result.add_arc(state, *arc);
                if new < excess[next] {
                    room -= usize::from(is_new);
                    excess[next] = new;
                    heap.push(Reverse((Cost(new), arc.nextstate)));
                }
            }
        }
        result.set_start(0);
        let result = connect(result.build().with_symbols_of(fst));
        prune(result, Thresholds { states: None, ..thresholds })
    })
}
