//! What the standard library would supply, for the copy of this crate that is linked into executables.

#![cfg(embedded)]

use core::alloc::{GlobalAlloc, Layout};

use crate::c;
use crate::host::or_out_of_memory;

struct Malloc;

// SAFETY: C's allocator aligns to 16 bytes, and nothing in this crate asks it for more.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: it takes any size.
        or_out_of_memory(unsafe { c::malloc(layout.size()) }.cast())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: it takes any size.
        unsafe { c::calloc(layout.size(), 1) }.cast()
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the block is from this allocator.
        or_out_of_memory(unsafe { c::realloc(block.cast(), size) }.cast())
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller promises that the block is from this allocator.
        unsafe { c::free(block.cast()) }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    let message = "error: the Stopwatch runtime failed. Unless memory ran out, the bug is ours: \
        please report it with the program and its input.\n";
    // SAFETY: the pointer and the length are those of one string.
    unsafe {
        c::write(2, message.as_ptr().cast(), message.len());
        c::abort()
    }
}

// The precompiled `alloc` refers to these, though nothing unwinds. They are weak, so that a static link
// may bring the real ones.
#[cfg(target_os = "linux")]
core::arch::global_asm!(
    ".pushsection .text._Unwind_Resume, \"ax\"",
    ".weak _Unwind_Resume, rust_eh_personality",
    "_Unwind_Resume:",
    "rust_eh_personality:",
    "ret",
    ".popsection",
);

// macOS always has the unwinder, in its C library.
#[cfg(target_os = "macos")]
core::arch::global_asm!(".globl _rust_eh_personality", ".p2align 2", "_rust_eh_personality:", "ret");
