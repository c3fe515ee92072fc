//! The machine to be determinized, whose arcs may write whole strings, and paths through it.

use std::borrow::Cow;
use std::collections::VecDeque;

use crate::fst::{Arc, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::TwoOutputs;
use crate::support::Interner;
use crate::support::arc_order::{edit_arcs, without_blocked_arcs};
use crate::support::reach::coaccessible;
use crate::support::witness::Names;

/// A path, as the places of its arcs among all arcs of a machine.
pub(super) type Route = Vec<usize>;

#[derive(Clone)]
pub(super) struct Source<'a, W: Weight> {
    pub(super) fst: Cow<'a, Fst<W>>,
    /// If present, an output label is the number of one of these strings.
    pub(super) words: Option<Interner<Label>>,
}

impl<'a, W: Weight> Source<'a, W> {
    pub(super) fn new(fst: &'a Fst<W>) -> Self {
        Source { fst: Cow::Borrowed(fst), words: None }
    }

    /// The labels that `arc` writes.
    #[inline]
    pub(super) fn output<'b>(&'b self, arc: &'b Arc<W>) -> &'b [Label] {
        match &self.words {
            Some(words) => &words[arc.olabel],
            None if arc.olabel == EPSILON => &[],
            None => std::slice::from_ref(&arc.olabel),
        }
    }

    /// The machine without the arcs that lead to no final state, if it has any.
    pub(super) fn without_dead_ends(&self) -> Option<Source<'static, W>> {
        let open = without_blocked_arcs(self.fst.as_ref().clone());
        let live = coaccessible(&open);
        let fst = edit_arcs(open, |_, arcs| arcs.retain(|arc| live[arc.nextstate as usize]));
        (fst.num_arcs() < self.fst.num_arcs())
            .then(|| Source { fst: Cow::Owned(fst), words: self.words.clone() })
    }

    pub(super) fn arcs_of(&self, route: &[usize]) -> impl Iterator<Item = &Arc<W>> {
        route.iter().map(|&index| &self.fst.all_arcs()[index])
    }

    /// What `route` reads, without epsilons.
    pub(super) fn reads(&self, route: &[usize]) -> Vec<Label> {
        self.arcs_of(route).map(|arc| arc.ilabel).filter(|&label| label != EPSILON).collect()
    }

    pub(super) fn writes(&self, route: &[usize]) -> Vec<Label> {
        self.arcs_of(route).flat_map(|arc| self.output(arc)).copied().collect()
    }

    /// A shortest way from the start to `state`, which must be accessible.
    pub(super) fn way_in(&self, state: StateId) -> Route {
        let start = self.fst.start().expect("a machine with a state has a start");
        route(&self.fst, start, |_| true, |q| q == state).expect("the state is accessible")
    }

    /// A shortest way from `state` to a final state, which must exist.
    pub(super) fn way_out(&self, state: StateId) -> Route {
        route(&self.fst, state, |_| true, |q| self.fst.is_final(q)).expect("dead ends are gone")
    }

    /// The witness that `input` leads to `state` with either of two `outputs`.
    pub(super) fn two_outputs(
        &self,
        mut input: Vec<Label>,
        outputs: [Vec<Label>; 2],
        state: Option<StateId>,
    ) -> Box<TwoOutputs> {
        let suffix = state.map(|state| self.way_out(state)).unwrap_or_default();
        input.extend(self.reads(&suffix));
        let outputs = outputs.map(|output| [output, self.writes(&suffix)].concat());
        Box::new(TwoOutputs { input, outputs, names: Names::of(&self.fst) })
    }
}

/// A path with the fewest arcs from `from` to a goal, over the arcs that pass `follow`.
pub(super) fn route<W: Weight>(
    fst: &Fst<W>,
    from: StateId,
    follow: impl Fn(&Arc<W>) -> bool,
    is_goal: impl Fn(StateId) -> bool,
) -> Option<Route> {
    let mut came_by: Vec<Option<(StateId, u32)>> = vec![None; fst.num_states()];
    let mut queue = VecDeque::from([from]);
    while let Some(mut state) = queue.pop_front() {
        if is_goal(state) {
            let mut route = Vec::new();
            while let Some((parent, index)) = came_by[state as usize] {
                route.push(index as usize);
                state = parent;
            }
            route.reverse();
            return Some(route);
        }
        for (index, arc) in fst.arc_range(state).zip(fst.arcs(state)) {
            let next = arc.nextstate;
            if next != from && came_by[next as usize].is_none() && follow(arc) {
                came_by[next as usize] = Some((state, index as u32));
                queue.push_back(next);
            }
        }
    }
    None
}
