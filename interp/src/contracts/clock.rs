//! What the prelude's arithmetic gives, and how long it takes. Numbers are counts of nanoseconds.
//!
//! Each method passes the same deadlines as the text of its name, in order. So a call that runs into the end of the
//! clock stops at the very deadline that the text would, and the same task is blamed.

use stopwatch_frontend::number::Number;
use stopwatch_rtlib::time::Time;

pub(super) const ONE: u128 = Number::NANOS_PER_UNIT;
const END: u128 = Time::END.0;

/// The moment that a call has come to. It stays at the first deadline that is out of reach, and the call's value is
/// then never used.
pub(super) struct Clock(pub(super) u128);

impl Clock {
    pub(super) fn has_overflowed(&self) -> bool {
        self.0 >= END
    }

    pub(super) fn sleep(&mut self, length: u128) {
        if !self.has_overflowed() {
            self.0 += length;
        }
    }

    /// Sleeps for each of `lengths` in turn, `turns` times over.
    pub(super) fn repeat<const N: usize>(&mut self, turns: u128, lengths: [u128; N]) {
        if self.has_overflowed() {
            return;
        }
        let (turn, room) = (lengths.iter().sum::<u128>(), END - 1 - self.0);
        match turn.checked_mul(turns).filter(|&total| total <= room) {
            Some(total) => self.0 += total,
            None => {
                self.0 += room / turn * turn;
                for length in lengths {
                    self.sleep(length);
                }
            }
        }
    }

    pub(super) fn add(&mut self, a: u128, b: u128) -> u128 {
        self.sleep(a);
        self.sleep(b);
        a.saturating_add(b)
    }

    pub(super) fn sub(&mut self, a: u128, b: u128) -> u128 {
        self.sleep(a.min(b));
        self.sleep(a.saturating_sub(b));
        a.saturating_sub(b)
    }

    pub(super) fn lt(&mut self, a: u128, b: u128) -> bool {
        self.sleep(a.min(b));
        a < b
    }

    pub(super) fn ne(&mut self, a: u128, b: u128) -> bool {
        self.lt(a, b) | self.lt(b, a)
    }

    pub(super) fn min(&mut self, a: u128, b: u128) -> u128 {
        if self.lt(b, a) { b } else { a }
    }

    pub(super) fn max(&mut self, a: u128, b: u128) -> u128 {
        if self.lt(a, b) { b } else { a }
    }

    /// Nothing unless the smaller factor is whole.
    pub(super) fn mul(&mut self, a: u128, b: u128) -> Option<u128> {
        let (smaller, larger) = (self.min(a, b), self.max(a, b));
        let (whole, 0) = self.remainder(smaller, ONE)? else { return None };
        self.repeat(whole, [larger]);
        Some(larger.saturating_mul(whole))
    }

    /// Nothing unless `b` is at least 1.
    pub(super) fn div(&mut self, a: u128, b: u128) -> Option<u128> {
        if self.lt(b, ONE) { None } else { self.portion(a, b, ONE) }
    }

    /// How often `unit` fits into `n`, and what is left. Nothing if it is 0.
    pub(super) fn remainder(&mut self, n: u128, unit: u128) -> Option<(u128, u128)> {
        let times = n.checked_div(unit)?;
        let rest = n - times * unit;
        self.repeat(times, [unit]);
        self.sleep(rest);
        self.sleep(unit - rest);
        Some((times, self.sub(unit, unit - rest)))
    }

    /// `gain` for each whole `unit` in `n`. Nothing if the unit is 0, or less than the gain.
    pub(super) fn portion(&mut self, n: u128, unit: u128, gain: u128) -> Option<u128> {
        let times = n.checked_div(unit).filter(|_| gain <= unit)?;
        let rest = n - times * unit;
        let idle = self.sub(unit, gain);
        // The first unit gains nothing, and `n` ends within the last.
        let last_gain = if times == 0 { 0 } else { gain };
        if times > 0 {
            self.sleep(unit);
            self.repeat(times - 1, [gain, idle]);
        }
        self.sleep(rest.min(last_gain));
        self.sleep(rest.abs_diff(last_gain));
        self.sleep(unit - rest.max(last_gain));
        Some(times * gain)
    }

    /// The text of `n`. Nothing if the clock overflows, since the deadlines of `_measure` are left out.
    pub(super) fn print(&mut self, n: u128) -> Option<String> {
        self.sleep(n);
        let (mut text, mut rest) = (String::new(), n);
        let mut place = 10_u128.pow(n.max(ONE).ilog10());
        while place >= ONE || rest > 0 {
            if place == ONE / 10 {
                text.push('.');
            }
            let digit;
            (digit, rest) = self.remainder(rest, place)?;
            self.sleep(rest);
            text.push(char::from(b'0' + digit as u8));
            place /= 10;
        }
        (!self.has_overflowed()).then_some(text)
    }
}
