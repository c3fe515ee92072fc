//! The three semirings. Each holds a cost, the negative logarithm of a probability.

use std::fmt::Debug;

use super::{AnyFst, Fst};

/// The weight type of a machine, by OpenFst's name for its arcs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcType {
    /// [`Tropical`] weights.
    #[default]
    Standard,
    /// [`Log`] weights.
    Log,
    /// [`Log64`] weights.
    Log64,
}

impl ArcType {
    /// The name in file headers and in `--arc_type`.
    pub fn name(self) -> &'static str {
        match self {
            ArcType::Standard => "standard",
            ArcType::Log => "log",
            ArcType::Log64 => "log64",
        }
    }

    /// The inverse of [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [ArcType::Standard, ArcType::Log, ArcType::Log64].into_iter().find(|t| t.name() == name)
    }
}

/// A semiring of costs: [`times`](Weight::times) extends a path and [`plus`](Weight::plus) joins
/// alternatives. Only [`Tropical`], [`Log`] and [`Log64`] implement it.
pub trait Weight: Copy + PartialEq + Debug + Send + Sync + 'static + Sealed {
    /// The weight of no path: an infinite cost.
    const ZERO: Self;
    /// The weight of the empty path: no cost.
    const ONE: Self;
    /// The arc type of machines with this weight.
    const ARC_TYPE: ArcType;
    /// Whether `w.plus(w) == w`, so that duplicate paths change nothing.
    const IDEMPOTENT: bool;

    /// The weight nearest to `cost`.
    fn new(cost: f64) -> Self;
    /// The cost, exactly.
    fn cost(self) -> f64;
    /// The weight of a choice between two paths.
    fn plus(self, other: Self) -> Self;
    /// The weight of one path after another.
    fn times(self, other: Self) -> Self;
    /// Undoes [`times`](Weight::times). `other` must not be [`ZERO`](Weight::ZERO).
    fn divide(self, other: Self) -> Self;
    /// Rounds to a multiple of `delta`, with OpenFst's arithmetic.
    fn quantize(self, delta: f32) -> Self;
}

/// Keeps the set of weights closed, and holds what only this crate needs of them.
///
/// Every implementor is a transparent float, so that any bytes are a valid value.
#[doc(hidden)]
pub trait Sealed: Sized {
    /// Bits to hash and compare, equal for equal weights: −0 counts as 0.
    fn bits(self) -> u64;
    /// The inverse of [`bits`](Sealed::bits).
    fn from_bits(bits: u64) -> Self;
    /// Forgets a machine's weight type.
    fn erase(fst: Fst<Self>) -> AnyFst;
    /// Recovers it.
    fn recover(fst: AnyFst) -> Option<Fst<Self>>;
}

/// −ln(e⁻ᵃ + e⁻ᵇ), without overflow.
#[inline]
fn log_sum(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if high == f64::INFINITY { low } else { low - (low - high).exp().ln_1p() }
}

macro_rules! semiring {
    (
        $(#[$doc:meta])*
        $vis:vis $name:ident($float:ident), $arc_type:ident, idempotent: $idempotent:literal
    ) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
        #[repr(transparent)]
        $vis struct $name(pub $float);

        impl Weight for $name {
            const ZERO: Self = $name($float::INFINITY);
            const ONE: Self = $name(0.0);
            const ARC_TYPE: ArcType = ArcType::$arc_type;
            const IDEMPOTENT: bool = $idempotent;

            #[inline]
            fn new(cost: f64) -> Self {
                $name(cost as $float)
            }

            #[inline]
            fn cost(self) -> f64 {
                self.0.into()
            }

            #[inline]
            fn plus(self, other: Self) -> Self {
                if !Self::IDEMPOTENT {
                    Self::new(log_sum(self.cost(), other.cost()))
                } else if self.0 < other.0 {
                    self
                } else {
                    other
                }
            }

            #[inline]
            fn times(self, other: Self) -> Self {
                $name(self.0 + other.0)
            }

            #[inline]
            fn divide(self, other: Self) -> Self {
                $name(self.0 - other.0)
            }

            #[inline]
            fn quantize(self, delta: f32) -> Self {
                let delta = $float::from(delta);
                let rounded = (self.0 / delta + 0.5).floor() * delta;
                if rounded.is_finite() { $name(rounded) } else { self }
            }
        }

        impl Sealed for $name {
            #[inline]
            fn bits(self) -> u64 {
                (self.0 + 0.0).to_bits().into()
            }

            #[inline]
            fn from_bits(bits: u64) -> Self {
                $name($float::from_bits(bits as _))
            }

            fn erase(fst: Fst<Self>) -> AnyFst {
                AnyFst::$arc_type(fst.into_weights())
            }

            fn recover(fst: AnyFst) -> Option<Fst<Self>> {
                if let AnyFst::$arc_type(fst) = fst { Some(fst.into_weights()) } else { None }
            }
        }
    };
}

semiring! {
    /// The cheapest path counts. These are the paper's weights, and OpenFst's `standard` arcs.
    pub Tropical(f32), Standard, idempotent: true
}
semiring! {
    /// The probabilities of all paths add up.
    pub Log(f32), Log, idempotent: false
}
semiring! {
    /// [`Log`] in double precision.
    pub Log64(f64), Log64, idempotent: false
}
semiring! {
    /// [`Tropical`] in double precision, in which rules are evaluated whatever weights they will
    /// have. No file has it: one would hold its costs as [`Log64`].
    pub(crate) Tropical64(f64), Log64, idempotent: true
}
