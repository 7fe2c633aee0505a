//! The timers that the native form of `every` does without.
//!
//! The text runs a task beside the body, which wakes once in each period. If the body can wait only by sleeping, nothing can
//! tell that task is there, with one exception: an overflow names the earliest sleep that passes the end of the clock,
//! and that may be the timer's.

use alloc::vec::Vec;
use core::ops::Range;

use super::queue::Due;
use crate::abi::Text;
use crate::time::Time;

/// An `every` that is running. It only ever ends by being cancelled.
pub(super) struct Timer {
    pub(super) began: Time,
    pub(super) period: u128,
    /// The slots of its task and of that task's subtasks, all of which go before the timer.
    pub(super) slots: Range<usize>,
    pub(super) place: Text,
}

#[derive(Default)]
pub(super) struct Timers(Vec<Timer>);

/// The first end of a period that is not before `moment`, one period after `began` at the earliest.
#[inline]
pub(super) fn next_expiry(began: Time, period: u128, moment: Time) -> Time {
    let elapsed = moment.0 - began.0;
    Time(began.0 + if elapsed <= period { period } else { elapsed.checked_next_multiple_of(period).unwrap_or(elapsed) })
}

impl Timers {
    pub(super) fn add(&mut self, timer: Timer) {
        if timer.period > 0 {
            let at = self.0.partition_point(|other| other.slots.start <= timer.slots.start);
            self.0.insert(at, timer);
        }
    }

    /// Forgets those inside a cancelled fork. One around the fork has at least all of its slots.
    #[inline]
    pub(super) fn cancel(&mut self, slots: &Range<usize>) {
        if self.0.is_empty() {
            return;
        }
        let [start, end] =
            [slots.start, slots.end].map(|slot| self.0.partition_point(|timer| timer.slots.start < slot));
        self.0
            .extract_if(start..end, |timer| timer.slots.start > slots.start || timer.slots.end < slots.end)
            .for_each(drop);
    }

    /// The place of the timer that would pass the end of the clock first, if that goes before a task's sleep.
    pub(super) fn overflowing_before(&self, task: Due) -> Option<Text> {
        // Of two with the same last slot, the inner one is later in the list, and its timer is earlier in order.
        let timers = self.0.iter().rev().map(|timer| {
            (
                Due { deadline: next_expiry(timer.began, timer.period, Time::END), slot: timer.slots.end - 1 },
                timer.place,
            )
        });
        timers.min_by_key(|&(due, _)| due).filter(|&(due, _)| due < task).map(|(_, place)| place)
    }
}
