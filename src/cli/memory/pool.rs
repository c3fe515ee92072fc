//! The first few megabytes of blocks up to 512 KiB, from huge pages and without a lock.
//!
//! Compiling a cascade makes tens of thousands of small arrays in ten milliseconds, and spends a
//! quarter of that in `malloc` and in page faults. The pool never gives memory back or joins
//! blocks, which is what makes it quick; being small, it can waste little.

use std::alloc::Layout;
use std::cell::{Cell, UnsafeCell};
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::HUGE_PAGE;

pub(super) const SIZE: usize = 3 * HUGE_PAGE;
const PAGE: usize = 4096;
/// A block of class `c` has 2^`c` bytes.
const CLASSES: usize = 20;

/// One huge page more than is used, so that the rest can start at a boundary.
struct Region(UnsafeCell<MaybeUninit<[u8; SIZE + HUGE_PAGE]>>);

// SAFETY: `USED` gives each part of it to one thread.
unsafe impl Sync for Region {}

static REGION: Region = Region(UnsafeCell::new(MaybeUninit::uninit()));
/// How much of it has been handed out; more than all, until it is opened.
static USED: AtomicUsize = AtomicUsize::new(SIZE + 1);

thread_local! {
    /// For each class, the first of this thread's free blocks. Each begins with a pointer to the next.
    static FREE: [Cell<*mut u8>; CLASSES] = const { [const { Cell::new(ptr::null_mut()) }; CLASSES] };
}

pub(super) fn open() {
    let _ = USED.compare_exchange(SIZE + 1, 0, Ordering::Relaxed, Ordering::Relaxed);
}

#[inline]
pub(super) fn start() -> *mut u8 {
    REGION.0.get().cast::<u8>().map_addr(|address| address.next_multiple_of(HUGE_PAGE))
}

#[inline]
pub(super) fn holds(block: *mut u8) -> bool {
    block.addr().wrapping_sub(start().addr()) < SIZE
}

/// A block is aligned to its size, up to a page.
#[inline]
pub(super) fn class(size: usize, layout: Layout) -> usize {
    size.max(layout.align()).max(16).next_power_of_two().trailing_zeros() as usize
}

/// A block for `layout`, unless it is too large or the pool is used up.
#[inline]
pub(super) fn take(layout: Layout) -> Option<*mut u8> {
    let class = class(layout.size(), layout);
    if class >= CLASSES || layout.align() > PAGE {
        return None;
    }
    let block = FREE.with(|free| free[class].get());
    if block.is_null() {
        return carve(class);
    }
    // SAFETY: `give_back` wrote a pointer there, and nobody has had the block since.
    FREE.with(|free| free[class].set(unsafe { block.cast::<*mut u8>().read() }));
    Some(block)
}

/// Cuts at least a page into blocks, so that threads do not share cache lines, and returns one.
fn carve(class: usize) -> Option<*mut u8> {
    let (size, length) = (1 << class, PAGE.max(1 << class));
    let grow = |used| Some(used + length).filter(|&end| end <= SIZE);
    let offset = USED.fetch_update(Ordering::Relaxed, Ordering::Relaxed, grow).ok()?;
    let first = start().wrapping_add(offset);
    for block in (1..length >> class).rev() {
        // SAFETY: the block lies in the part of the region that this thread has just claimed.
        unsafe { give_back(first.wrapping_add(block * size), class) };
    }
    Some(first)
}

/// # Safety
/// `block` is one of the pool's, of this `class`, and is no longer in use.
#[inline]
pub(super) unsafe fn give_back(block: *mut u8, class: usize) {
    // SAFETY: every block has the room and the alignment for a pointer.
    FREE.with(|free| unsafe { block.cast::<*mut u8>().write(free[class].replace(block)) });
}
