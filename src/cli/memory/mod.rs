//! The tools' allocator. A program that uses the library keeps its own.

mod pool;

use std::alloc::{GlobalAlloc, Layout, System};

/// A pool for small blocks in front of the system's allocator. It asks for huge pages under large
/// arrays, and ends the tool with a message when memory runs out.
pub struct Allocator;

/// From this size, a block is a mapping of its own.
const HUGE_PAGE: usize = 2 << 20;

// SAFETY: a block goes back to where it came from, which its address tells. `System` gets the
// caller's own arguments, and a block of the pool has the class of its layout.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the contract, which is the same.
        pool::take(layout)
            .unwrap_or_else(|| granted(unsafe { System.alloc(layout) }, layout.size()))
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        match pool::take(layout) {
            // SAFETY: the block has at least this size.
            Some(block) => unsafe {
                block.write_bytes(0, layout.size());
                block
            },
            // SAFETY: as for `alloc`. Such an array may be a sparse table, so it keeps small pages.
            None => granted(unsafe { System.alloc_zeroed(layout) }, 0),
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        if !pool::holds(block) {
            // SAFETY: as for `alloc`.
            return granted(unsafe { System.realloc(block, layout, size) }, size);
        }
        if pool::class(size, layout) == pool::class(layout.size(), layout) {
            return block;
        }
        // SAFETY: the caller vouches for the new layout, and the two blocks are distinct.
        unsafe {
            let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
            moved.copy_from_nonoverlapping(block, size.min(layout.size()));
            self.dealloc(block, layout);
            moved
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller has done with the block, and got it for this layout.
        unsafe {
            match pool::holds(block) {
                true => pool::give_back(block, pool::class(layout.size(), layout)),
                false => System.dealloc(block, layout),
            }
        }
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        crate::cli::crash::stop(
            "error: out of memory\nhint: a lower --max_states stops sooner, and names what grew\n",
        );
    } else if size >= HUGE_PAGE {
        glibc::use_huge_pages(block);
    }
    block
}

pub(super) use glibc::tune;

/// Opens the pool, for work that makes enough small arrays to repay clearing a huge page. Until
/// then it stays untouched, or that page would come as small ones.
pub(super) fn open_pool() {
    glibc::advise(pool::start(), pool::SIZE);
    pool::open();
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use super::HUGE_PAGE;

    /// Keeps freed memory for reuse, where glibc would hand it back and fault it in again.
    pub(crate) fn tune() {
        let settings = [
            (libc::M_MMAP_THRESHOLD, HUGE_PAGE),
            (libc::M_TRIM_THRESHOLD, 8 * HUGE_PAGE),
            (libc::M_TOP_PAD, HUGE_PAGE),
        ];
        for (setting, bytes) in settings {
            // SAFETY: it takes two numbers, and locks what it changes.
            unsafe { libc::mallopt(setting, bytes as libc::c_int) };
        }
    }

    pub(super) fn use_huge_pages(block: *mut u8) {
        // The advice covers the whole mapping, since one that is split cannot be resized in place.
        let page = block.map_addr(|address| address & !0xFFF);
        // SAFETY: `block` has just come from malloc.
        let size = unsafe { libc::malloc_usable_size(block.cast()) };
        advise(page, block.addr() - page.addr() + size);
    }

    pub(super) fn advise(start: *mut u8, length: usize) {
        // SAFETY: the advice changes no contents, and is refused if the range is unfit.
        unsafe { libc::madvise(start.cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod glibc {
    pub(crate) fn tune() {}

    pub(super) fn advise(_start: *mut u8, _length: usize) {}

    pub(super) fn use_huge_pages(_block: *mut u8) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_keep_their_contents_inside_and_beyond_the_pool() {
        open_pool();
        let (mut rng, mut blocks) = (fastrand::Rng::with_seed(1), Vec::new());
        let mut homes = [0; 2];
        for round in 0..6000u32 {
            let size = rng.usize(1..2 << (round % 19));
            // SAFETY: each block is used within its layout, and freed once.
            unsafe {
                let (mut block, mut layout, mut mark) = match blocks.len() > 300 {
                    true => blocks.swap_remove(rng.usize(..blocks.len())),
                    false => {
                        let layout = Layout::from_size_align(size, 1 << rng.u8(..14)).unwrap();
                        (Allocator.alloc_zeroed(layout), layout, 0)
                    }
                };
                let kept = size.min(layout.size());
                block = Allocator.realloc(block, layout, size);
                layout = Layout::from_size_align(size, layout.align()).unwrap();
                assert_eq!(block.addr() % layout.align(), 0);
                assert!(std::slice::from_raw_parts(block, kept).iter().all(|&byte| byte == mark));
                homes[usize::from(pool::holds(block))] += 1;
                mark = round as u8;
                block.write_bytes(mark, size);
                match rng.u8(..4) {
                    0 => Allocator.dealloc(block, layout),
                    _ => blocks.push((block, layout, mark)),
                }
            }
        }
        assert!(homes.iter().all(|&count| count > 100), "{homes:?}");
    }
}
