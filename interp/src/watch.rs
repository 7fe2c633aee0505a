//! Stopwatches.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::rc::Rc;

use stopwatch_rtlib::time::Time;

use crate::TaskId;
use crate::rank::Rank;

/// A watch, numbered in the order of making.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct WatchId(pub(crate) u64);

pub(crate) struct Watch {
    pub(crate) id: WatchId,
    /// What it read when it was last stopped.
    stopped_at: Cell<Time>,
    running_since: Cell<Option<Time>>,
    splits: Cell<u128>,
    /// The tasks in a `forsplits` with an empty body, by the count that each waits for. In a watch whose splits are
    /// the permits of an instant channel, those that wait for one, by their tickets.
    pub(crate) waiters: RefCell<BTreeMap<(u128, Rank), TaskId>>,
}

/// What ends a `forsplits`.
pub(crate) struct Goal {
    pub(crate) watch: Rc<Watch>,
    pub(crate) splits: u128,
}

impl Watch {
    pub(crate) fn new(id: WatchId) -> Self {
        let (stopped_at, running_since, splits, waiters) = Default::default();
        Self { id, stopped_at, running_since, splits, waiters }
    }

    pub(crate) fn reading(&self, now: Time) -> Time {
        Time(self.stopped_at.get().0 + self.running_since.get().map_or(0, |since| now.0 - since.0))
    }

    pub(crate) fn splits(&self) -> u128 {
        self.splits.get()
    }

    pub(crate) fn start(&self, now: Time) {
        self.running_since.set(self.running_since.get().or(Some(now)));
    }

    pub(crate) fn stop(&self, now: Time) {
        self.stop_at(self.reading(now));
    }

    pub(crate) fn stop_at(&self, reading: Time) {
        self.stopped_at.set(reading);
        self.running_since.set(None);
    }

    /// Takes a permit if there is one, and no task waits for it.
    pub(crate) fn take_free_permit(&self) -> bool {
        let is_free = self.splits() > 0 && self.waiters.borrow().is_empty();
        if is_free {
            self.take_permit();
        }
        is_free
    }

    pub(crate) fn take_permit(&self) {
        self.splits.update(|permits| permits - 1);
    }

    pub(crate) fn fewest_awaited_splits(&self) -> Option<u128> {
        self.waiters.borrow().first_key_value().map(|(&(splits, _), _)| splits)
    }

    /// Adds splits that release no task.
    pub(crate) fn add_unawaited_splits(&self, count: u128) {
        self.splits.update(|splits| splits.saturating_add(count));
    }

    /// Adds a split, and gives the tasks that this releases.
    pub(crate) fn split(&self) -> Vec<TaskId> {
        self.splits.set(self.splits.get().saturating_add(1));
        let mut waiters = self.waiters.borrow_mut();
        let mut released = Vec::new();
        while let Some(waiter) = waiters.first_entry().filter(|waiter| waiter.key().0 <= self.splits()) {
            released.push(waiter.remove());
        }
        released
    }
}

impl Goal {
    pub(crate) fn is_met(&self) -> bool {
        self.watch.splits() >= self.splits
    }
}
