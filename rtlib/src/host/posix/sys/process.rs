//! The calls that concern the process as a whole.

use core::ffi::{CStr, c_char};
use core::{hint, ptr};

use super::c;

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

/// Linux names a process that was started from a descriptor by its number. Its first argument says more.
pub(crate) fn mend_process_name() {
    // SAFETY: the path is null or a terminated string that lasts, and so is the name, of which a copy is kept.
    unsafe {
        let path = ptr::with_exposed_provenance::<c_char>(c::getauxval(c::AT_EXECFN) as usize);
        let name = c::program_invocation_short_name;
        if !path.is_null() && !name.is_null() && CStr::from_ptr(path).to_bytes().starts_with(b"/proc/self/fd/") {
            c::prctl(c::PR_SET_NAME, name);
        }
    }
}
