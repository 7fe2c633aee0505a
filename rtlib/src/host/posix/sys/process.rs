//! The calls that concern the process as a whole.

use core::hint;

use crate::c;

/// Whether this is the first process of the system or of a container.
pub(crate) fn is_first_process() -> bool {
    // SAFETY: it touches no memory.
    unsafe { c::getpid() == 1 }
}

pub(crate) fn can_allocate(bytes: usize) -> bool {
    // SAFETY: the block is freed once and never used, and freeing null does nothing.
    unsafe {
        // The optimiser would take an allocation that is not used for a success.
        let block = hint::black_box(c::malloc(bytes));
        c::free(block);
        !block.is_null()
    }
}
