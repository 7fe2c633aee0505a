//! The queue for a few tasks.

use core::ops::Range;

use super::{Due, VACANT};
use crate::time::Time;

/// A sorted ring through the slots. Its branches are predicted well for a few tasks; at a dozen, the tree is quicker.
pub(in crate::runtime) struct List {
    deadlines: [Time; Self::END + 1],
    next: [u8; Self::END + 1],
}

impl List {
    /// The slot that stands before the first task and after the last. As a mask, it spares bounds checks.
    pub(super) const END: usize = 7;

    pub(super) fn new() -> Self {
        Self { deadlines: [VACANT; Self::END + 1], next: [Self::END as u8; Self::END + 1] }
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> Due {
        let slot = usize::from(self.next[slot & Self::END]) & Self::END;
        Due { deadline: self.deadlines[slot], slot }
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
        self.insert_after(first.slot, due);
        let second = self.after(first.slot);
        self.next[Self::END] = second.slot as u8;
        (first, second.deadline)
    }

    pub(super) fn remove(&mut self, slots: Range<usize>, mut removed: impl FnMut(usize)) {
        let mut previous = Self::END;
        while let slot @ ..Self::END = self.after(previous).slot {
            if slots.contains(&slot) {
                self.next[previous] = self.next[slot];
                removed(slot);
            } else {
                previous = slot;
            }
        }
    }

    pub(super) fn each(&self, mut visit: impl FnMut(Due)) {
        let mut present = [false; Self::END];
        let mut at = Self::END;
        while let slot @ ..Self::END = self.after(at).slot {
            (present[slot], at) = (true, slot);
        }
        (0..Self::END)
            .filter(|&slot| present[slot])
            .for_each(|slot| visit(Due { deadline: self.deadlines[slot], slot }));
    }
}
