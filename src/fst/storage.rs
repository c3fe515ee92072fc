//! The arc array: a vector of our own, or a stretch of a mapped file.

use std::fmt;
use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::ptr::NonNull;
use std::sync::Arc as Shared;

use super::{Arc, Weight};

/// Bytes that stay where they are for as long as they live.
type Bytes = Shared<dyn AsRef<[u8]> + Send + Sync>;

#[derive(Clone)]
pub(crate) enum Storage<W> {
    Owned(Vec<Arc<W>>),
    Mapped(Mapped<W>),
}

pub(crate) struct Mapped<W> {
    /// Points into `_owner`.
    arcs: NonNull<[Arc<W>]>,
    /// Never read or changed, so a panic cannot leave it broken.
    _owner: AssertUnwindSafe<Bytes>,
}

impl<W> Clone for Mapped<W> {
    fn clone(&self) -> Self {
        Mapped { arcs: self.arcs, _owner: AssertUnwindSafe(self._owner.0.clone()) }
    }
}

// SAFETY: the pointer is only read through, and its owner is `Send + Sync`.
unsafe impl<W: Sync> Send for Mapped<W> {}
// SAFETY: as for `Send`.
unsafe impl<W: Sync> Sync for Mapped<W> {}

impl<W: Weight> Storage<W> {
    /// Borrows the `count` arcs at byte `offset` of `owner`, unless they are misaligned, cut off or
    /// in another byte order than this processor's.
    pub(crate) fn in_place(owner: Bytes, offset: usize, count: usize) -> Option<Self> {
        let size = count.checked_mul(size_of::<Arc<W>>())?;
        let bytes = (*owner).as_ref().get(offset..)?.get(..size)?;
        let first = NonNull::from(bytes).cast::<Arc<W>>();
        let arcs = NonNull::slice_from_raw_parts(first, count);
        (first.is_aligned() && cfg!(target_endian = "little"))
            .then_some(Storage::Mapped(Mapped { arcs, _owner: AssertUnwindSafe(owner) }))
    }

    /// The arcs as a vector, copied out of the file if need be.
    pub(crate) fn to_mut(&mut self) -> &mut Vec<Arc<W>> {
        if let Storage::Mapped(_) = self {
            *self = Storage::Owned(self.to_vec());
        }
        match self {
            Storage::Owned(arcs) => arcs,
            Storage::Mapped(_) => unreachable!("the arcs were just copied"),
        }
    }
}

impl<W> Deref for Storage<W> {
    type Target = [Arc<W>];

    #[inline]
    fn deref(&self) -> &[Arc<W>] {
        match self {
            Storage::Owned(arcs) => arcs,
            // SAFETY: `in_place` checked bounds and alignment; an arc is integers and a float, so
            // any bytes are valid; and the owner, which is never lent mutably, outlives `self`.
            Storage::Mapped(mapped) => unsafe { mapped.arcs.as_ref() },
        }
    }
}

impl<W: fmt::Debug> fmt::Debug for Storage<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(f)
    }
}
