//! How many turns of a measured loop can be taken at once, with nothing able to tell.
//!
//! The turns must end before any other task does something that could see them. For most tasks that is
//! their deadline. A task in another measured loop is harmless for as long as the two loops start or stop no watch that the other reads,
//! and their splits together reach no count that anything tests or waits for.

use alloc::vec;
use alloc::vec::Vec;

use super::scheduler::Scheduler;
use super::sort::sort_by_key;
use super::survey::{Survey, Trace};
use crate::abi::State;
use crate::time::Time;

/// The turns that the loop of `surveys[own]`, which is between two turns, may skip.
pub(super) fn safe_turns(
    surveys: &[Survey],
    own: usize,
    state: &State,
    scheduler: &mut Scheduler,
    work: &mut u64,
) -> u128 {
    let own = &surveys[own];
    let now = state.host.now;
    let period = own.period.unwrap_or(0);
    if period > 0 && own.is_isolated() {
        return (Time::END.0 - 1 - now.0) / period;
    }
    let mut loops = if period == 0 { Vec::new() } else { steady_loops_beside(surveys, own) };
    loops.push(own);
    let mut allowed = turns_before_meeting(&loops, scheduler);
    let own_turns = allowed.pop().unwrap_or(0);
    loops.pop();
    if period == 0 {
        // With no test to change, the loop spins for ever, and skipping would not show.
        return if own_turns == u128::MAX { 0 } else { own_turns };
    }

    let before = |deadline: Time| deadline.0.saturating_sub(1);
    let mut until = if scheduler.has_served() { now.0 } else { state.host.quiet_until(scheduler.wants_key()).0 };
    if loops.is_empty() {
        until = until.min(before(scheduler.first().deadline));
    } else {
        scheduler.each(|task| {
            *work += 1;
            let index = loops.partition_point(|other| other.slots.end <= task.slot);
            let harmless_until = match loops.get(index).filter(|other| other.slots.contains(&task.slot)) {
                // A stretch of time can take in part of a turn at each end.
                Some(other) => allowed[index]
                    .checked_sub(2)
                    .map_or(0, |turns| now.0.saturating_add(turns.saturating_mul(other.period.unwrap_or(0)))),
                None => 0,
            };
            until = until.min(harmless_until.max(before(task.deadline)));
        });
    }
    own_turns.min(until.saturating_sub(now.0) / period)
}

/// The outermost loops of other tasks whose turns repeat and take time, in the order of their slots.
fn steady_loops_beside<'a>(surveys: &'a [Survey], own: &Survey) -> Vec<&'a Survey> {
    let is_steady = |survey: &Survey| survey.period.is_some_and(|period| period > 0) && survey.tests_hold();
    let others = surveys.iter().filter(|survey| !survey.slots.contains(&own.slots.start));
    let mut loops: Vec<_> = others.filter(|survey| is_steady(survey)).collect();
    sort_by_key(&mut loops, |survey| (survey.slots.start, usize::MAX - survey.slots.end));
    loops.dedup_by(|inner, outer| outer.slots.contains(&inner.slots.start));
    loops
}

/// For each loop, the turns that it can take without meeting another or changing the outcome of a test.
/// The last loop is the one that skips.
fn turns_before_meeting(loops: &[&Survey], scheduler: &Scheduler) -> Vec<u128> {
    let mut allowed = vec![u128::MAX; loops.len()];
    let mut uses: Vec<(usize, &Trace)> = Vec::new();
    for (index, survey) in loops.iter().enumerate() {
        uses.extend(survey.traces.iter().map(|trace| (index, trace)));
    }
    sort_by_key(&mut uses, |(_, trace)| trace.watch);
    for sharing in uses.chunk_by(|(_, a), (_, b)| a.watch == b.watch) {
        let watch = sharing[0].1.watch;
        let on_setting = || sharing.iter().filter(|(_, trace)| trace.setting.is_some());
        if on_setting().count() > 1 && on_setting().any(|(_, trace)| trace.switches) {
            // The others then count as ordinary tasks, and the skip ends before they run.
            on_setting().filter(|(index, _)| index + 1 < loops.len()).for_each(|&(index, _)| allowed[index] = 0);
        }
        let thresholds = sharing.iter().filter_map(|(_, trace)| trace.threshold);
        let Some(threshold) = thresholds.chain(scheduler.awaited_splits(watch)).min() else { continue };
        // Equal shares may leave some unused, but each skip then takes a fixed part of what is left.
        let splitters = || sharing.iter().filter(|(_, trace)| trace.splits > 0);
        let room = threshold.0.saturating_sub(watch.splits().0 + 1);
        let share = room / splitters().count().max(1) as u128;
        splitters().for_each(|&(index, trace)| allowed[index] = allowed[index].min(share / trace.splits));
    }
    allowed
}
