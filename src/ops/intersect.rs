//! Intersection of acceptors.

use super::{Budget, ComposeOptions, Error, Result, Side, compose_with, project};
use crate::fst::{Fst, Weight};

/// The acceptor of the strings that both `left` and `right` accept, at the cost of both together.
/// It is [`compose_with`], for acceptors only.
///
/// # Errors
/// [`Error::NotAcceptor`], or if the result exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, intersect, paths, union};
///
/// let [a, b, c]: [Fst; 3] = [1, 2, 3].map(|label| Fst::string(&[label]));
/// let both = intersect(&union([&a, &b]), &union([&b, &c]), &Default::default(), &Budget::default())?;
/// assert_eq!(Vec::from_iter(paths(&both)?.map(|path| path.input)), [[2]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn intersect<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    options: &ComposeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    for (operand, fst) in [("first", left), ("second", right)] {
        if !fst.is_acceptor() {
            let translates =
                |&state: &_| fst.arcs(state).iter().any(|arc| arc.ilabel != arc.olabel);
            let state = fst.states().find(translates).unwrap_or_default();
            return Err(Error::NotAcceptor { operand, state });
        }
    }
    let both = compose_with(left, right, options, budget)?;
    // If labels were matched by name, each side still has the numbers of its own machine.
    Ok(if both.is_acceptor() { both } else { project(both, Side::Input) })
}
