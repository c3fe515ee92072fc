//! Removing the epsilons that can go without making a machine larger.
//!
//! Two arcs in a row can become one if at most one of them reads, and at most one writes. That adds
//! no arc if the state between them has only one way in or only one way out.

use std::collections::VecDeque;
use std::marker::PhantomData;
use std::ops::Range;

use crate::fst::{Arc, Builder, EPSILON, Fst, NO_STATE, StateId, Weight};
use crate::ops::{Budget, Result, connect};
use crate::support::reach::coaccessible;

/// An equivalent trim machine with fewer epsilons and no more states or arcs, as Kaldi's
/// `fstrmepslocal` makes it. If the machine is stochastic in the semiring `S`, it stays so.
///
/// Takes about linear time, though each arc into a chain of epsilons follows it to its end.
///
/// # Errors
/// If the `budget` is cancelled.
///
/// ```
/// use rwfst::fst::{Fst, Log};
/// use rwfst::ops::{Budget, concat, rmepsilon_local};
///
/// let joined: Fst = concat([&Fst::string(&[1]), &Fst::string(&[2])]);
/// assert_eq!(rmepsilon_local::<Log, _>(joined, &Budget::default())?, Fst::string(&[1, 2]));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn rmepsilon_local<S: Weight, W: Weight>(fst: Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    let Some(start) = fst.start() else { return Ok(connect(fst)) };
    let (isymbols, osymbols) = (fst.input_symbols().cloned(), fst.output_symbols().cloned());
    let mut graph = Graph::<S, W>::new(fst, start);
    for state in 0..graph.nodes.len() as StateId {
        graph.shorten_arcs(state, budget)?;
    }
    Ok(connect(graph.into_fst(start)).with_symbols(isymbols, osymbols))
}

/// The one arc that does what `first` and then `second` do, if there is one.
#[inline]
fn joined<W: Weight>(first: &Arc<W>, second: &Arc<W>) -> Option<Arc<W>> {
    let both_read = first.ilabel != EPSILON && second.ilabel != EPSILON;
    let both_write = first.olabel != EPSILON && second.olabel != EPSILON;
    if both_read || both_write {
        return None;
    }
    let (ilabel, olabel) = (first.ilabel | second.ilabel, first.olabel | second.olabel);
    Some(Arc::new(ilabel, olabel, first.weight.times(second.weight), second.nextstate))
}

struct Node<W> {
    /// Its part of [`Graph::arcs`].
    arcs: Range<u32>,
    final_weight: W,
    /// The arcs that enter it, and one more for the start.
    ways_in: u32,
}

/// A machine whose states can lose and gain arcs.
struct Graph<S, W> {
    nodes: Vec<Node<W>>,
    /// A state that outgrows its part moves to the end.
    arcs: Vec<Arc<W>>,
    /// Whether each state reaches a final one. Among the others, a chain may be a cycle.
    is_live: Vec<bool>,
    /// The arcs of the state in hand that have yet to be tried, and those that stay.
    pending: VecDeque<Arc<W>>,
    kept: Vec<Arc<W>>,
    semiring: PhantomData<S>,
}

impl<S: Weight, W: Weight> Graph<S, W> {
    fn new(fst: Fst<W>, start: StateId) -> Self {
        let node = |state| {
            let Range { start, end } = fst.arc_range(state);
            let (arcs, final_weight) = (start as u32..end as u32, fst.final_weight(state));
            Node { arcs, final_weight, ways_in: 0 }
        };
        let (mut nodes, is_live) = (Vec::from_iter(fst.states().map(node)), coaccessible(&fst));
        let (_, _, arcs) = fst.into_parts();
        for target in arcs.iter().map(|arc| arc.nextstate).chain([start]) {
            nodes[target as usize].ways_in += 1;
        }
        let (pending, kept, semiring) = Default::default();
        Graph { nodes, arcs, is_live, pending, kept, semiring }
    }

    #[inline]
    fn places(&self, state: StateId) -> Range<usize> {
        let arcs = &self.nodes[state as usize].arcs;
        arcs.start as usize..arcs.end as usize
    }

    /// Joins each arc of `state` with what follows it, again and again, wherever that adds no arc.
    fn shorten_arcs(&mut self, state: StateId, budget: &Budget) -> Result<()> {
        let old = self.places(state);
        self.kept.clear();
        for place in old.clone() {
            self.shorten(state, self.arcs[place]);
        }
        while let Some(arc) = self.pending.pop_front() {
            budget.check(0, 0)?;
            self.shorten(state, arc);
        }
        let mut first = old.start;
        if self.kept.len() > old.len() {
            first = self.arcs.len();
            self.arcs.extend_from_slice(&self.kept);
        } else {
            self.arcs[first..][..self.kept.len()].copy_from_slice(&self.kept);
        }
        self.nodes[state as usize].arcs = first as u32..(first + self.kept.len()) as u32;
        Ok(())
    }

    /// Puts what is left of `arc`, which leaves `state`, in `kept`, and any new arcs in `pending`.
    #[inline]
    fn shorten(&mut self, state: StateId, arc: Arc<W>) {
        let next = &self.nodes[arc.nextstate as usize];
        let ways_out = next.arcs.len() + usize::from(next.final_weight != W::ZERO);
        let remainder = if arc.nextstate == state {
            Some(arc)
        } else if next.ways_in == 1 && ways_out > 1 {
            self.take_over(state, arc)
        } else if ways_out == 1 {
            self.bypass(state, arc)
        } else {
            Some(arc)
        };
        match remainder {
            Some(arc) => self.kept.push(arc),
            None => self.nodes[arc.nextstate as usize].ways_in -= 1,
        }
    }

    /// Leads `arc` past its target, which has only one way out. Returns it if it must stay.
    #[inline]
    fn bypass(&mut self, state: StateId, arc: Arc<W>) -> Option<Arc<W>> {
        let next = arc.nextstate as usize;
        let Node { final_weight, ways_in, .. } = self.nodes[next];
        if final_weight != W::ZERO {
            if !arc.is_epsilon() {
                return Some(arc);
            }
            self.add_final(state, arc.weight.times(final_weight));
        } else {
            let shortcut = joined(&arc, &self.arcs[self.nodes[next].arcs.start as usize]);
            let Some(shortcut) = shortcut.filter(|_| self.is_live[next]) else { return Some(arc) };
            self.pending.push_back(shortcut);
            // If the target is left behind, the shortcut only takes the place of its arc.
            self.nodes[shortcut.nextstate as usize].ways_in += u32::from(ways_in > 1);
        }
        if ways_in == 1 {
            (self.nodes[next].arcs, self.nodes[next].final_weight) = (0..0, W::ZERO);
        }
        None
    }

    /// Moves to `state` all that can be joined with `arc`, the only way into its target. Returns
    /// the arc if the rest still needs it.
    fn take_over(&mut self, state: StateId, mut arc: Arc<W>) -> Option<Arc<W>> {
        let (next, places) = (arc.nextstate as usize, self.places(arc.nextstate));
        let takes_final = arc.is_epsilon() && self.nodes[next].final_weight != W::ZERO;
        if !takes_final && self.arcs[places.clone()].iter().all(|b| joined(&arc, b).is_none()) {
            return Some(arc);
        }
        let add = |sum: &mut S, weight: W| *sum = sum.plus(S::new(weight.cost()));
        let (mut moved, mut left, mut end) = (S::ZERO, S::ZERO, places.start);
        for place in places.clone() {
            let second = self.arcs[place];
            if let Some(shortcut) = joined(&arc, &second) {
                add(&mut moved, second.weight);
                self.pending.push_back(shortcut);
            } else {
                add(&mut left, second.weight);
                self.arcs[end] = second;
                end += 1;
            }
        }
        self.nodes[next].arcs.end = end as u32;
        if takes_final {
            let weight = std::mem::replace(&mut self.nodes[next].final_weight, W::ZERO);
            add(&mut moved, weight);
            self.add_final(state, arc.weight.times(weight));
        }
        add(&mut left, self.nodes[next].final_weight);
        if left == S::ZERO {
            return None;
        }
        // The arc keeps only the share of what is left, which is scaled up to the old total.
        let share = W::new(left.divide(moved.plus(left)).cost());
        arc.weight = arc.weight.times(share);
        for second in &mut self.arcs[places.start..end] {
            second.weight = second.weight.divide(share);
        }
        self.nodes[next].final_weight = self.nodes[next].final_weight.divide(share);
        Some(arc)
    }

    fn add_final(&mut self, state: StateId, weight: W) {
        let final_weight = &mut self.nodes[state as usize].final_weight;
        *final_weight = final_weight.plus(weight);
    }

    /// The machine without the states that no arc enters.
    fn into_fst(self, start: StateId) -> Fst<W> {
        let mut builder = Builder::with_capacity(self.nodes.len(), self.arcs.len());
        let number = |node: &Node<W>| if node.ways_in > 0 { builder.add_state() } else { NO_STATE };
        let numbers: Vec<StateId> = self.nodes.iter().map(number).collect();
        builder.set_start(numbers[start as usize]);
        for (old, &new) in (0..).zip(&numbers).filter(|&(_, &new)| new != NO_STATE) {
            builder.set_final(new, self.nodes[old as usize].final_weight);
            for &arc in &self.arcs[self.places(old)] {
                builder.add_arc(new, Arc { nextstate: numbers[arc.nextstate as usize], ..arc });
            }
        }
        builder.build()
    }
}
