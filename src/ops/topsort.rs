//! Topological sorting.

use super::{Error, Result};
use crate::fst::{Fst, StateId, Weight};
use crate::support::map::reordered;

/// `fst` with its states renumbered so that every arc leads to a higher one. The order is
/// OpenFst's: the reverse of that in which a depth-first search leaves them. Takes linear time.
///
/// # Errors
/// [`Error::Cyclic`] if there is no such order.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{reverse, topsort};
///
/// let sorted: Fst = topsort(&reverse(&Fst::string(&[1, 2])))?;
/// assert!(sorted.states().all(|q| sorted.arcs(q).iter().all(|arc| arc.nextstate > q)));
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn topsort<W: Weight>(fst: &Fst<W>) -> Result<Fst<W>> {
    let numbers = topological_numbers(fst)?;
    let mut order = vec![0; fst.num_states()];
    for state in fst.states() {
        order[numbers[state as usize] as usize] = state;
    }
    Ok(reordered(fst, &order, |state| numbers[state as usize]))
}

/// The new number of each state. They are handed out downwards, as the search leaves the states.
fn topological_numbers<W: Weight>(fst: &Fst<W>) -> Result<Vec<StateId>> {
    const UNSEEN: StateId = StateId::MAX;
    const ON_PATH: StateId = StateId::MAX - 1;
    let mut numbers = vec![UNSEEN; fst.num_states()];
    let mut left = fst.num_states() as StateId;
    let mut path = Vec::new();
    for root in fst.start().into_iter().chain(fst.states()) {
        if numbers[root as usize] == UNSEEN {
            numbers[root as usize] = ON_PATH;
            path.push((root, fst.arcs(root).iter()));
        }
        while let Some((state, arcs)) = path.last_mut() {
            let Some(arc) = arcs.find(|arc| numbers[arc.nextstate as usize] >= ON_PATH) else {
                left -= 1;
                numbers[*state as usize] = left;
                path.pop();
                continue;
            };
            if std::mem::replace(&mut numbers[arc.nextstate as usize], ON_PATH) == ON_PATH {
                return Err(Error::Cyclic { state: arc.nextstate });
            }
            path.push((arc.nextstate, fst.arcs(arc.nextstate).iter()));
        }
    }
    Ok(numbers)
}
