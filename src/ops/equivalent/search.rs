//! Running two machines side by side on all inputs, shortest first.
//!
//! This is the subset construction on their union, but it builds no machine, stops at the first
//! difference, and rounds weights only to recognise a subset: those it carries on stay exact, so a
//! counterexample is never an artefact of rounding.

use std::collections::{BTreeMap, VecDeque};

use super::outcome::{Outcome, StringPair};
use crate::fst::{Arc, EPSILON, Fst, Label, StateId, Weight};
use crate::ops::distance::costs;
use crate::ops::{Budget, union};
use crate::support::cost::Sum;
use crate::support::strings::{StringId, Strings};
use crate::support::tolerance::noise;
use crate::support::{Components, Interner};

/// The paths on some input that reach `state` having written `ahead` more than all paths have.
#[derive(Clone, Copy)]
struct Member {
    state: StateId,
    ahead: StringId,
    cost: f64,
    /// The size of the numbers that the last label added to `cost`, which bounds their noise.
    scale: f64,
}

/// How a subset was first reached.
#[derive(Clone, Copy)]
struct Arrival {
    from: Option<u32>,
    read: Label,
    written: StringId,
    /// The sum of the differences in cost so far that were each too small to count.
    forgiven: f64,
    size: usize,
}

pub(super) struct Search<W> {
    /// The union of the machines.
    fst: Fst<W>,
    first_of_second: StateId,
    /// Each state's distance to the end. Adding it to costs pushes the weights of both machines,
    /// so that equivalent ones spend them at the same pace.
    potentials: Vec<f64>,
    /// The order of arcs that read nothing, if there are any.
    silent: Option<Components>,
    delta: f64,
    strings: Strings,
    seen: Interner<(StateId, StringId, i64)>,
    key: Vec<(StateId, StringId, i64)>,
    arrivals: Vec<Arrival>,
    /// The members of the subsets that wait to be expanded.
    queue: VecDeque<Member>,
    work_left: usize,
}

impl<W: Weight> Search<W> {
    /// Compares `machines`, which are trimmed, sorted by input label and free of epsilon arcs.
    pub(super) fn run(machines: &[Fst<W>; 2], delta: f64, budget: &Budget) -> Outcome {
        let fst = union(machines);
        let reads_nothing = |arc: &Arc<W>| arc.ilabel == EPSILON;
        let inner_arcs = || machines.iter().flat_map(Fst::all_arcs);
        let silent = inner_arcs().any(reads_nothing).then(|| Components::over(&fst, reads_nothing));
        if let Some(silent) = &silent {
            let loops =
                |q| fst.arcs(q).iter().any(|a| reads_nothing(a) && silent.is_on_cycle(q, a));
            if fst.states().any(loops) {
                return Outcome::GaveUp;
            }
        }
        // Unweighted acceptors have finitely many subsets, so only the budget need stop them.
        let must_end =
            W::IDEMPOTENT && inner_arcs().all(|a| a.ilabel == a.olabel && a.weight == W::ONE);
        let allowance = if must_end { budget.max_states().saturating_mul(4) } else { 1 << 20 };
        let mut search = Search {
            first_of_second: machines[0].num_states() as StateId + 1,
            potentials: costs(&fst, true, Sum::Tropical)
                .unwrap_or_else(|_| vec![0.0; fst.num_states()]),
            work_left: allowance.saturating_add(16 * fst.num_arcs()),
            silent,
            fst,
            delta,
            strings: Strings::default(),
            seen: Interner::default(),
            key: Vec::new(),
            arrivals: Vec::new(),
            queue: VecDeque::new(),
        };
        search.explore(budget).err().unwrap_or(Outcome::Same)
    }

    fn explore(&mut self, budget: &Budget) -> Result<(), Outcome> {
        let starts = self.fst.arcs(0).iter().map(|arc| arc.nextstate);
        let start = |state| {
            let cost = self.potentials[state as usize];
            Member { state, ahead: EPSILON, cost, scale: cost.abs() }
        };
        let mut subset: Vec<_> = starts.map(start).collect();
        self.visit(&mut subset, None, EPSILON)?;
        let mut moves = Vec::new();
        let mut current = 0;
        while let Some(&Arrival { size, .. }) = self.arrivals.get(current) {
            for _ in 0..size {
                let member = self.queue.pop_front().expect("the subset was queued");
                let member = Member { scale: 0.0, ..member };
                for index in self.fst.arc_range(member.state) {
                    let arc = self.fst.all_arcs()[index];
                    if arc.ilabel != EPSILON {
                        moves.push((arc.ilabel, self.follow(member, &arc)?));
                    }
                }
            }
            moves.sort_by_key(|&(label, _)| label);
            for group in moves.chunk_by(|a, b| a.0 == b.0) {
                subset.clear();
                subset.extend(group.iter().map(|&(_, member)| member));
                self.visit(&mut subset, Some(current as u32), group[0].0)?;
            }
            moves.clear();
            current += 1;
            budget.check(self.arrivals.len(), self.seen.total_len()).or(Err(Outcome::GaveUp))?;
        }
        Ok(())
    }

    fn spend(&mut self, work: usize) -> Result<(), Outcome> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Outcome::GaveUp)?;
        Ok(())
    }

    fn follow(&mut self, member: Member, arc: &Arc<W>) -> Result<Member, Outcome> {
        self.spend(1)?;
        let [own, next] = [member.state, arc.nextstate].map(|q| self.potentials[q as usize]);
        let cost = member.cost + arc.weight.cost() + (next - own);
        let scale = member.scale.max(arc.weight.cost().abs()).max(own.abs()).max(next.abs());
        let ahead = self.strings.push(member.ahead, arc.olabel);
        Ok(Member { state: arc.nextstate, ahead, cost, scale })
    }

    /// Takes up the `subset` that the label `read` leads to. Fails if the machines differ there.
    fn visit(
        &mut self,
        subset: &mut Vec<Member>,
        from: Option<u32>,
        read: Label,
    ) -> Result<(), Outcome> {
        self.close(subset)?;
        let scale = subset.iter().fold(0.0, |scale, member| member.scale.max(scale));
        let leeway = self.delta + noise::<W>(scale);
        let written = self.strip_common_output(subset)?;
        subset.sort_by_key(|member| (member.state, member.ahead));
        subset.dedup_by(|later, kept| {
            let is_same = (later.state, later.ahead) == (kept.state, kept.ahead);
            if is_same {
                kept.cost = Sum::of::<W>().plus(kept.cost, later.cost);
            }
            is_same
        });
        let earlier = from.map_or(0.0, |from| self.arrivals[from as usize].forgiven);
        let forgiven = earlier + self.strip_common_cost(subset, leeway);
        let rounded = |m: &Member| (m.state, m.ahead, (m.cost / self.delta).round() as i64);
        self.key.clear();
        self.key.extend(subset.iter().map(rounded));
        if (self.seen.intern(&self.key) as usize) < self.arrivals.len() {
            return Ok(());
        }
        self.arrivals.push(Arrival { from, read, written, forgiven, size: subset.len() });
        self.queue.extend(subset.iter());
        match self.differing_output(subset, leeway, forgiven) {
            Some(ahead) => Err(Outcome::Differ(self.spell_last_subset(ahead))),
            None => Ok(()),
        }
    }

    /// Follows the arcs that read nothing, and keeps the members that can read or end.
    fn close(&mut self, subset: &mut Vec<Member>) -> Result<(), Outcome> {
        let Some(silent) = self.silent.take() else { return Ok(()) };
        let mut waiting = BTreeMap::new();
        let add = |waiting: &mut BTreeMap<_, Member>, member: Member| {
            let key = (silent.of(member.state), member.state, member.ahead);
            let known = waiting.entry(key).or_insert(Member { cost: f64::INFINITY, ..member });
            known.cost = Sum::of::<W>().plus(known.cost, member.cost);
            known.scale = known.scale.max(member.scale);
        };
        subset.drain(..).for_each(|member| add(&mut waiting, member));
        while let Some(((_, state, _), member)) = waiting.pop_first() {
            let range = self.fst.arc_range(state);
            let reading =
                range.start + self.fst.arcs(state).partition_point(|a| a.ilabel == EPSILON);
            if reading < range.end || self.fst.is_final(state) {
                subset.push(member);
            }
            for index in range.start..reading {
                let arc = self.fst.all_arcs()[index];
                add(&mut waiting, self.follow(member, &arc)?);
            }
        }
        self.silent = Some(silent);
        Ok(())
    }

    /// Takes off what all members have written, and returns it.
    fn strip_common_output(&mut self, subset: &mut [Member]) -> Result<StringId, Outcome> {
        let (mut common, before) = (EPSILON, self.strings.len());
        while let Some(label) = subset.first().map(|member| self.strings.first(member.ahead))
            && label != EPSILON
            && subset.iter().all(|member| self.strings.first(member.ahead) == label)
        {
            common = self.strings.push(common, label);
            subset.iter_mut().for_each(|member| member.ahead = self.strings.rest(member.ahead));
        }
        self.spend(self.strings.len() - before)?;
        Ok(common)
    }

    /// Takes off the cost that all members have. If the second machine is behind by so little that
    /// it does not count, it catches up, and the amount is returned.
    fn strip_common_cost(&self, subset: &mut [Member], leeway: f64) -> f64 {
        let mut lowest = [f64::INFINITY; 2];
        for member in subset.iter() {
            let lowest = &mut lowest[self.machine_of(member)];
            *lowest = lowest.min(member.cost);
        }
        let mut gap = lowest[1] - lowest[0];
        if gap.is_nan() || gap.abs() > leeway {
            (lowest, gap) = ([lowest[0].min(lowest[1]); 2], 0.0);
        }
        subset.iter_mut().for_each(|member| member.cost -= lowest[self.machine_of(member)]);
        gap
    }

    fn machine_of(&self, member: &Member) -> usize {
        usize::from(member.state >= self.first_of_second)
    }

    /// The rest of an output that the machines weigh differently if the input ends here.
    fn differing_output(&self, subset: &[Member], leeway: f64, forgiven: f64) -> Option<StringId> {
        let mut totals = BTreeMap::new();
        for member in subset.iter().filter(|member| self.fst.is_final(member.state)) {
            let ending =
                self.fst.final_weight(member.state).cost() - self.potentials[member.state as usize];
            let total = &mut totals.entry(member.ahead).or_insert([f64::INFINITY; 2])
                [self.machine_of(member)];
            *total = Sum::of::<W>().plus(*total, member.cost + ending);
        }
        let differs = |gap: f64| gap.abs() > leeway && (gap + forgiven).abs() > leeway;
        totals
            .into_iter()
            .find(|(_, [first, second])| differs(second - first))
            .map(|(ahead, _)| ahead)
    }

    /// The input that leads to the newest subset, and the output up to it followed by `ahead`.
    fn spell_last_subset(&self, ahead: StringId) -> StringPair {
        let (mut input, mut output) = (Vec::new(), Vec::from_iter(self.strings.backwards(ahead)));
        for arrival in std::iter::successors(self.arrivals.last(), |arrival| {
            self.arrivals.get(arrival.from? as usize)
        }) {
            if arrival.read != EPSILON {
                input.push(arrival.read);
            }
            output.extend(self.strings.backwards(arrival.written));
        }
        input.reverse();
        output.reverse();
        (input, output)
    }
}
