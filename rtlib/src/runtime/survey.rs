//! Measures one turn of a loop, to learn what each further turn will do.
//!
//! The compiler has shown that the loop does no I/O and assigns nothing that outlives a turn. So a turn
//! depends only on which of the older watches run, on the readings that it takes, and on how its tests of
//! splits come out. If a turn leaves the first two as it found them, every later turn repeats it, until a
//! test comes out differently or another task starts or stops one of those watches.

use alloc::vec::Vec;
use core::ops::Range;

use super::scheduler::Scheduler;
use super::skip;
use super::watch::WatchRef;
use crate::abi::{State, Touch};
use crate::time::{NANOS_PER_SECOND, Time};

/// A skip of fewer turns costs more than it saves.
const WORTHWHILE_TURNS: u128 = 32;
/// How many turns the first round of surveys waits for a worthwhile skip.
const FIRST_WINDOW: u64 = 48;
/// After a fruitless round, loops run unwatched for this many turns for each step of work that it took.
const REST_FACTOR: u64 = 16;

/// A loop's number, which is unique in the program.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(super) struct LoopId(u64);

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
    id: LoopId,
    /// The slots of the task that runs it, and of that task's subtasks.
    pub(super) slots: Range<usize>,
    epoch: u64,
    began: Time,
    /// How long a turn takes, once turns are known to repeat.
    pub(super) period: Option<u128>,
    pub(super) traces: Vec<Trace>,
}

pub(super) struct Surveyor {
    surveys: Vec<Survey>,
    /// How many turns a round waits for a worthwhile skip. It grows, so that slow loops get measured too.
    window: u64,
    /// The turns and the work since the last worthwhile skip.
    turns: u64,
    work: u64,
}

impl Surveyor {
    pub(super) fn new() -> Self {
        Self { surveys: Vec::new(), window: FIRST_WINDOW, turns: 0, work: 0 }
    }

    /// At the end of a turn: skips what can be skipped, and gives the moment when the loop goes on.
    pub(super) fn end_turn(&mut self, state: &mut State, scheduler: &mut Scheduler, id: LoopId, slots: usize) -> Time {
        let now = state.host.now;
        let mut until = now;
        let own = self.surveys.iter().position(|survey| survey.id == id && survey.slots.start == state.slot);
        match own.and_then(|index| Some((index, self.surveys[index].conclude(now)?))) {
            Some((index, period)) => {
                let turns = skip::safe_turns(&self.surveys, index, state, scheduler, &mut self.work);
                until.0 += turns * period;
                self.apply(index, turns);
            }
            None => {
                own.into_iter().for_each(|index| _ = self.surveys.swap_remove(index));
                state.epoch += 1;
                let slots = state.slot..state.slot + slots;
                self.surveys.push(Survey {
                    id,
                    slots,
                    epoch: state.epoch,
                    began: now,
                    period: None,
                    traces: Vec::new(),
                });
            }
        }
        self.turns += 1;
        self.work += self.surveys.len() as u64;
        state.unwatched_turns = 0;
        if self.turns > self.window {
            state.unwatched_turns = self.work.saturating_mul(REST_FACTOR).try_into().unwrap_or(i64::MAX);
            *self = Self { window: self.window + self.window / 4, ..Self::new() };
        }
        state.surveying = !self.surveys.is_empty();
        until
    }

    /// Gives a loop's watches the state that they have after more turns.
    fn apply(&mut self, index: usize, turns: u128) {
        if turns >= WORTHWHILE_TURNS {
            (self.turns, self.work) = (0, 0);
        }
        let survey = self.surveys.swap_remove(index);
        for trace in survey.traces.iter().filter(|_| turns > 0) {
            let splits = trace.splits.saturating_mul(turns);
            if trace.switches {
                self.touch(survey.slots.start, trace.watch, Touch::Switches, Time::ZERO);
            }
            self.record(survey.slots.start, trace.watch, |_, outer| outer.splits = outer.splits.saturating_add(splits));
            trace.watch.with(|watch| {
                watch.base.0 = watch.base.0.wrapping_add(trace.drift.wrapping_mul(turns));
                // No number is as large as the end of the clock, so more splits make no difference.
                watch.splits = Time(watch.splits.0.saturating_add(splits)).min(Time::END);
            });
        }
        self.surveys.push(survey);
    }

    /// The task in `slot` is about to use a watch; [`Touch`] says what `number` is.
    pub(super) fn touch(&mut self, slot: usize, watch: WatchRef, touch: Touch, number: Time) {
        let (setting, splits) = watch.with(|watch| ((watch.base, watch.running), watch.splits));
        if touch == Touch::Switches {
            let relies_on_setting =
                |survey: &Survey| survey.traces.iter().any(|t| t.watch == watch && t.setting.is_some());
            self.surveys.retain(|survey| survey.slots.contains(&slot) || !relies_on_setting(survey));
        }
        self.record(slot, watch, |id, trace| match touch {
            Touch::Switches | Touch::Reads => {
                trace.setting.get_or_insert(setting);
                trace.switches |= touch == Touch::Switches;
                trace.reads |= touch == Touch::Reads && u128::from(id.0) != number.0;
            }
            Touch::Splits => trace.splits = trace.splits.saturating_add(NANOS_PER_SECOND),
            Touch::Tests if splits < number => trace.threshold = Some(trace.threshold.unwrap_or(number).min(number)),
            Touch::Tests => {}
        });
    }

    /// Updates a watch's trace in each turn that is being measured around the task in `slot`.
    fn record(&mut self, slot: usize, watch: WatchRef, mut update: impl FnMut(LoopId, &mut Trace)) {
        let (born, maker) = watch.with(|watch| (watch.born, watch.maker));
        for survey in &mut self.surveys {
            let made_in_turn = born >= survey.epoch && survey.slots.contains(&maker);
            if survey.period.is_none() && survey.slots.contains(&slot) && !made_in_turn {
                update(survey.id, survey.trace(watch));
            }
        }
    }

    pub(super) fn leave_loop(&mut self, state: &mut State, id: LoopId) {
        self.surveys.retain(|survey| survey.id != id || survey.slots.start != state.slot);
        state.surveying = !self.surveys.is_empty();
    }

    /// Forgets the loops inside a cancelled fork. A loop around the fork has at least all of its slots.
    pub(super) fn cancel(&mut self, state: &mut State, slots: &Range<usize>) {
        let is_around = |survey: &Survey| survey.slots.start <= slots.start && slots.end <= survey.slots.end;
        self.surveys.retain(|survey| !slots.contains(&survey.slots.start) || is_around(survey));
        state.surveying = !self.surveys.is_empty();
    }
}

impl Survey {
    fn trace(&mut self, watch: WatchRef) -> &mut Trace {
        let index = self.traces.iter().position(|trace| trace.watch == watch).unwrap_or_else(|| {
            let (switches, reads) = (false, false);
            self.traces.push(Trace { watch, setting: None, switches, reads, drift: 0, splits: 0, threshold: None });
            self.traces.len() - 1
        });
        &mut self.traces[index]
    }

    /// At the end of a turn: how long each further turn takes, if they repeat the measured one.
    fn conclude(&mut self, now: Time) -> Option<u128> {
        if self.period.is_none() {
            let period = now.0 - self.began.0;
            self.period = self.traces.iter_mut().all(|trace| trace.conclude(period)).then_some(period);
        }
        self.period.filter(|_| self.tests_hold())
    }

    /// Whether every test of splits still comes out as it did in the measured turn.
    pub(super) fn tests_hold(&self) -> bool {
        let holds = |trace: &Trace| trace.threshold.is_none_or(|limit| trace.watch.with(|watch| watch.splits) < limit);
        self.traces.iter().all(holds)
    }
}

impl Trace {
    /// Works out the drift. Returns whether the next turn finds the watch as this one did, as far as it looks.
    fn conclude(&mut self, period: u128) -> bool {
        let Some((base_before, ran_before)) = self.setting else { return true };
        let (base, running) = self.watch.with(|watch| (watch.base, watch.running));
        self.drift = base.0.wrapping_sub(base_before.0);
        let reads_the_same = self.drift == if running { period } else { 0 };
        running == ran_before && (reads_the_same || !self.reads)
    }
}
