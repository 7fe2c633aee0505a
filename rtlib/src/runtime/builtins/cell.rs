//! The prelude's `cell`.
//!
//! At rest, a cell of whole numbers is five words, which compiled code uses inline. A write that another task could
//! see half-way turns it into the watches of `cells.sw`, and takes the text's steps one by one.

use core::ptr;

use super::{Call, Outcome};
use crate::abi::{CELL_LIMIT, Cell, CellWatches, NOT_A_WORD};
use crate::runtime::Runtime;
use crate::time::{NANOS_PER_SECOND as SECOND, Time};

/// One of a cell's two copies: its value is the difference of the sums of its rises and its falls.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub(super) rises: u128,
    pub(super) falls: u128,
}

impl Tally {
    /// Its value, and how long it takes to read.
    pub(super) fn read(self) -> (u128, u128) {
        (self.rises.saturating_sub(self.falls), if self.falls > 0 { self.rises } else { 0 })
    }

    /// The tally with a new value, and how long `_store` takes to make it so.
    pub(super) fn written(self, value: u128) -> (Self, u128) {
        let (thinking, _, amount) = self.plan(value);
        let rises = self.rises.max(self.falls + value);
        (Self { rises, falls: rises - value }, thinking.saturating_add(amount))
    }

    /// How long `_store` takes to decide, whether it then advances the rises or else the falls, and by how much.
    fn plan(self, value: u128) -> (u128, bool, u128) {
        let goal = self.falls + value;
        if goal > self.rises {
            (goal.saturating_mul(2), true, goal - self.rises)
        } else {
            (2 * goal + self.rises, false, self.rises - goal)
        }
    }
}

/// Indexes of [`CellWatches::bases`]. Each copy has its rises and then its falls.
const LEFT: usize = 0;
const RIGHT: usize = 2;
const SIDE: usize = 4;
const ISSUED: usize = 5;

impl CellWatches {
    fn reading(&self, watch: usize, now: Time) -> u128 {
        if self.running[watch] { now.0 - self.bases[watch].0 } else { self.bases[watch].0 }
    }

    fn start(&mut self, watch: usize, now: Time) {
        (self.bases[watch].0, self.running[watch]) = (now.0 - self.reading(watch, now), true);
    }

    fn stop(&mut self, watch: usize, now: Time) -> u128 {
        (self.bases[watch].0, self.running[watch]) = (self.reading(watch, now), false);
        self.bases[watch].0
    }

    fn tally(&self, copy: usize, now: Time) -> Tally {
        Tally { rises: self.reading(copy, now), falls: self.reading(copy + 1, now) }
    }

    fn copy_in_use(&self, now: Time) -> usize {
        if self.side_splits.0 < self.reading(SIDE, now) { RIGHT } else { LEFT }
    }

    /// `voided` is always one split behind `issued`.
    fn is_good(&self, ticket: u128) -> bool {
        self.issued_splits.0 - SECOND < ticket
    }
}

impl Cell {
    pub(in crate::runtime) fn new(value: Time, runtime: &mut Runtime) -> Self {
        let watches = ptr::null_mut();
        let mut cell = Self { watches, rises: 0, falls: 0, spare_rises: 0, spare_falls: 0, switch_seconds: 1 };
        if !cell.set_words(Tally { rises: value.0, falls: 0 }, Tally::default(), 1) {
            cell.as_watches(runtime).bases[LEFT] = value;
        }
        cell
    }

    /// The watches of a cell that is not words.
    fn watches(&mut self) -> &mut CellWatches {
        // SAFETY: the pointer is null or to watches that only this cell has, and keeps alive.
        unsafe { self.watches.as_mut() }.expect("the cell has had its watches made")
    }

    fn is_words(&self) -> bool {
        self.rises != NOT_A_WORD
    }

    /// The copy in use and the spare one, of a cell that is words.
    fn tallies(&self) -> [Tally; 2] {
        let tally = |rises, falls| Tally { rises: u128::from(rises) * SECOND, falls: u128::from(falls) * SECOND };
        [tally(self.rises, self.falls), tally(self.spare_rises, self.spare_falls)]
    }

    /// Changes nothing, and returns false, unless all the sums are whole and below the limit.
    fn set_words(&mut self, in_use: Tally, spare: Tally, switch_seconds: u64) -> bool {
        let word = |sum| Time(sum).whole_seconds().filter(|&seconds| seconds < CELL_LIMIT);
        let sums = (word(in_use.rises), word(in_use.falls), word(spare.rises), word(spare.falls));
        let (Some(rises), Some(falls), Some(spare_rises), Some(spare_falls)) = sums else { return false };
        (self.rises, self.falls, self.spare_rises, self.spare_falls) = (rises, falls, spare_rises, spare_falls);
        self.switch_seconds = switch_seconds;
        true
    }

    /// The cell as watches. The tickets and the fraction of `side` go on from where they were, since a writer whose
    /// ticket is void may still be asleep.
    fn as_watches(&mut self, runtime: &mut Runtime) -> &mut CellWatches {
        if !self.is_words() {
            return self.watches();
        }
        if self.watches.is_null() {
            let mut first = CellWatches { issued_splits: Time(SECOND), ..CellWatches::default() };
            first.bases[ISSUED] = Time(SECOND);
            self.watches = runtime.allocate(size_of::<CellWatches>()).cast();
            // SAFETY: the new object is aligned, and large enough.
            unsafe { self.watches.write(first) };
        }
        let ([in_use, spare], left_is_in_use) = (self.tallies(), self.switch_seconds == 1);
        (self.rises, self.spare_rises) = (NOT_A_WORD, NOT_A_WORD);
        let watches = self.watches();
        let [left, right] = if left_is_in_use { [in_use, spare] } else { [spare, in_use] };
        watches.bases[..SIDE].copy_from_slice(&[left.rises, left.falls, right.rises, right.falls].map(Time));
        watches.bases[SIDE].0 += SECOND;
        let level = watches.bases[SIDE].0.next_multiple_of(SECOND);
        watches.side_splits = Time(if left_is_in_use { level } else { level - SECOND });
        watches
    }

    /// Goes back to words after a write, if it can.
    fn come_to_rest(&mut self, now: Time) {
        let watches = self.watches();
        if !watches.running.contains(&true) {
            let copy = watches.copy_in_use(now);
            let (in_use, spare) = (watches.tally(copy, now), watches.tally(RIGHT - copy, now));
            self.set_words(in_use, spare, (copy == LEFT).into());
        }
    }

    /// Does a whole write, if the cell stays words and the write takes less than `within`. Gives how long it takes.
    fn write_at_once(&mut self, value: u128, within: u128) -> Option<u128> {
        if !self.is_words() {
            return None;
        }
        let [in_use, spare] = self.tallies();
        let (written, storing) = spare.written(value);
        let duration = storing.saturating_add(u128::from(1 + self.switch_seconds) * SECOND);
        (duration < within && self.set_words(written, in_use, 1 - self.switch_seconds)).then_some(duration)
    }
}

/// `cell -> number`.
pub(super) fn get(call: &mut Call<'_>, resumed: u32) -> Outcome {
    if resumed != 0 {
        return Ok(());
    }
    let (cell, now) = (call.cell(), call.now());
    let tally = if cell.is_words() {
        cell.tallies()[0]
    } else {
        let watches = cell.watches();
        let copy = watches.copy_in_use(now);
        // What a running watch changes, no measured turn can stand for.
        if watches.running[copy] || watches.running[copy + 1] || watches.running[SIDE] && copy == LEFT {
            call.runtime.surveyor.forget_all(&mut call.runtime.state);
        }
        watches.tally(copy, now)
    };
    let (value, duration) = tally.read();
    call.values[0] = value;
    call.sleep(duration, 1)
}

/// Where a write keeps what it must remember, after the cell.
const VALUE: usize = 1;
const TICKET: usize = 2;
/// The watch that is being advanced, and by how much.
const TARGET: usize = 3;
const AMOUNT: usize = 4;
/// The time of the earlier attempts, and the moment when this one began.
const SPENT: usize = 5;
const BEGAN: usize = 6;

/// The steps of a write. Each ends with a sleep.
mod step {
    pub(super) const CALLED: u32 = 0;
    pub(super) const TAKE_TICKET: u32 = 1;
    pub(super) const PLAN: u32 = 2;
    pub(super) const ADVANCE: u32 = 3;
    pub(super) const SWITCH: u32 = 4;
    pub(super) const DONE: u32 = 5;
}

/// `cell, number`, for a cell that other tasks may reach.
pub(super) fn set(call: &mut Call<'_>, resumed: u32) -> Outcome {
    call.runtime.forget_other_surveys();
    write(call, resumed, call.to_horizon())
}

/// `cell, number`, for a cell that only this task can reach.
pub(super) fn set_own(call: &mut Call<'_>, resumed: u32) -> Outcome {
    write(call, resumed, u128::MAX)
}

/// A write that takes less than `unseen_for` cannot be seen half-way.
fn write(call: &mut Call<'_>, mut next: u32, unseen_for: u128) -> Outcome {
    if next == step::CALLED {
        if let Some(duration) = call.cell().write_at_once(call.values[VALUE], unseen_for) {
            return call.sleep(duration, step::DONE);
        }
        (call.values[SPENT], next) = (0, step::TAKE_TICKET);
    }
    while next != step::DONE {
        let (cell, now) = (call.cell(), call.now());
        let (duration, after) = take_step(cell.as_watches(call.runtime), call.values, next, now).unwrap_or_else(|| {
            // Each failure lengthens the pause.
            call.values[SPENT] += now.0 - call.values[BEGAN];
            (call.values[SPENT], step::TAKE_TICKET)
        });
        if after == step::DONE {
            cell.come_to_rest(now);
        }
        next = after;
        call.sleep(duration, next)?;
    }
    Ok(())
}

/// Gives the sleep that ends the step, and the step after it; nothing if another writer has come between.
fn take_step(watches: &mut CellWatches, values: &mut [u128], current: u32, now: Time) -> Option<(u128, u32)> {
    match current {
        step::TAKE_TICKET => {
            values[BEGAN] = now.0;
            watches.start(ISSUED, now);
            Some((SECOND, step::PLAN))
        }
        step::PLAN => {
            let ticket = watches.stop(ISSUED, now);
            if ticket <= watches.issued_splits.0 {
                return None;
            }
            watches.issued_splits = Time(ticket.next_multiple_of(SECOND));
            watches.stop(SIDE, now);
            let copy = RIGHT - watches.copy_in_use(now);
            let tally = Tally { rises: watches.stop(copy, now), falls: watches.stop(copy + 1, now) };
            let (thinking, rises, amount) = tally.plan(values[VALUE]);
            (values[TICKET], values[TARGET], values[AMOUNT]) = (ticket, (copy + usize::from(!rises)) as u128, amount);
            Some((thinking, step::ADVANCE))
        }
        _ if !watches.is_good(values[TICKET]) => None,
        step::ADVANCE => {
            watches.start(values[TARGET] as usize, now);
            Some((values[AMOUNT], step::SWITCH))
        }
        _ => {
            let advanced = values[TARGET] as usize;
            watches.stop(advanced, now);
            if (RIGHT..SIDE).contains(&advanced) {
                values[TARGET] = SIDE as u128;
                watches.start(SIDE, now);
                return Some((SECOND, step::SWITCH));
            }
            if advanced != SIDE {
                watches.side_splits = Time(watches.reading(SIDE, now).next_multiple_of(SECOND));
            }
            Some((0, step::DONE))
        }
    }
}
