//! The rational operations: union, concatenation and closure. Each joins copies of its operands
//! with epsilon arcs, in linear time.

use std::borrow::Cow;

use super::{Budget, Result};
use crate::fst::{Arc, Builder, EPSILON, Fst, StateId, Weight};
use crate::support::joint_symbols::Joined;

/// The machine that does what any of `parts` does. To add parts one by one, use
/// [`MutableFst::union`](crate::fst::MutableFst::union).
///
/// Where the parts have different symbol tables, labels are matched by name. The result has the
/// first part's table, with the symbols added that only later ones have. The labels of a part
/// without a table are taken by number. Takes linear time.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{paths, union};
///
/// let either: Fst = union([&Fst::string(&[1]), &Fst::string(&[2, 3])]);
/// let strings: Vec<_> = paths(&either)?.map(|path| path.input).collect();
/// assert_eq!(strings, [vec![1], vec![2, 3]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn union<'a, W: Weight>(parts: impl IntoIterator<Item = &'a Fst<W>>) -> Fst<W> {
    let Joined { parts, isymbols, osymbols } = Joined::new(parts);
    let mut result = builder_for(&parts);
    let hub = result.add_state();
    result.set_start(hub);
    let mut offset = 1;
    for part in &parts {
        if let Some(start) = part.start() {
            result.add_arc(hub, Arc::unweighted(EPSILON, EPSILON, offset + start));
        }
        offset += part.num_states() as StateId;
    }
    for part in &parts {
        append(&mut result, part, true, None);
    }
    result.build().with_symbols(isymbols, osymbols)
}

/// The machine that does what each of `parts` does, one after another. Symbol tables are as for
/// [`union`]. Takes linear time.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{concat, paths};
///
/// let both: Fst = concat([&Fst::string(&[1]), &Fst::string(&[2, 3])]);
/// assert_eq!(paths(&both)?.next().unwrap().input, [1, 2, 3]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn concat<'a, W: Weight>(parts: impl IntoIterator<Item = &'a Fst<W>>) -> Fst<W> {
    let Joined { parts, isymbols, osymbols } = Joined::new(parts);
    let Some(starts) = parts.iter().map(|part| part.start()).collect::<Option<Vec<_>>>() else {
        return Fst::empty().with_symbols(isymbols, osymbols);
    };
    let Some(&start) = starts.first() else { return Fst::string(&[]) };
    let mut result = builder_for(&parts);
    result.set_start(start);
    for (i, part) in parts.iter().enumerate() {
        let end = (result.num_states() + part.num_states()) as StateId;
        let onward = starts.get(i + 1).map(|start| end + start);
        append(&mut result, part, onward.is_none(), onward);
    }
    result.build().with_symbols(isymbols, osymbols)
}

/// From `min` to `max` repetitions of `fst`: star is `0, None`, plus is `1, None` and optional is
/// `0, Some(1)`. If `max` is below `min`, the result accepts nothing. Takes time linear in the
/// result, which has a copy of `fst` for each repetition that is counted.
///
/// # Errors
/// If so many copies exceed the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, closure, paths};
///
/// let repeated: Fst = closure(&Fst::string(&[7]), 2, Some(3), &Budget::default())?;
/// let strings: Vec<_> = paths(&repeated)?.map(|path| path.input).collect();
/// assert_eq!(strings, [vec![7, 7], vec![7, 7, 7]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn closure<W: Weight>(
    fst: &Fst<W>,
    min: usize,
    max: Option<usize>,
    budget: &Budget,
) -> Result<Fst<W>> {
    let copies = max.unwrap_or(min.max(1));
    let Some(start) = fst.start().filter(|_| copies >= min.max(1)) else {
        let trivial = if min == 0 { Fst::string(&[]) } else { Fst::empty() };
        return Ok(trivial.with_symbols_of(fst));
    };
    let states = copies.saturating_mul(fst.num_states());
    let arcs = copies.saturating_mul(fst.num_arcs() + fst.num_finals());
    budget.check(states, arcs)?;
    let mut result = Builder::with_capacity(states + 1, arcs + 1);
    result.set_start(start);
    if min == 0 {
        // A new state, because paths may come back to the old start.
        let skip = result.add_state();
        result.set_start(skip);
        result.set_final(skip, W::ONE);
        result.add_arc(skip, Arc::unweighted(EPSILON, EPSILON, start + 1));
    }
    for copy in 1..=copies {
        let own_start = result.num_states() as StateId + start;
        let onward = if copy < copies {
            Some(own_start + fst.num_states() as StateId)
        } else {
            max.is_none().then_some(own_start)
        };
        append(&mut result, fst, copy >= min, onward);
    }
    Ok(result.build().with_symbols_of(fst))
}

/// Adds a copy of `part`. A path through it ends if it `may_end`, and also goes on to `onward`.
fn append<W: Weight>(
    result: &mut Builder<W>,
    part: &Fst<W>,
    may_end: bool,
    onward: Option<StateId>,
) {
    let offset = result.num_states() as StateId;
    for state in part.states() {
        let copy = result.add_state();
        let weight = part.final_weight(state);
        if may_end {
            result.set_final(copy, weight);
        }
        if let Some(onward) = onward.filter(|_| weight != W::ZERO) {
            result.add_arc(copy, Arc::new(EPSILON, EPSILON, weight, onward));
        }
        for arc in part.arcs(state) {
            result.add_arc(copy, Arc { nextstate: offset + arc.nextstate, ..*arc });
        }
    }
}

/// A builder with room for `parts` and the arcs that join them.
fn builder_for<W: Weight>(parts: &[Cow<Fst<W>>]) -> Builder<W> {
    let states: usize = parts.iter().map(|part| part.num_states()).sum();
    let arcs = parts.iter().map(|part| part.num_arcs() + part.num_finals() + 1).sum();
    Builder::with_capacity(states + 1, arcs)
}
