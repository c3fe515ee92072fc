//! Composition on the fly: a run of machines seen as one, whose arcs are worked out when asked for.

use std::cell::Cell;

use super::lengths::Lengths;
use super::machine::Machine;
use crate::fst::{EPSILON, Label, StateId};

/// A state of each machine, from the low bits up. Above each lies a bit that bars the *next*
/// machine from taking an epsilon: it must take those before the others move without it, or each
/// order of the two would be a path of its own. The top bit is therefore never set.
pub(super) type Tuple = u64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Product<'a>(pub(super) &'a [Machine]);

/// Counts the look-ups for one set of states. The guesses of several machines multiply, and past a
/// point it is cheaper to let each machine drop its wrong ones before the next runs.
#[derive(Default)]
pub(super) struct Effort(Cell<u32>);

impl Effort {
    /// Whether the product has given up, and left out some arcs. A single machine never does.
    pub(super) fn is_exhausted(&self) -> bool {
        // The columns of rule cascades take tens of look-ups, so this is met only in a blow-up.
        self.0.get() > 1 << 10
    }
}

/// A state of a product, taken apart into the first machine's share and the rest.
struct Split<'a> {
    first: &'a Machine,
    state: StateId,
    is_rest_barred: bool,
    rest: Product<'a>,
    rest_state: Tuple,
}

type Visit<'a> = &'a mut dyn FnMut(Label, f64, Tuple);

impl<'a> Product<'a> {
    /// The longest start of `machines` that have states, and whose states fit in a tuple.
    pub(super) fn longest(machines: &'a [Machine]) -> Self {
        let mut bits = 0;
        let fits = |machine: &&Machine| {
            bits += machine.state_bits() + 1;
            bits <= Tuple::BITS && machine.is_plain()
        };
        Product(&machines[..machines.iter().take_while(fits).count()])
    }

    pub(super) fn start(self) -> Option<Tuple> {
        let join = |rest, first: &Machine| Some(join(first, first.start()?, false, rest));
        self.0.iter().rev().try_fold(0, join)
    }

    pub(super) fn final_cost(self, tuple: Tuple) -> Option<f64> {
        let Some(split) = self.split(tuple) else { return Some(0.0) };
        Some(split.first.final_cost(split.state)? + split.rest.final_cost(split.rest_state)?)
    }

    /// Whether no machine has a negative cycle, so that [`lower_bound`](Self::lower_bound) holds.
    pub(super) fn has_lower_bounds(self) -> bool {
        self.0.iter().all(|machine| machine.lower_bound(0).is_some())
    }

    /// No path from `tuple` to the end costs less than this.
    pub(super) fn lower_bound(self, tuple: Tuple) -> f64 {
        let Some(split) = self.split(tuple) else { return 0.0 };
        let first = split.first.lower_bound(split.state).unwrap_or(f64::NEG_INFINITY);
        first + split.rest.lower_bound(split.rest_state)
    }

    /// How many labels a path from `tuple` to the end reads.
    pub(super) fn lengths(self, tuple: Tuple) -> Option<Lengths> {
        self.split(tuple).map(|split| split.first.lengths(split.state))
    }

    /// Calls `visit` with the output, cost and target of each arc of `tuple` that reads `label`.
    #[inline]
    pub(super) fn arcs(
        self,
        tuple: Tuple,
        label: Label,
        effort: &Effort,
        mut visit: impl FnMut(Label, f64, Tuple),
    ) {
        match self.0 {
            [only] => {
                only.arcs(tuple as StateId, label, |l, cost, next| visit(l, cost, next.into()))
            }
            _ => self.composed_arcs(tuple, label, effort, &mut visit),
        }
    }

    /// It recurses once for each machine, and a tuple has room for at most 64.
    fn composed_arcs(self, tuple: Tuple, label: Label, effort: &Effort, visit: Visit<'_>) {
        let split = self.split(tuple).filter(|_| !effort.is_exhausted());
        let Some(Split { first, state, is_rest_barred, rest, rest_state }) = split else { return };
        let spend = || effort.0.update(|spent| spent.saturating_add(1));
        spend();
        let mut bars = is_rest_barred.then_some(true);
        if label == EPSILON && !is_rest_barred {
            bars = Some(false);
            rest.arcs(rest_state, EPSILON, effort, |output, cost, rest_next| {
                bars = Some(true);
                spend();
                visit(output, cost, join(first, state, false, rest_next));
            });
        }
        first.arcs(state, label, |middle, cost, next| {
            spend();
            if middle == EPSILON {
                // A bar that stops nothing would only tell equal states apart.
                let bars = *bars.get_or_insert_with(|| rest.has_epsilon(rest_state, effort));
                visit(EPSILON, cost, join(first, next, bars, rest_state));
            } else if !effort.is_exhausted() {
                rest.arcs(rest_state, middle, effort, |output, more, rest_next| {
                    spend();
                    visit(output, cost + more, join(first, next, false, rest_next));
                });
            }
        });
    }

    fn has_epsilon(self, tuple: Tuple, effort: &Effort) -> bool {
        let mut has = false;
        self.arcs(tuple, EPSILON, effort, |_, _, _| has = true);
        has
    }

    fn split(self, tuple: Tuple) -> Option<Split<'a>> {
        let (first, rest) = self.0.split_first()?;
        let bits = first.state_bits();
        Some(Split {
            first,
            state: (tuple & ((1 << bits) - 1)) as StateId,
            is_rest_barred: tuple >> bits & 1 == 1,
            rest: Product(rest),
            rest_state: tuple >> (bits + 1),
        })
    }
}

fn join(first: &Machine, state: StateId, is_rest_barred: bool, rest_state: Tuple) -> Tuple {
    (rest_state << 1 | Tuple::from(is_rest_barred)) << first.state_bits() | Tuple::from(state)
}
