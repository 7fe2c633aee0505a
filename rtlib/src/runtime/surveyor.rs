//! Decides when loops are measured, and skips the turns that their surveys allow.
//!
//! It works in *rounds*. A round that finds nothing worth skipping is followed by a rest in proportion to its cost, so
//! that surveys take only a small share of a run.

use alloc::vec::Vec;
use core::ops::Range;

use super::scheduler::Scheduler;
use super::skip;
use super::survey::{Loop, LoopId, Survey, Usage};
use super::watch::WatchRef;
use crate::abi::State;
use crate::time::Time;

/// A turn that is surveyed costs as much as this many short turns that are not. Skips must save that much to go on.
const COST_OF_A_TURN: u128 = 32;
/// How many turns the first round waits for its skips to pay.
const FIRST_WINDOW: u64 = 48;
/// How many steps of searching a round may spend on uses of watches, for each turn of its window.
const SEARCH_STEPS_PER_TURN: u64 = 4096;
/// After a fruitless round, loops run unwatched for this many turns for each step of work that it took.
const REST_FACTOR: u64 = 512;

pub(super) struct Surveyor {
    surveys: Vec<Survey>,
    /// How many turns a round waits for its skips to pay. It grows, so that slow loops get measured too.
    window: u64,
    /// The turns, the work at their ends, and the searching of traces since skips last paid for them.
    turns: u64,
    work: u64,
    searched: u64,
    /// The turns that were skipped meanwhile.
    skipped: u128,
}

impl Surveyor {
    pub(super) fn new() -> Self {
        Self { surveys: Vec::new(), window: FIRST_WINDOW, turns: 0, work: 0, searched: 0, skipped: 0 }
    }

    /// At the end of a turn: skips what can be skipped, and gives the moment when the loop goes on.
    pub(super) fn end_turn(&mut self, state: &mut State, scheduler: &mut Scheduler, ended: Loop) -> Time {
        let now = state.host.now;
        let mut until = now;
        let own = self.surveys.iter().position(|survey| survey.id == ended.id && survey.slots.start == state.slot);
        if let Some(index) = own
            && let Some(period) = self.surveys[index].conclude(now)
        {
            let turns = skip::safe_turns(&self.surveys, index, state, scheduler, &mut self.work);
            until.0 += turns * period;
            self.apply(index, turns);
        } else {
            if let Some(index) = own {
                self.surveys.swap_remove(index);
            }
            state.epoch += 1;
            self.surveys.push(Survey::new(ended, state.slot, state.epoch, now));
        }
        self.turns += 1;
        self.work += self.surveys.len() as u64;
        (state.unwatched_turns, state.surveying) = (0, !self.surveys.is_empty());
        if self.turns > self.window {
            self.rest(state);
        }
        until
    }

    fn rest(&mut self, state: &mut State) {
        state.unwatched_turns = self.work.saturating_mul(REST_FACTOR).try_into().unwrap_or(i64::MAX);
        state.surveying = false;
        *self = Self { window: self.window + self.window / 4, ..Self::new() };
    }

    /// Gives a loop's watches the state that they have after more turns.
    fn apply(&mut self, index: usize, turns: u128) {
        if turns == 0 {
            return;
        }
        self.skipped = self.skipped.saturating_add(turns);
        if self.skipped >= COST_OF_A_TURN * u128::from(self.turns) {
            (self.turns, self.work, self.searched, self.skipped) = (0, 0, 0, 0);
        }
        let survey = self.surveys.swap_remove(index);
        let slot = survey.slots.start;
        for trace in &survey.traces {
            let splits = trace.splits.saturating_mul(turns);
            if trace.switches {
                self.note(slot, trace.watch, Usage::Switches);
            }
            for around in self.surveys.iter_mut().filter(|around| around.follows(slot, trace.watch)) {
                let outer = around.trace(trace.watch);
                outer.splits = outer.splits.saturating_add(splits);
            }
            trace.watch.advance(trace.drift.wrapping_mul(turns), splits);
        }
        self.surveys.push(survey);
    }

    /// The running task is about to use a watch.
    pub(super) fn touch(&mut self, state: &mut State, watch: WatchRef, usage: Usage) {
        self.note(state.slot, watch, usage);
        // A turn may use any number of watches, any number of times.
        if self.searched / SEARCH_STEPS_PER_TURN > self.window {
            self.rest(state);
        }
    }

    fn note(&mut self, slot: usize, watch: WatchRef, usage: Usage) {
        if usage == Usage::Switches {
            self.surveys.retain(|survey| survey.slots.contains(&slot) || !survey.relies_on_setting(watch));
        }
        for survey in self.surveys.iter_mut().filter(|survey| survey.follows(slot, watch)) {
            self.searched += 1 + survey.traces.len() as u64;
            survey.note(watch, usage);
        }
    }

    pub(super) fn leave_loop(&mut self, state: &mut State, id: LoopId) {
        let slot = state.slot;
        self.retain(state, |survey| survey.id != id || survey.slots.start != slot);
    }

    /// Forgets the loops inside a cancelled fork. A loop around the fork has at least all of its slots.
    pub(super) fn cancel(&mut self, state: &mut State, slots: &Range<usize>) {
        let is_around = |survey: &Survey| survey.slots.start <= slots.start && slots.end <= survey.slots.end;
        self.retain(state, |survey| !slots.contains(&survey.slots.start) || is_around(survey));
    }

    /// Forgets the loops that the running task is not in.
    pub(super) fn forget_others(&mut self, state: &mut State) {
        let slot = state.slot;
        self.retain(state, |survey| survey.slots.contains(&slot));
    }

    pub(super) fn forget_all(&mut self, state: &mut State) {
        self.retain(state, |_| false);
    }

    fn retain(&mut self, state: &mut State, keep: impl Fn(&Survey) -> bool) {
        self.surveys.retain(keep);
        state.surveying = !self.surveys.is_empty();
    }
}
