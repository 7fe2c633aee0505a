//! What the `stopwatch` command needs from its own process, and cannot have without `unsafe`.
//!
//! This is the contract with the command of the same version. It is not a stable interface.

use core::alloc::{GlobalAlloc, Layout};
use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::sys::{self, Fd, Signal};
use super::{signals, stderr};
use crate::status;

static STDOUT_WAS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Before `main`, Rust puts /dev/null in the place of a closed stream, and output would vanish there without an error.
#[used]
// SAFETY: the section holds pointers to functions that may ignore their arguments, and this one needs no runtime.
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static BEFORE_MAIN: extern "C" fn() = {
    extern "C" fn look_at_stdout() {
        STDOUT_WAS_CLOSED.store(!Fd::STDOUT.is_open(), Relaxed);
    }
    look_at_stdout
};

/// Undoes what the process inherited, wherever that would make it fail without a word.
pub fn prepare() {
    if STDOUT_WAS_CLOSED.load(Relaxed) {
        Fd::STDOUT.make_unwritable();
    }
    // If this is ignored, the statuses of the linker and the engines are thrown away.
    Signal::CHILD.reset();
    Signal::FILE_TOO_LARGE.ignore();
    // The first process of a container gets only the signals that it handles.
    if sys::is_first_process() {
        signals::catch_fatal();
    }
}

/// Whether this much memory could be had now.
pub fn has_room(bytes: usize) -> bool {
    sys::can_allocate(bytes)
}

/// From now on a crash is taken for the overflow of a stack that had to be small.
pub fn expect_stack_overflow() {
    extern "C" fn on_overflow(_: Signal) {
        stderr::write(format_args!("error: there is too little memory for a stack as deep as this program needs\n"));
        stderr::write(format_args!("help: raise the limit on memory, which `ulimit -v` or `ulimit -d` sets\n"));
        sys::exit(status::TROUBLE)
    }
    Signal::STACK_OVERFLOW.unblock();
    Signal::STACK_OVERFLOW.handle_on_spare_stack(on_overflow);
}

/// An allocator that reports a lack of memory and ends the process, where Rust would abort it.
pub struct Reporting<A>(pub A);

// SAFETY: each call is passed on as it is, and so is each result that is not null.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Reporting<A> {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller makes the same promises.
        super::or_out_of_memory(unsafe { self.0.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller makes the same promises.
        super::or_out_of_memory(unsafe { self.0.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller makes the same promises.
        super::or_out_of_memory(unsafe { self.0.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller makes the same promises.
        unsafe { self.0.dealloc(block, layout) }
    }
}
