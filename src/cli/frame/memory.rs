//! The tools' allocator. A program that uses the library keeps its own.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, but running out of memory ends the tool with a message and status 1.
pub struct Allocator;

// SAFETY: every block comes from `System` and goes back to it, with the caller's own arguments.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract, which is the same.
        granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as for `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as for `alloc`.
        granted(unsafe { System.realloc(block, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as for `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        super::crash::stop(
            "error: out of memory\nhint: a lower --max_states stops sooner, and names what grew\n",
        );
    }
    block
}

/// Keeps freed memory for reuse, where glibc would hand it back and fault it in again. Page faults
/// are a fifth of a small cascade's time.
///
/// Huge pages would spare more of them, but under a virtual machine each can take milliseconds.
pub(super) fn tune() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for (setting, mebibytes) in
        [(libc::M_MMAP_THRESHOLD, 2), (libc::M_TRIM_THRESHOLD, 16), (libc::M_TOP_PAD, 2)]
    {
        // SAFETY: it takes two numbers, and locks what it changes.
        unsafe { libc::mallopt(setting, mebibytes << 20) };
    }
}
