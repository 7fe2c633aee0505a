//! Stopwatch's one kind of number: an exact decimal.

use std::fmt;
use std::str::FromStr;

const DECIMAL_PLACES: i64 = 9;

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

impl From<u32> for Number {
    fn from(whole: u32) -> Self {
        Self(u128::from(whole) * Self::NANOS_PER_UNIT)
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

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberError {
    /// It is not spelt as one.
    Malformed,
    /// It is 10^29 or more.
    TooLarge,
    /// It has more than nine decimal places.
    TooFine,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Malformed => "expected a number such as 12, 0.25 or 1e9",
            Self::TooLarge => "a number must be below 10^29",
            Self::TooFine => "a number has at most nine decimal places",
        })
    }
}

impl std::error::Error for NumberError {}

impl FromStr for Number {
    type Err = NumberError;

    /// Reads one literal, spelt as in a program.
    fn from_str(text: &str) -> Result<Self, NumberError> {
        if text.is_empty() || literal_length(text) < text.len() { Err(NumberError::Malformed) } else { value(text) }
    }
}

fn hex_digits(text: &str) -> Option<&str> {
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"))?;
    digits.starts_with(|c: char| c.is_ascii_hexdigit()).then_some(digits)
}

/// The length of the well-formed number that a text starts with.
pub(crate) fn literal_length(text: &str) -> usize {
    if let Some(digits) = hex_digits(text) {
        return "0x".len() + digits.bytes().take_while(u8::is_ascii_hexdigit).count();
    }
    let bytes = text.as_bytes();
    let digits_from = |at: usize| bytes.iter().skip(at).take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = digits_from(0);
    if bytes.get(end) == Some(&b'.') && digits_from(end + 1) > 0 {
        end += 1 + digits_from(end + 1);
    }
    if end > 0 && matches!(bytes.get(end), Some(b'e' | b'E')) {
        let exponent = end + 1 + usize::from(matches!(bytes.get(end + 1), Some(b'+' | b'-')));
        if digits_from(exponent) > 0 {
            end = exponent + digits_from(exponent);
        }
    }
    end
}

/// The value of a well-formed literal.
fn value(literal: &str) -> Result<Number, NumberError> {
    let nanos = match hex_digits(literal) {
        Some(digits) => u128::from_str_radix(digits, 16).ok().and_then(|n| n.checked_mul(Number::NANOS_PER_UNIT)),
        None => {
            let (mantissa, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let digits = [whole, fraction].concat();
            let significant = digits.trim_end_matches('0');
            if significant.is_empty() {
                return Ok(Number::ZERO);
            }
            // No source is long enough for its digits to make up for an exponent beyond 32 bits.
            let exponent = exponent.parse().unwrap_or(if exponent.starts_with('-') { i32::MIN } else { i32::MAX });
            let zeros = i64::from(exponent) + DECIMAL_PLACES + whole.len() as i64 - significant.len() as i64;
            let zeros = u32::try_from(zeros).map_err(|_| NumberError::TooFine)?;
            significant.parse::<u128>().ok().and_then(|n| n.checked_mul(10_u128.checked_pow(zeros)?))
        }
    };
    nanos.and_then(Number::from_nanos).ok_or(NumberError::TooLarge)
}
