//! Subtracting a language.

use std::borrow::Cow;

use super::compose::{Matcher, Pair, Pairs};
use super::connect::connect_accessible;
use super::side::language;
use super::{Budget, ComposeOptions, Result, Side, compact};
use crate::fst::{Arc, EPSILON, Fst, State, Storage, Weight};
use crate::support::arc_order::sort_by_letter;
use crate::support::by_name::renumber;

/// The paths of `fst` whose string `unwanted` does not accept.
///
/// Unlike OpenFst's, it takes any machine as `unwanted`, and ignores its weights. Of transducers,
/// it compares what `fst` writes with what `unwanted` reads, as [`compose`](super::compose) does.
///
/// It costs a composition, after the determinization of `unwanted`, which can take exponential time.
///
/// # Errors
/// If the result, or the deterministic form of `unwanted`, exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, difference, paths, union};
///
/// let (a, b): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[1, 2]));
/// let only_b = difference(&union([&a, &b]), &a, &Budget::default())?;
/// let strings: Vec<_> = paths(&only_b)?.map(|path| path.input).collect();
/// assert_eq!(strings, [[1, 2]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn difference<W: Weight>(fst: &Fst<W>, unwanted: &Fst<W>, budget: &Budget) -> Result<Fst<W>> {
    if fst.start().is_none() {
        return Ok(Fst::empty().with_symbols_of(fst));
    }
    let unwanted = renumber(Cow::Borrowed(unwanted), Side::Input, fst.output_symbols());
    let dfa = compact(language(&unwanted, Side::Input), budget)?;
    Ok(connect_accessible(subtract(fst, &dfa, budget)?))
}

/// [`difference`] with a choice of trimming and label matching; the filter makes no difference. An
/// `unwanted` that is deterministic is used as it is and not minimized, which gives OpenFst's states.
///
/// # Errors
/// As for [`difference`].
pub fn difference_with<W: Weight>(
    fst: &Fst<W>,
    unwanted: &Fst<W>,
    options: &ComposeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let table = fst.output_symbols().filter(|_| options.match_by_name);
    let mut dfa = language(&renumber(Cow::Borrowed(unwanted), Side::Input, table), Side::Input);
    if !sort_by_letter(&mut dfa) || dfa.all_arcs().iter().any(Arc::is_epsilon) {
        dfa = compact(dfa, budget)?;
    }
    let result = subtract(fst, &dfa, budget)?;
    Ok(if options.connect { connect_accessible(result) } else { result })
}

/// The product of `fst` with the complement of `dfa`.
fn subtract<W: Weight>(fst: &Fst<W>, dfa: &Fst, budget: &Budget) -> Result<Fst<W>> {
    /// The filter state of a pair says whether the string so far is still a prefix of an unwanted
    /// one. The complement is thus never built, and no alphabet is needed.
    const FOLLOWED: u8 = 0;
    const ESCAPED: u8 = 1;

    let Some(start) = fst.start() else { return Ok(Fst::empty().with_symbols_of(fst)) };
    let pair = |p, q: Option<_>| q.map_or(Pair::new(p, 0, ESCAPED), |q| Pair::new(p, q, FOLLOWED));
    let mut matcher = Matcher::new(dfa, Side::Input);
    let mut pairs = Pairs::new(fst, dfa);
    pairs.number(pair(start, dfa.start()));
    let (mut states, mut arcs) = (Vec::new(), Vec::with_capacity(fst.num_arcs()));
    while let Some(current) = pairs.get(states.len()) {
        let (p, q) = (current.left(), (current.filter() == FOLLOWED).then_some(current.right()));
        let is_unwanted = q.is_some_and(|q| dfa.is_final(q));
        let final_weight = if is_unwanted { W::ZERO } else { fst.final_weight(p) };
        states.push(State { first_arc: arcs.len() as u32, final_weight });
        let steps = q.map(|q| matcher.at(q));
        for arc in fst.arcs(p) {
            let next = match arc.olabel {
                EPSILON => q,
                label => {
                    steps.and_then(|steps| Some(steps.find(Side::Input, label).next()?.nextstate))
                }
            };
            arcs.push(Arc { nextstate: pairs.number(pair(arc.nextstate, next)), ..*arc });
        }
        budget.check(pairs.len(), arcs.len())?;
    }
    Ok(Fst::from_parts(Some(0), states, Storage::Owned(arcs)).with_symbols_of(fst))
}
