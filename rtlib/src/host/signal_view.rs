//! Where a running host is, for whatever interrupts it.
//!
//! A program may compute for ever without calling the host, and checking for signals would slow its every loop. So
//! the host only notes its address, and a signal handler looks there.

use core::sync::atomic::{AtomicBool, AtomicUsize};

/// Each address is 0 until there is something to find there. A host may move, so neither is fit to be dereferenced.
pub(super) struct SignalView {
    pub(super) host: AtomicUsize,
    pub(super) output_buffer: AtomicUsize,
    /// Whether the line of `--show-time` is still due. Whoever clears this writes it.
    pub(super) owes_time: AtomicBool,
}
