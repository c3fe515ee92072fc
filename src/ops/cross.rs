//! The cross product of two languages.

use std::borrow::Cow;

use super::compose::{Pair, Pairs};
use super::{Budget, Result, Side, connect, project, rmepsilon};
use crate::fst::{Arc, Builder, EPSILON, Fst, Weight};

/// The transducer that maps each string of `from` to each string of `to`, at the sum of their
/// costs. Of transducers, it takes what `from` reads and what `to` writes.
///
/// The strings are aligned at the left, as in `a:x b:y c:ε`, so each pair of them has one alignment.
/// Once epsilons are removed, the time and the result are at worst the product of the two sizes.
///
/// # Errors
/// If the result exceeds the `budget`, or epsilon cycles have no finite sum.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, cross, paths};
///
/// let pair: Fst = cross(&Fst::string(&[1, 2]), &Fst::string(&[3]), &Budget::default())?;
/// let path = paths(&pair)?.next().unwrap();
/// assert_eq!((path.input, path.output), (vec![1, 2], vec![3]));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn cross<W: Weight>(from: &Fst<W>, to: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    /// Which machines are still moving. One that has ended is left in its start state.
    const BOTH: u8 = 0;
    const ONLY_FROM: u8 = 1;
    const ONLY_TO: u8 = 2;

    let symbols = (from.input_symbols().cloned(), to.output_symbols().cloned());
    let from = without_epsilons(from, Side::Input, budget)?;
    let to = without_epsilons(to, Side::Output, budget)?;
    let (Some(from_start), Some(to_start)) = (from.start(), to.start()) else {
        return Ok(Fst::empty().with_symbols(symbols.0, symbols.1));
    };
    let mut pairs = Pairs::new(&from, &to);
    let states = from.num_states().max(to.num_states());
    let mut result = Builder::with_capacity(states, from.num_arcs().max(to.num_arcs()));
    result.set_start(pairs.number(Pair::new(from_start, to_start, BOTH)));
    while let Some(pair) = pairs.get(result.num_states()) {
        let state = result.add_state();
        let (from_arcs, from_final) = match pair.filter() {
            ONLY_TO => (&[][..], W::ONE),
            _ => (from.arcs(pair.left()), from.final_weight(pair.left())),
        };
        let (to_arcs, to_final) = match pair.filter() {
            ONLY_FROM => (&[][..], W::ONE),
            _ => (to.arcs(pair.right()), to.final_weight(pair.right())),
        };
        result.set_final(state, from_final.times(to_final));
        if from_final != W::ZERO {
            for b in to_arcs {
                let next = pairs.number(Pair::new(from_start, b.nextstate, ONLY_TO));
                result
                    .add_arc(state, Arc::new(EPSILON, b.olabel, from_final.times(b.weight), next));
            }
            budget.check(pairs.len(), result.num_arcs())?;
        }
        for a in from_arcs {
            if to_final != W::ZERO {
                let next = pairs.number(Pair::new(a.nextstate, to_start, ONLY_FROM));
                result.add_arc(state, Arc::new(a.ilabel, EPSILON, a.weight.times(to_final), next));
            }
            for b in to_arcs {
                let next = pairs.number(Pair::new(a.nextstate, b.nextstate, BOTH));
                result.add_arc(state, Arc::new(a.ilabel, b.olabel, a.weight.times(b.weight), next));
            }
            budget.check(pairs.len(), result.num_arcs())?;
        }
    }
    Ok(connect(result.build()).with_symbols(symbols.0, symbols.1))
}

/// A machine with the same strings on `side` as `fst`, and no epsilon there.
fn without_epsilons<'a, W: Weight>(
    fst: &'a Fst<W>,
    side: Side,
    budget: &Budget,
) -> Result<Cow<'a, Fst<W>>> {
    if fst.all_arcs().iter().any(|arc| side.label(arc) == EPSILON) {
        rmepsilon(project(fst.clone(), side), budget).map(Cow::Owned)
    } else {
        Ok(Cow::Borrowed(fst))
    }
}
