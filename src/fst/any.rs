//! A machine whose weight type is known only at run time.

use super::{ArcType, Fst, Log, Log64, Tropical, Weight};

/// A machine of any arc type, as a file holds it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum AnyFst {
    /// Tropical weights.
    Standard(Fst<Tropical>),
    /// Log weights.
    Log(Fst<Log>),
    /// Log weights in double precision.
    Log64(Fst<Log64>),
}

/// Evaluates `$body` with `$fst` bound to the typed machine inside an [`AnyFst`].
macro_rules! with_fst {
    ($any:expr, $fst:pat => $body:expr) => {
        match $any {
            $crate::fst::AnyFst::Standard($fst) => $body,
            $crate::fst::AnyFst::Log($fst) => $body,
            $crate::fst::AnyFst::Log64($fst) => $body,
        }
    };
}
pub(crate) use with_fst;

impl AnyFst {
    /// Which weights the machine has.
    pub fn arc_type(&self) -> ArcType {
        with_fst!(self, fst => fst.arc_type())
    }

    /// The machine, if its weights are `W`.
    pub fn into_typed<W: Weight>(self) -> Option<Fst<W>> {
        W::recover(self)
    }

    /// The machine with its costs read as the weights of `arc_type`.
    pub(crate) fn with_arc_type(self, arc_type: ArcType) -> Self {
        match arc_type {
            ArcType::Standard => self.convert::<Tropical>().into(),
            ArcType::Log => self.convert::<Log>().into(),
            ArcType::Log64 => self.convert::<Log64>().into(),
        }
    }

    /// The machine with its costs read as weights of type `W`.
    pub fn convert<W: Weight>(self) -> Fst<W> {
        if self.arc_type() == W::ARC_TYPE {
            return self.into_typed().expect("the arc types are equal");
        }
        with_fst!(self, fst => fst.convert())
    }
}

impl<W: Weight> From<Fst<W>> for AnyFst {
    fn from(fst: Fst<W>) -> Self {
        W::erase(fst)
    }
}
