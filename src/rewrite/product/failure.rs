//! Failure transitions, which make the work for a state independent of the size of the alphabet.
//!
//! A thread that cannot read a class dies on it. So on all classes but the few that its threads
//! read, a state does just what the state without those threads does, and can point to that one.

use super::{Product, State};
use crate::classes::{exception_arc, failure_arc};
use crate::fst::{Arc, Label, StateId, Tropical64};
use crate::rewrite::history::{Item, Thread};
use crate::rewrite::phase::Phase;
use crate::rewrite::rule::Direction;

/// With fewer arcs than this, working them all out is as quick as finding the exceptions.
const NARROW: usize = 16;
/// So few exceptions are listed at once, without a state in between that shares some of them.
const FEW: usize = 8;

type Arcs<'a> = &'a [Arc<Tropical64>];

impl<'a> Product<'a> {
    /// The classes, ascending, for which `state` needs arcs of its own; `None` if that is all that it
    /// reads, which take up to `width` arcs. If others have arcs too, it gets a failure transition.
    pub(super) fn own_classes(
        &mut self,
        source: StateId,
        state: State,
        width: usize,
    ) -> Option<Vec<Label>> {
        if width < NARROW {
            return None;
        }
        // In a change, the context that reads the output does not die with the class that is read.
        let is_copying = state.phase == Phase::Choose;
        let direction = self.rule.mode.direction;
        let left_reads_input = is_copying || direction != Direction::LeftToRight;
        let right_reads_input = is_copying || direction != Direction::RightToLeft;

        let required = self.obligations.required(state.obligations);
        if right_reads_input && !required.is_empty() {
            return self.classes_read(&required, width);
        }

        let (patterns, mut threads) = (self.history.patterns, Vec::new());
        if left_reads_input {
            let items = self.history.items(state.history).iter();
            threads.extend(items.filter_map(|&item| patterns.arcs(item)));
        }
        if right_reads_input {
            threads.extend(self.obligations.forbidden(state.obligations));
        }
        let rival_arcs =
            |product: &Self, thread: &Thread| product.phi(thread.context).arcs(thread.state);
        let rivals = match state.phase {
            Phase::Change { rivals, .. } if self.is_from_right() => self.threads[rivals].to_vec(),
            _ => Vec::new(),
        };
        threads.extend(rivals.iter().map(|thread| rival_arcs(self, thread)));

        // The widest threads are the youngest, which many states have. If those stay, the state that
        // has only them lists their classes for all.
        let widest = threads.iter().map(|arcs| arcs.len()).max()?;
        let is_wide = |arcs: Arcs<'_>| widest > FEW && 2 * arcs.len() > widest;
        let are_all_wide = threads.iter().all(|arcs| is_wide(arcs));
        let stays = |arcs: Arcs<'_>| !are_all_wide && is_wide(arcs);
        threads.retain(|arcs| !stays(arcs));
        let exceptions = self.classes_read(&threads, width)?;

        let mut fallback = state;
        if left_reads_input {
            let keep = |item: Item| patterns.arcs(item).is_none_or(stays);
            fallback.history = self.history.retain(state.history, keep);
        }
        if right_reads_input {
            fallback.obligations = self.obligations.retain(state.obligations, stays);
        }
        if let Phase::Change { rivals: kept, .. } = &mut fallback.phase
            && !rivals.is_empty()
        {
            let rivals = rivals.into_iter().filter(|thread| stays(rival_arcs(self, thread)));
            let rivals = Vec::from_iter(rivals);
            *kept = self.threads.intern(&rivals);
        }
        let fallback = self.states.intern(&[fallback]);
        self.result.add_arc(source, failure_arc(fallback));
        for &class in &exceptions {
            self.result.add_arc(source, exception_arc(class, source));
        }
        Some(exceptions)
    }

    /// The classes of the alphabet that some of `threads` read, if they are under half of `width`.
    fn classes_read(&self, threads: &[Arcs<'_>], width: usize) -> Option<Vec<Label>> {
        if 2 * threads.iter().map(|arcs| arcs.len()).sum::<usize>() > width {
            return None;
        }
        let labels = threads.iter().flat_map(|arcs| arcs.iter().map(|arc| arc.ilabel));
        let mut classes = Vec::from_iter(labels.filter(|class| !self.rule.edges.contains(class)));
        classes.sort_unstable();
        classes.dedup();
        Some(classes)
    }
}
