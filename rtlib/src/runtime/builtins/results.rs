//! The results of the prelude's arithmetic, by ordinary algorithms. All numbers are nanoseconds.

use crate::abi::Calculation;
use crate::time::{NANOS_PER_SECOND as SECOND, Time};

impl Calculation {
    /// Its result, or [`Time::END`] if that is no number. Code may calculate before it tests the divisor.
    #[inline]
    pub fn result(self, Time(a): Time, Time(b): Time) -> Time {
        let result = match self {
            Self::Mul => product(a, b),
            Self::Div => a.checked_div(b).and_then(|count| count.checked_mul(SECOND)),
            Self::Mod => a.checked_rem(b),
            Self::Pow => power(a, whole_part(b)),
            Self::Sqrt => Some(square_root(a) * SECOND),
        };
        result.map_or(Time::END, Time).min(Time::END)
    }
}

/// Dividing words is far quicker.
#[inline]
fn whole_part(number: u128) -> u128 {
    u64::try_from(number).map_or_else(|_| number / SECOND, |short| (short / SECOND as u64).into())
}

#[inline]
fn product(a: u128, b: u128) -> Option<u128> {
    let (smaller, larger) = (a.min(b), a.max(b));
    if let Some(count) = Time(smaller).whole_seconds() {
        return larger.checked_mul(count.into());
    }
    if let Some(count) = Time(larger).whole_seconds() {
        return smaller.checked_mul(count.into());
    }
    if let Some(product) = a.checked_mul(b) {
        return Some(whole_part(product));
    }
    let (a_whole, b_whole) = (whole_part(a), whole_part(b));
    let (a_fraction, b_fraction) = (a - a_whole * SECOND, b - b_whole * SECOND);
    b.checked_mul(a_whole)?.checked_add(a_fraction * b_whole)?.checked_add(whole_part(a_fraction * b_fraction))
}

/// By the exponent's bits from the lowest up, as the text does, since that decides where products are rounded.
fn power(mut square: u128, mut exponent: u128) -> Option<u128> {
    let mut power = SECOND;
    loop {
        if exponent % 2 == 1 {
            power = product(power, square)?;
        }
        exponent /= 2;
        if exponent == 0 {
            return Some(power);
        }
        square = product(square, square)?;
    }
}

/// The whole part of a number's root. A root has at most 50 bits, so that of a float is at most one away.
fn square_root(number: u128) -> u128 {
    // Signed words convert in one instruction, and two bits of nanoseconds make no difference.
    let (high, low) = ((number >> 65) as i64, (number >> 2) as i64 & i64::MAX);
    let rough = high as f64 * ((1_u128 << 65) as f64 / SECOND as f64) + low as f64 * (4.0 / SECOND as f64);
    let mut root = u128::from(float_root(rough) as i64 as u64) + 1;
    while (root * root).checked_mul(SECOND).is_none_or(|square| square > number) {
        root -= 1;
    }
    root
}

/// `core` has no `sqrt`.
fn float_root(number: f64) -> f64 {
    #[cfg(target_arch = "aarch64")]
    use core::arch::aarch64::{vdup_n_f64, vget_lane_f64, vsqrt_f64};
    #[cfg(target_arch = "x86_64")]
    use core::arch::x86_64::{_mm_cvtsd_f64, _mm_set_sd, _mm_sqrt_pd};

    // SAFETY: every x86-64 processor has SSE2.
    #[cfg(target_arch = "x86_64")]
    return unsafe { _mm_cvtsd_f64(_mm_sqrt_pd(_mm_set_sd(number))) };
    // SAFETY: every AArch64 processor that Linux and macOS run on has Neon.
    #[cfg(target_arch = "aarch64")]
    return unsafe { vget_lane_f64::<0>(vsqrt_f64(vdup_n_f64(number))) };
}
