//! When two weights count as the same.
//!
//! There are two kinds of leeway. A *delta* is absolute, and the user's to choose; the defaults are
//! OpenFst's. *Noise* is what storing a cost in a float may have done to it, and grows with the cost.

use crate::fst::Weight;

/// How far determinization rounds weights, and how far equivalent weights may differ: OpenFst's
/// `kDelta`. It is far coarser than the weights that grammars rank readings by, so nothing that
/// promises to keep weights may use it.
pub(crate) const DELTA: f32 = 1.0 / 1024.0;

/// How near a sum over cycles must come to its limit, and how much a cycle must save to count as
/// negative: OpenFst's `kShortestDelta`.
pub(crate) const DISTANCE_DELTA: f32 = 1e-6;

/// The same for log sums that are to be as good as exact: about 500 units in the last place of a
/// double near 1, which is above the noise of a long sum.
pub(crate) const FINE_DELTA: f32 = 1.0 / (1u64 << 43) as f32;

/// How far a weight of type `W` that is as large as `cost` may be from what was meant. It allows
/// for four roundings: reading, adding, subtracting and quantizing.
#[inline]
pub(crate) fn noise<W: Weight>(cost: f64) -> f64 {
    let is_single = size_of::<W>() == size_of::<f32>();
    2.0 * cost.abs() * if is_single { f32::EPSILON.into() } else { f64::EPSILON }
}

/// Whether two costs of weights of type `W` differ by no more than `delta` and noise.
#[inline]
pub(crate) fn is_near<W: Weight>(a: f64, b: f64, delta: f64) -> bool {
    a == b || (a - b).abs() <= delta + noise::<W>(a.abs().min(b.abs()))
}

/// OpenFst's `ApproxEqual`, with its rounding. Unlike [`is_near`] it makes no allowance for noise.
#[inline]
pub(crate) fn approx_equal<W: Weight>(a: W, b: W, delta: f32) -> bool {
    let delta = W::new(delta.into());
    a.cost() <= b.times(delta).cost() && b.cost() <= a.times(delta).cost()
}

/// `a.times(b)`, or no cost at all if they cancel but for noise. Otherwise joining the arcs of a
/// cycle that costs nothing could leave a loop that is plainly negative.
#[inline]
pub(crate) fn times_without_noise<W: Weight>(a: W, b: W) -> W {
    let product = a.times(b);
    if product.cost().abs() < noise::<W>(a.cost()) { W::ONE } else { product }
}
