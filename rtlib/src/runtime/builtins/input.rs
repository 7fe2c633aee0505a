//! The prelude's readers of numbers: `read_number`, `read_signed`, and the `_take_word` of `each_number`.

use super::{Call, Outcome};
use crate::abi::Token;
use crate::host::END_OF_INPUT;
use crate::time::NANOS_PER_SECOND as SECOND;

const DECIMAL_PLACES: u128 = 9;
/// How many keys `read_number` takes at one moment.
const BATCH: u128 = 64;

/// Where a reader keeps what it must remember. The results come first.
const WHOLE: usize = 0;
const OUTCOME: usize = 1;
/// The decimals so far, as a count, and how many places they fill.
const DECIMALS: usize = 2;
const PLACES: usize = 3;
const SEEN: usize = 4;
/// For `read_number`: the keys of this batch, and how much of the number has been slept.
const TAKEN: usize = 5;
const SLEPT: usize = 6;

/// The flags of [`SEEN`].
const BEGUN: u128 = 1;
const POINT: u128 = 2;
const DIGIT: u128 = 4;

/// The entries of a reader that has waited.
const READING: u32 = 1;
const DONE: u32 = 2;

fn digit_of(key: u32) -> Option<u128> {
    let digit = key.wrapping_sub(b'0'.into());
    (digit < 10).then_some(digit.into())
}

/// Appends a digit that is worth `amount`, and gives what the number gains. One that is too large could never be slept.
#[inline]
fn append(number: &mut u128, amount: u128) -> u128 {
    let gain = if *number <= u128::MAX / 16 { 9 * *number + amount } else { u128::MAX };
    *number = number.saturating_add(gain);
    gain
}

/// Fills the decimal places with zeros, and gives what the decimals gain.
fn pad(values: &mut [u128]) -> u128 {
    let before = values[DECIMALS];
    if before > 0 {
        values[DECIMALS] *= 10_u128.pow((DECIMAL_PLACES - values[PLACES]) as u32);
    }
    values[DECIMALS] - before
}

/// What `_significant_key` passes over.
fn is_blank(key: u32) -> bool {
    matches!(key, 0..=0x20 | 0xA0 | 0xFEFF)
}

/// Takes a key of a number that `read_number` or `read_signed` has begun. Gives what the number gains, or nothing if
/// the key ends it.
#[inline]
fn take_numeral_key(values: &mut [u128], key: u32) -> Option<u128> {
    let has_point = values[SEEN] & POINT != 0;
    values[SEEN] |= BEGUN;
    match digit_of(key) {
        Some(digit) if !has_point => Some(append(&mut values[WHOLE], digit * SECOND)),
        Some(digit) if values[PLACES] < DECIMAL_PLACES => {
            values[PLACES] += 1;
            Some(append(&mut values[DECIMALS], digit))
        }
        Some(_) => Some(0),
        None if key == b'.'.into() && !has_point => {
            values[SEEN] |= POINT;
            Some(0)
        }
        None => None,
    }
}

/// The common case of all readers, at once: after a sign of some bytes, a short whole number and then a space or a line
/// end, all of which have arrived, and whose time ends before the horizon. Returns false, and takes nothing, for
/// anything else.
#[inline]
fn take_plain_number(call: &mut Call<'_>, sign_bytes: usize) -> bool {
    const MAX_DIGITS: usize = 18;
    let mut seconds = 0;
    for (length, &byte) in call.arrived().iter().skip(sign_bytes).take(MAX_DIGITS + 1).enumerate() {
        if byte.is_ascii_digit() {
            seconds = 10 * seconds + u64::from(byte - b'0');
            continue;
        }
        let number = u128::from(seconds) * SECOND;
        if length == 0 || !matches!(byte, b' ' | b'\n' | b'\r') {
            return false;
        }
        if call.runtime.is_timed {
            if number >= call.to_horizon() {
                return false;
            }
            call.runtime.state.host.now.0 += number;
        }
        call.pass_over(sign_bytes + length + 1);
        call.values[WHOLE] = number;
        return true;
    }
    false
}

/// `-> number`.
pub(super) fn read_number(call: &mut Call<'_>, resumed: u32) -> Outcome {
    match resumed {
        0 if take_plain_number(call, 0) => return Ok(()),
        0 => call.values.fill(0),
        DONE => return Ok(()),
        _ => {}
    }
    loop {
        let key = call.key(READING)?;
        let values = &mut *call.values;
        if values[SEEN] == 0 && is_blank(key) {
            continue;
        }
        if take_numeral_key(values, key).is_none() {
            pad(values);
            values[WHOLE] = values[WHOLE].saturating_add(values[DECIMALS]);
            // The decimals are slept twice: as they are read, and as they are added to the whole part.
            let duration = values[WHOLE].saturating_add(values[DECIMALS]) - values[SLEPT];
            return call.spend(duration, DONE);
        }
        values[TAKEN] += 1;
        if values[TAKEN] == BATCH {
            let total = values[WHOLE].saturating_add(values[DECIMALS]);
            let duration = total - values[SLEPT];
            (values[TAKEN], values[SLEPT]) = (0, total);
            call.spend(duration, READING)?;
        }
    }
}

/// `-> number, has_minus`.
pub(super) fn read_signed(call: &mut Call<'_>, resumed: u32) -> Outcome {
    if resumed == DONE {
        return Ok(());
    }
    if resumed == 0 {
        let has_minus = call.arrived().first() == Some(&b'-');
        if take_plain_number(call, has_minus.into()) {
            call.values[OUTCOME] = has_minus.into();
            return Ok(());
        }
        call.values.fill(0);
    }
    loop {
        let key = call.key(READING)?;
        let values = &mut *call.values;
        let is_first = values[SEEN] == 0;
        match char::from_u32(key) {
            _ if is_first && is_blank(key) => {}
            Some(sign @ ('+' | '-' | '\u{2212}')) if is_first => {
                (values[SEEN], values[OUTCOME]) = (BEGUN, (sign != '+').into())
            }
            _ if let Some(gain) = take_numeral_key(values, key) => call.spend(gain, READING)?,
            _ => {
                let duration = pad(values) + values[DECIMALS];
                values[WHOLE] = values[WHOLE].saturating_add(values[DECIMALS]);
                return call.spend(duration, DONE);
            }
        }
    }
}

/// `-> number, outcome`, where the outcome is a [`Token`].
pub(super) fn read_token(call: &mut Call<'_>, resumed: u32) -> Outcome {
    match resumed {
        0 if take_plain_number(call, 0) => {
            call.values[OUTCOME] = Token::Number as u128;
            return Ok(());
        }
        0 => call.values[..=SEEN].fill(0),
        DONE => return Ok(()),
        _ => {}
    }
    let outcome = loop {
        let key = call.key(READING)?;
        let values = &mut *call.values;
        let seen = values[SEEN];
        let Some(digit) = digit_of(key) else {
            match char::from_u32(key) {
                Some('.') if seen & POINT == 0 => values[SEEN] |= BEGUN | POINT,
                Some('+') if seen == 0 => values[SEEN] = BEGUN,
                _ => break end_of_token(key, seen),
            }
            continue;
        };
        values[SEEN] |= BEGUN | DIGIT;
        let gain = if seen & POINT == 0 {
            append(&mut values[WHOLE], digit * SECOND)
        } else if values[PLACES] < DECIMAL_PLACES {
            values[PLACES] += 1;
            append(&mut values[DECIMALS], digit)
        } else if digit > 0 {
            break Token::TooManyPlaces;
        } else {
            0
        };
        call.spend(gain, READING)?;
    };
    call.values[OUTCOME] = outcome as u128;
    if !matches!(outcome, Token::Number | Token::LastNumber) {
        return Ok(());
    }
    let gain = pad(call.values);
    call.values[WHOLE] = call.values[WHOLE].saturating_add(call.values[DECIMALS]);
    call.spend(gain, DONE)
}

/// What a key that is no part of the number makes of it.
fn end_of_token(key: u32, seen: u128) -> Token {
    let is_last = key >= END_OF_INPUT;
    match char::from_u32(key) {
        _ if is_last => {}
        Some(',' | ';' | '\u{FEFF}') => {}
        Some(blank) if blank.is_whitespace() => {}
        Some('-' | '\u{2212}') => return Token::Negative,
        Some('A'..='Z' | 'a'..='z') => return Token::Letter,
        Some('+' | '.') => return Token::MisplacedSign,
        Some('\0' | '\u{FFFD}') => return Token::NotUtf8,
        _ => return Token::OtherCharacter,
    }
    match (seen & DIGIT != 0, is_last) {
        (true, false) => Token::Number,
        (true, true) => Token::LastNumber,
        _ if seen != 0 => Token::NoDigits,
        (false, false) => Token::Nothing,
        (false, true) => Token::End,
    }
}
