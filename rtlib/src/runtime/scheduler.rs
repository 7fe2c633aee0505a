//! Decides which task runs next, moves the clock, and keeps the horizon true.

use alloc::vec::Vec;
use core::ops::Range;

use super::queue::{Due, NEVER, Queue};
use super::waiters::{Event, Waiters};
use super::watch::WatchRef;
use crate::abi::State;
use crate::host::Halt;
use crate::time::Time;

pub(super) struct Scheduler {
    /// Every task but the running one.
    queue: Queue,
    waiters: Waiters,
    /// Before this moment, the clock can move without a look at the keys or a word to the host.
    free_until: Time,
}

impl Scheduler {
    pub(super) fn new(slots: usize) -> Self {
        Self { queue: Queue::new(slots), waiters: Waiters::new(slots), free_until: Time::ZERO }
    }

    /// Queues the running task for its deadline, and picks the next to run.
    #[inline(always)]
    pub(super) fn sleep_and_choose(&mut self, state: &mut State) -> Result<(), Halt> {
        let (next, others) = self.queue.exchange(Due { deadline: state.deadline, slot: state.slot });
        if next.deadline < self.free_until {
            state.host.now = next.deadline;
            state.slot = next.slot;
            state.horizon = others.min(self.free_until);
            return Ok(());
        }
        self.queue.insert(next);
        self.choose(state)
    }

    /// Picks the next task to run, moving the clock if none can run now.
    #[inline(never)]
    pub(super) fn choose(&mut self, state: &mut State) -> Result<(), Halt> {
        state.slot = loop {
            let first = self.queue.first();
            let is_due = first.deadline <= state.host.now;
            let reader = self.first_reader();
            match reader {
                Some(slot) if (!is_due || slot < first.slot) && state.host.key_has_arrived() => break slot,
                _ if is_due => break first.slot,
                _ => state.host.advance((first.deadline < NEVER).then_some(first.deadline), reader.is_some())?,
            }
        };
        self.remove(state, state.slot..state.slot + 1);
        Ok(())
    }

    /// Forgets the tasks in some slots, and whatever they wait for.
    pub(super) fn remove(&mut self, state: &mut State, slots: Range<usize>) {
        self.queue.remove(slots, |slot| self.waiters.remove(slot));
        let outside = state.host.horizon(self.wants_key()).next();
        self.free_until = if self.wants_key() { Time::ZERO } else { outside };
        state.horizon = self.queue.first().deadline.min(outside);
    }

    /// Lets a task that is not queued run at this moment.
    pub(super) fn make_ready(&mut self, state: &mut State, slot: usize) {
        self.queue.insert(Due { deadline: state.host.now, slot });
        state.horizon = state.host.now;
    }

    pub(super) fn await_key(&mut self, slot: usize) {
        self.waiters.add(slot, Event::Key, Time(slot as u128));
        self.await_nothing(slot);
    }

    pub(super) fn await_splits(&mut self, slot: usize, watch: WatchRef, splits: Time) {
        self.waiters.add(slot, Event::Splits(watch), splits);
        self.await_nothing(slot);
    }

    pub(super) fn await_nothing(&mut self, slot: usize) {
        self.queue.insert(Due { deadline: NEVER, slot });
    }

    /// Makes the tasks ready whose splits have come. Returns whether one of them goes before the running task.
    pub(super) fn release(&mut self, state: &mut State, watch: WatchRef) -> bool {
        let splits = watch.splits();
        let mut hands_over = false;
        while let Some((slot, _)) = self.waiters.first(Event::Splits(watch)).filter(|&(_, needs)| needs <= splits) {
            self.queue.remove(slot..slot + 1, |slot| self.waiters.remove(slot));
            self.make_ready(state, slot);
            hands_over |= slot < state.slot;
        }
        hands_over
    }

    pub(super) fn wants_key(&self) -> bool {
        self.waiters.first(Event::Key).is_some()
    }

    /// The slot of the first task that waits for a key.
    pub(super) fn first_reader(&self) -> Option<usize> {
        self.waiters.first(Event::Key).map(|(slot, _)| slot)
    }

    pub(super) fn first(&mut self) -> Due {
        self.queue.first()
    }

    pub(super) fn each(&mut self, visit: impl FnMut(Due)) {
        self.queue.each(visit);
    }

    /// The fewest splits of a watch that some task waits for.
    pub(super) fn awaited_splits(&self, watch: WatchRef) -> Option<Time> {
        self.waiters.first(Event::Splits(watch)).map(|(_, needs)| needs)
    }

    pub(super) fn awaited_watches(&mut self) -> Vec<usize> {
        let mut addresses = Vec::new();
        self.queue.each(|due| addresses.extend(self.waiters.awaited(due.slot).map(|(watch, _)| watch.address())));
        addresses
    }

    /// In a deadlock: each task's slot, with the splits that its watch has and those that it needs.
    pub(super) fn stuck(&mut self) -> Vec<(usize, Option<(Time, Time)>)> {
        let mut tasks = Vec::new();
        self.queue.each(|Due { slot, .. }| {
            tasks.push((slot, self.waiters.awaited(slot).map(|(watch, needs)| (watch.splits(), needs))));
        });
        tasks
    }
}
