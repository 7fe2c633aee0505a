//! The runtime's handle on a watch that compiled code owns.

use core::ptr::NonNull;

use crate::abi::Watch;

/// Watches live in frames and in the heap, neither of which is ever given back, so a handle never dangles.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(super) struct WatchRef(NonNull<Watch>);

impl WatchRef {
    pub(super) fn address(self) -> usize {
        self.0.addr().get()
    }

    /// `access` must not reach the same watch through another handle.
    pub(super) fn with<T>(mut self, access: impl FnOnce(&mut Watch) -> T) -> T {
        // SAFETY: the memory stays valid, there is one thread, and compiled code is not running meanwhile.
        access(unsafe { self.0.as_mut() })
    }
}
