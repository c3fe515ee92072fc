//! A test for functionality that gives up early, for reports that must come promptly.
//!
//! [`is_functional`](super::is_functional) first removes input epsilons, and at worst visits all
//! pairs of states. This follows the subsets of states that inputs reach, each state with the output
//! that it is ahead by, and builds nothing else. A state that is reached with two outputs refutes
//! functionality, which in a lexicon or a decoding graph happens after a few labels. Running out of
//! subsets proves it, which for a lexicon takes about a step for each arc.

use crate::fst::{Arc, EPSILON, Fst, Label, StateId, Weight};
use crate::support::Interner;
use crate::support::arc_order::passable;
use crate::support::reach::coaccessible;
use crate::support::strings::{StringId, Strings};

/// A state, and what has been written on the way to it beyond what all of its subset have written.
type Member = (StateId, StringId);

/// Whether no input has two outputs, if about so many `steps` along arcs can tell. A lexicon needs
/// one or two for each arc. Takes linear time, and O(s log s) more for s steps.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::is_functional_within;
///
/// let word: Fst = Fst::string(&[1, 2, 3]);
/// assert_eq!(is_functional_within(&word, 100), Some(true));
/// assert_eq!(is_functional_within(&word, 1), None);
/// ```
pub fn is_functional_within<W: Weight>(fst: &Fst<W>, steps: usize) -> Option<bool> {
    let Some(start) = fst.start() else { return Some(true) };
    let mut search = Search {
        fst,
        live: coaccessible(&passable(fst)),
        has_epsilons: fst
            .states()
            .map(|q| fst.arcs(q).iter().any(|arc| arc.ilabel == EPSILON))
            .collect(),
        strings: Strings::default(),
        subsets: Interner::default(),
        visits: vec![(0, EPSILON); fst.num_states()],
        round: 0,
        is_known_alone: vec![false; fst.num_states()],
        lone: Vec::new(),
        members: vec![(start, EPSILON)],
        steps_left: steps,
    };
    match search.run() {
        Ok(()) => Some(true),
        Err(Stop::TwoOutputs) => Some(false),
        Err(Stop::OutOfSteps) => None,
    }
}

enum Stop {
    TwoOutputs,
    OutOfSteps,
}

struct Search<'a, W> {
    fst: &'a Fst<W>,
    live: Vec<bool>,
    /// Known beforehand, since a lexicon's start has an arc for each word and each word leads to it.
    has_epsilons: Vec<bool>,
    strings: Strings,
    subsets: Interner<Member>,
    /// For each state, the last closure that held it, and its output there.
    visits: Vec<(u32, StringId)>,
    round: u32,
    /// Subsets of one state need no hashing: whether each has been met, and those yet to be left.
    is_known_alone: Vec<bool>,
    lone: Vec<StateId>,
    /// The subset being formed.
    members: Vec<Member>,
    steps_left: usize,
}

impl<W: Weight> Search<'_, W> {
    fn run(&mut self) -> Result<(), Stop> {
        self.add_subset()?;
        let (mut done, mut from) = (0, Vec::new());
        let mut moves: Vec<(Label, Member)> = Vec::new();
        loop {
            // Larger subsets go first, since it takes two paths to write two outputs.
            from.clear();
            if done < self.subsets.len() {
                from.extend_from_slice(&self.subsets[done as u32]);
                done += 1;
            } else {
                let Some(state) = self.lone.pop() else { return Ok(()) };
                from.push((state, EPSILON));
            }
            moves.clear();
            for &(state, output) in &from {
                self.spend(self.fst.arcs(state).len())?;
                for arc in self.fst.arcs(state) {
                    if arc.ilabel != EPSILON && self.leads_on(arc) {
                        moves.push((
                            arc.ilabel,
                            (arc.nextstate, self.strings.push(output, arc.olabel)),
                        ));
                    }
                }
            }
            moves.sort_by_key(|&(label, _)| label);
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                self.members.clear();
                self.members.extend(group.iter().map(|&(_, member)| member));
                self.add_subset()?;
            }
        }
    }

    #[inline]
    fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::OutOfSteps)?;
        Ok(())
    }

    #[inline]
    fn leads_on(&self, arc: &Arc<W>) -> bool {
        self.live[arc.nextstate as usize] && arc.weight != W::ZERO
    }

    /// Notes the subset that `members` and the input epsilons after them form.
    fn add_subset(&mut self) -> Result<(), Stop> {
        self.close()?;
        if let [(state, _)] = self.members[..] {
            if !std::mem::replace(&mut self.is_known_alone[state as usize], true) {
                self.lone.push(state);
            }
            return Ok(());
        }
        let Search { members, strings, .. } = self;
        while let Some(first) = members.first().map(|&(_, output)| strings.first(output))
            && first != EPSILON
            && members.iter().all(|&(_, output)| strings.first(output) == first)
        {
            members.iter_mut().for_each(|(_, output)| *output = strings.rest(*output));
        }
        members.sort_unstable();
        self.subsets.intern(members);
        Ok(())
    }

    /// Follows the input epsilons from `members`, and keeps the states that can read on.
    fn close(&mut self) -> Result<(), Stop> {
        self.round += 1;
        let (mut ending, mut next, mut kept) = (None, 0, 0);
        while let Some(&(state, output)) = self.members.get(next) {
            next += 1;
            let (round, earlier) =
                std::mem::replace(&mut self.visits[state as usize], (self.round, output));
            if round == self.round && earlier == output {
                continue;
            }
            if round == self.round
                || (self.fst.is_final(state) && *ending.get_or_insert(output) != output)
            {
                return Err(Stop::TwoOutputs);
            }
            let mut reads = true;
            if self.has_epsilons[state as usize] {
                let arcs = self.fst.arcs(state);
                self.spend(arcs.len())?;
                reads = arcs.iter().any(|arc| arc.ilabel != EPSILON);
                for arc in arcs {
                    if arc.ilabel == EPSILON && self.leads_on(arc) {
                        self.members.push((arc.nextstate, self.strings.push(output, arc.olabel)));
                    }
                }
            }
            if reads {
                self.members[kept] = (state, output);
                kept += 1;
            }
        }
        self.members.truncate(kept);
        Ok(())
    }
}
