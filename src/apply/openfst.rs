//! Choosing among the cheapest outputs as OpenFst does.
//!
//! Its choice depends on the order of each state's arcs in the trimmed composition of the string
//! with the machines, and not on the numbers of the states. The bimachine finds just the live arcs,
//! so they are put in that order and handed to [`shortest_path_with`].

use super::bimachine::Bimachine;
use super::cascade::Cascade;
use super::graph::{Link, READING, group_by_node};
use super::lattice::{AllPaths, END};
use super::machine::Machine;
use super::product::Product;
use super::stop::{Halt, Stop};
use crate::fst::{Arc, Fst, Label, State, Storage, Tropical, Weight};
use crate::ops::{
    self, Budget, ComposeOptions, Path, QueueType, ShortestPathOptions, Side, shortest_path_with,
};
use crate::support::filter_map;

/// OpenFst's cheapest path for `input`, if there is any. `bimachine` is that of the first machine.
pub(super) fn cheapest_path(
    cascade: &Cascade,
    bimachine: &mut Bimachine,
    input: &[Label],
) -> Result<Option<Path<Tropical>>, Halt> {
    let (budget, last) = (&cascade.budget, cascade.machines.len() - 1);
    let halt = |machine| move |stop| Halt::Stopped { machine, stop };
    let mut all = AllPaths::new(budget);
    bimachine.run(Product(&cascade.machines[..1]), input, &mut all).map_err(halt(0))?;
    let mut lattice = in_arc_order(&all.links, all.first);
    for (index, machine) in cascade.machines.iter().enumerate().skip(1) {
        lattice = compose(&lattice, machine, budget).map_err(halt(index))?;
    }
    let queue = if cascade.is_known_acyclic { QueueType::Top } else { QueueType::Components };
    let options = ShortestPathOptions { queue, ..ShortestPathOptions::default() };
    let best = shortest_path_with(&lattice, &options, budget);
    let first = best.and_then(|best| Ok(ops::paths(&best)?.next()));
    first.map_err(Stop::from).map_err(halt(last))
}

/// The machine that the `links` of a pass stand for. Node `before` comes before its start, and a
/// link to the end is a final weight. Arcs that read anything have the input label 1.
fn in_arc_order(links: &[Link], before: u32) -> Fst {
    let (mut sorted, mut ends) = (links.to_vec(), vec![0; before as usize + 1]);
    group_by_node(links, |link| link.from, &mut sorted, &mut ends);
    let (mut states, mut arcs) = (Vec::with_capacity(ends.len()), Vec::with_capacity(links.len()));
    let mut first = 0;
    for &end in &ends[..before as usize] {
        let leaving = &mut sorted[first..end as usize];
        leaving.sort_unstable_by_key(|link| link.origin);
        let mut state = State { first_arc: arcs.len() as u32, final_weight: Tropical::ZERO };
        for link in leaving {
            let weight = Tropical::new(link.cost);
            match link.to {
                END => state.final_weight = weight,
                to => arcs.push(Arc::new((link.origin >= READING).into(), link.label, weight, to)),
            }
        }
        states.push(state);
        first = end as usize;
    }
    Fst::from_parts(Some(sorted[first].to), states, Storage::Owned(arcs))
}

/// Pynini's `lattice @ machine`.
fn compose(lattice: &Fst, machine: &Machine, budget: &Budget) -> Result<Fst, Stop> {
    let rename = |_, arc: &Arc<_>| Some(Arc { olabel: machine.rename(arc.olabel)?, ..*arc });
    let mut lattice = filter_map(lattice, rename, |_, weight| weight);
    let is_sorted = |state| lattice.arcs(state).is_sorted_by_key(|arc| arc.olabel as i32);
    if !lattice.states().all(is_sorted) {
        lattice = ops::arcsort(lattice, Side::Output);
    }
    let options =
        ComposeOptions { openfst_order: true, match_by_name: false, ..ComposeOptions::default() };
    let fst = machine.as_tropical().expect("the cascade made its machines tropical");
    Ok(ops::compose_with(&lattice, fst, &options, budget)?)
}
