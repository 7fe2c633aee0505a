//! The tasks that wait in the lines of instant channels.
//!
//! A channel is two semaphores. Each is a watch, whose splits are its permits and whose ring of waiters is its line.
//! The first task of a line is *served* while there is a permit. It takes the permit only when it gets the turn, so a
//! cancellation has nothing to undo.

use core::iter;
use core::ops::Range;

use super::slot_set::SlotSet;
use super::waiters::{Event, Waiters};
use super::watch::WatchRef;
use crate::time::Time;

/// These tasks are not in the scheduler's queue, so that joining and leaving a line take constant time.
pub(super) struct Lines {
    waiting: SlotSet,
    /// Those of them that are served.
    served: SlotSet,
}

impl Lines {
    pub(super) fn new(slots: usize) -> Self {
        Self { waiting: SlotSet::new(slots), served: SlotSet::new(slots) }
    }

    #[inline(always)]
    pub(super) fn join(&mut self, waiters: &mut Waiters, slot: usize, permits: WatchRef) {
        // All have the same rank, so each goes to the back.
        waiters.add(slot, Event::Splits(permits), Time::ZERO);
        self.waiting.insert(slot);
    }

    /// Serves the first task of a line that has none served, if there is a permit.
    #[inline(always)]
    pub(super) fn serve(&mut self, waiters: &Waiters, permits: WatchRef) {
        if let Some((first, _)) = waiters.first(Event::Splits(permits)).filter(|_| permits.splits() > Time::ZERO) {
            self.served.insert(first);
        }
    }

    #[inline(always)]
    pub(super) fn first_served(&self) -> Option<usize> {
        self.served.first_from(0)
    }

    #[inline(always)]
    pub(super) fn has_served(&self) -> bool {
        !self.served.is_empty()
    }

    /// Ends the wait of a task that is served, which takes its permit.
    #[inline(always)]
    pub(super) fn admit(&mut self, waiters: &mut Waiters, slot: usize) {
        let permits = self.leave(waiters, slot);
        permits.take_permit();
        self.served.remove(slot);
        self.serve(waiters, permits);
    }

    /// Forgets the tasks in some slots.
    #[inline(always)]
    pub(super) fn cancel(&mut self, waiters: &mut Waiters, slots: &Range<usize>) {
        while let Some(slot) = self.waiting.first_from(slots.start).filter(|&slot| slot < slots.end) {
            let permits = self.leave(waiters, slot);
            if self.served.contains(slot) {
                self.served.remove(slot);
                self.serve(waiters, permits);
            }
        }
    }

    pub(super) fn slots(&self) -> impl Iterator<Item = usize> {
        iter::successors(self.waiting.first_from(0), |slot| self.waiting.first_from(slot + 1))
    }

    #[inline(always)]
    fn leave(&mut self, waiters: &mut Waiters, slot: usize) -> WatchRef {
        let Some((permits, _)) = waiters.awaited(slot) else { unreachable!() };
        waiters.remove(slot);
        self.waiting.remove(slot);
        permits
    }
}
