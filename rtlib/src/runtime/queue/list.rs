//! The queue for a few tasks.

use core::ops::Range;

use super::{Due, VACANT};
use crate::time::Time;

/// A sorted ring through the slots. Its branches are predicted well for a few tasks; at a dozen, the tree is quicker.
pub(in crate::runtime) struct List {
    /// [`VACANT`] for each slot that is not in the ring.
    deadlines: [Time; Self::END + 1],
    next: [u8; Self::END + 1],
    /// The slot that was added last. Among tasks that take turns, the next one goes straight after it.
    latest: usize,
}

impl List {
    /// The slot that stands before the first task and after the last. As a mask, it spares bounds checks.
    pub(super) const END: usize = 7;

    pub(super) fn new() -> Self {
        Self { deadlines: [VACANT; Self::END + 1], next: [Self::END as u8; Self::END + 1], latest: Self::END }
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> Due {
        self.at(self.next[slot & Self::END].into())
    }

    #[inline(always)]
    fn at(&self, slot: usize) -> Due {
        Due { deadline: self.deadlines[slot & Self::END], slot: slot & Self::END }
    }

    pub(super) fn first(&self) -> Due {
        self.after(Self::END)
    }

    pub(super) fn insert(&mut self, due: Due) {
        self.insert_after(Self::END, due);
    }

    #[inline(always)]
    fn insert_after(&mut self, mut previous: usize, due: Due) {
        let mut next = self.after(previous);
        while next.goes_before(due) {
            previous = next.slot;
            next = self.after(previous);
        }
        self.deadlines[due.slot & Self::END] = due.deadline;
        self.next[due.slot & Self::END] = next.slot as u8;
        self.next[previous & Self::END] = due.slot as u8;
    }

    #[inline(always)]
    pub(super) fn exchange(&mut self, due: Due) -> (Due, Time) {
        let first = self.first();
        if !first.goes_before(due) {
            return (due, first.deadline);
        }
        self.insert_after(if self.at(self.latest).goes_before(due) { self.latest } else { first.slot }, due);
        (self.latest, self.deadlines[first.slot]) = (due.slot, VACANT);
        let second = self.after(first.slot);
        self.next[Self::END] = second.slot as u8;
        (first, second.deadline)
    }

    #[inline(always)]
    pub(super) fn take_first(&mut self) -> Time {
        let first = self.first().slot;
        let second = self.after(first);
        (self.next[Self::END], self.deadlines[first]) = (second.slot as u8, VACANT);
        second.deadline
    }

    pub(super) fn remove(&mut self, slots: Range<usize>, mut removed: impl FnMut(usize)) {
        let mut previous = Self::END;
        while let slot @ ..Self::END = self.after(previous).slot {
            if slots.contains(&slot) {
                (self.next[previous], self.deadlines[slot]) = (self.next[slot], VACANT);
                removed(slot);
            } else {
                previous = slot;
            }
        }
    }

    pub(super) fn each(&self, visit: impl FnMut(Due)) {
        (0..Self::END).map(|slot| self.at(slot)).filter(|due| due.deadline != VACANT).for_each(visit);
    }
}
