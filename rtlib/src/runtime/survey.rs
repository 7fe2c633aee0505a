//! Measures one turn of a loop, to learn what each further turn will do.
//!
//! The compiler has shown that the loop does no I/O and assigns nothing that outlives a turn. So a turn
//! depends only on which of the older watches run, on the readings that it takes, and on how its tests of
//! splits come out. If a turn leaves the first two as it found them, every later turn repeats it, until a
//! test comes out differently, or another task starts or stops one of those watches, or changes a box or a cell.

use alloc::vec::Vec;
use core::ops::Range;

use super::watch::WatchRef;
use crate::time::{NANOS_PER_SECOND, Time};

/// A loop's number, which is unique in the program.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct LoopId(u64);

/// What the compiler knows of a loop.
#[derive(Clone, Copy)]
pub(super) struct Loop {
    pub(super) id: LoopId,
    /// How many slots the task that runs it has, with its subtasks.
    pub(super) slots: usize,
    pub(super) reads_boxes: bool,
}

/// How a task is about to use a watch.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Usage {
    Switches,
    /// The loop uses the reading only once it has ended. No loop has the number 0.
    Reads {
        ignored_by: LoopId,
    },
    Splits,
    Tests {
        count: Time,
    },
}

/// What a turn does with a watch that is older than the turn.
pub(super) struct Trace {
    pub(super) watch: WatchRef,
    /// Its base and whether it ran, when the turn first switched or read it.
    pub(super) setting: Option<(Time, bool)>,
    pub(super) switches: bool,
    reads: bool,
    /// What a turn adds to its base.
    pub(super) drift: u128,
    /// What a turn adds to its splits.
    pub(super) splits: u128,
    /// The fewest splits at which one of the turn's tests would come out differently.
    pub(super) threshold: Option<Time>,
}

/// A running loop that is being, or has been, measured.
pub(super) struct Survey {
    pub(super) id: LoopId,
    /// The slots of the task that runs it, and of that task's subtasks.
    pub(super) slots: Range<usize>,
    reads_boxes: bool,
    epoch: u64,
    began: Time,
    /// How long a turn takes, once turns are known to repeat.
    pub(super) period: Option<u128>,
    pub(super) traces: Vec<Trace>,
}

impl Survey {
    /// Begins to measure a turn. Watches that are made from now on have `epoch` or a later one.
    pub(super) fn new(Loop { id, slots, reads_boxes }: Loop, slot: usize, epoch: u64, began: Time) -> Self {
        Self { id, slots: slot..slot + slots, reads_boxes, epoch, began, period: None, traces: Vec::new() }
    }

    /// Whether the measured turn met nothing that another task has. Such a loop only lets time pass, for ever.
    pub(super) fn is_isolated(&self) -> bool {
        self.traces.is_empty() && !self.reads_boxes
    }

    /// Whether a use of a watch by the task in `slot` belongs in the traces.
    pub(super) fn follows(&self, slot: usize, watch: WatchRef) -> bool {
        let made_in_turn = watch.born() >= self.epoch && self.slots.contains(&watch.maker());
        self.period.is_none() && self.slots.contains(&slot) && !made_in_turn
    }

    pub(super) fn relies_on_setting(&self, watch: WatchRef) -> bool {
        self.traces.iter().any(|trace| trace.watch == watch && trace.setting.is_some())
    }

    pub(super) fn note(&mut self, watch: WatchRef, usage: Usage) {
        let id = self.id;
        let trace = self.trace(watch);
        match usage {
            Usage::Switches => {
                trace.setting.get_or_insert(watch.setting());
                trace.switches = true;
            }
            Usage::Reads { ignored_by } => {
                trace.setting.get_or_insert(watch.setting());
                trace.reads |= ignored_by != id;
            }
            Usage::Splits => trace.splits = trace.splits.saturating_add(NANOS_PER_SECOND),
            Usage::Tests { count } if watch.splits() < count => {
                trace.threshold = Some(trace.threshold.unwrap_or(count).min(count));
            }
            Usage::Tests { .. } => {}
        }
    }

    pub(super) fn trace(&mut self, watch: WatchRef) -> &mut Trace {
        let index = self.traces.iter().position(|trace| trace.watch == watch).unwrap_or_else(|| {
            let (switches, reads) = (false, false);
            self.traces.push(Trace { watch, setting: None, switches, reads, drift: 0, splits: 0, threshold: None });
            self.traces.len() - 1
        });
        &mut self.traces[index]
    }

    /// At the end of a turn: how long each further turn takes, if they repeat the measured one.
    pub(super) fn conclude(&mut self, now: Time) -> Option<u128> {
        if self.period.is_none() {
            let period = now.0 - self.began.0;
            self.period = self.traces.iter_mut().all(|trace| trace.conclude(period)).then_some(period);
        }
        self.period.filter(|_| self.tests_hold())
    }

    /// Whether every test of splits still comes out as it did in the measured turn.
    pub(super) fn tests_hold(&self) -> bool {
        let holds = |trace: &Trace| trace.threshold.is_none_or(|limit| trace.watch.splits() < limit);
        self.traces.iter().all(holds)
    }
}

impl Trace {
    /// Works out the drift. Returns whether the next turn finds the watch as this one did, as far as it looks.
    fn conclude(&mut self, period: u128) -> bool {
        let Some((base_before, ran_before)) = self.setting else { return true };
        let (base, running) = self.watch.setting();
        self.drift = base.0.wrapping_sub(base_before.0);
        let reads_the_same = self.drift == if running { period } else { 0 };
        running == ran_before && (reads_the_same || !self.reads)
    }
}
