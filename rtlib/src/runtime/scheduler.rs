//! Decides which task runs next, moves the clock, and keeps the horizon true.

use alloc::vec::Vec;
use core::ops::Range;

use super::lines::Lines;
use super::queue::{Due, NEVER, Queue};
use super::sort::sort_by_key;
use super::texts::Texts;
use super::waiters::{Event, Waiters};
use super::watch::WatchRef;
use crate::abi::State;
use crate::host::Halt;
use crate::time::Time;

pub(super) struct Scheduler {
    /// Every task but the running one, and those in lines.
    queue: Queue,
    waiters: Waiters,
    lines: Lines,
    /// Before this moment, the clock can move without a look at the keys or a word to the host.
    quiet_until: Time,
    /// The same, but the clock cannot move at all while a task in a line is served.
    free_until: Time,
    texts: Texts,
}

impl Scheduler {
    pub(super) fn new(slots: usize, texts: Texts) -> Self {
        let (queue, waiters, lines) = (Queue::new(slots), Waiters::new(slots), Lines::new(slots));
        Self { queue, waiters, lines, quiet_until: Time::ZERO, free_until: Time::ZERO, texts }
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
        let first = self.queue.first();
        let served = self.lines.first_served().filter(|_| first.deadline > state.host.now);
        let others = match served {
            Some(slot) if state.host.now < self.quiet_until => {
                self.lines.admit(&mut self.waiters, slot);
                state.slot = slot;
                first.deadline
            }
            None if first.deadline < self.quiet_until => {
                (state.host.now, state.slot) = (first.deadline, first.slot);
                self.queue.take_first()
            }
            _ => return self.choose_with_host(state),
        };
        self.set_horizon(state, others);
        Ok(())
    }

    /// The whole rule: a task that is due or has its key, else one that is served, else the clock moves.
    #[inline(never)]
    fn choose_with_host(&mut self, state: &mut State) -> Result<(), Halt> {
        state.slot = loop {
            let first = self.queue.first();
            let is_due = first.deadline <= state.host.now;
            let reader = self.first_reader();
            match (reader, self.lines.first_served()) {
                (Some(slot), _) if (!is_due || slot < first.slot) && state.host.key_has_arrived() => break slot,
                _ if is_due => break first.slot,
                (_, Some(slot)) => {
                    self.lines.admit(&mut self.waiters, slot);
                    break slot;
                }
                _ => {
                    let deadline = (first.deadline < NEVER).then_some(first.deadline);
                    if let Some(patience) = state.host.patience(deadline, reader.is_some(), false) {
                        self.note_slow_call(state, patience);
                    }
                    state.host.advance(deadline, reader.is_some())?;
                }
            }
        };
        self.remove(state, state.slot..state.slot + 1);
        Ok(())
    }

    /// Tells of the first task whose arithmetic sleeps beyond `patience`, unless that will overflow.
    #[cold]
    fn note_slow_call(&mut self, state: &mut State, patience: Time) {
        let mut first = Due { deadline: Time::END, slot: 0 };
        // SAFETY: there is a resume point for each slot.
        let place = |slot| unsafe { (*state.resumes.add(slot)).place };
        self.queue.each(|due| {
            if due.deadline > patience && due < first && place(due.slot).is_arithmetic() {
                first = due;
            }
        });
        if first.deadline < Time::END {
            let place = self.texts.text(place(first.slot));
            state.host.note_slow_call(place, first.deadline);
        }
    }

    /// Forgets the tasks in some slots, and whatever they wait for.
    pub(super) fn remove(&mut self, state: &mut State, slots: Range<usize>) {
        self.lines.cancel(&mut self.waiters, &slots);
        self.queue.remove(slots, |slot| self.waiters.remove(slot));
        let outside = state.host.horizon(self.wants_key()).next();
        self.quiet_until = if self.wants_key() { Time::ZERO } else { outside };
        let others = self.queue.first().deadline;
        self.set_horizon(state, others);
        state.horizon = if self.lines.has_served() { state.host.now } else { others.min(outside) };
    }

    /// `others` is the deadline of the first task in the queue.
    #[inline(always)]
    fn set_horizon(&mut self, state: &mut State, others: Time) {
        self.free_until =
            if self.lines.has_served() { self.quiet_until.min(state.host.now.next()) } else { self.quiet_until };
        state.horizon = others.min(self.free_until);
    }

    /// Has the running task wait for a permit, behind all that wait already.
    #[inline(always)]
    pub(super) fn await_permit(&mut self, slot: usize, permits: WatchRef) {
        self.lines.join(&mut self.waiters, slot, permits);
    }

    /// Serves the first task of a line whose only permit has just come. The running task keeps the turn.
    #[inline(always)]
    pub(super) fn serve(&mut self, state: &mut State, permits: WatchRef) {
        self.lines.serve(&self.waiters, permits);
        self.set_horizon(state, state.horizon);
    }

    /// Lets a task that is not queued run at this moment.
    pub(super) fn make_ready(&mut self, state: &mut State, slot: usize) {
        self.queue.insert(Due { deadline: state.host.now, slot });
        state.horizon = state.host.now;
    }

    pub(super) fn await_key(&mut self, slot: usize) {
        self.waiters.add(slot, Event::Key, Time(slot as u128));
        self.quiet_until = Time::ZERO;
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

    /// The first task in the queue.
    pub(super) fn first(&mut self) -> Due {
        self.queue.first()
    }

    /// Whether the clock must stay where it is, for a task in a line.
    pub(super) fn has_served(&self) -> bool {
        self.lines.has_served()
    }

    /// Visits the tasks in the queue.
    pub(super) fn each(&mut self, visit: impl FnMut(Due)) {
        self.queue.each(visit);
    }

    /// The fewest splits of a watch that some task waits for.
    pub(super) fn awaited_splits(&self, watch: WatchRef) -> Option<Time> {
        self.waiters.first(Event::Splits(watch)).map(|(_, needs)| needs)
    }

    pub(super) fn awaited_watches(&mut self) -> Vec<usize> {
        let slots = self.waiting_slots().into_iter();
        slots.filter_map(|slot| self.waiters.awaited(slot)).map(|(watch, _)| watch.address()).collect()
    }

    /// In a deadlock: each task's slot, with the splits that its watch has and those that it needs. For a task in a
    /// line those are both 0, as [`Wait::FOR_A_CHANNEL`](crate::host::Wait::FOR_A_CHANNEL) has it.
    pub(super) fn stuck(&mut self) -> Vec<(usize, Option<(Time, Time)>)> {
        let mut slots = self.waiting_slots();
        sort_by_key(&mut slots, |&slot| slot);
        let splits = |slot| self.waiters.awaited(slot).map(|(watch, needs)| (watch.splits(), needs));
        slots.into_iter().map(|slot| (slot, splits(slot))).collect()
    }

    /// Those of every task but the running one.
    pub(super) fn waiting_slots(&mut self) -> Vec<usize> {
        let mut slots: Vec<_> = self.lines.slots().collect();
        self.queue.each(|due| slots.push(due.slot));
        slots
    }
}
