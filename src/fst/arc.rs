//! Labels, state numbers and arcs.

use super::Weight;

/// What an arc reads or writes. OpenFst's negative labels are those above `i32::MAX`.
pub type Label = u32;

/// The number of a state. States are numbered from 0 without gaps.
pub type StateId = u32;

/// The label that reads or writes nothing.
pub const EPSILON: Label = 0;

/// Marks an empty slot in a table of states.
pub(crate) const NO_STATE: StateId = StateId::MAX;

/// A transition. Its layout is that of an arc in an OpenFst `const` file.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C)]
pub struct Arc<W> {
    /// The label read.
    pub ilabel: Label,
    /// The label written.
    pub olabel: Label,
    /// The cost of taking the arc.
    pub weight: W,
    /// The state it leads to.
    pub nextstate: StateId,
}

impl<W: Weight> Arc<W> {
    /// An arc, with its fields in OpenFst's order.
    #[inline]
    pub fn new(ilabel: Label, olabel: Label, weight: W, nextstate: StateId) -> Self {
        Arc { ilabel, olabel, weight, nextstate }
    }

    /// An arc that costs nothing.
    #[inline]
    pub fn unweighted(ilabel: Label, olabel: Label, nextstate: StateId) -> Self {
        Arc::new(ilabel, olabel, W::ONE, nextstate)
    }

    /// Whether the arc neither reads nor writes.
    #[inline]
    pub fn is_epsilon(&self) -> bool {
        self.ilabel | self.olabel == EPSILON
    }
}
