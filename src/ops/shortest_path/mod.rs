//! The cheapest paths.

mod chain;
mod queue;
mod ranking;
mod relaxation;
mod suffixes;

pub use queue::QueueType;
use relaxation::Relaxation;

use super::connect::on_useful_part;
use super::distance::{costs_from_start, has_negative_arc};
use super::{Budget, Result, Thresholds};
use crate::fst::{Fst, Weight};
use crate::support::arc_order::passable;
use crate::support::cost::Sum;
use crate::support::tolerance::DISTANCE_DELTA;

/// The `n` cheapest paths of `fst`, or all if it has fewer. Log weights are read as tropical.
///
/// If `unique`, paths that read and write the same strings count once, wherever their epsilons
/// lie. As in OpenFst, a single path is a chain numbered from its end, and for a larger `n` the
/// start has an epsilon arc to each path, cheapest first.
///
/// Of paths that cost the same, it keeps those that OpenFst keeps; [`QueueType`] says on what that
/// depends. Only where OpenFst has no answer, as for the distinct paths of a transducer, or would
/// need far more memory, do ties go to the paths with the fewest arcs.
///
/// One path takes linear time in an acyclic machine, and about O(m log k) for m arcs and k states
/// in a cyclic one. More paths take O(nm log nm) at worst.
///
/// # Errors
/// [`NegativeCycle`](super::Error::NegativeCycle) if a successful path can go through one, or if
/// the search exceeds the `budget`.
///
/// ```
/// use rwfst::fst::Fst;
/// use rwfst::ops::{Budget, closure, paths, shortest_path};
///
/// let budget = Budget::default();
/// let star: Fst = closure(&Fst::string(&[7]), 0, None, &budget)?;
/// let best = shortest_path(&star, 3, true, &budget)?;
/// let strings: Vec<_> = paths(&best)?.map(|path| path.input).collect();
/// assert_eq!(strings, [vec![], vec![7], vec![7, 7]]);
/// # Ok::<(), rwfst::ops::Error>(())
/// ```
pub fn shortest_path<W: Weight>(
    fst: &Fst<W>,
    n: usize,
    unique: bool,
    budget: &Budget,
) -> Result<Fst<W>> {
    shortest_path_with(fst, &ShortestPathOptions { n, unique, ..Default::default() }, budget)
}

/// Choices for [`shortest_path_with`]. The defaults are OpenFst's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShortestPathOptions {
    /// How many paths to keep.
    pub n: usize,
    /// Whether paths that read and write the same strings count once.
    pub unique: bool,
    /// A cycle counts as negative only if it saves more than this.
    pub delta: f32,
    /// Which paths are too dear. As in OpenFst, they apply only if `n` is more than 1.
    pub thresholds: Thresholds,
    /// The order in which states are visited, which decides ties.
    pub queue: QueueType,
}

impl Default for ShortestPathOptions {
    fn default() -> Self {
        let (delta, thresholds, queue) = (DISTANCE_DELTA, Thresholds::default(), QueueType::Auto);
        ShortestPathOptions { n: 1, unique: false, delta, thresholds, queue }
    }
}

/// [`shortest_path`] with options.
///
/// # Errors
/// As for [`shortest_path`].
pub fn shortest_path_with<W: Weight>(
    fst: &Fst<W>,
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Fst<W>> {
    let paths = match as_openfst(fst, options, budget)? {
        Some(paths) => paths,
        None => {
            on_useful_part(&passable(fst), |fst| ranking::cheapest_paths(fst, options, budget))?
        }
    };
    Ok(paths.with_symbols_of(fst))
}

/// The paths that OpenFst keeps, unless it has no answer or would take too long.
fn as_openfst<W: Weight>(
    fst: &Fst<W>,
    options: &ShortestPathOptions,
    budget: &Budget,
) -> Result<Option<Fst<W>>> {
    if options.n == 0 || fst.start().is_none() {
        return Ok(Some(Fst::empty()));
    }
    if options.n > 1 && !suffixes::is_suited(fst, options) {
        return Ok(None);
    }
    let Some(search) = Relaxation::run(fst, options, budget)? else { return Ok(None) };
    // Single precision can swallow what a negative cycle saves.
    if search.may_have_cycles()
        && has_negative_arc(fst)
        && costs_from_start(fst, Sum::Tropical, options.delta).is_err()
    {
        return Ok(None);
    }
    if options.n == 1 {
        Ok(search.cheapest_path())
    } else {
        suffixes::cheapest_paths(fst, search.distances(), options, budget)
    }
}
