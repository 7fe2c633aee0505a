//! Moments and lengths of time on a program's one exact clock.

use core::fmt;

pub(crate) const NANOS_PER_SECOND: u128 = 1_000_000_000;

/// A count of nanoseconds. It is shown as an exact decimal number of seconds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct Time(pub u128);

impl Time {
    /// When a program starts.
    pub const ZERO: Self = Self(0);
    /// The first moment that the clock cannot reach: 10^29 seconds.
    pub const END: Self = Self(10_u128.pow(38));
    /// The inverse of 5^9 modulo 2^64.
    #[doc(hidden)]
    pub const INVERSE_OF_FIVES: u64 = 0x8e47_ce42_3a2e_9c6d;
    /// The last moment that the clock can reach.
    pub(crate) const LAST: Self = Self(Self::END.0 - 1);

    /// One nanosecond later.
    pub(crate) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// The number of seconds, if it is whole and a word holds it.
    ///
    /// A second is 2^9 times 5^9 nanoseconds. An exact division by that is a shift and a multiplication by an inverse,
    /// and multiplying back shows whether it was exact.
    #[doc(hidden)]
    #[inline]
    pub fn whole_seconds(self) -> Option<u64> {
        let seconds = ((self.0 >> 9) as u64).wrapping_mul(Self::INVERSE_OF_FIVES);
        (u128::from(seconds) * NANOS_PER_SECOND == self.0).then_some(seconds)
    }

    /// Reads a number as the language writes one: `12`, `0.25`, `.5`, `2.5e-3` or `0x1F`.
    pub(crate) fn parse(text: &[u8]) -> Result<Self, NumberError> {
        let nanos = match text {
            [b'0', b'x' | b'X', digits @ ..] => scaled(whole(digits, 16)?, 9)?,
            [b'-', b'0'..=b'9' | b'.', ..] => return Err(NumberError::Negative),
            _ if text.contains(&b',') => return Err(NumberError::Comma),
            _ => decimal(text)?,
        };
        if nanos < Self::END.0 { Ok(Self(nanos)) } else { Err(NumberError::TooLarge) }
    }
}

const _: () = assert!(Time::INVERSE_OF_FIVES.wrapping_mul(5_u64.pow(9)) == 1);

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0 / NANOS_PER_SECOND)?;
        let (mut fraction, mut places) = (self.0 % NANOS_PER_SECOND, 9);
        if fraction == 0 {
            return Ok(());
        }
        while fraction.is_multiple_of(10) {
            fraction /= 10;
            places -= 1;
        }
        write!(f, ".{fraction:0places$}")
    }
}

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NumberError {
    Malformed,
    Comma,
    Negative,
    TooPrecise,
    TooLarge,
}

impl NumberError {
    /// The end of a sentence that starts with the text.
    pub(crate) fn complaint(self) -> &'static str {
        match self {
            Self::Malformed => "is not a number, such as 12 or 0.25",
            Self::Comma => "has a comma; write a decimal point, as in 1.5, and no other separators",
            Self::Negative => "is negative",
            Self::TooPrecise => "has more than nine decimal places",
            Self::TooLarge => "is too large: numbers are below 1e29",
        }
    }
}

fn decimal(text: &[u8]) -> Result<u128, NumberError> {
    let (mantissa, exponent) = match text.iter().position(|byte| matches!(byte, b'e' | b'E')) {
        Some(at) => (&text[..at], exponent(&text[at + 1..])?),
        None => (text, 0),
    };
    let point = mantissa.iter().position(|&byte| byte == b'.');
    let (before, after) = point.map_or((mantissa, &[][..]), |at| (&mantissa[..at], &mantissa[at + 1..]));
    let digits = || before.iter().chain(after);
    if !mantissa.last().is_some_and(u8::is_ascii_digit) || !digits().all(u8::is_ascii_digit) {
        return Err(NumberError::Malformed);
    }

    // Trailing zeros count as a power of ten, so that any number of them is harmless.
    let zeros = digits().rev().take_while(|&&digit| digit == b'0').count();
    let significant = before.len() + after.len() - zeros;
    if significant == 0 {
        return Ok(0);
    }
    let power = exponent + 9 + zeros as i64 - after.len() as i64;
    if power < 0 {
        return Err(NumberError::TooPrecise);
    }
    scaled(whole(digits().take(significant), 10)?, power)
}

fn exponent(text: &[u8]) -> Result<i64, NumberError> {
    let (sign, digits) = match text {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    match whole(digits, 10) {
        Err(NumberError::Malformed) => Err(NumberError::Malformed),
        size => Ok(sign * size.unwrap_or(u128::MAX).min(1 << 48) as i64),
    }
}

fn whole<'a>(digits: impl IntoIterator<Item = &'a u8>, radix: u32) -> Result<u128, NumberError> {
    let mut value = None;
    for &digit in digits {
        let digit = char::from(digit).to_digit(radix).ok_or(NumberError::Malformed)?;
        value = Some(value.unwrap_or(0_u128).saturating_mul(radix.into()).saturating_add(digit.into()));
    }
    value.ok_or(NumberError::Malformed)
}

fn scaled(value: u128, power_of_ten: i64) -> Result<u128, NumberError> {
    let scale = u32::try_from(power_of_ten).ok().and_then(|power| 10_u128.checked_pow(power));
    scale.and_then(|scale| value.checked_mul(scale)).ok_or(NumberError::TooLarge)
}

#[cfg(test)]
mod tests {
    use alloc::string::ToString;

    use super::*;

    #[test]
    fn numbers_are_read_and_shown_exactly() {
        let last = "99999999999999999999999999999.999999999";
        let cases = [
            ("12", "12"),
            (".5", "0.5"),
            ("2.5e-3", "0.0025"),
            ("1E+3", "1000"),
            ("0x1F", "31"),
            ("0e99999999999999999999999999999999999999999999", "0"),
            ("1.000000000000000000000000000000000000000000000", "1"),
            ("100e-11", "0.000000001"),
            (last, last),
        ];
        for (text, shown) in cases {
            assert_eq!(Time::parse(text.as_bytes()).map(|time| time.to_string()), Ok(shown.into()));
        }
    }

    #[test]
    fn each_mistake_is_told_apart() {
        use NumberError::*;
        let cases: [(NumberError, &[&str]); 5] = [
            (Malformed, &["", ".", "1.", "1e", "5s", "1.2.3", "0x", "+1", "inf", "e5"]),
            (Comma, &["1,5"]),
            (Negative, &["-1", "-.5"]),
            (TooPrecise, &["0.0000000001", "1e-999999999999"]),
            (TooLarge, &["1e29", "1e999999999999", "0xFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF"]),
        ];
        for (error, texts) in cases {
            for text in texts {
                assert_eq!(Time::parse(text.as_bytes()), Err(error), "{text}");
            }
        }
    }
}
