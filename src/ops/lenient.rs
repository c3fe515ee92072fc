//! Lenient composition (Karttunen, "The proper treatment of optimality in computational phonology").

use super::{Budget, ComposeOptions, Delayed, Result, compose, compose_with, connect, difference};
use crate::fst::{Fst, Weight};

/// The composition of `left` and `right` for the inputs that it has an output for, and `left` alone
/// for the other strings of the acceptor `sigma_star`. The `options` are for that composition. It
/// costs two compositions and a [`difference`].
///
/// The two parts are joined by number, so `left` and `right` should have the same output table.
///
/// # Errors
/// If a machine exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, leniently_compose};
///
/// let (a, b): (Fst, Fst) = (Fst::string(&[1]), Fst::string(&[2]));
/// let kept = leniently_compose(&a, &b, &a, &Default::default(), &Budget::default())?;
/// assert_eq!(rwfst::ops::paths(&kept)?.next().unwrap().output, [1]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn leniently_compose<W: Weight>(
    left: &Fst<W>,
    right: &Fst<W>,
    sigma_star: &Fst<W>,
    options: &ComposeOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let strict = compose_with(left, right, options, budget)?;
    let rest = compose(&difference(sigma_star, &strict, budget)?, left, budget)?;
    let both = Delayed::from(strict).union(&rest.into()).to_fst(budget)?;
    Ok(if options.connect { connect(both) } else { both })
}
