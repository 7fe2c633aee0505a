//! Blocks of zeroed memory, for the frames and the heap.

use alloc::alloc::{Layout, alloc_zeroed, dealloc};
use core::arch::asm;
use core::ptr::NonNull;

/// Every value starts at a multiple of this.
pub(super) const VALUE_BYTES: usize = 16;
pub(super) const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Zeroed memory, aligned for any value.
pub(super) struct Region {
    start: NonNull<u8>,
    layout: Layout,
}

impl Region {
    /// Room to align by hand, which lets the allocator hand out untouched pages.
    const ALIGNMENT: usize = 32;

    pub(super) fn zeroed(bytes: usize) -> Option<Self> {
        let layout = Layout::from_size_align(bytes.checked_add(Self::ALIGNMENT)?, 1).ok()?;
        // SAFETY: the size is not zero.
        NonNull::new(unsafe { alloc_zeroed(layout) }).map(|start| Self { start, layout })
    }

    /// For memory that will mostly be used. Small pages would cost a fault each, and crowd the processor's tables.
    pub(super) fn with_huge_pages(self) -> Self {
        #[cfg(target_os = "linux")]
        if self.len() >= 2 * HUGE_PAGE_BYTES {
            let skipped = self.start().align_offset(HUGE_PAGE_BYTES);
            let length = (self.len() - skipped) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
            // SAFETY: the pages are within the region. It is only advice, so a refusal does no harm.
            unsafe { crate::c::madvise(self.start().add(skipped).cast(), length, crate::c::MADV_HUGEPAGE) };
        }
        self
    }

    pub(super) fn cleared(self) -> Self {
        // SAFETY: the range is within the region.
        unsafe { self.start().write_bytes(0, self.len()) };
        self
    }

    pub(super) fn start(&self) -> *mut u8 {
        self.start.as_ptr().map_addr(|address| address.next_multiple_of(Self::ALIGNMENT))
    }

    pub(super) fn len(&self) -> usize {
        self.layout.size() - Self::ALIGNMENT
    }

    pub(super) fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start().addr()) < self.len()
    }

    /// The words that could be references: the first of each 16 bytes.
    pub(super) fn references(&self, offset: usize, bytes: usize) -> impl Iterator<Item = usize> {
        assert!(offset.is_multiple_of(VALUE_BYTES));
        let end = (offset + bytes).min(self.len() / size_of::<usize>() * size_of::<usize>());
        // SAFETY: the whole word is aligned and within the region.
        (offset..end).step_by(VALUE_BYTES).map(|at| unsafe { load_bits(self.start().add(at).cast()) })
    }
}

/// The bits that are in a word of memory. They may be the padding of a struct, which Rust itself may not read.
///
/// # Safety
///
/// The word must be aligned, and inside an allocation.
#[inline(always)]
pub(super) unsafe fn load_bits(word: *const usize) -> usize {
    let bits;
    // SAFETY: the instruction only loads that word.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, [{}]", lateout(reg) bits, in(reg) word, options(pure, readonly, nostack, preserves_flags));
        #[cfg(target_arch = "aarch64")]
        asm!("ldr {}, [{}]", lateout(reg) bits, in(reg) word, options(pure, readonly, nostack, preserves_flags));
    }
    bits
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: it was allocated with this layout.
        unsafe { dealloc(self.start.as_ptr(), self.layout) };
    }
}
