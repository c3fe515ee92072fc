//! A rule that is expanded only where some given strings go, as the paper's conclusion proposes.
//!
//! A pass from the right finds where each ρ and each φρ begins, which is the work of r and f. A pass
//! from the left then has nothing to guess about the future, and does the work of replace, l1 and
//! l2. Both build their automata as they read, so a string takes time in proportion to its length
//! times the matches under way at once, however many states the rule's transducer would have.

use std::ops::Range;
use std::sync::{Arc as Shared, OnceLock};

use rustc_hash::FxHashMap;

use super::history::{History, Pattern, Patterns, Thread};
use super::phase::{Phase, ThreadSets, by_part};
use super::regular::{Expression, Machine, one_of};
use super::rule::{Direction, Rule};
use crate::classes::{ByClass, Partition};
use crate::format::StringMap;
use crate::fst::{Arc, Builder, EPSILON, Label, StateId, Tropical64, Weight};
use crate::ops::{self, Budget, Result, Side};
use crate::support::Interner;
use crate::support::arc_order::reading;

/// A rule that is ready to be applied without its transducer.
#[derive(Debug)]
pub(crate) struct OnDemand {
    given: Rule,
    /// The same from the left, or simultaneous.
    rule: Rule,
    /// Whether `rule` is the mirror of the one meant, and so takes reversed strings.
    is_mirrored: bool,
    /// The contexts of the parts that insert.
    insertions: Vec<u32>,
    /// Each λ.
    left: Patterns,
    /// Each ρ and its φ, reversed.
    right: Patterns,
    members: ByClass<Range<Label>>,
    /// Undoes any of the changes anywhere, once the rule is first run backwards.
    undoing: OnceLock<Result<Expression>>,
}

/// A state of the input, with what the strings that go on from it have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Place {
    state: StateId,
    /// The history from the right, which knows the ρs that begin here.
    right: u32,
    /// The contexts whose φρ begins here.
    matches: u32,
}

/// The input after the pass from the right. Its states are places, of which several may be starts.
struct Marked<'a> {
    fst: Machine,
    starts: Vec<(StateId, Tropical64)>,
    places: Interner<Place>,
    right: History<'a>,
    matches: Interner<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    place: u32,
    phase: Phase,
    left: u32,
    /// For longest match: the φs that a shorter match has promised will come to nothing.
    beaten: u32,
}

impl OnDemand {
    /// It takes about as long as reversing the rule's automata. Costs are rounded to single
    /// precision, so that their sums in double precision do not depend on the order.
    pub(crate) fn new(rule: &Rule, budget: &Budget) -> Result<Self> {
        let given = rule.clone().in_single_precision().pooled(budget)?.into_owned();
        let is_mirrored =
            given.mode.direction == Direction::RightToLeft && !given.matches_whole_words();
        let mut rule = if is_mirrored { given.mirror(budget)? } else { given.clone() };
        for part in rule.parts.iter_mut().filter(|_| is_mirrored) {
            if let Some(tau) = aligned_from_the_left(&part.tau, &rule.partition, budget)? {
                part.tau = tau;
            }
        }
        if rule.mode.direction == Direction::RightToLeft {
            rule.mode.direction = Direction::LeftToRight;
        }

        let reversed = |machine| ops::compact_if_it_pays(ops::reverse(machine), budget);
        let mut right = Vec::new();
        for part in &rule.parts {
            let phi = if part.inserts() { None } else { Some(Shared::new(reversed(&part.phi)?)) };
            for context in &part.contexts {
                right.push(Pattern { side: reversed(&context.rho)?, phi: phi.clone() });
            }
        }
        let contexts = 0..rule.contexts().count() as u32;
        Ok(OnDemand {
            is_mirrored,
            insertions: contexts.filter(|&context| rule.part(context).inserts()).collect(),
            left: rule.left_patterns(),
            right: Patterns::new(right, rule.partition.len()),
            members: rule.partition.members(),
            undoing: OnceLock::new(),
            rule,
            given,
        })
    }

    /// The rule that it applies, with just the costs that it has here.
    pub(crate) fn given(&self) -> &Rule {
        &self.given
    }

    /// The composition of `input` with the rule. Both it and the result are over symbols. The result
    /// has dead ends, and may have several paths for one derivation.
    pub(crate) fn apply(&self, input: &Machine, budget: &Budget) -> Result<Machine> {
        if self.is_mirrored {
            return Ok(ops::reverse(&self.rewrite(&self.mark(input, budget)?, budget)?));
        }
        self.rewrite(&self.mark(&ops::reverse(input), budget)?, budget)
    }

    /// The composition of `output` with the inverse of the rule. Of all strings that the changes
    /// could have turned into those, it keeps the ones that the rule does.
    pub(crate) fn apply_inverse(&self, output: &Machine, budget: &Budget) -> Result<Machine> {
        let undoing = self.undoing.get_or_init(|| {
            let Rule { parts, sigma, partition, .. } = &self.given;
            let once = ops::union(parts.iter().map(|part| &part.tau).chain([&one_of(sigma)]));
            let fst = ops::closure(&once.unweighted(), 0, None, budget)?;
            let undoing = Expression { partition: partition.clone(), fst }.inverted();
            undoing.map(|fst| Ok(ops::arcsort(fst, Side::Input)))
        });
        let strings = ops::rmepsilon(ops::project(output.unweighted(), Side::Output), budget)?;
        let candidates = undoing.as_ref().map_err(Clone::clone)?.image(&strings, budget)?;
        ops::compose(output, &ops::invert(self.apply(&candidates, budget)?), budget)
    }

    fn class(&self, symbol: Label) -> Option<Label> {
        let class = self.rule.partition.class_of(symbol);
        class.filter(|class| !self.rule.edges.contains(class))
    }

    /// The pass from the right, over the `reversed` input.
    fn mark(&self, reversed: &Machine, budget: &Budget) -> Result<Marked<'_>> {
        let (mut right, mut matches) = (History::new(&self.right), Interner::default());
        let (mut places, mut fst, mut starts) = (Interner::default(), Builder::new(), Vec::new());
        if let Some(state) = reversed.start() {
            let right = right.start(self.rule.edges[1]);
            places.intern(&[Place { state, right, matches: matches.intern(&[]) }]);
            let end = fst.add_state();
            fst.set_final(end, Weight::ONE);
        }
        let mut steps = FxHashMap::default();
        let mut target = 0;
        while (target as usize) < places.len() {
            let after = places[target][0];
            if reversed.is_final(after.state) {
                starts.push((target, reversed.final_weight(after.state)));
            }
            for arc in reversed.arcs(after.state) {
                let mut before = Place { state: arc.nextstate, ..after };
                if arc.olabel != EPSILON {
                    let Some(class) = self.class(arc.olabel) else { continue };
                    (before.right, before.matches) =
                        *steps.entry((after.right, class)).or_insert_with(|| {
                            (right.step(after.right, class), matches.intern(&right.matched))
                        });
                }
                let source = places.intern(&[before]);
                fst.ensure_states(places.len());
                fst.add_arc(source, Arc { nextstate: target, ..*arc });
            }
            budget.check(places.len(), fst.num_arcs() + right.size() / 4)?;
            target += 1;
        }
        Ok(Marked { fst: fst.build(), starts, places, right, matches })
    }

    /// The pass from the left.
    fn rewrite(&self, marked: &Marked<'_>, budget: &Budget) -> Result<Machine> {
        let mut pass = Rewriting {
            on_demand: self,
            rule: &self.rule,
            marked,
            left: History::new(&self.left),
            left_steps: Default::default(),
            threads: ThreadSets::new(&self.rule),
            live: Vec::new(),
            states: Interner::default(),
            result: Builder::new(),
        };
        pass.start();
        while pass.result.num_states() < pass.states.len() {
            let source = pass.result.add_state();
            pass.expand(source, pass.states[source][0]);
            budget.check(pass.states.len(), pass.result.num_arcs() + pass.left.size() / 4)?;
        }
        Ok(pass.result.build())
    }
}

/// `tau` with each output begun together with its input, if it is a table of strings. Reversed, a
/// table first writes the ends of its longer outputs, and every match would have to try them all.
fn aligned_from_the_left(
    tau: &Machine,
    classes: &Partition,
    budget: &Budget,
) -> Result<Option<Machine>> {
    // A table has no more rows than this for each arc, even where they share most of them.
    const ROWS_PER_ARC: usize = 16;
    let examples = classes.examples();
    if tau.all_arcs().iter().any(|arc| examples[arc.olabel as usize].len() > 1) {
        return Ok(None);
    }
    let (Ok(mut paths), mut rows) = (ops::paths(tau), StringMap::new()) else { return Ok(None) };
    for path in paths.by_ref().take(ROWS_PER_ARC * tau.num_arcs()) {
        rows.add(&path.input, &path.output, path.weight);
    }
    if paths.next().is_some() { Ok(None) } else { ops::compact(rows.build(), budget).map(Some) }
}

/// The pass from the left, as far as it has come.
struct Rewriting<'a> {
    on_demand: &'a OnDemand,
    rule: &'a Rule,
    marked: &'a Marked<'a>,
    left: History<'a>,
    left_steps: FxHashMap<(u32, Label), u32>,
    threads: ThreadSets<'a>,
    /// A thread at the start of φ for each match that is live at the state at hand.
    live: Vec<Thread>,
    states: Interner<State>,
    result: Builder<Tropical64>,
}

impl Rewriting<'_> {
    /// Adds the start of the result, which has no [`State`] and leads to each place that is a start.
    fn start(&mut self) {
        self.states.intern(&[]);
        let (source, left) = (self.result.add_state(), self.left.start(self.rule.edges[0]));
        self.result.set_start(source);
        for &(place, weight) in &self.marked.starts {
            let state = State { place, phase: Phase::Choose, left, beaten: ThreadSets::NONE };
            self.add(source, Arc::new(EPSILON, EPSILON, weight, 0), self.at_new_place(state));
        }
    }

    fn expand(&mut self, source: StateId, state: State) {
        for arc in self.marked.fst.arcs(state.place).iter().filter(|arc| arc.olabel == EPSILON) {
            self.add(source, *arc, State { place: arc.nextstate, ..state });
        }
        match state.phase {
            Phase::Insert => self.insert(source, state),
            Phase::Choose => self.choose(source, state),
            Phase::Change { .. } => self.change(source, state),
        }
    }

    /// Begins each insertion that is live, or goes on without one.
    fn insert(&mut self, source: StateId, state: State) {
        let insertions = self.insertions(state).map(|context| Thread { context, state: 0 });
        self.live = insertions.collect();
        if let Some(weight) = self.begin_changes(source, state, ThreadSets::NONE) {
            let next = State { phase: Phase::Choose, ..state };
            self.add(source, Arc::new(EPSILON, EPSILON, weight, 0), next);
        }
    }

    /// Begins each match that is live, or copies a symbol, or ends.
    fn choose(&mut self, source: StateId, state: State) {
        let Marked { fst, places, matches, .. } = self.marked;
        self.result.set_final(source, fst.final_weight(state.place));
        self.live.clear();
        for &context in &matches[places[state.place][0].matches] {
            if self.left.holds(state.left, context) {
                let start = self.rule.part(context).phi.start();
                self.live.extend(start.map(|state| Thread { context, state }));
            }
        }
        let rivals =
            if self.rule.mode.longest { self.threads.intern(&self.live) } else { ThreadSets::NONE };
        let Some(cost) = self.begin_changes(source, state, rivals) else { return };
        for arc in fst.arcs(state.place) {
            let Some(class) = self.on_demand.class(arc.olabel) else { continue };
            let Some(mut next) = self.read(state, class, arc.nextstate) else { continue };
            next.left = self.step_left(state.left, class);
            let next = self.at_new_place(next);
            self.add(source, Arc { weight: arc.weight.times(cost), ..*arc }, next);
        }
    }

    /// Begins the changes of the live matches. Returns the cost of taking none, if that is allowed.
    fn begin_changes(&mut self, source: StateId, state: State, rivals: u32) -> Option<Tropical64> {
        let (live, rule) = (std::mem::take(&mut self.live), self.rule);
        for contexts in by_part(rule, &live) {
            let phase = self.threads.begin_change(contexts, rivals);
            self.add(source, Arc::unweighted(EPSILON, EPSILON, 0), State { phase, ..state });
        }
        self.live = live;
        match self.live.is_empty() {
            true => Some(Weight::ONE),
            false => rule.cost_of_passing.or(rule.mode.optional.then_some(Weight::ONE)),
        }
    }

    /// Follows the arcs of a change that fit the input, or ends it where its ρ follows.
    fn change(&mut self, source: StateId, from: State) {
        let Phase::Change { part, state, contexts, rivals } = from.phase else { return };
        let (rule, marked) = (self.rule, self.marked);
        let tau = &rule.parts[part as usize].tau;
        let stay = Arc::unweighted(EPSILON, EPSILON, from.place);
        for arc in reading(tau.arcs(state), EPSILON) {
            self.write(source, from, &stay, arc, rivals);
        }
        for read in marked.fst.arcs(from.place) {
            let Some(class) = self.on_demand.class(read.olabel) else { continue };
            let mut arcs = reading(tau.arcs(state), class).peekable();
            let Some(next) = arcs.peek().and_then(|_| self.read(from, class, read.nextstate))
            else {
                continue;
            };
            let rivals = self.threads.step(rivals, class);
            arcs.for_each(|arc| self.write(source, next, read, arc, rivals));
        }

        let right = marked.places[from.place][0].right;
        let has_rho = |thread: &Thread| marked.right.holds(right, thread.context);
        if tau.is_final(state) && self.threads[contexts].iter().any(has_rho) {
            let next = if rule.parts[part as usize].inserts() {
                State { phase: Phase::Choose, ..from }
            } else {
                let beaten = self.threads.union(from.beaten, rivals);
                self.at_new_place(State { beaten, ..from })
            };
            self.add(source, Arc::new(EPSILON, EPSILON, tau.final_weight(state), 0), next);
        }
    }

    /// Adds the arcs for `arc` of τ, which goes with the arc `read` of the input to `next`.
    fn write(
        &mut self,
        source: StateId,
        mut next: State,
        read: &Arc<Tropical64>,
        arc: &Arc<Tropical64>,
        rivals: u32,
    ) {
        if let Phase::Change { part, contexts, .. } = next.phase {
            next.phase = Phase::Change { part, state: arc.nextstate, contexts, rivals };
        }
        let is_simultaneous = self.rule.mode.direction == Direction::Simultaneous;
        let seen = if is_simultaneous { arc.ilabel } else { arc.olabel };
        if seen != EPSILON {
            next.left = self.step_left(next.left, seen);
        }
        let (weight, members) = (read.weight.times(arc.weight), &self.on_demand.members);
        let mut add = |symbol| self.add(source, Arc::new(read.ilabel, symbol, weight, 0), next);
        match arc.olabel {
            EPSILON => add(EPSILON),
            copied if copied == arc.ilabel => add(read.olabel),
            written => members.of(written).iter().cloned().flatten().for_each(add),
        }
    }

    /// `state` once `class` has led to `place`; `None` if that ends a match which was to be beaten.
    fn read(&mut self, state: State, class: Label, place: u32) -> Option<State> {
        let beaten = self.threads.step(state.beaten, class);
        let right = self.marked.places[place][0].right;
        let has_matched = |&Thread { context, state }: &Thread| {
            self.rule.part(context).phi.is_final(state) && self.marked.right.holds(right, context)
        };
        (!self.threads[beaten].iter().any(has_matched)).then_some(State { place, beaten, ..state })
    }

    /// The contexts of the insertions that are live at `state`.
    fn insertions(&self, state: State) -> impl Iterator<Item = u32> {
        let right = self.marked.places[state.place][0].right;
        let contexts = self.on_demand.insertions.iter().copied();
        contexts
            .filter(move |&c| self.left.holds(state.left, c) && self.marked.right.holds(right, c))
    }

    fn at_new_place(&self, state: State) -> State {
        let may_insert = self.insertions(state).next().is_some();
        State { phase: if may_insert { Phase::Insert } else { Phase::Choose }, ..state }
    }

    fn step_left(&mut self, left: u32, class: Label) -> u32 {
        *self.left_steps.entry((left, class)).or_insert_with(|| self.left.step(left, class))
    }

    /// Adds an arc with the labels and weight of `arc`.
    fn add(&mut self, source: StateId, arc: Arc<Tropical64>, next: State) {
        let nextstate = self.states.intern(&[next]);
        self.result.add_arc(source, Arc { nextstate, ..arc });
    }
}
