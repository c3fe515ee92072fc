//! Shortest distances that leave out the paths which matter little.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Result, shortest_distance};
use crate::fst::{Fst, Weight};
use crate::support::Components;
use crate::support::tolerance::{DELTA, approx_equal};

/// [`shortest_distance`] with a tolerance. If `delta` is above 1/1024, a path is left out when it
/// would change the distance of its state by no more than that, as in OpenFst. Which paths those are
/// depends on the order in which they are met.
///
/// # Errors
/// As for [`shortest_distance`].
pub fn shortest_distance_with<W: Weight>(
    fst: &Fst<W>,
    reverse: bool,
    delta: f32,
) -> Result<Vec<W>> {
    // This also shows that the sums have limits, without which the relaxation would not end.
    let exact = shortest_distance(fst, reverse)?;
    // OpenFst's defaults go up to `DELTA`, so only a coarser delta is a request to leave paths out.
    Ok(match (delta > DELTA, reverse) {
        (false, _) => exact,
        (true, false) => relax(fst, delta),
        (true, true) => relax(&crate::ops::reverse(fst), delta).split_off(1),
    })
}

/// Mohri's generic algorithm: a state passes on the weight that has come to it since its last turn.
/// Components take their turns in topological order, and the states of one as they come.
fn relax<W: Weight>(fst: &Fst<W>, delta: f32) -> Vec<W> {
    let mut distances = vec![W::ZERO; fst.num_states()];
    let Some(start) = fst.start() else { return distances };
    distances[start as usize] = W::ONE;
    let (components, mut residues) = (Components::new(fst), distances.clone());
    let mut queue = BinaryHeap::from([Reverse((components.of(start), 0u64, start))]);
    let mut arrivals = 0;
    while let Some(Reverse((_, _, state))) = queue.pop() {
        let residue = std::mem::replace(&mut residues[state as usize], W::ZERO);
        for arc in fst.arcs(state) {
            let (next, weight) = (arc.nextstate as usize, residue.times(arc.weight));
            let sum = distances[next].plus(weight);
            if approx_equal(distances[next], sum, delta) {
                continue;
            }
            if residues[next] == W::ZERO {
                arrivals += 1;
                queue.push(Reverse((components.of(arc.nextstate), arrivals, arc.nextstate)));
            }
            (distances[next], residues[next]) = (sum, residues[next].plus(weight));
        }
    }
    distances
}
