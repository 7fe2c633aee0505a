//! The prelude's `cell`.
//!
//! At rest, a cell of whole numbers is five words, which compiled code uses inline. A write that another task could
//! see half-way turns it into the watches of `cells.sw`, and takes the text's steps one by one.

use core::ptr;

use super::{Call, Outcome};
use crate::abi::{CELL_LIMIT, Cell, CellWatches, NOT_A_WORD, ROUTINE_VALUES};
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

/// The watches of the text, in the order of [`CellWatches::bases`].
#[derive(Clone, Copy, PartialEq, Eq)]
enum Watch {
    LeftRises,
    LeftFalls,
    RightRises,
    RightFalls,
    Side,
    Issued,
}

impl Watch {
    const ALL: [Self; 6] =
        [Self::LeftRises, Self::LeftFalls, Self::RightRises, Self::RightFalls, Self::Side, Self::Issued];
}

/// Which of the two copies.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Half {
    Left,
    Right,
}

impl Half {
    fn other(self) -> Self {
        if self == Self::Left { Self::Right } else { Self::Left }
    }

    fn rises(self) -> Watch {
        if self == Self::Left { Watch::LeftRises } else { Watch::RightRises }
    }

    fn falls(self) -> Watch {
        if self == Self::Left { Watch::LeftFalls } else { Watch::RightFalls }
    }
}

impl CellWatches {
    fn is_running(&self, watch: Watch) -> bool {
        self.running[watch as usize]
    }

    fn base(&mut self, watch: Watch) -> &mut u128 {
        &mut self.bases[watch as usize].0
    }

    fn reading(&self, watch: Watch, now: Time) -> u128 {
        let Time(base) = self.bases[watch as usize];
        if self.is_running(watch) { now.0 - base } else { base }
    }

    fn start(&mut self, watch: Watch, now: Time) {
        *self.base(watch) = now.0 - self.reading(watch, now);
        self.running[watch as usize] = true;
    }

    fn stop(&mut self, watch: Watch, now: Time) -> u128 {
        let reading = self.reading(watch, now);
        *self.base(watch) = reading;
        self.running[watch as usize] = false;
        reading
    }

    fn tally(&self, half: Half, now: Time) -> Tally {
        Tally { rises: self.reading(half.rises(), now), falls: self.reading(half.falls(), now) }
    }

    fn set_tally(&mut self, half: Half, tally: Tally) {
        *self.base(half.rises()) = tally.rises;
        *self.base(half.falls()) = tally.falls;
    }

    fn half_in_use(&self, now: Time) -> Half {
        if self.side_splits.0 < self.reading(Watch::Side, now) { Half::Right } else { Half::Left }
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
            *cell.as_watches(runtime).base(Watch::LeftRises) = value.0;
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
            *first.base(Watch::Issued) = SECOND;
            self.watches = runtime.allocate(size_of::<CellWatches>()).cast();
            // SAFETY: the new object is aligned, and large enough.
            unsafe { self.watches.write(first) };
        }
        let [in_use, spare] = self.tallies();
        let half = if self.switch_seconds == 1 { Half::Left } else { Half::Right };
        (self.rises, self.spare_rises) = (NOT_A_WORD, NOT_A_WORD);
        let watches = self.watches();
        watches.set_tally(half, in_use);
        watches.set_tally(half.other(), spare);
        *watches.base(Watch::Side) += SECOND;
        let level = watches.base(Watch::Side).next_multiple_of(SECOND);
        watches.side_splits = Time(if half == Half::Left { level } else { level - SECOND });
        watches
    }

    /// Goes back to words after a write, if it can.
    fn come_to_rest(&mut self, now: Time) {
        let watches = self.watches();
        if !watches.running.contains(&true) {
            let half = watches.half_in_use(now);
            let (in_use, spare) = (watches.tally(half, now), watches.tally(half.other(), now));
            self.set_words(in_use, spare, (half == Half::Left).into());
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
pub(super) fn get(cell: &mut Cell, call: &mut Call<'_>, resumed: u32) -> Outcome {
    if resumed != 0 {
        return Ok(());
    }
    let tally = if cell.is_words() {
        cell.tallies()[0]
    } else {
        let watches = cell.watches();
        let half = watches.half_in_use(call.now());
        let is_changing = watches.is_running(half.rises())
            || watches.is_running(half.falls())
            || watches.is_running(Watch::Side) && half == Half::Left;
        // What a running watch changes, no measured turn can stand for.
        if is_changing {
            call.runtime.surveyor.forget_all(&mut call.runtime.state);
        }
        watches.tally(half, call.now())
    };
    let (value, duration) = tally.read();
    call.values[0] = value;
    call.sleep(duration, 1)
}

/// `cell, number`.
pub(super) fn set(cell: &mut Cell, call: &mut Call<'_>, resumed: u32) -> Outcome {
    call.runtime.forget_other_surveys();
    write(cell, call, Step::ALL[resumed as usize])
}

/// What a write does next. Between two steps it sleeps, and other tasks may run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Begin,
    /// Starts `issued`, whose reading a second later is the ticket.
    AskForTicket,
    /// Voids the earlier tickets, and works out how to give the spare copy the new value.
    Plan,
    /// Starts one of the spare copy's watches.
    Advance,
    /// Stops that watch. The left copy is then put in use by splits, and the right one by starting `side`.
    Switch,
    /// Stops `side`.
    EndSwitch,
    Done,
}

impl Step {
    /// By the entry at which the routine is resumed.
    const ALL: [Self; 7] =
        [Self::Begin, Self::AskForTicket, Self::Plan, Self::Advance, Self::Switch, Self::EndSwitch, Self::Done];
}

/// A write that ends before the horizon cannot be seen half-way.
fn write(cell: &mut Cell, call: &mut Call<'_>, mut step: Step) -> Outcome {
    let mut writer = match step {
        Step::Begin => {
            let [_cell, value, ..] = *call.values;
            if let Some(duration) = cell.write_at_once(value, call.to_horizon()) {
                return call.sleep(duration, Step::Done as u32);
            }
            Writer::new(value)
        }
        Step::Done => return Ok(()),
        _ => Writer::restore(call.values),
    };
    while step != Step::Done {
        let (duration, next) = writer.take(step, cell.as_watches(call.runtime), call.now());
        step = next;
        if step == Step::Done {
            cell.come_to_rest(call.now());
        }
        call.sleep(duration, step as u32).inspect_err(|_| writer.save(call.values))?;
    }
    Ok(())
}

/// What a write remembers from one step to the next.
struct Writer {
    value: u128,
    ticket: u128,
    /// The spare copy's watch that has to advance, and by how much.
    target: Watch,
    amount: u128,
    /// The moment when this attempt began, and the time that the earlier ones took.
    began: u128,
    spent: u128,
}

impl Writer {
    fn new(value: u128) -> Self {
        Self { value, ticket: 0, target: Watch::LeftRises, amount: 0, began: 0, spent: 0 }
    }

    /// The cell stays first in the frame, which keeps it alive.
    fn save(&self, frame: &mut [u128; ROUTINE_VALUES]) {
        let Self { value, ticket, target, amount, began, spent } = *self;
        frame[1..7].copy_from_slice(&[value, ticket, target as u128, amount, began, spent]);
    }

    fn restore(frame: &[u128; ROUTINE_VALUES]) -> Self {
        let [_cell, value, ticket, target, amount, began, spent, ..] = *frame;
        Self { value, ticket, target: Watch::ALL[target as usize], amount, began, spent }
    }

    /// Takes a step. Gives the sleep that follows it, and the step after that.
    fn take(&mut self, step: Step, watches: &mut CellWatches, now: Time) -> (u128, Step) {
        match step {
            Step::Begin | Step::AskForTicket => {
                self.began = now.0;
                watches.start(Watch::Issued, now);
                (SECOND, Step::Plan)
            }
            Step::Plan => self.plan(watches, now),
            Step::Advance | Step::Switch | Step::EndSwitch if !watches.is_good(self.ticket) => self.back_off(now),
            Step::Advance => {
                watches.start(self.target, now);
                (self.amount, Step::Switch)
            }
            Step::Switch => {
                watches.stop(self.target, now);
                if matches!(self.target, Watch::RightRises | Watch::RightFalls) {
                    watches.start(Watch::Side, now);
                    return (SECOND, Step::EndSwitch);
                }
                watches.side_splits = Time(watches.reading(Watch::Side, now).next_multiple_of(SECOND));
                (0, Step::Done)
            }
            Step::EndSwitch => {
                watches.stop(Watch::Side, now);
                (0, Step::Done)
            }
            Step::Done => unreachable!("a write that is done takes no step"),
        }
    }

    fn plan(&mut self, watches: &mut CellWatches, now: Time) -> (u128, Step) {
        self.ticket = watches.stop(Watch::Issued, now);
        if self.ticket <= watches.issued_splits.0 {
            return self.back_off(now);
        }
        watches.issued_splits = Time(self.ticket.next_multiple_of(SECOND));
        // An earlier writer may have left any of these running.
        watches.stop(Watch::Side, now);
        let spare = watches.half_in_use(now).other();
        let tally = Tally { rises: watches.stop(spare.rises(), now), falls: watches.stop(spare.falls(), now) };
        let (thinking, is_rise, amount) = tally.plan(self.value);
        self.target = if is_rise { spare.rises() } else { spare.falls() };
        self.amount = amount;
        (thinking, Step::Advance)
    }

    /// Another writer has come between. Each such failure lengthens the pause.
    fn back_off(&mut self, now: Time) -> (u128, Step) {
        self.spent += now.0 - self.began;
        (self.spent, Step::AskForTicket)
    }
}
