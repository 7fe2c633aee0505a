//! What the standard library would supply, for the copy of this crate that is linked into executables.

#![cfg(embedded)]

use core::alloc::{GlobalAlloc, Layout};
use core::ffi::c_int;

use crate::host::or_out_of_memory;

unsafe extern "C" {
    safe fn malloc(size: usize) -> *mut u8;
    safe fn calloc(count: usize, size: usize) -> *mut u8;
    fn realloc(block: *mut u8, size: usize) -> *mut u8;
    fn free(block: *mut u8);
    fn write(fd: c_int, bytes: *const u8, count: usize) -> isize;
    safe fn abort() -> !;
}

struct Malloc;

// SAFETY: C's allocator aligns to 16 bytes, and nothing in this crate asks it for more.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_out_of_memory(malloc(layout.size()))
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        calloc(layout.size(), 1)
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that the block is from this allocator.
        or_out_of_memory(unsafe { realloc(block, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller promises that the block is from this allocator.
        unsafe { free(block) }
    }
}

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    let message = "error: the Stopwatch runtime failed. Unless memory ran out, the bug is ours: \
        please report it with the program and its input.\n";
    // SAFETY: the pointer and the length are those of one string.
    unsafe { write(2, message.as_ptr(), message.len()) };
    abort()
}

// The precompiled `alloc` refers to these, though nothing unwinds. They are weak, so that a static link
// may bring the real ones.
core::arch::global_asm!(
    ".pushsection .text._Unwind_Resume, \"ax\"",
    ".weak _Unwind_Resume, rust_eh_personality",
    "_Unwind_Resume:",
    "rust_eh_personality:",
    "ret",
    ".popsection",
);
