//! Which patterns end at a place of a string: the automaton of Σ*λ, or of Σ*λφ, built as it is read.
//!
//! A state is the set of the matches that are under way. Those that have read nothing yet are left
//! out, so a step costs what it finds, however many contexts a rule has.

use std::sync::Arc as Shared;

use super::regular::{Machine, has_empty};
use crate::classes::ByClass;
use crate::fst::{Arc, EPSILON, Label, StateId, Tropical64};
use crate::support::Interner;
use crate::support::arc_order::reading;

/// A state of the automaton for λ, φ or ρ of one of the rule's contexts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Thread {
    pub(super) context: u32,
    pub(super) state: StateId,
}

impl Thread {
    /// The thread after `label`, in a deterministic automaton with sorted arcs.
    #[inline]
    pub(super) fn step(self, automaton: &Machine, label: Label) -> Option<Thread> {
        let arcs = automaton.arcs(self.state);
        let found = arcs.binary_search_by_key(&label, |arc| arc.ilabel).ok()?;
        Some(Thread { state: arcs[found].nextstate, ..self })
    }
}

/// What is looked for on behalf of one context. Both automata are trim, have no epsilons and are
/// sorted, but need not be deterministic.
#[derive(Debug)]
pub(super) struct Pattern {
    /// The side of the context that is read first: λ, or from the right the reverse of ρ.
    pub(super) side: Machine,
    /// The φ that is followed from wherever `side` ends, if there is one.
    pub(super) phi: Option<Shared<Machine>>,
}

/// What a state of a [`History`] holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Item {
    /// The side of this context ends here.
    Holds(u32),
    Side(Thread),
    Phi(Thread),
}

/// The patterns of all contexts of a rule.
#[derive(Debug)]
pub(super) struct Patterns {
    patterns: Vec<Pattern>,
    /// The contexts whose side has the empty string, and so holds everywhere.
    everywhere: Vec<u32>,
    /// For each class, the matches that it begins wherever it stands.
    begun: ByClass<Item>,
}

impl Patterns {
    pub(super) fn new(patterns: Vec<Pattern>, classes: Label) -> Self {
        let (mut everywhere, mut begun) = (Vec::new(), Vec::new());
        for (context, Pattern { side, phi }) in (0..).zip(&patterns) {
            let mut begin = |automaton: &Machine, item: fn(Thread) -> Item| {
                let arcs = automaton.start().map_or(&[][..], |start| automaton.arcs(start));
                let thread = |arc: &Arc<_>| Thread { context, state: arc.nextstate };
                begun.extend(arcs.iter().map(|arc| (arc.ilabel, item(thread(arc)))));
            };
            if has_empty(side) {
                everywhere.push(context);
                phi.iter().for_each(|phi| begin(phi, Item::Phi));
            } else {
                begin(side, Item::Side);
            }
        }
        Patterns { patterns, everywhere, begun: ByClass::new(classes, begun) }
    }

    /// The arcs by which `item` goes on. What [holds](Item::Holds) is no thread, and has none.
    pub(super) fn arcs(&self, item: Item) -> Option<&[Arc<Tropical64>]> {
        self.automaton(item).map(|(automaton, thread)| automaton.arcs(thread.state))
    }

    fn automaton(&self, item: Item) -> Option<(&Machine, Thread)> {
        match item {
            Item::Holds(_) => None,
            Item::Side(thread) => Some((&self.patterns[thread.context as usize].side, thread)),
            Item::Phi(thread) => {
                Some((self.patterns[thread.context as usize].phi.as_ref()?, thread))
            }
        }
    }

    /// The thread that reads on from `item`: itself, or the φ that starts where a side holds.
    fn reader(&self, item: Item) -> Option<Item> {
        let Item::Holds(context) = item else { return Some(item) };
        let phi = self.patterns[context as usize].phi.as_ref()?;
        Some(Item::Phi(Thread { context, state: phi.start()? }))
    }
}

/// Numbers the states of the automaton.
pub(super) struct History<'a> {
    pub(super) patterns: &'a Patterns,
    sets: Interner<Item>,
    items: Vec<Item>,
    /// The contexts whose side and φ ended with the label of the last step, ascending.
    pub(super) matched: Vec<u32>,
}

impl<'a> History<'a> {
    pub(super) fn new(patterns: &'a Patterns) -> Self {
        History { patterns, sets: Interner::default(), items: Vec::new(), matched: Vec::new() }
    }

    /// The state at the `edge` of the string, which is epsilon if no context has one.
    pub(super) fn start(&mut self, edge: Label) -> u32 {
        let nothing = self.sets.intern(&[]);
        if edge == EPSILON { nothing } else { self.step(nothing, edge) }
    }

    /// The state after `label`.
    pub(super) fn step(&mut self, set: u32, label: Label) -> u32 {
        let History { patterns, sets, items, matched } = self;
        items.clear();
        matched.clear();
        let mut arrive = |item: Item| {
            let Some((automaton, Thread { context, state })) = patterns.automaton(item) else {
                return;
            };
            let is_side = matches!(item, Item::Side(_));
            // A side starts anew everywhere in any case.
            if !(automaton.arcs(state).is_empty() || is_side && automaton.start() == Some(state)) {
                items.push(item);
            }
            match automaton.is_final(state) {
                true if is_side => items.push(Item::Holds(context)),
                true => matched.push(context),
                false => {}
            }
        };
        for reader in sets[set].iter().filter_map(|&item| patterns.reader(item)) {
            let Some((automaton, thread)) = patterns.automaton(reader) else { continue };
            for arc in reading(automaton.arcs(thread.state), label) {
                let next = Thread { state: arc.nextstate, ..thread };
                arrive(if let Item::Side(_) = reader { Item::Side(next) } else { Item::Phi(next) });
            }
        }
        patterns.begun.of(label).iter().copied().for_each(arrive);
        items.sort_unstable();
        items.dedup();
        matched.sort_unstable();
        matched.dedup();
        sets.intern(items)
    }

    /// Whether the side of `context` ends at `set`.
    pub(super) fn holds(&self, set: u32, context: u32) -> bool {
        self.patterns.everywhere.binary_search(&context).is_ok()
            || self.sets[set].binary_search(&Item::Holds(context)).is_ok()
    }

    /// The contexts whose side ends at `set`, in no order.
    pub(super) fn holding(&self, set: u32) -> impl Iterator<Item = u32> {
        let here = self.sets[set].iter().map_while(|&item| match item {
            Item::Holds(context) => Some(context),
            _ => None,
        });
        self.patterns.everywhere.iter().copied().chain(here)
    }

    pub(super) fn items(&self, set: u32) -> &[Item] {
        &self.sets[set]
    }

    /// `set` with only the items that `keep` picks.
    pub(super) fn retain(&mut self, set: u32, keep: impl Fn(Item) -> bool) -> u32 {
        self.items.clear();
        self.items.extend(self.sets[set].iter().filter(|&&item| keep(item)));
        self.sets.intern(&self.items)
    }

    /// The memory in use, in items.
    pub(super) fn size(&self) -> usize {
        self.sets.total_len()
    }
}
