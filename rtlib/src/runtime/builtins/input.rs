//! The prelude's readers of numbers: `read_number`, and the `_take_word` of `each_number`.

use super::{Call, Outcome};
use crate::abi::WordRead;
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

/// The common case of both readers, all at once: a short whole number and then a space or a line end, all of which have
/// arrived, and whose time ends before the horizon. Returns false, and takes nothing, for anything else.
#[inline]
fn take_plain_number(call: &mut Call<'_>) -> bool {
    const MAX_DIGITS: usize = 18;
    let mut seconds = 0;
    for (length, &byte) in call.arrived().iter().take(MAX_DIGITS + 1).enumerate() {
        if byte.is_ascii_digit() {
            seconds = 10 * seconds + u64::from(byte - b'0');
            continue;
        }
        let number = u128::from(seconds) * SECOND;
        if length == 0 || !matches!(byte, b' ' | b'\n' | b'\r') || number >= call.to_horizon() {
            return false;
        }
        call.pass_over(length + 1);
        call.runtime.state.host.now.0 += number;
        call.values[WHOLE] = number;
        return true;
    }
    false
}

/// `-> number`.
pub(super) fn read_number(call: &mut Call<'_>, resumed: u32) -> Outcome {
    match resumed {
        0 if take_plain_number(call) => return Ok(()),
        0 => call.values.fill(0),
        DONE => return Ok(()),
        _ => {}
    }
    loop {
        let key = call.key(READING)?;
        let values = &mut *call.values;
        if values[SEEN] == 0 && matches!(key, 0..=0x20 | 0xA0 | 0xFEFF) {
            continue;
        }
        values[SEEN] |= BEGUN;
        match digit_of(key) {
            Some(digit) if values[SEEN] & POINT == 0 => _ = append(&mut values[WHOLE], digit * SECOND),
            Some(digit) if values[PLACES] < DECIMAL_PLACES => {
                values[PLACES] += 1;
                append(&mut values[DECIMALS], digit);
            }
            Some(_) => {}
            None if key == b'.'.into() && values[SEEN] & POINT == 0 => values[SEEN] |= POINT,
            None => {
                pad(values);
                values[WHOLE] = values[WHOLE].saturating_add(values[DECIMALS]);
                // The decimals are slept twice: as they are read, and as they are added to the whole part.
                let duration = values[WHOLE].saturating_add(values[DECIMALS]) - values[SLEPT];
                return call.sleep(duration, DONE);
            }
        }
        values[TAKEN] += 1;
        if values[TAKEN] == BATCH {
            let total = values[WHOLE].saturating_add(values[DECIMALS]);
            let duration = total - values[SLEPT];
            (values[TAKEN], values[SLEPT]) = (0, total);
            call.sleep(duration, READING)?;
        }
    }
}

/// `-> number, outcome`, where the outcome is a [`WordRead`].
pub(super) fn read_word(call: &mut Call<'_>, resumed: u32) -> Outcome {
    match resumed {
        0 if take_plain_number(call) => {
            call.values[OUTCOME] = WordRead::Number as u128;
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
                _ => break end_of_word(key, seen),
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
            break WordRead::TooManyPlaces;
        } else {
            0
        };
        call.sleep(gain, READING)?;
    };
    call.values[OUTCOME] = outcome as u128;
    if !matches!(outcome, WordRead::Number | WordRead::LastNumber) {
        return Ok(());
    }
    let gain = pad(call.values);
    call.values[WHOLE] += call.values[DECIMALS];
    call.sleep(gain, DONE)
}

/// What a key that is no part of the number makes of it.
fn end_of_word(key: u32, seen: u128) -> WordRead {
    let is_last = key >= END_OF_INPUT;
    match char::from_u32(key) {
        _ if is_last => {}
        Some(',' | ';' | '\u{FEFF}') => {}
        Some(blank) if blank.is_whitespace() => {}
        Some('-' | '\u{2212}') => return WordRead::Negative,
        Some('A'..='Z' | 'a'..='z') => return WordRead::Letter,
        Some('+' | '.') => return WordRead::MisplacedSign,
        Some('\0' | '\u{FFFD}') => return WordRead::NotUtf8,
        _ => return WordRead::OtherCharacter,
    }
    match (seen & DIGIT != 0, is_last) {
        (true, false) => WordRead::Number,
        (true, true) => WordRead::LastNumber,
        _ if seen != 0 => WordRead::NoDigits,
        (false, false) => WordRead::Nothing,
        (false, true) => WordRead::End,
    }
}
