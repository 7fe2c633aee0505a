//! How long the prelude's arithmetic takes.
//!
//! Each method follows the definition of the same name in `arithmetic.sw`, sleep for sleep. All numbers are
//! nanoseconds. A method gives nothing once the time reaches the end of the clock, since no result is needed then.

use super::cell::Tally;
use crate::abi::Calculation;
use crate::time::{NANOS_PER_SECOND as SECOND, Time};

impl Calculation {
    /// How long its text takes, which is [`Time::END`] if it could never finish.
    #[inline]
    pub fn duration(self, Time(a): Time, Time(b): Time) -> Time {
        let mut elapsed = Elapsed(0);
        let result = match self {
            _ if a.max(b) >= Time::END.0 => None,
            Self::Mul => elapsed.mul(a, b),
            Self::Div => elapsed.div(a, b),
            Self::Mod => elapsed.remainder(a, b),
            Self::Pow => elapsed.pow(a, b),
            Self::Sqrt => elapsed.sqrt(a),
        };
        if result.is_some() { Time(elapsed.0) } else { Time::END }
    }
}

/// The time that a calculation has taken so far.
struct Elapsed(u128);

impl Elapsed {
    #[inline(always)]
    fn sleep(&mut self, duration: u128) -> Option<u128> {
        self.0 = self.0.checked_add(duration).filter(|&total| total < Time::END.0)?;
        Some(duration)
    }

    fn add(&mut self, a: u128, b: u128) -> Option<u128> {
        self.sleep(a + b)
    }

    fn sub(&mut self, a: u128, b: u128) -> Option<u128> {
        Some(self.sleep(a)?.saturating_sub(b))
    }

    fn lt(&mut self, a: u128, b: u128) -> Option<bool> {
        self.sleep(a.min(b))?;
        Some(a < b)
    }

    fn multiple(&mut self, amount: u128, count: u128) -> Option<u128> {
        self.sleep(amount.checked_mul(count)?)
    }

    /// The quotient and the remainder. `_portion` and `_remainder` both take two units more than fit.
    #[inline(always)]
    fn measure(&mut self, n: u128, unit: u128) -> Option<(u128, u128)> {
        // Dividing words is far quicker, and most of all by a constant.
        let count = match (u64::try_from(n), u64::try_from(unit)) {
            (Ok(n), Ok(unit)) => n.checked_div(unit)?.into(),
            _ => n.checked_div(unit)?,
        };
        let fitting = count * unit;
        self.sleep(fitting + 2 * unit)?;
        Some((count, n - fitting))
    }

    fn portion(&mut self, n: u128, unit: u128, gain: u128) -> Option<u128> {
        Some(self.measure(n, unit)?.0 * gain)
    }

    fn remainder(&mut self, n: u128, unit: u128) -> Option<u128> {
        Some(self.measure(n, unit)?.1)
    }

    fn mul(&mut self, a: u128, b: u128) -> Option<u128> {
        let (smaller, larger) = (a.min(b), a.max(b));
        self.add(smaller, smaller)?;
        match self.measure(smaller, SECOND)? {
            (count, 0) => self.multiple(larger, count),
            _ => self.mixed_product(smaller, larger),
        }
    }

    fn mixed_product(&mut self, a: u128, b: u128) -> Option<u128> {
        let (a_count, a_fraction) = self.measure(a, SECOND)?;
        let (b_count, b_fraction) = self.measure(b, SECOND)?;
        self.add(a, b)?;
        let exact = self.multiple(b, a_count)? + self.multiple(a_fraction, b_count)?;
        if b_fraction == 0 {
            return Some(exact);
        }
        let (rounded, duration) = fraction_product(a_fraction as u64, b_fraction as u64);
        self.sleep(duration.into())?;
        Some(exact + self.sleep(rounded.into())?)
    }

    fn div(&mut self, mut a: u128, mut b: u128) -> Option<u128> {
        if self.lt(b, SECOND)? {
            self.add(a, b)?;
            while (1..SECOND).contains(&b) {
                self.add(a, b)?;
                (a, b) = (2 * a, 2 * b);
                self.lt(b, SECOND)?;
            }
        }
        self.portion(a, b, SECOND)
    }

    fn pow(&mut self, a: u128, n: u128) -> Option<u128> {
        if self.lt(n, SECOND)? {
            return Some(SECOND);
        }
        let (base, fraction) = self.measure(a, SECOND)?;
        if fraction > 0 {
            let exponent = self.portion(n, SECOND, SECOND)?;
            return self.power_by_squaring(a, exponent);
        }
        if self.lt(a, 2 * SECOND)? {
            return Some(a);
        }
        let mut power = self.sleep(SECOND)?;
        self.sleep(a)?;
        // The power doubles at least, so the clock ends within a hundred turns.
        for _ in 0..self.measure(n, SECOND)?.0 {
            power += self.multiple(power, base - 1)?;
        }
        Some(power)
    }

    fn power_by_squaring(&mut self, a: u128, n: u128) -> Option<u128> {
        let mut power = self.cell(SECOND)?;
        let mut square = self.cell(a)?;
        let mut weight = self.sleep(SECOND)?;
        loop {
            let bits = self.portion(n, weight, SECOND)?;
            let factor = self.get(&square)?;
            if self.remainder(bits, 2 * SECOND)? > 0 {
                let old = self.get(&power)?;
                let new = self.mul(old, factor)?;
                self.set(&mut power, new)?;
            }
            if self.lt(bits, 2 * SECOND)? {
                return self.get(&power);
            }
            let new = self.mul(factor, factor)?;
            self.set(&mut square, new)?;
            weight += self.sleep(weight)?;
        }
    }

    fn cell(&mut self, value: u128) -> Option<OwnCell> {
        self.add(value, SECOND)?;
        Some(OwnCell { in_use: Tally { rises: value, falls: 0 }, spare: Tally::default(), switch: SECOND })
    }

    fn get(&mut self, cell: &OwnCell) -> Option<u128> {
        let (value, duration) = cell.in_use.read();
        self.sleep(duration)?;
        Some(value)
    }

    fn set(&mut self, cell: &mut OwnCell, value: u128) -> Option<()> {
        let (written, duration) = cell.spare.written(value);
        self.sleep(duration)?;
        self.add(SECOND, cell.switch)?;
        *cell = OwnCell { in_use: written, spare: cell.in_use, switch: SECOND - cell.switch };
        Some(())
    }

    fn sqrt(&mut self, n: u128) -> Option<u128> {
        if self.lt(n, SECOND)? {
            return Some(0);
        }
        let bound = self.root_bound(n)?;
        let mut descent = 0;
        loop {
            let guess = self.sub(bound, descent)?;
            let quotient = self.portion(n, guess, SECOND)?;
            let sum = self.add(guess, quotient)?;
            let mean = self.portion(sum, 2 * SECOND, SECOND)?;
            match self.sub(guess, mean)? {
                0 => return Some(guess),
                gain => descent += self.sleep(gain)?,
            }
        }
    }

    fn root_bound(&mut self, n: u128) -> Option<u128> {
        let (mut root, mut square) = (self.sleep(SECOND)?, self.sleep(SECOND)?);
        while !self.lt(n, square)? {
            root += self.sleep(root)?;
            square += self.multiple(square, 3)?;
        }
        Some(root)
    }
}

/// The product of two fractions and the time that it takes, all of which fit in words.
fn fraction_product(a: u64, b: u64) -> (u64, u64) {
    const UNIT: u64 = SECOND as u64;
    // What `_portion` and `_remainder` take.
    let measuring = |n: u64, unit: u64| n / unit * unit + 2 * unit;
    let high = a * 1000;
    let middle = high % UNIT * 1000;
    let low = middle % UNIT * 1000;
    let mut duration = high + measuring(high, UNIT) + middle + measuring(middle, UNIT) + low;
    let mut carry = 0;
    for digits in [low, middle, high] {
        let column = b * (digits / UNIT);
        let sum = carry + column;
        duration += measuring(digits, UNIT) + column + sum;
        // `_thousandth` takes the sum apart at seconds, milliseconds and microseconds, and adds up the parts.
        let (fraction, tail) = (sum % UNIT, sum % 1_000_000);
        carry = sum / 1000;
        duration += 2 * (measuring(sum, UNIT) + measuring(fraction, 1_000_000)) + measuring(tail, 1000);
        duration += fraction / 1000 + carry;
    }
    (carry, duration)
}

/// A cell that no other task can reach.
struct OwnCell {
    in_use: Tally,
    spare: Tally,
    /// How long the next write takes to switch copies.
    switch: u128,
}
