//! Moving the program's clock, and keeping it in step with the wall when that is asked for.

use core::time::Duration;

use super::Host;
use super::input::NextKey;
use crate::time::{NANOS_PER_SECOND, Time};

/// A far deadline is waited for in pieces, so that no system call sees a huge time.
const LONGEST_WAIT: Duration = Duration::from_secs(24 * 60 * 60);

/// While the virtual clock follows the wall, it makes up for lateness of less than this, so that short sleeps do
/// not drift. More must be computation, which takes no time.
const CATCH_UP: Duration = Duration::from_millis(20);

/// A call of the prelude that takes more seconds than this by the wall looks like a program that has frozen.
const PATIENCE_SECONDS: u128 = 3;

/// Why the clock cannot move on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// It would pass `--max-time`, and now stands there.
    MaxTime,
    /// It would reach [`Time::END`].
    Overflow,
    /// Nothing is ever going to happen.
    Idle,
}

/// How many of the program's nanoseconds pass in a second on the wall. It is never zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Speed(u128);

impl Speed {
    pub(super) const NORMAL: Self = Self(NANOS_PER_SECOND);

    pub(super) fn per_second(time: Time) -> Option<Self> {
        (time > Time::ZERO).then_some(Self(time.0))
    }
}

/// Ties the program's clock to the wall. Every deadline counts from one origin, so that errors do not add up.
#[derive(Clone, Copy)]
pub(super) struct Tie {
    wall: Duration,
    time: Time,
    speed: Speed,
}

impl Tie {
    fn time_at(&self, wall: Duration) -> Time {
        let elapsed = wall.saturating_sub(self.wall).as_nanos();
        let (whole, fraction) = (self.speed.0 / NANOS_PER_SECOND, self.speed.0 % NANOS_PER_SECOND);
        let passed = elapsed.saturating_mul(whole).saturating_add(elapsed * fraction / NANOS_PER_SECOND);
        Time(self.time.0.saturating_add(passed))
    }

    fn wall_at(&self, time: Time) -> Duration {
        let ahead = time.0.saturating_sub(self.time.0);
        let nanos = match ahead.checked_mul(NANOS_PER_SECOND) {
            Some(scaled) => scaled.div_ceil(self.speed.0),
            // Such a time is only within reach at a speed whose fraction is of no account.
            None => ahead.div_ceil((self.speed.0 / NANOS_PER_SECOND).max(1)),
        };
        self.wall + Duration::from_nanos(nanos.try_into().unwrap_or(u64::MAX))
    }

    /// How long to wait next from `wall` on the way to `time`; zero once it has come.
    fn wait_for(&self, time: Time, wall: Duration) -> Duration {
        self.wall_at(time).saturating_sub(wall).min(LONGEST_WAIT)
    }
}

pub(super) enum Pace {
    Real(Tie),
    /// The virtual clock. If it has just followed the wall to a deadline, that tie and that deadline.
    Virtual(Option<(Tie, Time)>),
}

impl Pace {
    pub(super) fn new(speed: Option<Speed>, wall: Duration) -> Self {
        speed.map_or(Self::Virtual(None), |speed| Self::Real(Tie { wall, time: Time::ZERO, speed }))
    }

    /// The tie under which to wait for a live key from `now` on.
    fn tie_from(&mut self, now: Time, wall: Duration) -> Tie {
        match self {
            Self::Real(tie) => *tie,
            Self::Virtual(followed) => match followed.take() {
                Some((tie, reached)) if reached == now && wall < tie.wall_at(now) + CATCH_UP => tie,
                _ => Tie { wall, time: now, speed: Speed::NORMAL },
            },
        }
    }
}

impl Host {
    /// The latest time to which an engine may set `now` without calling [`Host::advance`].
    /// `wants_key` tells whether some task waits for a key.
    #[inline]
    pub fn horizon(&self, wants_key: bool) -> Time {
        self.update_signal_view();
        match self.pace {
            Pace::Real(_) => self.now,
            Pace::Virtual(_) => self.quiet_until(wants_key),
        }
    }

    /// The latest time up to which nothing outside the program can matter to it, whatever the pace.
    #[inline]
    pub fn quiet_until(&self, wants_key: bool) -> Time {
        match self.awaited_key(wants_key) {
            NextKey::At(time) => Time(time.0.saturating_sub(1)).min(self.last_moment()).max(self.now),
            NextKey::Live => self.now,
            NextKey::Never => self.last_moment(),
        }
    }

    /// Moves `now` to `deadline`, or to an earlier arrival of a key if `wants_key`, for when no task can run.
    /// A key may also arrive exactly at the deadline.
    pub fn advance(&mut self, deadline: Option<Time>, wants_key: bool) -> Result<(), Halt> {
        self.update_signal_view();
        let moment = match self.awaited_key(wants_key) {
            NextKey::At(time) => deadline.map_or(time, |deadline| deadline.min(time)),
            NextKey::Live => return self.await_live_key(deadline),
            NextKey::Never => deadline.ok_or(Halt::Idle)?,
        };
        let stop = match self.max_time {
            Some(max_time) => moment.min(max_time),
            None if moment >= Time::END => return Err(Halt::Overflow),
            None => moment,
        };
        if stop > self.now {
            self.keep_pace_until(stop);
            self.now = stop;
        }
        if stop == moment { Ok(()) } else { Err(Halt::MaxTime) }
    }

    /// For a caller that must not block in [`Host::advance`]: the moment that it would wait for, and whether a live
    /// key could come before. That moment is just past `--max-time` if it would halt there.
    #[doc(hidden)]
    #[inline]
    pub fn foresee(&self, deadline: Option<Time>, wants_key: bool) -> (Option<Time>, bool) {
        let limit = self.max_time.map(Time::next);
        let (moment, is_live) = match self.awaited_key(wants_key) {
            NextKey::At(time) => (Some(deadline.map_or(time, |deadline| deadline.min(time))), false),
            NextKey::Live => (deadline.or(limit), true),
            NextKey::Never => (deadline, false),
        };
        let moment = moment.map(|moment| limit.map_or(moment, |limit| limit.min(moment)));
        (moment.filter(|&moment| moment < Time::END), is_live)
    }

    /// If [`Host::advance`] is about to wait by the wall: the moment beyond which a call of the prelude that is under way
    /// deserves [`Host::note_slow_call`]. `is_paced` tells that the caller itself keeps the virtual clock to the wall.
    #[doc(hidden)]
    #[inline]
    pub fn patience(&self, deadline: Option<Time>, wants_key: bool, is_paced: bool) -> Option<Time> {
        let Speed(second) = match self.pace {
            Pace::Real(tie) => tie.speed,
            Pace::Virtual(_) if is_paced || matches!(self.awaited_key(wants_key), NextKey::Live) => Speed::NORMAL,
            Pace::Virtual(_) => return None,
        };
        // Looking through the tasks must cost little beside the wait, so one of under a millisecond is let go.
        let is_worth_a_look = !self.has_noted_slow_call && deadline?.0.saturating_sub(self.now.0) >= second / 1000;
        let end = Time(self.now.0.saturating_add(second.saturating_mul(PATIENCE_SECONDS)));
        (is_worth_a_look && end < self.last_moment()).then_some(end)
    }

    #[inline]
    fn awaited_key(&self, wants_key: bool) -> NextKey {
        if wants_key { self.input.next_key() } else { NextKey::Never }
    }

    #[inline]
    fn last_moment(&self) -> Time {
        self.max_time.unwrap_or(Time::LAST)
    }

    fn keep_pace_until(&mut self, time: Time) {
        let Pace::Real(tie) = self.pace else { return };
        while !tie.wait_for(time, self.system.wall()).is_zero() {
            self.flush();
            let wall = tie.wall_at(time).min(self.system.wall() + LONGEST_WAIT);
            self.system.sleep_until(wall);
        }
    }

    fn await_live_key(&mut self, deadline: Option<Time>) -> Result<(), Halt> {
        let stop = deadline.unwrap_or(Time::END).min(self.last_moment()).max(self.now);
        // With nothing else to wait for, only a key ends the wait, even when the clock has run out.
        let endless = deadline.is_none() && self.max_time.is_none();
        let tie = self.pace.tie_from(self.now, self.system.wall());
        loop {
            let timeout = if endless { LONGEST_WAIT } else { tie.wait_for(stop, self.system.wall()) };
            if timeout.is_zero() || (stop == self.now && !endless) {
                break;
            }
            if self.await_input(timeout) {
                let stamp = tie.time_at(self.system.wall()).max(self.now.next()).min(stop);
                self.admit_keys(stamp);
                if let NextKey::At(_) = self.input.next_key() {
                    self.now = stamp;
                    return Ok(());
                }
            }
        }

        self.now = stop;
        if let Pace::Virtual(followed) = &mut self.pace {
            *followed = Some((tie, stop));
        }
        if deadline.is_some_and(|deadline| deadline <= stop) {
            Ok(())
        } else if self.max_time.is_some() {
            self.record_unfinished_wait();
            Err(Halt::MaxTime)
        } else {
            Err(Halt::Overflow)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tie(speed: &str) -> Tie {
        let speed = Speed::per_second(Time::parse(speed.as_bytes()).unwrap()).unwrap();
        Tie { wall: Duration::from_secs(100), time: Time::ZERO, speed }
    }

    #[test]
    fn a_deadline_is_never_early_on_the_wall() {
        for speed in ["1e-9", "0.3", "1", "7.000000001", "1e12", "9e28"] {
            for time in [Time(1), Time(999), Time(3 * NANOS_PER_SECOND)] {
                let wall = tie(speed).wall_at(time);
                assert!(tie(speed).time_at(wall) >= time, "{time} at {speed}");
                assert!(tie(speed).time_at(wall - Duration::from_nanos(1)) < time, "{time} at {speed}");
            }
        }
    }

    #[test]
    fn extreme_times_and_speeds_saturate() {
        assert!(tie("1e-9").wall_at(Time::LAST) > Duration::from_secs(1 << 33));
        assert_eq!(tie("1e28").wall_at(Time(10_u128.pow(37))), Duration::from_secs(101));
        assert!(tie("9e28").time_at(Duration::from_secs(1 << 33)) >= Time::END);
    }
}
