//! The ways in which a node of the [tree](super::tree) holds a task. The narrower is quicker, and holds fewer.

use core::hint::select_unpredictable;

use super::{Due, NEVER, VACANT};
use crate::time::{NANOS_PER_SECOND, Time};

/// The language allows 2^20 tasks.
const SLOT_BITS: u32 = 21;

/// Keys are ordered as their tasks are.
pub(in crate::runtime) trait Key: Copy {
    /// Nothing if it cannot hold that task.
    fn of(due: Due) -> Option<Self>;
    fn vacancy(slot: usize) -> Self;
    fn due(self) -> Due;
    fn goes_before(self, other: Self) -> bool;

    /// The lesser of two, without a branch.
    #[inline(always)]
    fn least(self, other: Self) -> Self {
        select_unpredictable(self.goes_before(other), self, other)
    }
}

impl Key for Due {
    fn of(due: Due) -> Option<Self> {
        Some(due)
    }

    fn vacancy(slot: usize) -> Self {
        Self { deadline: VACANT, slot }
    }

    fn due(self) -> Due {
        self
    }

    fn goes_before(self, other: Self) -> bool {
        Due::goes_before(self, other)
    }
}

/// A deadline of up to about 8 * 10^22 s and a slot in one number, so that a match is one comparison.
///
/// The deadline's top bits are left out. They must all be alike: clear, or set as in [`NEVER`] and [`VACANT`].
#[derive(Clone, Copy)]
pub(in crate::runtime) struct Packed(u128);

impl Key for Packed {
    #[inline(always)]
    fn of(Due { deadline, slot }: Due) -> Option<Self> {
        let fits = slot >> SLOT_BITS == 0 && (deadline.0 >> (127 - SLOT_BITS) == 0 || deadline >= NEVER);
        fits.then_some(Self(deadline.0 << SLOT_BITS | slot as u128))
    }

    fn vacancy(slot: usize) -> Self {
        Self(VACANT.0 << SLOT_BITS | slot as u128)
    }

    #[inline(always)]
    fn due(self) -> Due {
        let deadline = Time((self.0.cast_signed() >> SLOT_BITS).cast_unsigned());
        Due { deadline, slot: self.0 as usize & ((1 << SLOT_BITS) - 1) }
    }

    #[inline(always)]
    fn goes_before(self, other: Self) -> bool {
        self.0 < other.0
    }
}

/// The same in one word, for a deadline of up to about 4 * 10^12 whole seconds.
#[derive(Clone, Copy)]
pub(in crate::runtime) struct Whole(u64);

impl Key for Whole {
    #[inline(always)]
    fn of(Due { deadline, slot }: Due) -> Option<Self> {
        let seconds = match deadline.whole_seconds() {
            Some(seconds) if seconds >> (63 - SLOT_BITS) == 0 => seconds,
            _ if deadline >= NEVER => deadline.0 as u64,
            _ => return None,
        };
        (slot >> SLOT_BITS == 0).then_some(Self(seconds << SLOT_BITS | slot as u64))
    }

    fn vacancy(slot: usize) -> Self {
        Self((VACANT.0 as u64) << SLOT_BITS | slot as u64)
    }

    #[inline(always)]
    fn due(self) -> Due {
        let seconds = self.0.cast_signed() >> SLOT_BITS;
        let nanos = match u64::try_from(seconds) {
            Ok(seconds) => u128::from(seconds) * NANOS_PER_SECOND,
            Err(_) => i128::from(seconds).cast_unsigned(),
        };
        Due { deadline: Time(nanos), slot: self.0 as usize & ((1 << SLOT_BITS) - 1) }
    }

    #[inline(always)]
    fn goes_before(self, other: Self) -> bool {
        self.0 < other.0
    }
}
