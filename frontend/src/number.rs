//! Stopwatch's one kind of number: an exact decimal.

use std::fmt;

/// A decimal below 10^29, in steps of 10^-9.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Number(u128);

impl Number {
    /// Zero.
    pub const ZERO: Self = Self(0);
    /// The steps in one whole unit.
    pub const NANOS_PER_UNIT: u128 = 1_000_000_000;
    /// The least count of steps that is too large to be a number.
    pub const NANOS_LIMIT: u128 = 10_u128.pow(38);

    /// The number with this many steps, if it is in range.
    pub fn from_nanos(nanos: u128) -> Option<Self> {
        (nanos < Self::NANOS_LIMIT).then_some(Self(nanos))
    }

    /// The number as a count of 10^-9 steps.
    pub fn nanos(self) -> u128 {
        self.0
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0 / Self::NANOS_PER_UNIT)?;
        match self.0 % Self::NANOS_PER_UNIT {
            0 => Ok(()),
            fraction => write!(f, ".{}", format!("{fraction:09}").trim_end_matches('0')),
        }
    }
}
