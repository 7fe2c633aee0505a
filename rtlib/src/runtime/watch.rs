//! The runtime's handle on a watch that compiled code owns.

use core::ptr::NonNull;

use crate::abi::Watch;
use crate::time::{NANOS_PER_SECOND, Time};

/// Watches live in frames and in the heap, neither of which is ever given back, so a handle never dangles. It only
/// copies values in and out, so two handles on one watch do no harm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[repr(transparent)]
pub(super) struct WatchRef(NonNull<Watch>);

impl WatchRef {
    pub(super) fn address(self) -> usize {
        self.0.addr().get()
    }

    pub(super) fn splits(self) -> Time {
        self.read().splits
    }

    /// Its base, and whether it runs.
    pub(super) fn setting(self) -> (Time, bool) {
        let watch = self.read();
        (watch.base, watch.running)
    }

    pub(super) fn born(self) -> u64 {
        self.read().born
    }

    pub(super) fn maker(self) -> usize {
        self.read().maker
    }

    pub(super) fn waiters(self) -> u32 {
        self.read().waiters
    }

    pub(super) fn set_waiters(self, waiters: u32) {
        self.write(Watch { waiters, ..self.read() });
    }

    /// Takes back a split, of a watch that is a semaphore.
    pub(super) fn take_permit(self) {
        let watch = self.read();
        self.write(Watch { splits: Time(watch.splits.0 - NANOS_PER_SECOND), ..watch });
    }

    /// Adds what some skipped turns would have added to its base and its splits.
    pub(super) fn advance(self, drift: u128, splits: u128) {
        let watch = self.read();
        // No number is as large as the end of the clock, so more splits make no difference.
        let splits = Time(watch.splits.0.saturating_add(splits)).min(Time::END);
        self.write(Watch { base: Time(watch.base.0.wrapping_add(drift)), splits, ..watch });
    }

    #[inline(always)]
    fn read(self) -> Watch {
        // SAFETY: the memory stays valid, and no reference to a watch is ever made.
        unsafe { self.0.read() }
    }

    #[inline(always)]
    fn write(self, watch: Watch) {
        // SAFETY: as for reading.
        unsafe { self.0.write(watch) }
    }
}
